import { describe, expect, test } from "vitest";
import { denseWeights, STEPPERS, stableReach } from "../../solvers/stepping/steppers.ts";
import type { Tableau } from "../../solvers/stepping/tableau.ts";

const dot = (a, b) => a.reduce((sum, x, j) => sum + x * b[j], 0);

/** Each rooted tree's order, density γ and elementary weights Φ. A method needs b·Φ = 1/γ (Butcher). */
function trees(a, most) {
  const found = [];
  const grow = (order, left, from, density, weights) => {
    if (!left) return [{ order, density: order * density, weights }];
    return found.flatMap((child, n) => {
      if (n < from || child.order > left) return [];
      const product = weights.map((weight, i) => weight * dot(a[i], child.weights));
      return grow(order, left - child.order, n, density * child.density, product);
    });
  };
  for (let order = 1; order <= most; order++)
    found.push(
      ...grow(
        order,
        order - 1,
        0,
        1,
        a.map(() => 1),
      ),
    );
  return found;
}

/** The order of `weights` as a rule for a fraction θ of the step. */
function orderOf({ a, b, dense }: Tableau, weights, θ = 1) {
  const fails = ({ order, density, weights: Φ }) => Math.abs(dot(weights, Φ) - θ ** order / density) > 1e-13;
  return trees([...a, b, ...(dense?.a ?? [])], 9).find(fails).order - 1;
}

test("there are 200 order conditions up to order 8", () => expect(trees([[]], 8)).toHaveLength(200));

test.each(Object.entries(STEPPERS))("%s has exactly its order", (_, tableau) => {
  expect(orderOf(tableau, tableau.b)).toBe(tableau.order);
});

describe.each([
  ["dormand-prince-5", [4], 4],
  ["dormand-prince-8", [5, 3], 7],
])("%s", (name, embedded, interpolant) => {
  const tableau = STEPPERS[name];
  test("its embedded methods have their orders", () => {
    const rules = tableau.errors.map((row) => row.map((e, j) => (tableau.b[j] ?? 0) - e));
    expect(rules.map((rule) => orderOf(tableau, rule))).toEqual(embedded);
  });
  test.each([0.3, 0.8])("its interpolant has its order at %d of a step", (θ) => {
    expect(orderOf(tableau, denseWeights(tableau, θ), θ)).toBe(interpolant);
  });
});

test("the regions of stability end where they are known to", () => {
  const imaginary = (name) => stableReach(STEPPERS[name])[0];
  expect(imaginary("iterated-crank-nicolson")).toBeCloseTo(2, 1);
  expect(imaginary("ssp-rk3")).toBeCloseTo(Math.sqrt(3), 1);
  expect(imaginary("rk4")).toBeCloseTo(Math.sqrt(8), 1);
  expect(stableReach(STEPPERS.rk4).at(-1)).toBeCloseTo(2.785, 1);
  for (const name of Object.keys(STEPPERS)) expect(imaginary(name)).toBeGreaterThan(0.9);
});

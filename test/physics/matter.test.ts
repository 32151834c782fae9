import {
  add,
  COORDINATES,
  cos,
  div,
  exp,
  log,
  metricFromComponents,
  mul,
  partial,
  pow,
  scalarMatter,
  simulate,
  sin,
  sub,
  withMatter,
} from "lobatto";
import { expect, test } from "vitest";

const [t, x] = COORDINATES;

/**
 * Power-law inflation (Lucchin and Matarrese 1985): a = τ², with ψ ∝ log τ in an exponential potential. The time τ and
 * the distance X are distorted, so that every term of the equations takes part.
 */
function inflation() {
  const power = 2;
  const size = Math.sqrt(power / (4 * Math.PI));
  const τ = add(t, mul(0.05, sin(mul(2 * Math.PI, x))), 3);
  const X = add(x, mul(0.03, cos(sub(mul(2 * Math.PI, x), t))));
  const square = pow(div(τ, 3), 2 * power);
  const component = (a, b) => sub(mul(square, partial(X, a), partial(X, b)), mul(partial(τ, a), partial(τ, b)));
  const spacetime = metricFromComponents({
    tt: component(0, 0),
    tx: component(0, 1),
    xx: component(1, 1),
    yy: square,
    zz: square,
  });
  const potential = (psi) => mul((power * (3 * power - 1)) / (8 * Math.PI), exp(mul(-2 / size, psi)));
  const matter = scalarMatter({ data: { psi: mul(size, log(τ)), exact: true }, potential });
  return withMatter({ spacetime, gauge: "analytic" }, matter);
}

test("a self-gravitating scalar field converges to an inflating universe, whose curvature is Friedmann's", async () => {
  const system = inflation();
  const errors = [];
  for (const points of [10, 18]) {
    const domain = { kind: "box", points: [points, 1, 1], elements: [3, 1, 1] };
    const simulation = await simulate(
      { system, domain, boundary: { outer: "analytic" }, time: { tolerance: 1e-13 } },
      { threads: 1, backend: "wasm" },
    );
    await simulation.advanceTo(0.2);
    const { error, constraints } = await simulation.norms();
    const [curvature, hamiltonian] = await simulation.valuesAt([0, 0, 0], ["kretschmann", "hamiltonianConstraint"]);
    errors.push(Math.max(error, constraints, Math.abs(curvature - (12 * (4 + 16)) / 3.2 ** 4), Math.abs(hamiltonian)));
    await simulation.close();
  }
  expect(errors[1]).toBeLessThan(Math.min(1e-6, errors[0] / 1000));
});

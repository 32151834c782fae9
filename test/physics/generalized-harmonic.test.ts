import { describe, expect, test } from "vitest";
import { withConstraints } from "../../physics/generalized-harmonic/constraints.ts";
import { constraintEquations, evolutionEquations, fieldsOf } from "../../physics/generalized-harmonic/equations.ts";
import { gaussianProfile, generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { fieldsOf as kstFieldsOf } from "../../physics/kst/equations.ts";
import { kst } from "../../physics/kst/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { atTime, minkowski } from "../../physics/spacetimes/spacetime.ts";
import { gaugeWave, linearWave, shiftedGaugeWave } from "../../physics/spacetimes/testbeds.ts";
import { principalSymbol } from "../../solvers/systems/characteristics.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, mul, VARIABLES } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { substitute, topologicalOrder } from "../../src/tensor/graph.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { largest, largestDifference } from "../numbers.ts";
import { plainRates } from "./plain-generalized-harmonic.ts";
import {
  disturbed,
  EVENT,
  on,
  projectorError,
  residuals,
  unitNormal,
  valuesOn,
  withImposedDerivatives,
} from "./support.ts";

const kerr = kerrSchild({ spin: [0.2, -0.3, 0.5] });
const moving = kerrSchild({ mass: 0.8, spin: [0.2, -0.3, 0.5], velocity: [0.3, 0.1, -0.2], center: [0.1, 0, -0.2] });
const damping = { gamma0: gaussianProfile({ amplitude: 3, width: 2, constant: 0.1 }), gamma2: 0.7 };
const hole = generalizedHarmonic({ spacetime: kerr, ...damping });
const violating = disturbed(hole.initialData, 0.1);
const START = EVENT.with(0, 0);

describe("the right-hand side", () => {
  test.each([1, -1] as const)("equals plain loops on random data, in the direction of time %d", (direction) => {
    const { system, scope } = generalizedHarmonic({ spacetime: kerr, ...damping, direction });
    const field = (name, index, k) => {
      const value = violating[name].at(...index);
      return values.get(k ? partial(value, k) : value);
    };
    const needed = flatten(violating).flatMap((value) => [value, ...[1, 2, 3].map((k) => partial(value, k))]);
    const values = new Map(evaluateAt(needed, EVENT).map((value, k) => [needed[k], value]));
    const H = scope.tensor("H_a").components;
    const dH = [0, 1, 2, 3].map((a) =>
      evaluateAt(
        H.map((value) => partial(value, a)),
        EVENT,
      ),
    );
    const gamma0 = 0.1 + 3 * Math.exp(-(Math.hypot(...EVENT.slice(1)) ** 2) / 4);
    const expected = plainRates(field, evaluateAt(H, EVENT), dH, direction * gamma0, direction * 0.7);
    expect(largest(expected)).toBeGreaterThan(0.1);
    expect(largestDifference(valuesOn(system, violating, flatten(system.rates)), expected)).toBeLessThan(1e-13);
  });

  test("takes fewer than 2,300 operations", () => {
    const nodes = topologicalOrder(flatten(hole.system.rates));
    expect(nodes.filter((node) => node.depends & VARIABLES && node.args.length).length).toBeLessThan(2300);
  });

  test("has the characteristics of its principal symbol", () => {
    const normal = unitNormal(hole.system);
    expect(projectorError(hole.system, violating, normal, principalSymbol(hole.system, normal))).toBeLessThan(1e-13);
  });
});

describe("the compiled forms equal the paper's on data that violate every constraint", () => {
  // In this gauge H_a depends on the metric and on time.
  const gauge = { kind: "damped-harmonic", rollOnTime: 0.6 } as const;
  const { system, scope } = generalizedHarmonic({ spacetime: kerr, gauge, ...damping });
  const expectEqual = (compiled, printed) => {
    const expected = valuesOn(system, violating, printed);
    expect(largest(expected)).toBeGreaterThan(0.01);
    expect(largestDifference(valuesOn(system, violating, compiled), expected)).toBeLessThan(1e-13);
  };

  test("the evolution equations", () => expectEqual(flatten(system.rates), flatten(evolutionEquations(scope))));

  test("the constraints", () => {
    const printed = constraintEquations(scope);
    for (const name of ["C_a", "C_iab", "F_a", "C_ia", "C_ijab"]) {
      expectEqual(withConstraints(scope).tensor(name).components, printed.tensor(name).components);
    }
  });
});

describe("exact solutions obey the equations and constraints", () => {
  test.each([
    ["Kerr", kerr, "frozen"],
    ["moving Kerr", moving, "analytic"],
    ["a gauge wave", gaugeWave({ amplitude: 0.5, direction: "diagonal" }), "harmonic"],
    ["a shifted gauge wave", shiftedGaugeWave({ amplitude: 0.5 }), "frozen"],
    ["flat space", minkowski(), "damped-harmonic"],
  ] as const)("%s", (_, spacetime, gauge) => {
    const { system, exact } = generalizedHarmonic({ spacetime, gauge, ...damping });
    expect(largest(Object.values(residuals(system, exact)))).toBeLessThan(1e-12);
  });
});

describe("gauges", () => {
  const sampled = {
    metric: atTime(kerr.metric, 0).map((value) => add(value, mul(0.01, COORDINATES[0], COORDINATES[1]))),
    exact: false,
  };

  test.each(["frozen", "harmonic", "damped-harmonic"] as const)("%s starts with no constraint violation", (gauge) => {
    const { system, initialData, exact } = generalizedHarmonic({ spacetime: moving, gauge });
    expect(largest(valuesOn(system, initialData, Object.values(system.constraints), START))).toBeLessThan(1e-26);
    expect(exact).toBeUndefined();
  });

  test("damped-harmonic leaves flat space at rest, even at the origin", () => {
    const { system, initialData } = generalizedHarmonic({ spacetime: minkowski(), gauge: "damped-harmonic" });
    expect(largest(valuesOn(system, initialData, flatten(system.rates), [1, 0, 0, 0]))).toBe(0);
  });

  test("numerical data freeze the H of their fields", () => {
    const [numerical, analytic] = [false, true].map((exact) =>
      generalizedHarmonic({ spacetime: { ...sampled, exact } }),
    );
    const [found, expected] = [numerical, analytic].map(({ system, initialData }) =>
      valuesOn(system, initialData, flatten(system.rates)),
    );
    expect(largestDifference(found, expected)).toBeLessThan(1e-13);
    expect(numerical.exact).toBeUndefined();
  });

  test("damped-harmonic rolls on to the published source, and ∂H is its derivative", () => {
    const gauge = { kind: "damped-harmonic", amplitude: 2, width: 3, rollOnTime: 0.6 } as const;
    const { system, scope } = generalizedHarmonic({ spacetime: kerrSchild(), gauge });
    const solution = fieldsOf(moving.metric);
    const H = on(system, solution, scope.tensor("H_a").components);
    const dH = [0, 1, 2, 3].flatMap((a) => H.map((value) => partial(value, a)));
    expect(
      largestDifference(valuesOn(system, solution, scope.tensor("dH_ab").components), evaluateAt(dH, EVENT)),
    ).toBeLessThan(1e-13);

    // Schwarzschild at r = 2 on the x axis has N² = 1/2, det h = 2, β^x = 1/2, g_tx = 1 and g_xx = 2.
    const late = valuesOn(system, fieldsOf(kerrSchild().metric), scope.tensor("H_a").components, [50, 2, 0, 0]);
    const [mu, N] = [2 * Math.exp(-4 / 9) * Math.LN2 ** 2, Math.SQRT1_2];
    expect(largestDifference(late, [mu * (-Math.LN2 * N - 0.5 / N), -mu / N, 0, 0])).toBeLessThan(1e-14);
  });

  test("a linear wave counts as harmonic", () => {
    expect(generalizedHarmonic({ spacetime: linearWave(), gauge: "harmonic" }).exact).toBeDefined();
  });

  test.each([
    ["moves slowly", { spacetime: kerrSchild({ velocity: [1e-5, 0, 0] }) }],
    ["changes gauge slowly", { spacetime: kerrSchild(), gauge: { kind: "damped-harmonic", rollOnTime: 500 } }],
  ] as const)("a hole that %s is no exact solution", (_, options) => {
    expect(generalizedHarmonic(options).exact).toBeUndefined();
  });

  test("what needs an exact solution is refused without one", () => {
    expect(() => generalizedHarmonic({ spacetime: sampled, gauge: "analytic" })).toThrow(/system\.gauge/);
    expect(() => generalizedHarmonic({ spacetime: sampled }).conditions.analytic()).toThrow(/start only/);
    expect(() => generalizedHarmonic({ spacetime: moving }).conditions.analytic()).toThrow(/gauge analytic/);
  });
});

test("C_ia is the gradient of C_a where the reduction constraints hold", () => {
  const { system, scope } = generalizedHarmonic({ spacetime: minkowski(), gamma0: 0 });
  const fields = { ...fieldsOf(violating.g), Pi: violating.Pi };
  const all = withConstraints(scope);
  const lifted = (name) => all.tensor(name).withComponents(on(system, fields, all.tensor(name).components));
  const C = new Scope({ C: lifted("C_a") });
  const gradient = evaluateAt(C.tensor("_ia = ∂_i C_a").components, EVENT);
  expect(largest(gradient)).toBeGreaterThan(0.01);
  expect(largestDifference(evaluateAt(lifted("C_ia").components, EVENT), gradient)).toBeLessThan(1e-13);
});

describe("constraint-preserving boundaries", () => {
  const normal = unitNormal(hole.system);

  test.each(["anchored", "sommerfeld", "frozen"])("leave Kerr stationary with the %s gauge condition", (gauge) => {
    const wanted = hole.conditions.constraintPreserving({ gauge }).rates({ normal, rates: hole.system.rates });
    expect(largest(valuesOn(hole.system, hole.exact, flatten(wanted)))).toBeLessThan(1e-13);
  });

  test.each([1, -1] as const)("cancel the incoming constraint fields, in the direction of time %d", (direction) => {
    const { system, scope, conditions } = generalizedHarmonic({ spacetime: kerr, ...damping, direction });
    const face = withConstraints(scope).with({ n: normal, s: direction }).define("n^i = h^ij n_j");
    const imposed = withImposedDerivatives(system, violating, conditions.constraintPreserving(), hole.exact, direction);
    // The shift points outwards, so u² enters forwards in time. Its normal derivative is no part of c_a.
    const incoming = [
      face.tensor("_a = F_a + s n^i C_ia"),
      ...(direction > 0 ? [face.tensor("_jab = n^i C_ijab")] : []),
    ];
    for (const { components } of incoming) {
      expect(largest(valuesOn(system, violating, components))).toBeGreaterThan(1e-2);
      expect(largest(valuesOn(system, imposed, components))).toBeLessThan(1e-13);
    }
  });

  test.each([
    ["sommerfeld", 1 / Math.hypot(...EVENT.slice(1))],
    ["frozen", 0.7],
  ] as const)("impose the %s condition on the gauge components l^a g_ab", (gauge, ρ) => {
    const { g, Pi, Phi } = hole.conditions.constraintPreserving({ gauge }).rates({ normal, rates: hole.system.rates });
    const face = hole.scope.with({ n: normal, ρ, dtg: g, dtΠ: Pi, dtΦ: Phi }).define("n^a = h^ai n_i");
    const condition = face.tensor("_a = (t^b + n^b) (dtΠ_ab − n^i dtΦ_iab − ρ dtg_ab)");
    expect(largest(valuesOn(hole.system, violating, condition.components))).toBeLessThan(1e-13);
  });

  test("restore the initial incoming Weyl field, as the 3+1 curvature measures it", () => {
    // The fields of any metric satisfy the reduction constraints, so both routes to the Weyl field must agree.
    const metric = disturbed({ g: kerr.metric }, 0.02).g;
    const { system, scope, conditions } = hole;
    const wanted = conditions.constraintPreserving().rates({ normal, rates: system.rates });
    const change = scope.with({ n: normal, new: wanted.Pi, old: system.rates.Pi });
    const found = change.tensor("_(ij) = 2 (new_ij − old_ij) / (−β^k n_k − N)");
    const difference = found.withComponents(
      evaluateAt(on(system, fieldsOf(metric), found.components, hole.exact), EVENT),
    );

    const slice = kst({ spacetime: kerr });
    const face = slice.scope.with({ n: unitNormal(slice.system), Δ: difference }).define(`
      n^i = g^ij n_j
      P^i_j = δ^i_j − n^i n_j
      ∇K_kij = ∂_k K_ij − Γ^l_ki K_lj − Γ^l_kj K_il
      U_(ij) = 2 (E_ij + n^k ∇K_kij − n^k ∇K_(ij)k)
    `);
    const project = (W) => face.with({ W }).tensor("_(ij) = P^k_i P^l_j W_kl − ½ (g_ij − n_i n_j) P^k_m g^ml W_kl");
    const at = (of, W) => valuesOn(slice.system, kstFieldsOf(of), project(W).components);
    const U0 = difference.withComponents(at(kerr.metric, face.tensor("U_ij")));
    const expected = at(metric, face.with({ U0 }).tensor("_(ij) = U_ij − U0_ij"));
    expect(largest(expected)).toBeGreaterThan(1e-3);
    expect(largestDifference(at(metric, difference), expected)).toBeLessThan(1e-13);
  });
});

test("F_a is the derivative of C_a along the normal where the other constraints hold", () => {
  // The fields of any metric satisfy C_a = 0 with its own H_a. F_a is then a projection of its Einstein tensor.
  const spacetime = { metric: disturbed({ g: moving.metric }).g, exact: true };
  const { system, scope, exact } = generalizedHarmonic({ spacetime, gauge: "analytic" });
  const all = withConstraints(scope);
  const unknown = new Map(flatten(system.fields).map(({ name }, k) => [name, k]));
  const rates = flatten(system.rates);
  const dtC = substitute(all.tensor("_a = ∂_t C_a").components, (node) =>
    node.op === "variable" && node.derivative[0] === 0 ? rates[unknown.get(node.name)] : undefined,
  );
  const expected = all.with({ dtC: all.tensor("C_a").withComponents(dtC) }).tensor("_a = (dtC_a − β^i C_ia) / N");
  const [F, derivative] = [all.tensor("F_a"), expected].map(({ components }) => valuesOn(system, exact, components));
  expect(largest(F)).toBeGreaterThan(1e-3);
  expect(largestDifference(F, derivative)).toBeLessThan(1e-13);
});

import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { kst } from "../../physics/kst/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { minkowski } from "../../physics/spacetimes/spacetime.ts";
import { shiftedGaugeWave } from "../../physics/spacetimes/testbeds.ts";
import { principalSymbol } from "../../solvers/systems/characteristics.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { flatten, unflatten } from "../../src/tensor/fields.ts";
import { largest, largestDifference } from "../numbers.ts";
import {
  disturbed,
  EVENT,
  projectorError,
  randomLike,
  residuals,
  unitNormal,
  valuesOn,
  withImposedDerivatives,
} from "./support.ts";

const kerr = kerrSchild({ spin: [0.2, -0.3, 0.5] });
const GENERIC = { gamma0: 0.4, gamma1: -0.1, gamma2: 0.2, gamma3: -1.2, gamma4: -0.6 };
const EINSTEIN_CHRISTOFFEL = { gamma0: 0.5, gamma1: 0, gamma2: -1, gamma3: 4, gamma4: 0 };
const hole = kst({ spacetime: kerr, ...GENERIC });
const violating = disturbed(hole.initialData);
const normal = unitNormal(hole.system);

test.each([
  ["moving Kerr", kerrSchild({ spin: [0.2, -0.3, 0.5], velocity: [0.3, 0.1, -0.2] })],
  ["a shifted gauge wave", shiftedGaugeWave({ amplitude: 0.5, direction: "diagonal" })],
])("%s obeys the equations and constraints, and the probes give its metric", (_, spacetime) => {
  const { system, exact } = kst({ spacetime, ...GENERIC });
  expect(largest(Object.values(residuals(system, exact)))).toBeLessThan(1e-12);
  const probes = valuesOn(system, exact, Object.values(system.probes));
  expect(largestDifference(probes, evaluateAt(spacetime.metric.components, EVENT))).toBeLessThan(1e-14);
});

test("the principal part is that of Boyle et al., eqs. 3–5", () => {
  const change = randomLike(hole.system.fields, 4321);
  const printed = hole.scope.with({ n: normal, dg: change.g, dK: change.K, dD: change.D });
  const expected = [
    "_(ij) = −β^n n_n dg_ij",
    `_(ij) = −β^n n_n dK_ij + N ((1 + 2 γ0) g^pq δ^n_(i δ^m_j) − (1 + γ2) g^nq δ^m_(i δ^p_j)
       − (1 − γ2) g^mp δ^n_(i δ^q_j) + g^nm δ^p_i δ^q_j + 2 γ1 g^n[m g^q]p g_ij) n_n dD_mpq`,
    `_k(ij) = −β^n n_n dD_kij + N (δ^n_k δ^m_i δ^p_j − ½ γ3 g^nm g_k(i δ^p_j) − ½ γ4 g^nm g_ij δ^p_k
       + ½ γ3 g^mp g_k(i δ^n_j) + ½ γ4 g^mp g_ij δ^n_k) n_n dK_mp`,
  ].flatMap((source) => printed.tensor(source).components);
  const found = flatten(principalSymbol(hole.system, normal)(change));
  expect(largestDifference(...[found, expected].map((roots) => valuesOn(hole.system, violating, roots)))).toBeLessThan(
    1e-13,
  );
});

test("the symbol on flat space has the speeds of the default parameters", () => {
  const { system, exact } = kst({ spacetime: minkowski() });
  const symbol = principalSymbol(system, unitNormal(system, [1, 0, 0]));
  const unit = (k) =>
    unflatten(
      flatten(exact).map((_, j) => Number(j === k)),
      exact,
    );
  const columns = flatten(exact).map((_, k) => valuesOn(system, exact, flatten(symbol(unit(k)))));
  const speeds = new EigenvalueDecomposition(columns).realEigenvalues.sort((a, b) => b - a);
  const positive = [1, 1, 1, 0.946868, 0.946868, 0.79556];
  expect(
    largestDifference(speeds, [...positive, ...Array(18).fill(0), ...positive.map((v) => -v).reverse()]),
  ).toBeLessThan(1e-6);
});

test.each([
  ["nine distinct speeds", GENERIC, 9],
  ["the default parameters", {}, 7],
  ["all speeds 0 or ±1", EINSTEIN_CHRISTOFFEL, 3],
])("the parts are eigenprojectors with %s", (_, gammas, count) => {
  const { system } = kst({ spacetime: kerr, ...gammas });
  expect(system.characteristics(normal)).toHaveLength(count);
  expect(projectorError(system, violating, normal, principalSymbol(system, normal))).toBeLessThan(1e-11);
});

test.each([
  [{ gamma0: 0 }, /system\.gamma0.*v1² = 2 γ0 is 0/],
  [{ gamma4: 1 }, /v2² = .* is -0\.802/],
  [{ gamma1: -1 }, /v3² = .* is -1\.117/],
  [{ gamma0: 0.25, gamma1: 0, gamma2: 0, gamma3: 0, gamma4: -0.5 }, /v1 and v3 are both 0\.707107/],
])("parameters that are not strongly hyperbolic are refused: %o", (gammas, message) => {
  expect(() => kst({ spacetime: minkowski(), ...gammas })).toThrow(message);
});

describe("constraint-preserving boundaries", () => {
  const { system, conditions, exact } = hole;

  test("are refused where they are ill posed", () => {
    const make = (spacetime) => kst({ spacetime, ...EINSTEIN_CHRISTOFFEL }).conditions.constraintPreserving;
    expect(make(kerr)).toThrow(/ill posed/);
    expect(make(minkowski())).not.toThrow();
  });

  test("leave Kerr stationary", () => {
    const wanted = conditions.constraintPreserving().rates({ normal, rates: system.rates });
    expect(largest(valuesOn(system, exact, flatten(wanted)))).toBeLessThan(1e-12);
  });

  test("let no wave of the constraints' divergence or curl in, and no violation of D = ½ ∂g", () => {
    // Relative to the normal observers ∂_t C ≃ −c0 ∂^i C_i, and ∂_t curl_[ji] ≃ v2² (∂_j C_i − ∂_i C_j).
    const face = hole.scope.with({ n: normal }).define(`
      n^i = g^ij n_j
      P^i_j = δ^i_j − n^i n_j
      c0 = 1 + γ4 − γ3 / 2
      v2 = sqrt(γ3 (1 − 3 γ2 − 4 γ0) / 8 − γ4 (1 + 6 γ0) / 4)
      v3 = sqrt((1 + 2 γ1) c0 − γ2 γ3 / 2)
      curl_ji = g^kl (2 C_kijl − (1 + 2 γ0) C_jikl) v2² / (v2² + 3 γ2 γ3 / 8)
    `);
    // One condition contains the normal derivative that another replaces, so it takes two passes to meet both.
    const impose = (values) => withImposedDerivatives(system, values, conditions.constraintPreserving(), exact);
    const imposed = impose(impose(violating));
    for (const source of ["_k = P^i_k (n^j curl_[ji] + v2 C_i)", "n^i C_i − v3 C / c0", "_ij = n^k C_kij"]) {
      const { components } = face.tensor(source);
      expect(largest(valuesOn(system, violating, components))).toBeGreaterThan(1e-4);
      expect(largest(valuesOn(system, imposed, components))).toBeLessThan(1e-11);
    }
  });
});

// Each second-order formulation on exact solutions, and against the others on data that obey no constraint.
import { describe, expect, test } from "vitest";
import { conformalFieldsOf, withAlgebraicConstraints } from "../../physics/conformal/geometry.ts";
import { conformalSystem } from "../../physics/conformal/system.ts";
import { fieldsOf as harmonicFieldsOf } from "../../physics/harmonic/equations.ts";
import { harmonic } from "../../physics/harmonic/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { minkowski } from "../../physics/spacetimes/spacetime.ts";
import { split } from "../../physics/spacetimes/split.ts";
import { shiftedGaugeWave } from "../../physics/spacetimes/testbeds.ts";
import { z4 } from "../../physics/z4/system.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, mul, sin } from "../../src/tensor/expression.ts";
import { flatten, unflatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse, scalar, Tensor } from "../../src/tensor/tensor.ts";
import { largest, largestDifference, random } from "../numbers.ts";
import { disturbed, EVENT, on, residuals, timeDerivative, valuesOn } from "./support.ts";

const KINDS = ["bssn", "z4c", "ccz4"];

/** A metric that changes in space and time and solves nothing, with the matter that makes it a solution. */
function anySpacetime() {
  const next = random(99);
  const wave = () => sin(add(3 * next(), ...COORDINATES.map((x) => mul(next(), x))));
  const metric = minkowski().metric.map((value) => add(value, mul(0.1, wave())));
  const scope = split(metric)
    .scope.with({ π: Math.PI })
    .define(`
    Γ_c(ab) = ∂_(a g_b)c − ½ ∂_c g_ab
    Γ^c_(ab) = g^cd Γ_dab
    R_ab = ∂_c Γ^c_ab − ∂_a Γ^c_cb + Γ^c_cd Γ^d_ab − Γ^c_ad Γ^d_cb
    T_(ab) = (R_(ab) − (½ g^cd R_cd) g_ab) / (8 π)
  `);
  const matter = {
    energyDensity: scope.scalar("T_ab t^a t^b"),
    momentumDensity: scope.tensor("_i = −T_ia t^a"),
    stress: scope.tensor("T_ij"),
  };
  return { spacetime: { metric, exact: false }, matter, scope };
}

const general = anySpacetime();

describe.each(KINDS)("%s", (kind) => {
  test("any metric obeys the equations and the constraints, with the matter that its Einstein tensor gives", () => {
    const { system } = conformalSystem(kind, { ...general, kappa1: 0.3, kappa2: 0.2, kappa3: 0.5 });
    const solution = conformalFieldsOf(general.spacetime.metric);
    const { alpha: _, beta: __, ...geometric } = system.rates;
    const wanted = evaluateAt(flatten(timeDerivative(solution), geometric), EVENT);
    expect(largestDifference(valuesOn(system, solution, flatten(geometric)), wanted)).toBeLessThan(1e-13);
    expect(largest(valuesOn(system, solution, Object.values(system.constraints)))).toBeLessThan(1e-27);
    expect(largest(wanted)).toBeGreaterThan(0.05);
  });

  test("the shifted gauge wave is exact in the harmonic gauge alone", () => {
    const spacetime = shiftedGaugeWave({ amplitude: 0.3, direction: "diagonal" });
    const { system, exact } = conformalSystem(kind, { spacetime, lapse: "harmonic", shift: "harmonic" });
    expect(residuals(system, exact).rates).toBeLessThan(1e-11);
    expect(conformalSystem(kind, { spacetime, lapse: "harmonic" }).exact).toBeUndefined();
  });
});

describe("off the constraints", () => {
  const spacetime = kerrSchild({ mass: 1, spin: [0.2, -0.3, 0.4] });
  const values = withAlgebraicConstraints(disturbed(conformalFieldsOf(spacetime.metric)), 0);
  const ratesOf = (kind, fields, options) => {
    const { system } = conformalSystem(kind, { spacetime, ...options });
    return unflatten(on(system, fields, flatten(system.rates)), system.fields);
  };

  test("the enforced fields have unit determinant and no trace", () => {
    const trace = new Scope({ g: inverse(values.gTilde), A: values.ATilde }).scalar("g^ij A_ij");
    expect(largestDifference(evaluateAt([determinant(values.gTilde), trace], EVENT), [1, 0])).toBeLessThan(1e-14);
  });

  test("CCZ4 is the first-order Z4 system in other variables", () => {
    const physicalOf = ({ W, gTilde, alpha, beta, K, ATilde, GammaTilde, Theta }) => {
      const scope = new Scope({
        χ: mul(W.at(), W.at()),
        γ̃: [gTilde, inverse(gTilde)],
        α: alpha,
        β: beta,
        K,
        Ã: ATilde,
        Γ̃: GammaTilde,
      });
      return {
        g: scope.tensor("_(ij) = γ̃_ij / χ"),
        alpha,
        K: scope.tensor("_(ij) = (Ã_ij + ⅓ K γ̃_ij) / χ"),
        Theta,
        Z: scope.tensor("_i = ½ γ̃_ij (Γ̃^j + ∂_k γ̃^jk)"),
        A: scope.tensor("_i = ∂_i α / α"),
        D: scope.tensor("_k(ij) = ½ ∂_k (γ̃_ij / χ)"),
        beta,
        B: scope.tensor("_k^i = ∂_k β^i"),
      };
    };
    const damping = { kappa1: 0.4, kappa2: 0.3 };
    const lapse = evaluateAt(values.alpha.components, EVENT)[0];
    const rates = flatten(ratesOf("ccz4", values, { ...damping, kappa1: damping.kappa1 * lapse }));
    const elapsed = add(COORDINATES[0], -EVENT[0]);
    const moving = unflatten(
      flatten(values).map((value, n) => add(value, mul(elapsed, rates[n]))),
      values,
    );
    const { system } = z4({ spacetime, shift: "gamma-driver", ...damping });
    const { g, alpha, K, Theta, Z } = system.rates;
    const compared = { g, alpha, K, Theta, Z };
    const wanted = evaluateAt(flatten(timeDerivative(physicalOf(moving)), compared), EVENT);
    expect(largestDifference(valuesOn(system, physicalOf(values), flatten(compared)), wanted)).toBeLessThan(1e-13);
  });

  test("Z4c without Θ and damping is BSSN", () => {
    const fields = { ...values, Theta: scalar(0) };
    const [ofZ4c, ofBssn] = ["z4c", "bssn"].map((kind) => ratesOf(kind, fields, { kappa1: 0 }));
    const at = (rates) => evaluateAt(flatten(rates, ofBssn), EVENT);
    expect(largestDifference(at(ofZ4c), at(ofBssn))).toBeLessThan(1e-14);
  });

  test("Z4c has the principal part of CCZ4", () => {
    const flat = conformalFieldsOf(minkowski().metric);
    const weak = withAlgebraicConstraints(disturbed(flat, 1e-7), 0);
    const withTrace = ({ K, Theta, ...others }) => ({ ...others, Theta, K: scalar(add(K.at(), mul(2, Theta.at()))) });
    const ofZ4c = withTrace(ratesOf("z4c", weak, { kappa1: 0.2, kappa2: 0.3 }));
    const ofCcz4 = ratesOf("ccz4", withTrace(weak), { kappa1: 0.2, kappa2: 0.3 });
    const at = (rates) => evaluateAt(flatten(rates, ofCcz4), EVENT);
    expect(largestDifference(at(ofZ4c), at(ofCcz4))).toBeLessThan(1e-5 * largest(at(ofCcz4)));
  });
});

test("a shift that shares the lapse's speed is refused", () => {
  const options = { spacetime: minkowski(), lapse: "harmonic", driver: 0.75 };
  expect(() => conformalSystem("z4c", options)).toThrow(/not strongly hyperbolic/);
});

describe("harmonic", () => {
  test("its equations are G^ab − ∇^(a Γ^b) + ½ g^ab ∇_c Γ^c = 8π T^ab, for any metric", () => {
    const { system } = harmonic(general);
    const solution = harmonicFieldsOf(general.spacetime.metric);
    const reduction = general.scope.define(`
      C^a = g^bc Γ^a_bc
      ∇C_b^a = ∂_b C^a + Γ^a_bc C^c
      excess^ab = 2 N sqrt(deth) (g^c(a ∇C_c^b) − ½ g^ab ∇C_c^c)
    `);
    const excess = reduction.tensor("excess^ab");
    const Q = new Tensor("^(ab)", (a, b) => add(partial(solution.Q.at(a, b), 0), excess.at(a, b)));
    const wanted = evaluateAt(flatten({ ...timeDerivative(solution), Q }), EVENT);
    expect(largestDifference(valuesOn(system, solution, flatten(system.rates)), wanted)).toBeLessThan(1e-13);
  });

  test("data in other coordinates are made harmonic at the start, and keep their constraints", () => {
    const { system, initialData, exact } = harmonic({ spacetime: kerrSchild({ mass: 1, spin: [0.2, -0.3, 0.4] }) });
    expect(exact).toBeUndefined();
    expect(largest(valuesOn(system, initialData, Object.values(system.constraints)))).toBeLessThan(1e-27);
  });

  test("the adjustments vanish on the shifted gauge wave", () => {
    const spacetime = shiftedGaugeWave({ amplitude: 0.5, direction: "diagonal" });
    const { system, exact } = harmonic({ spacetime, lambda: 1, c: 1, b: 1 });
    expect(residuals(system, exact).rates).toBeLessThan(1e-11);
  });
});

// The primitive variables of a fluid from its conserved ones, by the method of Kastaun, Kalinani and Ciolfi,
// arXiv:2005.01821. The unknown is y = 1/(ρhW²), which is their μ over D. Any conserved values give a valid state.

import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { div, ifNegative, max, min, mul, sqrt, sub } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten, unflatten } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { root } from "../../src/tensor/root.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import type { EquationOfState } from "./equation-of-state.ts";
import type { Conserved, FluidState } from "./equations.ts";
import { withState } from "./equations.ts";

export interface Limits {
  /** The density of the atmosphere, which is cold and at rest. */
  readonly atmosphere: number;
  readonly maxLorentzFactor: number;
  /** Where 2p/b² is below this, the pressure comes from the entropy and not from the energy. 0 for never. */
  readonly entropyBelowBeta: number;
}

/** Matter up to this many times as dense as the atmosphere is part of it. */
const ATMOSPHERE_MARGIN = 1.1;
/** A quotient is a product with a reciprocal, which overflows below about this. */
const TINY = 1e-300;
/** The energy may fall short of a valid state's by this fraction, as truncation makes it do in a cold flow. */
const ENERGY_TOLERANCE = 1e-8;

/** Adds to a `geometryScope` what the normal observer measures. */
export const withConserved = (slice: Scope, eos: EquationOfState, limits: Limits, fields: Conserved): Scope =>
  slice
    .with({
      ...fields,
      Γ: eos.adiabaticIndex,
      χ: eos.restEnergy,
      atmosphere: limits.atmosphere,
      v2max: 1 - limits.maxLorentzFactor ** -2,
    })
    .define(`
      density = D / vol
      energy = tau / vol
      momentum_i = S_i / vol
      momentum^i = γ^ij momentum_j
      momentum2 = momentum_i momentum^i
      B^i = magneticFlux^i / vol
      B2 = (γ_ij B^j) B^i
      aboveAtmosphere = density − ${ATMOSPHERE_MARGIN} atmosphere
    `);

/** Everything that follows from a trial value of y. */
const atTrial = (scope: Scope, y: Expr): Scope =>
  scope.with({ y }).define(`
    x = 1 / (1 + y B2)
    r2 = x² S2 + y x (1 + x) SB²
    q = τ − ½ B2 − ½ (y x)² (S2 B2 − SB²)
    v2 = min(y² r2, v2max)
    s = sqrt(1 − v2)
  `);

/** ρh + ρhW²v² = 1/y, for this internal energy density. */
const residual = (trial: Scope, e: string): Expr => trial.scalar(`y (χD s + Γ (${e}) + y r2) − 1`);

function fromEnergy(scope: Scope): Scope {
  // A first estimate takes the internal energy for τ − S²/(τ + 2D). With r2, q and s held at their values there, the
  // equation is quadratic, and its root is near enough that two steps of Newton's usually reach round-off.
  const rough = scope.define("heat = τ − ½ B2").define("span = heat + 2 χD");
  const first = rough.scalar("span / (span (heat + χD) + (Γ − 1) max(0, span heat − S2))");
  const estimate = atTrial(scope, first).define("b = Γ (χD + q) − (Γ − 1) χD s");
  const y = root((trial) => residual(atTrial(scope, trial), "max(0, q − y r2 + χD (1 − s))"), {
    lower: scope.scalar("1 / (Γ (τ + χD))"),
    upper: scope.scalar("1 / max(χD + 1e-30 τ, τ + χD − B2)"),
    guess: estimate.scalar("2 / (b + sqrt(max(0, b² − 4 (Γ − 1) r2)))"),
  });
  return atTrial(scope, y).define("p = (Γ − 1) max(1e-20 (1 − χ) D, q − y r2 + χD v2 / (1 + s))");
}

/** For p = Kρ^Γ. Where `wanted` is not negative, the bracket is empty and no iteration is made. */
function fromEntropy(start: Scope, K: Scalar, wanted: Scalar = -1): Scope {
  const scope = start.with({ K });
  const lower = scope.scalar("1 / sqrt(S2 + (χD + Γ K D**Γ / (Γ − 1))²)");
  const y = root((trial) => residual(atTrial(scope, trial), "K (D s)**Γ / (Γ − 1)"), {
    lower,
    upper: ifNegative(wanted, scope.scalar("1 / max(χD, K D**Γ (1 − v2max))"), lower),
    guess: lower,
  });
  return atTrial(scope, y).define("p = K (D s)**Γ");
}

const stateOf = (solved: Scope): Fields<"rho" | "pressure" | "u"> => ({
  rho: solved.tensor("D s"),
  pressure: solved.tensor("p"),
  u: solved
    .with({ slowed: ifNegative(solved.scalar("v2max − y² r2"), solved.scalar("sqrt(v2max / (y² r2))"), 1) })
    .tensor("^i = (slowed y x / s) (S^i + (y SB) B^i)"),
});

/** The momentum as it is, or scaled down to what the energy allows: S² ≤ τ (τ + 2D). */
function withMomentum(scope: Scope, limited: boolean): Scope {
  const most = scope.scalar("τ (τ + 2 χD)");
  const square = scope.scalar("momentum2");
  return scope
    .with({
      scale: limited ? ifNegative(sub(most, square), sqrt(div(most, max(square, TINY))), 1) : 1,
      S2: limited ? min(most, square) : square,
    })
    .define(`
    S^i = scale momentum^i
    SB = scale (momentum_i B^i)
  `);
}

const chosen = <Name extends string>(test: Expr, then: Fields<Name>, otherwise: Fields<Name>): Fields<Name> => {
  const others = flatten(otherwise, then);
  return unflatten(
    flatten(then).map((value, n) => ifNegative(test, value, others[n])),
    then,
  );
};

/** `measured` is from `withConserved`. */
export function recovered(measured: Scope, eos: EquationOfState, limits: Limits): FluidState {
  const { adiabaticIndex, polytropicConstant } = eos;
  // Slow gas is given the kinetic energy of its momentum, just short of √(D² + S²) − D. Cold gas at rest gains momentum
  // before it gains energy, so it would never start to fall if the momentum were cut back instead.
  const scope = measured.define(`
    D = max(atmosphere, density)
    χD = χ D
    slow2 = min(momentum2, (0.01 D)²)
    inertia = 2 (D + B2)
    τ = max(½ B2 + (1 − χ) (1e-20 D + 1e-15 B2) + χ slow2 inertia / (inertia² + slow2), energy)
  `);
  let state = stateOf(
    polytropicConstant === undefined
      ? fromEnergy(withMomentum(scope, true))
      : fromEntropy(withMomentum(scope, false), polytropicConstant),
  );
  if (limits.entropyBelowBeta) {
    const trial = withState(measured, eos, { ...state, B: measured.tensor("B^i"), Phi: scalar(0) });
    const isStrong = sub(trial.scalar("p"), mul(limits.entropyBelowBeta / 2, trial.scalar("b2")));
    state = chosen(
      isStrong,
      stateOf(fromEntropy(withMomentum(scope, false), scope.scalar("max(0, entropy / vol / D)"), isStrong)),
      state,
    );
  }
  const atmosphere = {
    rho: scalar(limits.atmosphere),
    pressure: scalar(
      (polytropicConstant ?? 0) * limits.atmosphere ** adiabaticIndex +
        1e-20 * (1 - eos.restEnergy) * limits.atmosphere,
    ),
    u: state.u.map(() => 0),
  };
  return {
    ...chosen(measured.scalar("aboveAtmosphere"), atmosphere, state),
    B: measured.tensor("B^i"),
    Phi: measured.tensor("cleaning / vol"),
  };
}

/**
 * What is positive if and only if ρ > 0, p > 0 and |v| < 1, to within the tolerance: Wu and Tang, arXiv:1603.06660,
 * theorem 2.1. The atmosphere's energy does not count, since it is about to be replaced.
 */
export function admissibility(measured: Scope, eos: EquationOfState, limits: Limits, magnetised: boolean): Expr[] {
  const margins = [measured.scalar("density + atmosphere")];
  if (eos.polytropicConstant !== undefined) return margins;
  const scope = measured.with({ tolerance: ENERGY_TOLERANCE, beta: limits.entropyBelowBeta }).define(`
    χD = χ density
    E = (1 + tolerance) (energy + χD) + beta B2 / (Γ − 1)
    excess = E² − χD² − momentum2
    Φ = sqrt(max(0, (B2 − E)² + 3 excess))
    first = Φ − 2 (B2 − E)
  `);
  const magnetic = ["first", "first² (Φ + B2 − E) − 13.5 (χD² B2 + (momentum_i B^i)²)"];
  const energies = ["E", "excess", ...(magnetised ? magnetic : [])].map((margin) => scope.scalar(margin));
  return [...margins, ...energies.map((margin) => ifNegative(scope.scalar("aboveAtmosphere"), 1, margin))];
}

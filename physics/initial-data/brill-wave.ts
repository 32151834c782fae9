// Brill's time-symmetric waves: ds² = ψ⁴ [e^2q (dρ² + dz²) + ρ² dφ²], with q = A (ρ/σρ)² exp(−ρ²/σρ² − z²/σz²).
import { ORIGIN } from "../../domains/vectors.ts";
import { add, COORDINATES, div, type Expr, exp, ifNegative, mul, neg, sub } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import type { Construction } from "./construction.ts";
import { gaussLaw } from "./integrals.ts";
import { radiiUpTo } from "./layout.ts";
import { cartesian, NO_CURVATURE, NO_SHIFT } from "./slice.ts";

export interface BrillWaveOptions {
  readonly amplitude: number;
  readonly sigmaRho: number;
  readonly sigmaZ: number;
}

const FIELDS = declareFields({ u: "" });
const [, X, Y, Z] = COORDINATES;

/** (e^s − 1) / s, by its series where the difference would cancel. */
function relativeGrowth(s: Expr): Expr {
  let series = add(1);
  for (let k = 16; k >= 2; k--) series = add(1, mul(1 / k, s, series));
  return ifNegative(sub(mul(s, s), 0.25), series, div(sub(exp(s), 1), s));
}

export function brillWave({ amplitude, sigmaRho, sigmaZ }: BrillWaveOptions): Construction {
  const narrow = Math.min(sigmaRho, sigmaZ);
  const wide = Math.max(sigmaRho, sigmaZ);
  const wave = new Scope({ A: amplitude, σρ: sigmaRho, σz: sigmaZ, x: X, y: Y, z: Z, u: FIELDS.u }).define(`
    ρ2 = x² + y²
    w = (A / σρ²) exp(−ρ2 / σρ² − z² / σz²)
    q = ρ2 w
    ψ = 1 + u
  `);
  // With φ_i = ρ² ∂_i φ the metric is regular on the axis, and so is ∂_ρρ q + ∂_zz q, written out.
  const scope = wave.with({ φ: cartesian([neg(Y), X, 0]), E: relativeGrowth(wave.scalar("2 q")) }).define(`
      ∇∇q = w (2 − 10 ρ2 / σρ² + 4 ρ2² / σρ⁴ − 2 ρ2 / σz² + 4 ρ2 z² / σz⁴)
      hamiltonian = δ^ij ∂_ij ψ + ¼ ∇∇q ψ
      g_(ij) = ψ⁴ (exp(2 q) δ_ij − (2 w E) φ_i φ_j)
    `);
  return {
    scale: wide,
    controls: [],
    problem: { fields: FIELDS, residuals: { u: scope.tensor("hamiltonian") }, boundaries: { outer: () => FIELDS } },
    slice: { metric: scope.tensor("g_ij"), curvature: NO_CURVATURE, lapse: add(1), shift: NO_SHIFT },
    conformalFactor: scope.scalar("ψ"),
    adm: { energy: gaussLaw(scope, 8, "∇∇q ψ") },
    excisions: [],
    punctures: [],
    horizonGuesses: [{ center: ORIGIN, radius: 2.5 * wide }],
    advice: "Above a critical amplitude a Brill wave has no asymptotically flat solution; lower initialData.amplitude.",
    layout: () => ({
      kind: "shells",
      radii: [0, 1.5 * narrow, ...radiiUpTo(1.5 * narrow, 6 * wide, 2), Infinity],
      radialPoints: 10,
      lmax: 8,
    }),
  };
}

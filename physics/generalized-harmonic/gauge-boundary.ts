// The boundary conditions on the four gauge components of u¹⁻. Equations are those of Rinne, Lindblom and Scheel, 0704.0782.
import { div, ifNegative, neg, sinceStart } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { GaugeCondition } from "../boundaries/radiation.ts";
import { distance } from "../boundaries/sphere.ts";
import type { Vector3 } from "../spacetimes/spacetime.ts";
import { gaugeShape } from "./face.ts";

export interface GaugeBoundaryOptions {
  /**
   * `sommerfeld` is eq. 25 of 0704.0782, and `frozen` its eq. 14. With either, a black hole slides off at an
   * exponentially growing speed. `anchored`, the default, is eq. 25 with a term of lower order that brings it back.
   */
  readonly gauge?: GaugeCondition;
  /** The point from which the conditions measure r. Default the origin. */
  readonly center?: Vector3;
}

/**
 * Eq. 25 is ∂_t (∂_t + ∂_n + 1/r) δg = 0. This adds (μ/r) (∂_t + ∂_n + σ/r) δg, which rules below the frequency μ/r.
 * A displaced hole changes g by M/r², so the boundary pushes it further out if σ < 2, and back if σ > 2. These values,
 * σ = 2 in the plane of t and n and 5 across it, also damp its swing. With μ ≥ σ − 1 a plane wall would amplify no frequency.
 */
function anchor(face: Scope): Tensor {
  return face
    .with({
      δg: face.tensor("g_ab").map(sinceStart),
      δu: face.tensor("_(ab) = Π_ab − n^i Φ_iab").map(sinceStart),
      μ: 4,
    })
    .define("σδg_(ab) = 2 δg_ab + 6 P^c_(a δg_b)c")
    .tensor("_(ab) = (μ ρ) (δu_ab − ρ σδg_ab)");
}

/** The change in the rate of u¹⁻ that imposes the condition. `face` is from `onFace`. */
export function gaugeChange(face: Scope, direction: number, options: GaugeBoundaryOptions): Tensor {
  const { gauge = "anchored", center = [0, 0, 0] } = options;
  const r = distance({ center });
  const falling = face.with({ ρ: gauge === "frozen" ? face.scalar("γ2") : ifNegative(neg(r), div(direction, r), 0) });
  // P^G ∂_t [u¹⁻ + (γ2 − ρ) g] = 0
  const X = falling.tensor("_(ab) = dtΠ_ab − n^i dtΦ_iab − ρ dtg_ab");
  return gaugeShape(
    face,
    gauge === "anchored" ? face.with({ X, A: anchor(falling) }).tensor("_(ab) = X_ab + A_ab") : X,
  );
}

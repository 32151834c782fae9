// What the boundary conditions share: a face's null frame, and the three parts into which it splits a change in u¹⁻.
// Equations are those of Rinne, Lindblom and Scheel, 0704.0782.
import type { BoundaryPoint } from "../../solvers/systems/system.ts";
import { mul } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { FieldName, HarmonicFields } from "./equations.ts";

/**
 * Adds the null frame l, k of a face, its projector P, the speed v of u¹⁻, and the rates dtg, dtΠ, dtΦ.
 * Backwards in time u¹⁺ enters instead, and that is u¹⁻ of the opposite normal.
 */
export function onFace(scope: Scope, { normal, rates }: BoundaryPoint<FieldName>, direction: number): Scope {
  const n = new Tensor("_i", (i) => mul(direction, normal.at(i)));
  return scope.with({ n, dtg: rates.g, dtΠ: rates.Pi, dtΦ: rates.Phi }).define(`
    n^a = h^ai n_i
    n_a = h^i_a n_i
    l^a = (t^a + n^a) / sqrt(2)
    l_a = (t_a + n_a) / sqrt(2)
    k^a = (t^a − n^a) / sqrt(2)
    k_a = (t_a − n_a) / sqrt(2)
    P_(ab) = g_ab + t_a t_b − n_a n_b
    P^(ab) = h^ab − n^a n^b
    P^a_b = h^a_b − n^a n_b
    v = −β^i n_i − N
  `);
}

/** The change in u¹⁻, in the range of P^C, that a given c_a stands for. */
export const constraintShape = (face: Scope, c: Tensor): Tensor =>
  face.with({ c }).define("Pc_a = P^c_a c_c").tensor("_(ab) = (k^c c_c) l_a l_b + (l^c c_c) P_ab − 2 l_(a Pc_b)");

/** P^P U, the transverse traceless part of U_ij. */
export const physicalShape = (face: Scope, U: Tensor): Tensor =>
  face.with({ U }).tensor("_(ab) = P^i_a U_ij P^j_b − (½ P^ij U_ij) P_ab");

/** −P^G X, with P^G = 1 − P^C − P^P: the change that makes l^b X_ab vanish. */
export const gaugeShape = (face: Scope, X: Tensor): Tensor =>
  face
    .with({ X })
    .define(`
      w_a = l^b X_ab
      z_a = P^c_a w_c − (k^c w_c) l_a − (½ l^c w_c) k_a
    `)
    .tensor("_(ab) = 2 k_(a z_b)");

/** The rates after a change Δ in that of u¹⁻. The last term makes n^j C_jiab vanish where u² enters (eq. 11). */
export function changedRates(face: Scope, Δ: Tensor): HarmonicFields {
  const changed = face.with({ Δ }).define("C_[ij](ab) = ∂_i Φ_jab − ∂_j Φ_iab");
  return {
    g: changed.tensor("dtg_ab"),
    Pi: changed.tensor("_(ab) = dtΠ_ab + ½ Δ_ab"),
    Phi: changed.tensor("_i(ab) = dtΦ_iab − n_i (½ Δ_ab) − (β^k n_k) (n^j C_jiab)"),
  };
}

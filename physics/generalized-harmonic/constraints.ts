// The five constraints of equations.ts, regrouped to take fewer operations, and their norms (Rinne, Lindblom and
// Scheel, 0704.0782). A test holds the two forms equal.
import type { Expr } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { HarmonicFields } from "./equations.ts";

/** Γ_a = g^bc Γ_abc, from g, Π and Φ. The gauge constraint is C_a = H_a + Γ_a. */
export const contractedChristoffel = (scope: Scope): Tensor =>
  scope.tensor("_a = h^ij Φ_ija + t^b Π_ba − ½ h^i_a (g^bc Φ_ibc) − ½ t_a (g^bc Π_bc)");

const extended = new WeakMap<Scope, Scope>();

/** Adds C_a, F_a, C_ia, C_iab and C_ijab. Up to multiples of the others, F_a = t^c ∂_c C_a and C_ia = ∂_i C_a. */
export function withConstraints(scope: Scope): Scope {
  const all = extended.get(scope) ?? defineConstraints(scope);
  extended.set(scope, all);
  return all;
}

const defineConstraints = (scope: Scope): Scope =>
  scope.with({ Γ: contractedChristoffel(scope) }).define(`
    C_a = H_a + Γ_a
    C_i(ab) = ∂_i g_ab − Φ_iab
    C_[ij](ab) = ∂_i Φ_jab − ∂_j Φ_iab

    V_i(ab) = ∂_i Π_ab − γ2 C_iab
    H^a = g^ab H_b
    Π^a_b = g^ac Π_cb
    Φ_i^a_b = g^ac Φ_icb
    trΠ = Π^a_a
    trΦ_i = Φ_i^a_a
    tΠ_a = t^b Π_ba
    tΦ_ia = t^b Φ_iba
    ttΦ_i = t^a tΦ_ia
    ΦΦ_(ij) = Φ_i^c_d Φ_j^d_c

    F_a = h^i_a (½ g^bc V_ibc − t^b dH_ib + Φ_i^d_j h^jk tΦ_kd − ½ tΦ_ij h^jk trΦ_k
                 − ¼ ttΦ_i trΠ + tΦ_id Π^d_b t^b + tΦ_ic H^c)
        + t_a (½ g^bc h^ij ∂_i Φ_jbc + h^ij dH_ij − ½ h^ij h^mn Φ_i^d_m Φ_njd − ¼ h^ij ΦΦ_ij
               + ¼ Π^c_d Π^d_c + ½ g^ce tΠ_c tΠ_e + ½ trΠ H_b t^b − h^ij Φ_ijc H^c + ½ h^ij H_i trΦ_j)
        − h^ij V_ija − h^ij t^b ∂_i Φ_jba + h^ij tΦ_ic Φ_j^c_a
        − h^ij (H_i + tΠ_i + ½ ttΦ_i) Π_ja − h^ij (H_i + tΠ_i) tΦ_ja − 16 π t^b T_ab

    C_ia = h^jk ∂_j Φ_ika + t^b V_iba + dH_ia
         + ½ h^j_a (ΦΦ_ij − g^cd ∂_j Φ_icd)
         + ½ t_a (h^jk trΦ_j tΦ_ik + Φ_i^c_d Π^d_c + ½ trΠ ttΦ_i − g^cd V_icd)
         − h^jk h^mn Φ_ikn Φ_jma − tΦ_id Π^d_a − ½ ttΦ_i tΠ_a
  `);

/** The terms of eq. 38 of 0704.0782, in which M is a length. */
export function constraintSquares(scope: Scope): Record<string, Expr> {
  const all = withConstraints(scope);
  return {
    gauge: all.scalar("δ^ab C_a C_b / M²"),
    F: all.scalar("δ^ab F_a F_b"),
    twoIndex: all.scalar("(δ^ab C_ia) (h^ij C_jb)"),
    threeIndex: all.scalar("(δ^ab δ^cd C_iac) (h^ij C_jbd) / M²"),
    // An antisymmetric pair is dual to one index: h^ij h^kl C_ik C_jl = 2 g_ij C^i C^j / det h.
    fourIndex: all.define("C^i_(ab) = ½ ε^ijk C_jkab").scalar("2 (δ^ab δ^cd C^i_ac) (g_ij C^j_bd) / deth"),
  };
}

/** The square of eq. 39. */
export const constraintScale = (scope: Scope): Expr =>
  scope.scalar(`
    (δ^ab δ^cd ∂_i g_ac) (h^ij ∂_j g_bd) / M² + (δ^ab δ^cd ∂_i Π_ac) (h^ij ∂_j Π_bd)
    + (δ^ab δ^cd h^kl ∂_i Φ_kac) (h^ij ∂_j Φ_lbd)
  `);

/** The square of eq. 37. */
export const squaredNorm = (scope: Scope, { g, Pi, Phi }: HarmonicFields): Expr =>
  scope.with({ Δg: g, ΔΠ: Pi, ΔΦ: Phi }).scalar(`
    (δ^ab Δg_ac) (δ^cd Δg_bd) / M² + (δ^ab ΔΠ_ac) (δ^cd ΔΠ_bd) + (δ^ab δ^cd ΔΦ_iac) (h^ij ΔΦ_jbd)
  `);

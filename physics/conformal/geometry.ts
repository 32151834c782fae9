// The conformal variables that BSSN, Z4c and CCZ4 share, and the geometry in them. The equation numbers are those of
// Cao and Hilditch, arXiv:1111.2177.

import { repeatedly } from "../../solvers/systems/second-order.ts";
import { max, pow } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import type { Bindings } from "../../src/tensor/notation.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse, scalar, type Tensor } from "../../src/tensor/tensor.ts";
import type { Matter } from "../slice.ts";
import { matterBindings } from "../slice.ts";
import { extrinsicCurvature, split } from "../spacetimes/split.ts";

/**
 * W = √χ, γ̃_ij, α, β^i, K, Ã_ij and Γ̃^i. At a puncture χ vanishes as r⁴, and truncation errors would make it negative;
 * W vanishes as r² (Marronetti et al., arXiv:0709.2160). The fields that are differentiated twice come first, where a
 * kernel finds them together.
 */
export const BSSN_FIELDS = declareFields({
  W: "",
  gTilde: "_(ij)",
  alpha: "",
  beta: "^i",
  K: "",
  ATilde: "_(ij)",
  GammaTilde: "^i",
});
export const Z4_FIELDS = { ...BSSN_FIELDS, ...declareFields({ Theta: "" }) };

export type ConformalFields = typeof Z4_FIELDS;

/** Eqs. 9–11, for a four-metric that solves Einstein's equations. */
export function conformalFieldsOf(metric: Tensor): ConformalFields {
  const { scope } = split(metric);
  const parts = scope.with({ K: extrinsicCurvature(scope), third: 1 / 3 }).define(`
    χ = deth**-third
    trK = h^ij K_ij
    γ̃^(ij) = h^ij / χ
  `);
  return {
    W: parts.tensor("sqrt(χ)"),
    gTilde: parts.tensor("_(ij) = χ g_ij"),
    alpha: parts.tensor("N"),
    beta: parts.tensor("β^i"),
    K: parts.tensor("trK"),
    ATilde: parts.tensor("_(ij) = χ (K_ij − (⅓ trK) g_ij)"),
    GammaTilde: parts.tensor("^i = −∂_j γ̃^ij"),
    Theta: scalar(0),
  };
}

/** Eq. 21: det γ̃ = 1, and Ã has no trace. Near a puncture W and α are kept above `floor`. */
export function withAlgebraicConstraints(fields: Fields, floor: number): Fields {
  const { gTilde, ATilde, W, alpha } = fields;
  const scope = new Scope({ γ̃: [gTilde, inverse(gTilde)], Ã: ATilde, scale: pow(determinant(gTilde), -1 / 3) });
  return {
    ...fields,
    ...(floor > 0 && { W: W.map((value) => max(value, floor)), alpha: alpha.map((value) => max(value, floor)) }),
    gTilde: scope.tensor("_(ij) = scale γ̃_ij"),
    ATilde: scope.tensor("_(ij) = Ã_ij − (⅓ γ̃^kl Ã_kl) γ̃_ij"),
  };
}

/** How ∂_i ∂_j is discretised. In Cao and Hilditch's `tensor` scheme only the Laplacian takes the narrow stencil. */
export type Discretisation = "standard" | "tensor";

/** ∂_i ∂_j of χ and of α (eq. 31, with γ̃_ij for their metric), and ∂_i ∂_k β^k (eq. 32). */
function secondDerivatives({ W, gTilde, alpha, beta }: Fields, discretisation: Discretisation): Bindings {
  const wide = discretisation === "tensor" ? repeatedly : (field: Tensor): Tensor => field;
  const hessian = (field: Tensor, power: number): Tensor =>
    new Scope({ γ̃: [gTilde, inverse(gTilde)], u: pow(field.at(), power), w: pow(wide(field).at(), power) }).tensor(
      "_(ij) = ∂_ij w + (⅓ γ̃^kl (∂_kl u − ∂_kl w)) γ̃_ij",
    );
  return { ddχ: hessian(W, 2), ddα: hessian(alpha, 1), graddivβ: new Scope({ w: wide(beta) }).tensor("_i = ∂_ik w^k") };
}

/** The fields by their usual names, with the connection of γ̃_ij and the terms that every formulation needs. */
export function conformalScope(fields: Fields, discretisation: Discretisation, matter?: Matter): Scope {
  const { W, gTilde, alpha, beta, ATilde, GammaTilde, Theta = 0 } = fields;
  return new Scope({
    W,
    χ: pow(W.at(), 2),
    γ̃: [gTilde, inverse(gTilde)],
    α: alpha,
    β: beta,
    Ã: ATilde,
    Γ̃: GammaTilde,
    Θ: Theta,
  })
    .with({ ...matterBindings(matter), ...secondDerivatives(fields, discretisation) })
    .define(`
      Γ̃_k(ij) = ½ (∂_i γ̃_jk + ∂_j γ̃_ik − ∂_k γ̃_ij)
      Γ̃^k_(ij) = γ̃^kl Γ̃_lij
      Γ̃d^i = γ̃^jk Γ̃^i_jk                                                      # (11)
      Ã^i_j = γ̃^ik Ã_kj
      Ã^(ij) = Ã^i_k γ̃^kj
      ÃÃ = Ã_ij Ã^ij
      divβ = ∂_k β^k
      trS = χ γ̃^ij S_ij

      # χ times the physical D_i D_j α, which is finite at a puncture, and D^i D_i α.
      gradχ^i = γ̃^ij ∂_j χ
      χDDα_(ij) = χ (ddα_ij − Γ̃^k_ij ∂_k α) + ∂_(i χ ∂_j) α − (½ gradχ^k ∂_k α) γ̃_ij
      DDα = γ̃^ij χDDα_ij
    `);
}

/** χ R_ij, eqs. 18–20, with `Γ` as the Γ̃^k that is differentiated. */
export const chiRicci = (scope: Scope, Γ: Tensor): Tensor =>
  scope
    .with({ Γ })
    .define(`
      DDχ_(ij) = ddχ_ij − Γ̃^k_ij ∂_k χ
      χRχ_(ij) = ½ DDχ_ij − (¼ / χ) ∂_i χ ∂_j χ + (½ γ̃^kl DDχ_kl − (¾ / χ) gradχ^k ∂_k χ) γ̃_ij     # (19)
      Γ̃^km_i = γ̃^lm Γ̃^k_li
      ΓΓ_ij = Γ̃^km_i (2 Γ̃_jkm + Γ̃_kmj)
      R̃_(ij) = −½ γ̃^lm ∂_lm γ̃_ij + γ̃_k(i ∂_j) Γ^k + Γ̃d^k Γ̃_(ij)k + ΓΓ_(ij)                        # (20)
    `)
    .tensor("_(ij) = χRχ_ij + χ R̃_ij");

/** The Hamiltonian and momentum constraints, eqs. 7 and 8, with K the trace of the extrinsic curvature. */
export const withConstraints = (scope: Scope): Scope =>
  scope.with({ χRicci: chiRicci(scope, scope.tensor("Γ̃d^i")) }).define(`
    H = γ̃^ij χRicci_ij − ÃÃ + ⅔ K² − 16 π ρ
    M_i = γ̃^jk ∂_j Ã_ki − Γ̃d^k Ã_ki − Γ̃^k_ij Ã^j_k − (1.5 / χ) Ã^j_i ∂_j χ − ⅔ ∂_i K − 8 π S_i
  `);

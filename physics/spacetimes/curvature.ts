// The curvature of a slice, and the Weyl tensor of the spacetime on it, from the spatial metric and K_ij alone.
// The scopes here have the spatial metric g_ij, its inverse h^ij and its determinant deth.
import type { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";

/** Adds the Christoffel symbols Γ_kij and Γ^k_ij to a scope with dg_kij = ∂_k g_ij. */
export const withConnection = (scope: Scope): Scope =>
  scope.define(`
    Γ_k(ij) = dg_(ij)k − ½ dg_kij
    Γ^k_(ij) = h^kl Γ_lij
  `);

/**
 * A first-order system can write h^kl ∂_k ∂_i g_jl as the divergence h^kl ∂_k d_ijl or as the gradient h^kl ∂_i d_klj.
 * The two differ by a constraint, so the choice changes the principal part (Kidder, Scheel and Teukolsky,
 * gr-qc/0105031). These are twice that term.
 */
const MIXED_DERIVATIVES = {
  divergence: "2 (h^kl ∂_k dg_ijl)",
  gradient: "2 (h^kl ∂_i dg_klj)",
  mean: "h^kl ∂_k dg_ijl + h^kl ∂_i dg_klj",
};

export interface RicciOptions {
  /** Default `divergence`. */
  readonly ordering?: keyof typeof MIXED_DERIVATIVES;
  /** ∂_k g_ij is this multiple of the scope's dg_kij. Default 1. */
  readonly gradientFactor?: number;
}

/** The spatial Ricci tensor R_(ij), in a scope with dg_kij and the connection. */
export function ricciTensor(scope: Scope, { ordering = "divergence", gradientFactor = 1 }: RicciOptions = {}): Tensor {
  return scope
    .with({ factor: gradientFactor })
    .define(`mixed_ij = ${MIXED_DERIVATIVES[ordering]} − h^kl ∂_i dg_jkl`)
    .tensor("_(ij) = (½ factor) (mixed_(ij) − h^kl ∂_k dg_lij) + (h^kl Γ^m_ik) Γ_mjl − (h^kl Γ^m_kl) Γ_mij");
}

/**
 * The electric part of the Weyl tensor in vacuum, E_ij = C_aibj t^a t^b, by Gauss's equation. Its trace is the
 * Hamiltonian constraint. The scope has R_ij and K_ij.
 */
export const electricWeyl = (scope: Scope): Tensor =>
  scope.define("K^i_j = h^ik K_kj").tensor("_(ij) = R_ij + (K^k_k) K_ij − K_ik K^k_j");

/** The magnetic part, the symmetric curl of K_ij, by Codazzi's equation. The scope has K_ij and the connection. */
export const magneticWeyl = (scope: Scope): Tensor =>
  scope.define("curl^m_j = ε^mkl (∂_k K_lj − Γ^p_kj K_lp)").tensor("_(ij) = g_m(i curl^m_j) / sqrt(deth)");

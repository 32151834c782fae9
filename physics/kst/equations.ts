// The system of Kidder, Scheel and Teukolsky (gr-qc/0105031) in the variables and parameters of Boyle et al.,
// gr-qc/0609047: York's ADM equations with ∂_k g_ij replaced by 2 D_kij, plus multiples of the constraints.
import { declareFields, type Fields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import { electricWeyl, ricciTensor } from "../spacetimes/curvature.ts";
import { extrinsicCurvature, split } from "../spacetimes/split.ts";

export type FieldName = "g" | "K" | "D";
export type KstFields = Fields<FieldName>;

export const FIELDS: KstFields = declareFields({ g: "_(ij)", K: "_(ij)", D: "_k(ij)" });

/** The spatial metric, the extrinsic curvature and D_kij = ½ ∂_k g_ij of a given four-metric. */
export function fieldsOf(metric: Tensor): KstFields {
  const { scope } = split(metric);
  return {
    g: scope.tensor("g_ij"),
    K: extrinsicCurvature(scope),
    D: scope.tensor("_k(ij) = ½ ∂_k g_ij"),
  };
}

/** Adds the connection, E_ij (the electric part of the Weyl tensor, in vacuum) and the four constraints. */
export function withGeometry(scope: Scope): Scope {
  const connection = scope.define(`
    Γ_k(ij) = D_ijk + D_jik − D_kij
    Γ^k_(ij) = g^kl Γ_lij
    Γ^k = g^ij Γ^k_ij
    K^i_j = g^ik K_kj
    K^(ij) = K^i_k g^kj
    trK = K^i_i
  `);
  const slice = connection.with({ h: scope.tensor("g^ij"), dg: scope.tensor("D_kij") });
  const R = ricciTensor(slice, { ordering: "mean", gradientFactor: 2 });
  return connection.with({ R, E: electricWeyl(slice.with({ R })) }).define(`
    C = ½ g^ij E_ij
    C_i = g^jk (∂_j K_ki − ∂_i K_jk) − Γ^l K_li + K^jk D_ijk
    C_k(ij) = D_kij − ½ ∂_k g_ij
    C_[lk](ij) = ∂_[l D_k]ij
  `);
}

/** `scope` is from `withGeometry`, with γ0 … γ4, the lapse N = det(g)^γ0 e^Q, dQ_i = ∂_i Q and the shift β^i. */
export function rates(scope: Scope): KstFields {
  const equations = scope.define(`
    a_i = 2 γ0 g^jk D_ijk + dQ_i                                  # ∂_i N / N
    D_i^k_l = g^km D_iml
    gradTrD_ij = g^kl ∂_i D_jkl
    da_(ij) = 2 γ0 (gradTrD_(ij) − 2 D_i^k_l D_j^l_k) + ∂_(i dQ_j)
    ∇∇N_(ij) = da_ij + a_i a_j − Γ^k_ij a_k                       # ∇_i ∇_j N / N
    curlD_ij = g^kl ∂_k D_ijl − g^kl ∂_i D_klj                    # 2 g^kl C_kijl
    dβ_i^k = ∂_i β^k

    dtg_(ij) = β^k ∂_k g_ij + 2 g_k(i dβ_j)^k − 2 N K_ij
    dtK_(ij) = β^k ∂_k K_ij + 2 K_k(i dβ_j)^k
             + N (E_ij − K_ik K^k_j − ∇∇N_ij + (γ1 C) g_ij + γ2 curlD_(ij))
    dtD_k(ij) = β^l ∂_l D_kij + D_lij dβ_k^l + 2 D_kl(i dβ_j)^l + g_l(i ∂_j) dβ_k^l
              − N (∂_k K_ij + a_k K_ij − ½ γ3 g_k(i C_j) − (½ γ4 C_k) g_ij)
  `);
  return { g: equations.tensor("dtg_ij"), K: equations.tensor("dtK_ij"), D: equations.tensor("dtD_kij") };
}

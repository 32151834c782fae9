// The first-order Z4 system of Alic, Bona and Bona-Casas, arXiv:0811.1691, whose equation numbers these are. The
// damping of Θ and Z_i is that of Gundlach et al., gr-qc/0504114.

import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { mul } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { substitute } from "../../src/tensor/graph.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import { ricciTensor } from "../spacetimes/curvature.ts";
import { extrinsicCurvature, split } from "../spacetimes/split.ts";

export const FIELDS = declareFields({ g: "_(ij)", alpha: "", K: "_(ij)", Theta: "", Z: "_i", A: "_i", D: "_k(ij)" });
/** These are evolved too if the shift is. */
export const SHIFT_FIELDS = declareFields({ beta: "^i", B: "_k^i" });

/** Every field, for a four-metric that solves Einstein's equations: eq. 8. */
export function fieldsOf(metric: Tensor): typeof FIELDS & typeof SHIFT_FIELDS {
  const { scope } = split(metric);
  return {
    g: scope.tensor("g_ij"),
    alpha: scope.tensor("N"),
    K: extrinsicCurvature(scope),
    Theta: scalar(0),
    Z: new Tensor("_i", () => 0),
    A: scope.tensor("_i = ∂_i N / N"),
    D: scope.tensor("_k(ij) = ½ ∂_k g_ij"),
    beta: scope.tensor("β^i"),
    B: scope.tensor("_k^i = ∂_k β^i"),
  };
}

/** Puts the first-order fields in place of the derivatives of the metric, the lapse and the shift. */
function reduced(tensor: Tensor): Tensor {
  const { g, alpha, A, D } = FIELDS;
  const { beta, B } = SHIFT_FIELDS;
  const replacements = new Map<Expr, Expr>();
  for (const k of [1, 2, 3]) {
    replacements.set(partial(alpha.at(), k), mul(alpha.at(), A.at(k)));
    for (const i of [1, 2, 3]) {
      replacements.set(partial(beta.at(i), k), B.at(k, i));
      for (const j of [1, 2, 3]) replacements.set(partial(g.at(i, j), k), mul(2, D.at(k, i, j)));
    }
  }
  return tensor.withComponents(substitute(tensor.components, (node) => replacements.get(node)));
}

/** Adds the connection, the Ricci tensor in the ordering ξ, and the Hamiltonian and momentum constraints H and M_i. */
export function withGeometry(fields: Scope): Scope {
  const connection = fields.define(`
    Γ_k(ij) = D_ijk + D_jik − D_kij
    Γ^k_(ij) = g^kl Γ_lij
    Γ^k = g^ij Γ^k_ij
    K^i_j = g^ik K_kj
    K^(ij) = K^i_k g^kj
    trK = K^i_i
    trS = g^ij S_ij
  `);
  const slice = connection.with({ h: fields.tensor("g^ij"), dg: FIELDS.D });
  return connection
    .with({
      ricci: ricciTensor(slice, { ordering: "divergence", gradientFactor: 2 }), // (23)
      deDonder: ricciTensor(slice, { ordering: "gradient", gradientFactor: 2 }), // (24)
    })
    .define(`
      R_(ij) = (½ (1 + ξ)) ricci_ij + (½ (1 − ξ)) deDonder_ij
      H = g^ij R_ij + trK² − K_ij K^ij − 16 π ρ
      M_i = g^jk (∂_j K_ki − ∂_i K_jk) − Γ^l K_li + K^jk D_ijk − 8 π S_i
    `);
}

/**
 * (∂_t − β^k ∂_k) of each field. `scope` is from `withGeometry`, with αf, m, μ, κ1, κ2 and the shift β^i, B_k^i.
 * The shift's own equation is S3, eq. 44, with the initial Γ_i taken out (eq. 39) and a damping η. We leave out its
 * term Γ^i_jk β^j β^k, with which the speeds depend on the shift and need not be real.
 */
export function normalRates(scope: Scope, evolvesShift: boolean): Fields {
  const equations = scope.define(`
    ∇Z_ij = ∂_i Z_j − Γ^k_ij Z_k
    ∇∇α_(ij) = α (∂_(i A_j) + A_i A_j − Γ^k_ij A_k)
    αQ = αf (trK − m Θ)                                                                           # (33)

    dtg_(ij) = −2 α K_ij + 2 g_k(i B_j)^k                                                         # (3)
    dtK_(ij) = −∇∇α_ij + 2 K_k(i B_j)^k                                                           # (4)
             + α (R_ij + 2 ∇Z_(ij) − 2 K_ik K^k_j + (trK − 2 Θ) K_ij − (κ1 (1 + κ2) Θ) g_ij
                  − 8 π (S_ij − (½ (trS − ρ)) g_ij))
    dtΘ = α (½ H + g^ij ∇Z_ij − Θ trK − g^ij Z_i A_j − κ1 (2 + κ2) Θ)                             # (5)
    dtZ_i = α (M_i + ∂_i Θ − 2 K^j_i Z_j − Θ A_i − κ1 Z_i) + Z_k B_i^k − μ (∂_j B_i^j − ∂_i B_j^j)  # (22)
    dtA_k = B_k^l A_l − ∂_k αQ                                                                    # (15)
    dtD_k(ij) = B_k^l D_lij + ½ ∂_k dtg_ij                                                        # (17)
  `);
  const rates = {
    g: equations.tensor("dtg_ij"),
    alpha: equations.tensor(" = −α αQ"),
    K: equations.tensor("dtK_ij"),
    Theta: equations.tensor("dtΘ"),
    Z: equations.tensor("dtZ_i"),
    A: reduced(equations.tensor("dtA_k")),
    D: reduced(equations.tensor("dtD_kij")),
  };
  if (!evolvesShift) return rates;
  const driver = equations.define(`
    dtβ^i = (¼ α²) g^ij (Γ̃_j − Γ̃0_j) + (β^k A_k − αQ − η) β^i                                      # (44)
    dtB_k^i = B_k^l B_l^i + ∂_k dtβ^i                                                             # (16)
  `);
  return { ...rates, beta: driver.tensor("dtβ^i"), B: reduced(driver.tensor("dtB_k^i")) };
}

/** Γ̃_i of eqs. 40 and 41, in a scope with g^ij, D_kij and Z_i. */
export const contractedGamma = (scope: Scope): Tensor => scope.tensor("_i = g^jk (2 D_jki − ⅔ D_ijk) + 2 Z_i");

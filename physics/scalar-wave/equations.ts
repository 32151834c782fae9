// The first-order scalar wave of Holst, Lindblom, Owen, Pfeiffer, Scheel and Kidder, gr-qc/0407011.
// Their g^ij is h^ij here, and their N^i is β^i.
import type { Characteristic } from "../../solvers/systems/system.ts";
import { type Expr, ZERO } from "../../src/tensor/expression.ts";
import { declareFields, type Fields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";

export type FieldName = "psi" | "Pi" | "Phi";
export type ScalarFields = Fields<FieldName>;

export const FIELDS: ScalarFields = declareFields({ psi: "", Pi: "", Phi: "_i" });

/** Adds the fields and their constraints (eqs. 17–20) to the 3+1 split of the background. */
export const withFields = (background: Scope, { psi, Pi, Phi } = FIELDS): Scope =>
  background.with({ ψ: psi, Π: Pi, Φ: Phi }).define(`
    Γ^k_(ij) = h^kl (∂_(i g_j)l − ½ ∂_l g_ij)
    NJ^i = N h^jk Γ^i_jk − h^ij ∂_j N
    NK = ∂_j β^j + β^j Γ^k_jk − ½ h^ij ∂_t g_ij

    C_i = ∂_i ψ − Φ_i
    C_[ij] = ∂_[i Φ_j]
  `);

/** Eqs. 15, 23 and 24. */
export const rates = (scope: Scope): ScalarFields => ({
  psi: scope.tensor("((1 + γ1) β^k) ∂_k ψ − N Π − (γ1 β^k) Φ_k"),
  Pi: scope.tensor("β^k ∂_k Π − (N h^ki) ∂_k Φ_i + NJ^i Φ_i + NK Π"),
  Phi: scope.tensor("_i = β^k ∂_k Φ_i − N ∂_i Π − Π ∂_i N + Φ_j ∂_i β^j + (γ2 N) C_i"),
});

/** Eqs. 33–38: Z¹ = ψ, Z² = the part of Φ_i that is tangent to the face, and U¹± = Π ± n^i Φ_i − γ2 ψ. */
export function characteristics(scope: Scope, normal: Tensor): Characteristic<FieldName>[] {
  const face = scope.with({ n: normal }).define("n^i = h^ij n_j");
  const characteristic = (name: string, speed: string, parts: { [name in FieldName]?: string }) => ({
    name,
    speed: face.scalar(speed),
    part(change: ScalarFields): ScalarFields {
      const changed = face.with({ δψ: change.psi, δΠ: change.Pi, δΦ: change.Phi }).define(`
        plus = ½ (δΠ − γ2 δψ + n^i δΦ_i)
        minus = ½ (δΠ − γ2 δψ − n^i δΦ_i)
      `);
      const part = (field: FieldName): Tensor =>
        parts[field] ? changed.tensor(parts[field]) : FIELDS[field].map(() => ZERO);
      return { psi: part("psi"), Pi: part("Pi"), Phi: part("Phi") };
    },
  });
  return [
    characteristic("Z1", "−(1 + γ1) β^i n_i", { psi: "δψ", Pi: "γ2 δψ" }),
    characteristic("Z2", "−β^i n_i", { Phi: "_i = δΦ_i − n_i (n^j δΦ_j)" }),
    characteristic("U1+", "−β^i n_i + N", { Pi: "plus", Phi: "_i = n_i plus" }),
    characteristic("U1-", "−β^i n_i − N", { Pi: "minus", Phi: "_i = −n_i minus" }),
  ];
}

/** The terms of eq. 70. The length M, which is 1 in the paper, gives them one dimension. */
export const constraintSquares = (scope: Scope): Record<string, Expr> => ({
  oneIndex: scope.scalar("h^ij C_i C_j / M²"),
  twoIndex: scope.scalar("(h^ij C_ik) (h^kl C_jl)"),
});

/** Eq. 27, which is also the integrand of eqs. 72 and 73. */
export const symmetrizer = (scope: Scope, { psi, Pi, Phi }: ScalarFields, Λ: Expr): Expr =>
  scope.with({ δψ: psi, δΠ: Pi, δΦ: Phi, Λ }).scalar("Λ² δψ² − 2 γ2 δψ δΠ + δΠ² + h^ij δΦ_i δΦ_j");

/** The integrand of eq. 71. */
export const constraintScale = (scope: Scope, Λ: Expr): Expr =>
  scope
    .with({ Λ })
    .define("DΦ_ij = ∂_i Φ_j − Γ^k_ij Φ_k")
    .scalar("h^ij (Λ² ∂_i ψ ∂_j ψ − 2 γ2 ∂_i ψ ∂_j Π + ∂_i Π ∂_j Π + h^kl DΦ_ik DΦ_jl)");

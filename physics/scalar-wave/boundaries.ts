// The boundary conditions of gr-qc/0407011 §III.2. Both keep Π − n^k Φ_k, the incoming wave, as it is (eq. 39).
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { ifNegative, mul, sinceStart } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import type { FieldName } from "./equations.ts";

/** `wanted` is the ∂_t ψ from which the rates of Z¹ and Z² follow, where they enter. */
function condition(scope: Scope, direction: number, wanted: string): BoundaryCondition<FieldName> {
  return {
    // Fixing only the time derivative would make every value of the incoming wave a neutral mode, and on wedges some
    // of those grow, at about 1/R. So a penalty also holds the wave at its initial value.
    exterior({ normal }) {
      const face = scope.with({ n: normal, direction });
      const drift = sinceStart(face.scalar("direction h^ij n_i Φ_j − Π"));
      const held = face.with({ Δ: mul(0.5, drift) });
      return { psi: held.tensor("ψ"), Pi: held.tensor("Π + Δ"), Phi: held.tensor("_i = Φ_i − direction n_i Δ") };
    },
    rates({ normal, rates }) {
      const face = scope.with({ n: normal, direction }).define(`
        dtψ = ${wanted}
        n^i = h^ij n_j
        dtn^i = n_j ∂_t h^ij − (½ n_j n_k ∂_t h^jk) n^i
      `);
      const outflow = mul(direction, face.scalar("−(1 + γ1) β^i n_i"));
      return {
        // U¹⁻ contains ψ, so eq. 39 needs the rate that ψ ends up with, whether Z¹ enters or not.
        psi: scalar(ifNegative(outflow, face.scalar("dtψ"), rates.psi.at())),
        Pi: face.tensor("direction Φ_i dtn^i"),
        Phi: face.tensor("_i = ∂_i dtψ − n_i (n^k ∂_k dtψ)"),
      };
    },
  };
}

/** ∂_t Z¹ = ∂_t Z² = 0, which lets constraint violations in. */
export const freezing = (scope: Scope, direction: number): BoundaryCondition<FieldName> =>
  condition(scope, direction, "0");

/** Eqs. 40 and 41. For γ1 < −1 the paper's eq. 41 has a further term, a derivative of C_i, which is left out. */
export const constraintPreserving = (scope: Scope, direction: number): BoundaryCondition<FieldName> =>
  condition(scope, direction, "β^k Φ_k − N Π");

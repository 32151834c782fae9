// The boundary conditions of gr-qc/0407011 §III.2. Both keep Π − n^k Φ_k, the incoming wave, as it is (eq. 39).
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { ifNegative, mul } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import type { FieldName } from "./equations.ts";

/** `wanted` is the ∂_t ψ from which the rates of Z¹ and Z² follow, where they enter. */
function condition(scope: Scope, direction: number, wanted: string): BoundaryCondition<FieldName> {
  return {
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

// The boundary conditions of gr-qc/0407011 §III.2. Both keep Π − n^k Φ_k, the incoming wave, as it is (eq. 39).

import type { BoundaryCondition, Characteristic } from "../../solvers/systems/system.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { ifNegative, mul, sinceStart } from "../../src/tensor/expression.ts";
import { combineFields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar, type Tensor } from "../../src/tensor/tensor.ts";
import { characteristics, type FieldName } from "./equations.ts";

type Replacing = Required<Pick<BoundaryCondition<FieldName>, "rates">>;

/** `wanted` is the ∂_t ψ from which the rates of Z¹ and Z² follow, where they enter. */
export function replacedRates(scope: Scope, direction: number, wanted: string): Replacing {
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

/** A penalty that drives `excess(n)` to zero through the incoming wave. The other fields follow `others`. */
export function waveByPenalty(
  scope: Scope,
  direction: number,
  excess: (normal: Tensor) => Expr,
  others: Replacing,
): BoundaryCondition<FieldName> {
  return {
    exterior({ normal }) {
      const face = scope.with({ n: normal, direction, Δ: mul(0.5, excess(normal)) });
      return { psi: face.tensor("ψ"), Pi: face.tensor("Π + Δ"), Phi: face.tensor("_i = Φ_i − direction n_i Δ") };
    },
    rates(point) {
      const incoming = direction > 0 ? "U1-" : "U1+";
      const wave = characteristics(scope, point.normal).find(
        ({ name }) => name === incoming,
      ) as Characteristic<FieldName>;
      const wanted = others.rates(point);
      return combineFields([1, wanted], [-1, wave.part(combineFields([1, wanted], [-1, point.rates]))]);
    },
  };
}

/**
 * A fixed time derivative makes every value of the incoming wave a neutral mode, and on wedges some of those grow, at
 * about 1/R. There a penalty holds the wave at its initial value instead.
 */
function condition(scope: Scope, direction: number, wanted: string): BoundaryCondition<FieldName> {
  const replaced = replacedRates(scope, direction, wanted);
  const drift = (n: Tensor): Expr => sinceStart(scope.with({ n, direction }).scalar("direction h^ij n_i Φ_j − Π"));
  return { ...replaced, onWedges: waveByPenalty(scope, direction, drift, replaced) };
}

/** The ∂_t ψ that keeps the constraints (eq. 40). */
export const PRESERVING = "β^k Φ_k − N Π";

/** ∂_t Z¹ = ∂_t Z² = 0, which lets constraint violations in. */
export const freezing = (scope: Scope, direction: number): BoundaryCondition<FieldName> =>
  condition(scope, direction, "0");

/** Eqs. 40 and 41. For γ1 < −1 the paper's eq. 41 has a further term, a derivative of C_i, which is left out. */
export const constraintPreserving = (scope: Scope, direction: number): BoundaryCondition<FieldName> =>
  condition(scope, direction, PRESERVING);

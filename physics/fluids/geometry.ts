// What a fluid needs to know of a slice of spacetime, whether that is given by formulas or by evolved fields.

import { sqrt } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse } from "../../src/tensor/tensor.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { extrinsicCurvature, split } from "../spacetimes/split.ts";

export interface SliceGeometry {
  /** N, β^i and γ_(ij), as `lapse`, `shift` and `metric`. The fluxes need no more. */
  readonly values: Fields<"lapse" | "shift" | "metric">;
  /** For the sources: dN_i, dβ_i^j, dγ_k(ij), dtγ_(ij) and the trace K, with γ^(ij) and N. */
  readonly gradients: Scope;
}

export function sliceGeometryOf({ metric }: Spacetime): SliceGeometry {
  const { scope } = split(metric);
  const values = { lapse: scope.tensor("N"), shift: scope.tensor("β^i"), metric: scope.tensor("_(ij) = g_ij") };
  const gradients = scope.with({ curvature: extrinsicCurvature(scope) }).define(`
    γ^(ij) = h^ij
    dN_i = ∂_i N
    dβ_i^j = ∂_i β^j
    dγ_k(ij) = ∂_k g_ij
    dtγ_(ij) = ∂_t g_ij
    K = h^ij curvature_ij
  `);
  return { values, gradients };
}

/** N, β^i, γ_ij, γ^ij and the volume element √γ, which is named `vol`. */
export const geometryScope = ({ lapse, shift, metric }: SliceGeometry["values"]): Scope =>
  new Scope({ N: lapse, β: shift, γ: [metric, inverse(metric)], vol: sqrt(determinant(metric)) });

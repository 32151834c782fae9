// The scopes in which the named quantities are written. Each is built when it is first needed.
import type { Point } from "../../domains/domain.ts";
import { COORDINATES, sub } from "../../src/tensor/expression.ts";
import { type Bindings, Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse, Tensor } from "../../src/tensor/tensor.ts";
import {
  completeSlice,
  hasFourMetric,
  lapseAndShift,
  type Matter,
  type SliceDescription,
  sliceScope,
} from "../slice.ts";
import { electricWeyl, magneticWeyl, ricciTensor, withConnection } from "../spacetimes/curvature.ts";
import { polarUnitVectors, withDyad } from "../sphere-frame.ts";

export interface SliceScopes {
  /**
   * g_ab, h^ij, deth, dg_kij = ∂_k g_ij, the connection, K_ij, K^i_j, trK, the lapse N, dN_i = ∂_i N, the shift β^i,
   * and the matter's ρ, S_i and S_ij.
   */
  geometry(): Scope;
  /** `geometry` with the spatial Ricci tensor R_ij, and the vacuum expression for E_ij, here called Q_ij. */
  curvature(): Scope;
  /** `curvature` with the electric and magnetic parts E and B of the Weyl tensor, with lower and with mixed indices. */
  weyl(): Scope;
  /** `geometry` with the offset x^i from the centre, and the flat unit vectors n, u and v along r, θ and φ. */
  sphere(): Scope;
  /** `weyl` with the right-handed orthonormal triad s^i, a^i, b^i, of which s is normal to the coordinate sphere. */
  triad(): Scope;
}

const VACUUM: Matter = {
  energyDensity: 0,
  momentumDensity: new Tensor("_i", () => 0),
  stress: new Tensor("_(ij)", () => 0),
};

export function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** The lapse and shift of a spatial metric are used as given, and not recovered from the four-metric. */
function metricScope(description: SliceDescription): Scope {
  const slice = completeSlice(description);
  if (hasFourMetric(description)) return sliceScope(slice).define("dN_i = −½ N t^a t^b dg_iab");
  const { metric } = description;
  const scope = new Scope({
    g: slice.metric,
    dg: slice.gradient,
    h: inverse(metric),
    deth: determinant(metric),
    K: slice.extrinsicCurvature,
    ...lapseAndShift(description),
  });
  return withConnection(scope).define("dN_i = ∂_i N");
}

function sphericalFrame(center: Point): Bindings {
  const [n, u, v] = polarUnitVectors(center).map((components) =>
    ["^i", "_i"].map((index) => new Tensor(index, (i) => components[i - 1])),
  );
  return { x: new Tensor("^i", (i) => sub(COORDINATES[i], center[i - 1])), n, u, v };
}

export function sliceScopes(description: SliceDescription, center: Point): SliceScopes {
  const { energyDensity, momentumDensity, stress } = description.matter ?? VACUUM;
  const geometry = lazy(() =>
    metricScope(description)
      .with({ π: Math.PI, ρ: energyDensity, S: [momentumDensity, stress] })
      .define(`
        K^i_j = h^ik K_kj
        trK = K^i_i
      `),
  );
  const curvature = lazy(() => {
    const scope = geometry().with({ R: ricciTensor(geometry()) });
    return scope.with({ Q: electricWeyl(scope) });
  });
  // Only the trace-free parts belong to the Weyl tensor. The traces are the Hamiltonian constraint and the matter's.
  const weyl = lazy(() =>
    curvature()
      .with({ B: magneticWeyl(geometry()) })
      .define(`
        W_(ij) = Q_ij − 4 π S_ij
        E_(ij) = W_ij − (⅓ h^kl W_kl) g_ij
        E^i_j = h^ik E_kj
        B^i_j = h^ik B_kj
      `),
  );
  const frame = lazy(() => sphericalFrame(center));
  return {
    geometry,
    curvature,
    weyl,
    sphere: lazy(() => geometry().with(frame())),
    triad: lazy(() => withDyad(weyl().with(frame())).define("s^i = h^ij n_j / sqrt(h^kl n_k n_l)")),
  };
}

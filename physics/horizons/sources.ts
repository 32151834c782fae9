// Where the horizon finder gets the geometry of a slice: from a spacetime's formulas, or from an evolution's fields.

import { angularResolution } from "../../domains/angular-resolution.ts";
import type { Point } from "../../domains/domain.ts";
import { LatticeSampler } from "../../solvers/sampling/lattice-sampler.ts";
import { RaySampler } from "../../solvers/sampling/ray-sampler.ts";
import type { Discretisation, Snapshot } from "../../solvers/storage/discretisation.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { declareFields, flatten } from "../../src/tensor/fields.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { type Slice, sliceOf } from "../slice.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";

/** g_ij, ∂_k g_ij and K_ij. */
export const SLICE_SYMBOLS = declareFields({ g: "_(ij)", dg: "_k(ij)", K: "_(ij)" });

export interface SliceSource {
  /** The components of SLICE_SYMBOLS; undefined if they are not known at every point. */
  at(positions: Positions): Float64Array[] | undefined;
  /** The highest ℓ worth giving a surface near this sphere, and the degree of a grid that is cheap to sample, if any. */
  resolution(center: Point, radius: number): { readonly lmax: number; readonly degree?: number };
}

const HIGHEST_DEGREE = 64;

const componentsOf = ({ metric, gradient, extrinsicCurvature }: Slice): Expr[] =>
  flatten({
    g: new Tensor("_(ij)", (i, j) => metric.at(i, j)),
    dg: new Tensor("_k(ij)", (k, i, j) => gradient.at(k, i, j)),
    K: extrinsicCurvature,
  });

function ifFinite(columns: Float64Array[]): Float64Array[] | undefined {
  for (const column of columns)
    for (let p = 0; p < column.length; p++) if (!Number.isFinite(column[p])) return undefined;
  return columns;
}

export function spacetimeSource(spacetime: Spacetime, time: number): SliceSource {
  const evaluate = evaluator(componentsOf(sliceOf(spacetime)));
  return { at: (positions) => ifFinite(evaluate({ positions, time })), resolution: () => ({ lmax: HIGHEST_DEGREE }) };
}

/** Every rank must ask each snapshot's source the same questions. */
export async function evolvingSource(
  space: Discretisation,
  slice: Slice,
): Promise<(snapshot: Snapshot) => SliceSource> {
  const components = componentsOf(slice);
  const evaluate = evaluator(components);
  const onLattice = space.grid.domain.lattice && (await LatticeSampler.create(space, components));
  const sampler = onLattice ?? (await RaySampler.create(space));
  const columns = onLattice?.columns ?? space.variables;
  return ({ time, state }) => {
    // The sampler knows a snapshot by its identity, and the caller's may come again with other values.
    const snapshot = { time, state };
    return {
      at(positions) {
        const fields = sampler.sample(snapshot, positions);
        const given = (node: Expr): Float64Array => (fields as Float64Array[])[columns.indexOf(node)];
        return fields && ifFinite(evaluate({ positions, time, given }));
      },
      resolution(center, radius) {
        const { degree = 8, spherical = false } = angularResolution(space.domainAt(time), center, radius) ?? {};
        if (spherical && degree > 2) return { lmax: degree - 1, degree };
        return { lmax: Math.min(HIGHEST_DEGREE, degree + 4) };
      },
    };
  };
}

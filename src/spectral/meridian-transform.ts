// The tensor-harmonic transform of axisymmetric tensors, from their Cartesian components on the meridian φ = 0. The
// member of order μ of a multiplet is a sum of the Legendre functions of order |μ|, and the states with M = 0 of the
// coupling of ℓ to the spin give the total angular momentum j. It is tensor-filter.ts for such tensors.
//
// The matrices act on all the components at all the points, or degrees, of one meridian. They are `stride` apart.

import type { Indices } from "../tensor/indices.ts";
import { polarBasis } from "./bases.ts";
import { coupling } from "./coupling.ts";
import { matrix } from "./dense.ts";
import { harmonicIndex, legendreFactors } from "./harmonics.ts";
import { generalOperator } from "./lines.ts";
import { memoized } from "./memo.ts";
import type { LineOperator, SparseMatrix } from "./operators.ts";
import type { Entry } from "./rotations.ts";
import { invariantProjector } from "./rotations.ts";
import type { PutEntry } from "./sparse.ts";
import { forEachEntry, product, sparseMatrix, transpose } from "./sparse.ts";
import { decomposition } from "./tensor-filter.ts";

const ROUND_OFF = 1e-13;

/** Each multiplet's spin and first column, and the changes from the tensors' components to the multiplets' and back. */
function multipletsOf(tensors: readonly Indices[]) {
  const parts: { spin: number; first: number }[] = [];
  const changes = { split: [] as Entry[], join: [] as Entry[] };
  let offset = 0;
  for (const { slots, symmetries } of tensors) {
    const tensor = decomposition({ slots, symmetries });
    parts.push(...tensor.parts.map(({ spin, first }) => ({ spin, first: offset + first })));
    for (const direction of ["split", "join"] as const) {
      for (const [row, column, value] of tensor[direction])
        changes[direction].push([offset + row, offset + column, value]);
    }
    offset += tensor.size;
  }
  return { parts, ...changes };
}

/** A matrix on the whole vector, or operators that each act along θ on some of its columns, in place. */
export type MeridianStep = SparseMatrix | readonly LineOperator[];

export interface MeridianTransform {
  /** First to last, from the points to the coefficients of each ℓ and member of a multiplet. */
  readonly analysis: MeridianStep[];
  readonly synthesis: MeridianStep[];
  /** `analysis` as matrices alone, which are slower. */
  analysisMatrices(): SparseMatrix[];
  /** The orthogonal matrix from those coefficients to tensor harmonics, and the j of each of its rows. */
  readonly couple: SparseMatrix;
  readonly degrees: Int32Array;
}

export const meridianTransform = memoized(
  (tensors: readonly Indices[], lmax: number, stride: number): MeridianTransform => {
    const { parts, split, join } = multipletsOf(tensors);
    const { nodes, weights } = polarBasis(lmax);
    const size = (lmax + 1) * stride;
    const atEachPoint = (entries: readonly Entry[]): SparseMatrix =>
      sparseMatrix(size, size, (put) => {
        for (let at = 0; at < size; at += stride)
          for (const [row, column, value] of entries) put(at + row, at + column, value);
      });
    const factors = Array.from(nodes, (theta) => legendreFactors(lmax, theta));
    const orders = Array.from({ length: 1 + Math.max(...parts.map(({ spin }) => spin)) }, (_, μ) => {
      const legendre = (ring: number, l: number): number =>
        l < μ ? 0 : (μ ? Math.SQRT1_2 : 1) * factors[ring][harmonicIndex(l, μ)];
      const solidAngle = (ring: number): number => 2 * Math.PI * weights[ring] * Math.sin(nodes[ring]);
      const members = parts
        .filter(({ spin }) => spin >= μ)
        .flatMap(({ spin, first }) => [first + spin - μ, first + spin + μ]);
      return {
        columns: [...new Set(members)],
        analysis: matrix(lmax + 1, lmax + 1, (l, ring) => solidAngle(ring) * legendre(ring, l)),
        synthesis: matrix(lmax + 1, lmax + 1, legendre),
      };
    });
    const sums = (direction: "analysis" | "synthesis"): LineOperator[] =>
      orders.map((order) => generalOperator(order[direction], order.columns, stride));
    const analysisSums = (put: PutEntry): void => {
      for (const { columns, analysis } of orders) {
        analysis.forEach((row, l) => {
          for (const [ring, value] of row.entries())
            for (const column of columns) put(l * stride + column, ring * stride + column, value);
        });
      }
    };

    const degrees = new Int32Array(size);
    const couple = sparseMatrix(size, size, (put) => {
      for (let l = 0; l <= lmax; l++) {
        for (const { spin, first } of parts) {
          const coupled = coupling(l, spin);
          const members = 2 * spin + 1;
          const firstAxial = coupled.matrix.rows - (2 * Math.min(l, spin) + 1);
          const start = l * stride + first;
          forEachEntry(coupled.matrix, (row, column, value) => {
            const m = Math.floor(column / members) - l;
            // The harmonics with m < 0 vanish on the meridian.
            if (row < firstAxial || m < 0) return;
            degrees[start + row - firstAxial] = coupled.degrees[row];
            put(start + row - firstAxial, start + (column % members), m ? Math.SQRT2 * value : value);
          });
        }
      }
    });
    return {
      analysis: [atEachPoint(split), sums("analysis")],
      synthesis: [sums("synthesis"), atEachPoint(join)],
      analysisMatrices: memoized(() => [atEachPoint(split), sparseMatrix(size, size, analysisSums)]),
      couple,
      degrees,
    };
  },
);

/** On the coefficients, the projector onto j ≤ jmax. */
export function meridianProjector({ couple, degrees }: MeridianTransform, jmax: number): SparseMatrix {
  const kept = sparseMatrix(couple.rows, couple.columns, (put) =>
    forEachEntry(couple, (row, column, value) => degrees[row] <= jmax && put(row, column, value)),
  );
  return product(transpose(kept), kept, { negligible: ROUND_OFF });
}

/** On the components at one point of the x axis, the projector onto spherically symmetric tensors. */
export const sphericalProjector = (tensors: readonly Indices[], stride: number): SparseMatrix =>
  sparseMatrix(stride, stride, (put) => {
    let offset = 0;
    for (const tensor of tensors) {
      const rows = invariantProjector(tensor, 1);
      for (const [i, row] of rows.entries()) for (const [j, value] of row.entries()) put(offset + i, offset + j, value);
      offset += rows.length;
    }
  });

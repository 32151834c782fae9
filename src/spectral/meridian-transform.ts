// The tensor-harmonic transform of axisymmetric tensors, from their Cartesian components on the meridian φ = 0. The
// member of order μ of a multiplet is a sum of the Legendre functions of order |μ|, and the states with M = 0 of the
// coupling of ℓ to the spin give the total angular momentum j. It is tensor-filter.ts for such tensors.
//
// The matrices act on all the components at all the points, or degrees, of one meridian. They are `stride` apart.

import type { Indices } from "../tensor/indices.ts";
import { polarBasis } from "./bases.ts";
import { coupling } from "./coupling.ts";
import { harmonicIndex, legendreFactors } from "./harmonics.ts";
import { memoized } from "./memo.ts";
import type { SparseMatrix } from "./operators.ts";
import type { Entry } from "./rotations.ts";
import { invariantProjector } from "./rotations.ts";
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

export interface MeridianTransform {
  /** First to last, from the points to the coefficients of each ℓ and member of a multiplet. */
  readonly analysis: SparseMatrix[];
  readonly synthesis: SparseMatrix[];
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
    const legendreSums = (weight: (ring: number) => number): SparseMatrix =>
      sparseMatrix(size, size, (put) => {
        nodes.forEach((theta, ring) => {
          const factors = legendreFactors(lmax, theta);
          for (const { spin, first } of parts) {
            for (let μ = -spin; μ <= spin; μ++) {
              const column = first + spin + μ;
              const scale = weight(ring) * (μ ? Math.SQRT1_2 : 1);
              for (let l = Math.abs(μ); l <= lmax; l++) {
                put(ring * stride + column, l * stride + column, scale * factors[harmonicIndex(l, μ)]);
              }
            }
          }
        });
      });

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
    const solidAngle = (ring: number): number => 2 * Math.PI * weights[ring] * Math.sin(nodes[ring]);
    return {
      analysis: [atEachPoint(split), transpose(legendreSums(solidAngle))],
      synthesis: [legendreSums(() => 1), atEachPoint(join)],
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

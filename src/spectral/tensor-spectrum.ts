// How the power of tensor fields on spheres is spread over the total angular momentum j.
import type { Indices } from "../tensor/indices.ts";
import { coupling } from "./coupling.ts";
import { memoized } from "./memo.ts";
import { forEachEntry, type Multiply } from "./sparse.ts";
import { byDegree, changeBasis, productsIn } from "./tensor-filter.ts";

/** The matrices, first to last, from scalar-harmonic coefficients to tensor-harmonic ones; and the j of each of those. */
const tensorAnalysis = memoized((tensors: readonly Indices[], lmax: number) => {
  const split = byDegree(tensors, [0, lmax], (put, at) => changeBasis(put, at, "split"));
  const degrees = new Int32Array(split.rows);
  const couple = byDegree(tensors, [0, lmax], (put, at) => {
    for (const { spin, place } of productsIn(at)) {
      const coupled = coupling(at.l, spin);
      forEachEntry(coupled.matrix, (row, column, value) => put(place(row), place(column), value));
      for (const [row, j] of coupled.degrees.entries()) degrees[place(row)] = j;
    }
  });
  return { chain: [split, couple], degrees };
});

/**
 * The power of each j up to `lmax`, which also takes all above it, summed over the tensors and the spheres. The
 * scalar-harmonic coefficients of the tensors' independent components are numbered
 * (coefficient × componentCount + component) × spheres + sphere.
 */
export function tensorPower(
  tensors: readonly Indices[],
  coefficients: Float64Array,
  lmax: number,
  multiply: Multiply,
): Float64Array {
  const { chain, degrees } = tensorAnalysis(
    tensors.map(({ slots, symmetries }) => ({ slots, symmetries })),
    lmax,
  );
  const spheres = coefficients.length / degrees.length;
  const parts = multiply(chain, coefficients, spheres);
  const power = new Float64Array(lmax + 1);
  for (let row = 0; row < degrees.length; row++) {
    let sum = 0;
    for (let n = row * spheres; n < (row + 1) * spheres; n++) sum += parts[n] * parts[n];
    power[Math.min(degrees[row], lmax)] += sum;
  }
  return power;
}

// Finite differences on evenly spaced points, and the stencils of any basis that is the same at every point.

import type { Basis, DifferenceOptions } from "./bases.ts";
import type { Rows } from "./dense.ts";
import { total, vector } from "./dense.ts";
import { memoized } from "./memo.ts";
import { lagrange } from "./polynomials.ts";

/** The weights of the points at distances 0, 1, 2 … in unit spacing. Those on the other side are `parity` times these. */
export interface Stencil {
  readonly parity: 1 | -1;
  readonly weights: readonly number[];
}

export interface Stencils {
  readonly first: Stencil;
  readonly second: Stencil;
  /** The first derivative, applied twice. */
  readonly repeated: Stencil;
  /** −sin^(order + 2)(kh/2), in Fourier space. */
  readonly dissipation: Stencil;
  /** Stencils shifted by ±1 point are `first` + `lopsided` ± `upwinding` × `dissipation`. */
  readonly lopsided: Stencil;
  readonly upwinding: number;
}

export const binomial = (n: number, k: number): number => (k ? (binomial(n - 1, k - 1) * n) / k : 1);

const offsets = (from: number, count: number): Float64Array => vector(count, (j) => from + j);

const NONE: Stencil = { parity: 1, weights: [0] };

function twice({ weights }: Stencil): Stencil {
  const reach = weights.length - 1;
  const at = (j: number): number => Math.sign(j) * (weights[Math.abs(j)] ?? 0);
  const product = (j: number): number => total(2 * reach + 1, (k) => at(k - reach) * at(j - k + reach));
  return { parity: 1, weights: Array.from({ length: 2 * reach + 1 }, (_, j) => product(j)) };
}

/** Fornberg, Math. Comp. 51, 699. */
export const differenceStencils = memoized((order: number): Stencils => {
  const reach = order / 2;
  const centred = lagrange(offsets(-reach, order + 1)).derivative[reach];
  const first: Stencil = { parity: -1, weights: [0, ...centred.subarray(reach + 1)] };
  const curvatures = first.weights.map((weight, j) => j && (2 * weight) / j);
  const second: Stencil = { parity: 1, weights: curvatures.with(0, -2 * total(reach + 1, (j) => curvatures[j])) };
  const damping = (j: number): number => (-((-1) ** j) * binomial(order + 2, reach + 1 + j)) / 2 ** (order + 2);
  const dissipation: Stencil = { parity: 1, weights: Array.from({ length: reach + 2 }, (_, j) => damping(j)) };
  const shifted = lagrange(offsets(1 - reach, order + 1)).derivative[reach - 1];
  const ahead = (j: number): number => shifted[j + reach - 1] ?? 0;
  const lopsided = dissipation.weights.map((_, j) => (ahead(j) - ahead(-j)) / 2 - (first.weights[j] ?? 0));
  const upwinding = ahead(reach + 1) / 2 / damping(reach + 1);
  return { first, second, repeated: twice(first), dissipation, lopsided: { parity: -1, weights: lopsided }, upwinding };
});

/** A Fourier series of odd size is a stencil that spans the period. */
export const fourierStencils = memoized((size: number): Stencils => {
  const angle = (j: number): number => (Math.PI * j) / size;
  const half = (weight: (j: number) => number): number[] =>
    Array.from({ length: (size + 1) / 2 }, (_, j) => j && -((-1) ** j) * weight(j));
  const curvatures = half((j) => (2 * angle(1) ** 2 * Math.cos(angle(j))) / Math.sin(angle(j)) ** 2);
  const second: Stencil = {
    parity: 1,
    weights: curvatures.with(0, -2 * total(curvatures.length, (j) => curvatures[j])),
  };
  const first: Stencil = { parity: -1, weights: half((j) => angle(1) / Math.sin(angle(j))) };
  return { first, second, repeated: second, dissipation: NONE, lopsided: NONE, upwinding: 0 };
});

type Extent = NonNullable<Basis["extent"]>;

function basisOf(differences: DifferenceOptions, size: number, extent: Extent, parity: number): Basis {
  const spacing = 2 / size;
  const nearest = (place: number, count: number, weightsOf: (first: number) => Float64Array): Float64Array => {
    const centred = Math.round(place - (count - 1) / 2);
    const first =
      extent === "ring" ? centred : Math.max(extent === "mirrored" ? -size : 0, Math.min(size - count, centred));
    const row = new Float64Array(size);
    weightsOf(first).forEach((weight, j) => {
      if (extent === "mirrored" && first + j < 0) row[-1 - first - j] += parity * weight;
      else row[(((first + j) % size) + size) % size] += weight;
    });
    return row;
  };
  const { order } = differences;
  let derivative: Rows | undefined;
  return {
    kind: "finite-difference",
    differences,
    extent,
    size,
    nodes: vector(size, (j) => (2 * j + 1 - size) / size),
    weights: vector(size, () => spacing),
    // A little above the reciprocal of the end weight in summation by parts: 2 at second order, and 48/17 at fourth.
    penalty: extent === "ring" ? 0 : 3 / spacing,
    // Only set-up and scripts use this matrix.
    get derivative() {
      derivative ??= Array.from({ length: size }, (_, i) =>
        nearest(i, order + 1, (first) =>
          unitPolynomials(order + 1).derivative[i - first].map((weight) => weight / spacing),
        ),
      );
      return derivative;
    },
    interpolation(x) {
      const place = (x + 1) / spacing - 0.5;
      return nearest(place, order + 2, (first) => unitPolynomials(order + 2).interpolation(place - first));
    },
  };
}

/**
 * Points at the centres of `size` equal cells of [−1, 1], so that neighbours tile evenly and no point lies on a mirror.
 * Interpolation and `derivative` use the nearest of these points and of their images.
 */
export const differenceBasis = memoized((differences: DifferenceOptions, size: number, extent: Extent): Basis => {
  const even = basisOf(differences, size, extent, 1);
  return extent === "mirrored" ? Object.assign(even, { forOdd: basisOf(differences, size, extent, -1) }) : even;
});

const unitPolynomials = memoized((count: number) => lagrange(offsets(0, count)));

// Filters along one axis, as matrices on the values at its nodes.
import type { Basis, Modes } from "./bases.ts";
import { matrix, orthonormalized, type Rows, total } from "./dense.ts";
import { zernike } from "./polynomials.ts";

/** Multiplies each mode by `factor(degree)`. Only what is removed passes through the transforms and their round-off. */
export function modalFilter({ degrees, analysis, synthesis }: Modes, factor: (degree: number) => number): Rows {
  const size = degrees.length;
  const removed = degrees.map((degree) => 1 - factor(degree));
  return matrix(
    size,
    size,
    (i, j) => (i === j ? 1 : 0) - total(size, (k) => synthesis[i][k] * removed[k] * analysis[k][j]),
  );
}

/**
 * The same for polynomials, but leaving the values at both ends alone: what mode k loses, mode k − 2 gains
 * (Boyd 1998, J. Comput. Phys. 143, 283).
 */
export function endPreservingFilter({ degrees, analysis, synthesis }: Modes, factor: (degree: number) => number): Rows {
  const size = synthesis.length;
  const lower = (k: number): number => degrees.indexOf(degrees[k] - 2);
  const unit = (i: number, k: number): number => synthesis[i][k] / synthesis[size - 1][k];
  const removed = (i: number, k: number): number =>
    lower(k) < 0 ? 0 : (1 - factor(degrees[k])) * synthesis[size - 1][k] * (unit(i, k) - unit(i, lower(k)));
  return matrix(size, size, (i, j) => (i === j ? 1 : 0) - total(size, (k) => removed(i, k) * analysis[k][j]));
}

/**
 * On a ball's radial nodes, the orthogonal projection onto the functions that are regular at the centre for this ℓ:
 * the Zernike polynomials, each multiplied by `factor` of its degree ℓ + 2k.
 */
export function regularityFilter({ size, nodes, weights }: Basis, l: number, factor: (degree: number) => number): Rows {
  const measure = weights.map((weight, i) => weight * nodes[i] ** 2);
  const regular = matrix(Math.max(0, size - Math.floor(l / 2)), size, (k, i) => zernike(l, k, nodes[i]));
  // The quadrature is not exact for the highest modes, so they are made orthogonal under it.
  const modes = orthonormalized(regular, measure);
  return matrix(
    size,
    size,
    (i, j) => measure[j] * total(modes.length, (k) => factor(l + 2 * k) * modes[k][i] * modes[k][j]),
  );
}

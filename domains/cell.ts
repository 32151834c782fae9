// The part of a block that one element covers, and the bases that it has there.
import { InputError } from "../src/errors.ts";
import {
  azimuthalBasis,
  type Basis,
  diameterBasis,
  fourierBasis,
  polarBasis,
  polynomialBasis,
} from "../src/spectral/bases.ts";
import type { Shape } from "../src/spectral/lines.ts";
import type { Block } from "./block.ts";
import { FOURIER_POINTS, LMAX, POINTS, type Range } from "./options.ts";
import { triple } from "./vectors.ts";

export interface Cell {
  readonly block: Block;
  /** How many times the block's own divisions have been halved along each axis. */
  readonly level: Shape;
  /** Its place among the equal parts of the block at that level. */
  readonly index: Shape;
  readonly bases: Block["bases"];
}

/** The number of equal parts into which the cell's level divides its block, along each axis. */
export const partsOf = ({ block, level }: Cell): Shape => triple((axis) => block.divisions[axis] * 2 ** level[axis]);

export function rootCells(block: Block): Cell[] {
  const [slabs, rows, columns] = block.divisions;
  return Array.from({ length: slabs * rows * columns }, (_, k) => ({
    block,
    level: [0, 0, 0],
    index: [Math.floor(k / (rows * columns)), Math.floor(k / columns) % rows, k % columns],
    bases: block.bases,
  }));
}

const isPolynomial = ({ kind }: Basis): boolean => kind === "legendre" || kind === "chebyshev";

/** The cells into which halving along `axes` divides one. */
export function halves(cell: Cell, axes: readonly number[]): Cell[] {
  if (!axes.length) return [cell];
  const [axis, ...others] = axes;
  if (!cell.bases[axis] || !isPolynomial(cell.bases[axis])) {
    throw new InputError(`${cell.block.name} cannot be halved along axis ${axis}, which is not an interval`);
  }
  return [0, 1].flatMap((half) => {
    const level = triple((each) => cell.level[each] + Number(each === axis));
    const index = triple((each) => (each === axis ? 2 * cell.index[each] + half : cell.index[each]));
    return halves({ ...cell, level, index }, others);
  });
}

/** The numbers of points that a basis of this kind can have. A direction with one point stays so. */
function pointRange({ kind, size }: Basis): Range {
  if (size === 1) return [1, 1];
  if (kind === "polar") return [LMAX[0] + 1, LMAX[1] + 1];
  return kind === "fourier" ? [3, FOURIER_POINTS[1]] : POINTS;
}

/** The block's kinds of basis with these numbers of points. Those along φ follow from those along θ. */
export function basesWith({ name, bases }: Block, points: readonly number[]): Block["bases"] {
  return triple((axis) => {
    const { kind } = bases[axis];
    if (kind === "azimuthal") return azimuthalBasis(points[1] - 1);
    const size = points[axis];
    const [least, most] = pointRange(bases[axis]);
    if (!(Number.isInteger(size) && size >= least && size <= most && (kind !== "fourier" || size % 2))) {
      const allowed = `${kind === "fourier" ? "an odd" : "a whole"} number from ${least} to ${most}`;
      throw new InputError(`the points of ${name} along axis ${axis} must be ${allowed}, not ${size}`);
    }
    if (kind === "polar") return polarBasis(size - 1);
    if (kind === "diameter") return diameterBasis(size);
    return kind === "fourier" ? fourierBasis(size) : polynomialBasis(kind, size);
  });
}

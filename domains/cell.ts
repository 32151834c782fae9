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
import { differenceBasis } from "../src/spectral/differences.ts";
import type { Shape } from "../src/spectral/lines.ts";
import { lmaxOf } from "../src/spectral/lines.ts";
import {
  hemisphereBasis,
  MERIDIAN_AZIMUTH,
  meridianBasis,
  mirroredBasis,
  mirroredDiameterBasis,
} from "../src/spectral/mirrored-bases.ts";
import type { Block } from "./block.ts";
import type { Element, SpatialSymmetry } from "./domain.ts";
import { FOURIER_POINTS, LMAX, POINTS, type Range } from "./options.ts";
import { MISSING_DIRECTIONS } from "./symmetry.ts";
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
  return Array.from({ length: slabs * rows * columns }, (_, k) => {
    const index: Shape = [Math.floor(k / (rows * columns)), Math.floor(k / columns) % rows, k % columns];
    return { block, level: [0, 0, 0], index, bases: mirroredWhereNeeded(block, index, block.bases) };
  });
}

/** An interval that starts on a mirror has even and odd polynomials in place of its block's. */
function mirroredWhereNeeded({ symmetry, beyond }: Block, index: Shape, bases: Block["bases"]): Block["bases"] {
  if (!symmetry) return bases;
  const power = MISSING_DIRECTIONS[symmetry].length;
  return triple((axis) => {
    const { size, differences } = bases[axis];
    if (index[axis] > 0 || beyond(axis, -1) !== "mirror") return bases[axis];
    return differences ? differenceBasis(differences, size, "mirrored") : mirroredBasis(power, size);
  });
}

/** Whether an element can be halved along an axis with this basis. */
export const isPolynomial = ({ kind }: Basis): boolean =>
  kind === "legendre" || kind === "chebyshev" || kind === "mirrored";

/** Says which part of which block a cell is. */
export const idOf = (blockNumber: number, { level, index }: Pick<Cell, "level" | "index">): string =>
  `${blockNumber}/${level.join(".")}/${index.join(".")}`;

const along = (values: Shape, axis: number, value: number): Shape =>
  triple((each) => (each === axis ? value : values[each]));

/** The other half of the cell from which this one was split along `axis`. */
export const siblingOf = ({ level, index }: Cell, axis: number): Pick<Cell, "level" | "index"> => ({
  level,
  index: along(index, axis, index[axis] ^ 1),
});

/** That cell itself, with these numbers of points. */
export function parentOf({ block, level, index }: Cell, axis: number, points: readonly number[]): Cell {
  const place = along(index, axis, index[axis] >> 1);
  return { block, level: along(level, axis, level[axis] - 1), index: place, bases: basesWith(block, place, points) };
}

/** The cells into which halving along `axes` divides one. */
export function halves(cell: Cell, axes: readonly number[]): Cell[] {
  if (!axes.length) return [cell];
  const [axis, ...others] = axes;
  if (!cell.bases[axis] || !isPolynomial(cell.bases[axis])) {
    throw new InputError(`${cell.block.name} cannot be halved along axis ${axis}, which is not an interval`);
  }
  return [0, 1].flatMap((half) => {
    const level = along(cell.level, axis, cell.level[axis] + 1);
    const index = along(cell.index, axis, 2 * cell.index[axis] + half);
    const leavesMirror = half && cell.bases[axis].kind === "mirrored";
    const sizes = cell.bases.map(({ size }) => size);
    const bases = leavesMirror ? basesWith(cell.block, index, sizes) : cell.bases;
    return halves({ ...cell, level, index, bases }, others);
  });
}

/** The numbers of points that a basis of this kind can have. A direction with one point stays so. */
function pointRange({ kind, size }: Basis): Range {
  if (kind === "polar") return [LMAX[0] + 1, LMAX[1] + 1];
  if (size === 1) return [1, 1];
  return kind === "fourier" ? [3, FOURIER_POINTS[1]] : POINTS;
}

/** The bases of the ball's radius, or of a sphere's angles, that a symmetry leaves. */
export const ballBasis = (symmetry: SpatialSymmetry | undefined, size: number): Basis =>
  symmetry ? mirroredDiameterBasis(size) : diameterBasis(size);

export function angularBases(symmetry: SpatialSymmetry | undefined, lmax: number): [polar: Basis, azimuthal: Basis] {
  if (symmetry === "axial") return [meridianBasis(lmax), MERIDIAN_AZIMUTH];
  return [symmetry ? hemisphereBasis(lmax) : polarBasis(lmax), azimuthalBasis(lmax)];
}

/** The numbers of points that give an element's bases again. On a sphere the second is lmax + 1. */
export const resolutionOf = ({ topology, shape }: Pick<Element, "topology" | "shape">): Shape =>
  topology === "brick" ? shape : [shape[0], lmaxOf(shape) + 1, shape[2]];

/** The bases of the block's cell at `index`, with these numbers of points. Those of a sphere follow from lmax + 1. */
export function basesWith(block: Block, index: Shape, points: readonly number[]): Block["bases"] {
  const { name, bases, symmetry } = block;
  const resized = triple((axis) => {
    const { kind } = bases[axis];
    if (kind === "azimuthal") return angularBases(symmetry, points[1] - 1)[1];
    const size = points[axis];
    if (kind === "finite-difference") {
      if (size === bases[axis].size) return bases[axis];
      throw new InputError(
        `the finite differences of ${name} must keep their ${bases[axis].size} points along axis ${axis}`,
      );
    }
    const [least, most] = pointRange(bases[axis]);
    if (!(Number.isInteger(size) && size >= least && size <= most && (kind !== "fourier" || size % 2))) {
      const allowed = `${kind === "fourier" ? "an odd" : "a whole"} number from ${least} to ${most}`;
      throw new InputError(`the points of ${name} along axis ${axis} must be ${allowed}, not ${size}`);
    }
    if (kind === "polar") return angularBases(symmetry, size - 1)[0];
    if (kind === "diameter") return ballBasis(symmetry, size);
    if (kind === "orbit" || kind === "mirrored") return bases[axis];
    return kind === "fourier" ? fourierBasis(size) : polynomialBasis(kind, size);
  });
  return mirroredWhereNeeded(block, index, resized);
}

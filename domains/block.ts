// A block is one smooth map, placed in space and divided evenly into elements.

import type { Basis } from "../src/spectral/bases.ts";
import type { Shape } from "../src/spectral/lines.ts";
import type { Expr, Positions } from "../src/tensor/expression.ts";
import type { Directions, Face, Geometry, Point, SpatialSymmetry, Tags } from "./domain.ts";
import type { CoordinateMap } from "./maps.ts";
import { representative } from "./symmetry.ts";
import { dot, minus, triple } from "./vectors.ts";

export const CARTESIAN: Directions = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export type Boundary = Pick<Face, "boundary" | "hole" | "sphere">;

export interface Block {
  readonly name: string;
  readonly tags: Tags;
  readonly map: CoordinateMap;
  readonly center: Point;
  /** Where the map's own x, y and z axes point. */
  readonly directions: Directions;
  /** The bases of each of its elements, until the mesh is edited. */
  readonly bases: readonly [Basis, Basis, Basis];
  readonly divisions: Shape;
  /** For finite differences: dξ/dx along each axis, as a function of that coordinate alone. */
  readonly logicalSlopes?: readonly Expr[];
  readonly symmetry?: SpatialSymmetry;
  /** What lies beyond a face: a boundary, the opposite face, the block's own image, or (undefined) other blocks. */
  beyond(axis: number, side: 1 | -1): Boundary | "periodic" | "mirror" | undefined;
}

/** How far outside [−1, 1] a logical coordinate may be and still count as inside. */
export const TOLERANCE = 1e-10;

export const isSpherical = (block: Block): boolean => block.bases[1].kind === "polar";

/** The sides at which an axis ends in a face. */
export function sides({ kind, penalty }: Basis): (1 | -1)[] {
  if (kind === "diameter" || kind === "mirrored") return [1];
  return penalty ? [-1, 1] : [];
}

/** The two axes that run along a face, in ascending order. */
export const tangentAxes = (axis: number): number[] => [0, 1, 2].filter((other) => other !== axis);

/** The block's logical coordinates of a point. They are out of range, or undefined, for a point outside. */
export function blockCoordinates({ map, center, directions, symmetry }: Block, point: Point): Point | undefined {
  const offset = minus(representative(symmetry, point), center);
  return map.inverse([dot(offset, directions[0]), dot(offset, directions[1]), dot(offset, directions[2])]);
}

/** The block's logical coordinates of a point, or undefined if it is outside. */
export function locateInBlock(block: Block, point: Point): Point | undefined {
  const logical = blockCoordinates(block, point);
  if (!logical || !(Math.abs(logical[0]) <= 1 + TOLERANCE)) return undefined;
  return isSpherical(block) || Math.max(Math.abs(logical[1]), Math.abs(logical[2])) <= 1 + TOLERANCE
    ? logical
    : undefined;
}

/** Where part `index` of `parts` equal parts of [−1, 1] has its own coordinate ξ, and the reverse. */
const toWhole = (xi: number, index: number, parts: number): number => (xi + (2 * index + 1 - parts)) / parts;
export const toPart = (xi: number, index: number, parts: number): number => xi * parts - (2 * index + 1 - parts);

/** The geometry of one of a block's equal parts, at its logical coordinates, with the volume element |∂x/∂ξ| for weights. */
export function partGeometry(block: Block, parts: Shape, index: Shape, logical: Positions): Geometry {
  const { map, center, directions } = block;
  const count = logical[0].length;
  const local = map.evaluate(triple((axis) => logical[axis].map((xi) => toWhole(xi, index[axis], parts[axis]))));
  const placed = (first: number, scale: number, shift: Point | undefined): Positions =>
    triple((i) => {
      const [x, y, z] = local.slice(first);
      const [a, b, c] = directions.map((direction) => scale * direction[i]);
      const offset = shift?.[i] ?? 0;
      const values = new Float64Array(count);
      for (let p = 0; p < count; p++) values[p] = offset + (a * x[p] + b * y[p] + c * z[p]);
      return values;
    });
  const tangents = triple((axis) => placed(3 + 3 * axis, 1 / parts[axis], undefined));
  const cofactors = triple((axis) =>
    triple((i) => {
      const [u, v] = [tangents[(axis + 1) % 3], tangents[(axis + 2) % 3]];
      const [a, b, c, d] = [u[(i + 1) % 3], v[(i + 2) % 3], u[(i + 2) % 3], v[(i + 1) % 3]];
      const values = new Float64Array(count);
      for (let p = 0; p < count; p++) values[p] = a[p] * b[p] - c[p] * d[p];
      return values;
    }),
  );
  const weights = new Float64Array(count);
  for (let i = 0; i < 3; i++) {
    const [tangent, cofactor] = [tangents[0][i], cofactors[0][i]];
    for (let p = 0; p < count; p++) weights[p] += tangent[p] * cofactor[p];
  }
  for (const values of cofactors.flat()) for (let p = 0; p < count; p++) values[p] /= weights[p];
  for (let p = 0; p < count; p++) weights[p] = Math.abs(weights[p]);
  return { positions: placed(0, 1, center), inverseJacobian: cofactors, weights };
}

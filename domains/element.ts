// One cell of a block, as the solvers see it.

import type { Basis } from "../src/spectral/bases.ts";
import { basisOperator, type Shape, slicePoints } from "../src/spectral/lines.ts";
import { memoized } from "../src/spectral/memo.ts";
import type { LineOperator } from "../src/spectral/operators.ts";
import { eachParity } from "../src/spectral/operators.ts";
import type { Positions } from "../src/tensor/expression.ts";
import { blockCoordinates, isSpherical, locateInBlock, partGeometry, sides, TOLERANCE, toPart } from "./block.ts";
import { type Cell, idOf, partsOf } from "./cell.ts";
import type { Directions, Element, Face, Geometry, Point, SpatialSymmetry, Tags } from "./domain.ts";
import { countImages, MIRRORED_DIRECTIONS } from "./symmetry.ts";
import { triple } from "./vectors.ts";

const derivatives = new Map<Basis, (shape: Shape, axis: number) => LineOperator>();

export const facePoints = memoized((shape: Shape, axis: number, side: number) =>
  slicePoints(shape, axis, side < 0 ? 0 : shape[axis] - 1),
);

/** The coordinates of every point of the product of three lists, in the order of an element's points. */
export function tensorGrid(lists: readonly Float64Array[]): Positions {
  const grid = triple(() => new Float64Array(lists[0].length * lists[1].length * lists[2].length));
  let point = 0;
  for (let i = 0; i < lists[0].length; i++) {
    for (let j = 0; j < lists[1].length; j++) {
      for (let k = 0; k < lists[2].length; k++, point++) {
        grid[0][point] = lists[0][i];
        grid[1][point] = lists[1][j];
        grid[2][point] = lists[2][k];
      }
    }
  }
  return grid;
}

export class BlockElement implements Element {
  readonly id: string;
  readonly tags: Tags;
  readonly name: string;
  readonly topology: Element["topology"];
  readonly shape: Point;
  readonly size: number;
  readonly bases: Element["bases"];
  readonly curved: boolean;
  readonly symmetry: SpatialSymmetry | undefined;
  readonly faces: readonly Face[];
  /** The number of equal parts of its block, along each axis, of which it is one. */
  readonly parts: Shape;
  /** Set-up asks for the geometry many times, and a run never. */
  private knownGeometry: WeakRef<Geometry> | undefined;

  constructor(
    readonly blockNumber: number,
    readonly cell: Cell,
  ) {
    const { block, level, index, bases } = cell;
    const shape = triple((axis) => bases[axis].size);
    const parts = partsOf(cell);
    const endsBlock = (axis: number, side: number): boolean => index[axis] === (side < 0 ? 0 : parts[axis] - 1);
    const part = `, part (${index.join(", ")})${level.some(Boolean) ? ` of (${parts.join(", ")})` : ""}`;
    this.id = idOf(blockNumber, cell);
    this.tags = { ...block.tags, atInfinity: block.tags.atInfinity === true && endsBlock(0, 1) };
    this.name = parts.some((count) => count > 1) ? block.name + part : block.name;
    this.topology = bases[0].kind === "diameter" ? "ball" : isSpherical(block) ? "shell" : "brick";
    this.shape = shape;
    this.size = shape[0] * shape[1] * shape[2];
    this.bases = bases;
    this.curved = block.map.curved;
    this.symmetry = block.symmetry;
    this.parts = parts;
    this.faces = bases.flatMap((basis, axis) =>
      sides(basis).flatMap((side) => {
        const beyond = endsBlock(axis, side) ? block.beyond(axis, side) : undefined;
        // Finite differences reach across to their neighbours, and so have faces on boundaries alone.
        if (basis.differences && typeof beyond !== "object") return [];
        const boundary = typeof beyond === "object" ? beyond : { boundary: undefined };
        return { axis, side, points: facePoints(shape, axis, side), penalty: basis.penalty, ...boundary };
      }),
    );
  }

  get center(): Point {
    const { block } = this.cell;
    if (this.curved) return block.center;
    const { positions } = partGeometry(
      block,
      [1, 1, 1],
      [0, 0, 0],
      triple(() => new Float64Array(1)),
    );
    const mirrored = this.symmetry ? MIRRORED_DIRECTIONS[this.symmetry] : [];
    return triple((i) => (mirrored.includes(i + 1) ? 0 : positions[i][0]));
  }

  get level(): Point {
    return this.cell.level;
  }

  get directions(): Directions {
    return this.cell.block.directions;
  }

  derivative(axis: number): LineOperator | undefined {
    const basis = this.bases[axis];
    if (basis.size === 1) return undefined;
    const along =
      derivatives.get(basis) ??
      memoized((shape: Shape, direction: number) =>
        eachParity(basis, (form) => basisOperator(form, form.derivative, shape, direction)),
      );
    derivatives.set(basis, along);
    return along(this.shape, axis);
  }

  geometry(): Geometry {
    const known = this.knownGeometry?.deref();
    if (known) return known;
    const geometry = this.geometryAt(tensorGrid(this.bases.map((basis) => basis.nodes)));
    const [u, v, w] = tensorGrid(this.bases.map((basis) => basis.weights));
    for (let p = 0; p < this.size; p++) geometry.weights[p] *= u[p] * v[p] * w[p];
    this.knownGeometry = new WeakRef(geometry);
    return geometry;
  }

  geometryAt(logical: Positions): Geometry {
    const geometry = partGeometry(this.cell.block, this.parts, this.cell.index, logical);
    if (this.symmetry) countImages(this.symmetry, this.bases, geometry);
    return geometry;
  }

  /** Its own logical coordinates, from those of its block. */
  fromBlock(inBlock: Point): Point {
    return triple((axis) => toPart(inBlock[axis], this.cell.index[axis], this.parts[axis]));
  }

  locate(point: Point): Point | undefined {
    const inBlock = locateInBlock(this.cell.block, point);
    const logical = inBlock && this.fromBlock(inBlock);
    const within = (xi: number, axis: number): boolean =>
      this.parts[axis] === 1 || Math.abs(xi) <= 1 + this.parts[axis] * TOLERANCE;
    return logical?.every(within) ? logical : undefined;
  }

  logicalCoordinates(point: Point): Point | undefined {
    const inBlock = blockCoordinates(this.cell.block, point);
    return inBlock && this.fromBlock(inBlock);
  }
}

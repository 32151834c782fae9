// A mesh is a value: blocks, divided into elements that each have their own resolution. An edit gives a new mesh, and
// the elements that it leaves alone stay the same objects.

import { InputError } from "../src/errors.ts";
import { differenceStencils, fourierStencils } from "../src/spectral/differences.ts";
import type { Shape } from "../src/spectral/lines.ts";
import { mul } from "../src/tensor/expression.ts";
import { Adjacency } from "./adjacency.ts";
import { type Block, isSpherical, locateInBlock, partGeometry } from "./block.ts";
import { brickNeighbours } from "./brick-transfer.ts";
import { basesWith, type Cell, halves, idOf, parentOf, resolutionOf, rootCells, siblingOf } from "./cell.ts";
import type { Domain, End, Face, Lattice, LatticeAxis, Location, Neighbours, Point } from "./domain.ts";
import { BlockElement, facePoints } from "./element.ts";
import { type JoinFinder, joinFinder } from "./joins.ts";
import { betweenSpheres, patchesToSphere, sphereToPatch } from "./sphere-transfer.ts";
import { triple } from "./vectors.ts";

/** An element as plain data: the number of its block, its level and index there, and its points along each axis. */
export type SavedElement = readonly [block: number, level: Shape, index: Shape, points: Shape];

/** An element across a face. Between bricks, or between shells, `axes` has its axis for each of ours. */
export interface Adjacent {
  readonly element: number;
  readonly axes: Shape | undefined;
}

/** An element that is to be joined with its other half along an axis, and the points of the whole. */
export interface Merge {
  readonly id: string;
  readonly axis: number;
  readonly points: readonly number[];
}

export class Mesh implements Domain {
  private readonly adjacency: Adjacency;
  /** By the elements' ids. */
  private numbers: Map<string, number> | undefined;

  /** Each block in its own even divisions, at its own resolution. */
  static of(blocks: readonly Block[]): Mesh {
    const elements = blocks.flatMap((block, number) => rootCells(block).map((cell) => new BlockElement(number, cell)));
    return new Mesh(blocks, elements, joinFinder(blocks));
  }

  private constructor(
    readonly blocks: readonly Block[],
    readonly elements: readonly BlockElement[],
    private readonly joins: JoinFinder,
  ) {
    this.adjacency = new Adjacency(elements, joins);
  }

  get points(): number {
    return this.elements.reduce((total, { size }) => total + size, 0);
  }

  get lattice(): Lattice | undefined {
    const [block] = this.blocks;
    const { bases } = this.elements[0];
    const differences = bases.find((basis) => basis.differences)?.differences;
    if (!differences && !bases.every(({ kind }) => kind === "fourier")) return undefined;
    const axes = triple((axis): LatticeAxis => {
      const points = bases[axis].size * block.divisions[axis];
      const endAt = (side: 1 | -1): End => {
        const beyond = block.beyond(axis, side);
        return typeof beyond === "string" ? beyond : "open";
      };
      const slope = points === 1 ? 0 : (block.logicalSlopes?.[axis] ?? 2 / this.periods[axis]);
      const stencils = differences ? differenceStencils(differences.order) : fourierStencils(points);
      return { points, ends: [endAt(-1), endAt(1)], density: mul(points / 2, slope), stencils };
    });
    return { axes, differences };
  }

  get periods(): Point {
    const [block] = this.blocks;
    const ends = triple(() => Float64Array.of(-1, 1));
    const { positions } = partGeometry(block, [1, 1, 1], [0, 0, 0], ends);
    return triple((axis) => {
      if (block.beyond(axis, 1) !== "periodic") return Number.POSITIVE_INFINITY;
      return block.bases[axis].size === 1 ? 0 : Math.abs(positions[axis][1] - positions[axis][0]);
    });
  }

  /**
   * The mesh with the numbers of points that `pointsOf` gives, for the elements for which it gives any. A shell or ball
   * takes only the first two, of which the second is lmax + 1.
   */
  withPoints(pointsOf: (element: BlockElement, number: number) => readonly number[] | undefined): Mesh {
    const elements = this.elements.map((element, number) => {
      const points = pointsOf(element, number);
      const bases = points ? basesWith(element.cell.block, element.cell.index, points) : element.bases;
      const unchanged = bases.every((basis, axis) => basis === element.bases[axis]);
      return unchanged ? element : new BlockElement(element.blockNumber, { ...element.cell, bases });
    });
    return this.edited(elements);
  }

  /** The mesh with each element halved along the axes that `axesOf` lists. The parts keep its numbers of points. */
  split(axesOf: (element: BlockElement, number: number) => readonly number[]): Mesh {
    const elements = this.elements.flatMap((element, number) => {
      const axes = axesOf(element, number);
      if (!axes.length) return [element];
      return halves(element.cell, axes).map((cell) => new BlockElement(element.blockNumber, cell));
    });
    return this.edited(elements);
  }

  /** The number of the other half of the element from which one was split along `axis`, if that half is still whole. */
  sibling(number: number, axis: number): number | undefined {
    const { blockNumber, cell } = this.elements[number];
    this.numbers ??= new Map(this.elements.map(({ id }, n) => [id, n]));
    return cell.level[axis] ? this.numbers.get(idOf(blockNumber, siblingOf(cell, axis))) : undefined;
  }

  /** The mesh with each listed element and its `sibling` made one again. No element may be in two such pairs. */
  merged(merges: readonly Merge[]): Mesh {
    const replacements = new Map<number, BlockElement[]>();
    for (const { id, axis, points } of merges) {
      const number = this.elements.findIndex((element) => element.id === id);
      const sibling = number < 0 ? undefined : this.sibling(number, axis);
      if (sibling === undefined || replacements.has(number) || replacements.has(sibling)) {
        throw new InputError(`the element ${id} has no other half along axis ${axis} with which to merge`);
      }
      const { blockNumber, cell } = this.elements[number];
      replacements.set(number, [new BlockElement(blockNumber, parentOf(cell, axis, points))]).set(sibling, []);
    }
    return this.edited(this.elements.flatMap((element, number) => replacements.get(number) ?? [element]));
  }

  /** All that the edits have changed. The blocks are not in it. */
  save(): SavedElement[] {
    return this.elements.map((element) => [
      element.blockNumber,
      element.cell.level,
      element.cell.index,
      resolutionOf(element),
    ]);
  }

  /** This mesh's blocks with the elements of a saved one. */
  restored(saved: readonly SavedElement[]): Mesh {
    const elements = saved.map(([number, level, index, points]) => {
      const block = this.blocks[number];
      const cell: Cell = { block, level, index, bases: basesWith(block, index, points) };
      return new BlockElement(number, cell);
    });
    return this.edited(elements);
  }

  locate(point: Point): Location | undefined {
    for (const block of this.blocks) {
      const inBlock = locateInBlock(block, point);
      if (!inBlock) continue;
      const element = this.adjacency.elementAt(block, inBlock);
      return { element, logical: this.elements[element].fromBlock(inBlock) };
    }
    return undefined;
  }

  /** The elements that share a face with this one. */
  adjacent(number: number): Adjacent[] {
    const element = this.elements[number];
    return element.faces.flatMap((face) =>
      (face.boundary ? [] : this.adjacency.across(element, face)).map(({ number, join }) => {
        const spheres = isSpherical(element.cell.block) && isSpherical(join.block);
        const tangents = join.along?.map(({ axis }) => axis) ?? (spheres ? [1, 2] : undefined);
        const axes = tangents?.toSpliced(face.axis, 0, join.axis);
        return { element: number, axes: axes && triple((axis) => axes[axis]) };
      }),
    );
  }

  neighbours(number: number, face: Face): Neighbours {
    const element = this.elements[number];
    if (face.boundary) throw new Error(`${element.name} has no neighbour across the ${face.boundary} boundary`);
    const contacts = this.adjacency.across(element, face);
    if (contacts[0].join.along) return brickNeighbours(element, face, contacts);

    const donors = contacts.map(({ number, element: { shape }, join: { axis, side } }) => ({
      element: number,
      points: facePoints(shape, axis, side),
    }));
    const donor = contacts[0].element;
    if (donor.topology === "brick") {
      const patches = contacts.map(({ element, join }) => ({ element, face: join }));
      return { donors, ...patchesToSphere(patches, element) };
    }
    if (element.topology !== "brick") return { donors, ...betweenSpheres(donor, element) };
    return { donors, transfer: sphereToPatch(donor, { element, face }) };
  }

  private edited(elements: readonly BlockElement[]): Mesh {
    const unchanged =
      elements.length === this.elements.length && elements.every((each, n) => each === this.elements[n]);
    return unchanged ? this : new Mesh(this.blocks, elements, this.joins);
  }
}

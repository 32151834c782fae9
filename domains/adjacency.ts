// Finds the element at a place in a block, and the elements that touch a face.
import type { Piece } from "../src/spectral/projection.ts";
import { type Block, isSpherical, tangentAxes } from "./block.ts";
import type { Face, Point } from "./domain.ts";
import type { BlockElement } from "./element.ts";
import type { Join, JoinFinder } from "./joins.ts";

/** An element across a face. */
export interface Contact {
  readonly number: number;
  readonly element: BlockElement;
  /** Its own face, and how that is turned against ours. */
  readonly join: Join;
  /** Between bricks: where it lies along each axis of our face, in our logical coordinate. */
  readonly pieces: readonly Piece[];
}

/** A place along an axis of a block, as a fraction of whole numbers so that comparisons are exact. */
type Fraction = readonly [numerator: number, denominator: number];

const rootNumber = ({ divisions }: Block, [i, j, k]: readonly number[]): number =>
  (i * divisions[1] + j) * divisions[2] + k;

const wholeNumbers = (first: number, end: number): number[] => Array.from({ length: end - first }, (_, n) => first + n);

/** Where a donor lies along one axis of a receiver's face. */
function pieceOf(
  receiver: BlockElement,
  own: number,
  donor: BlockElement,
  along: NonNullable<Join["along"]>[0],
): Piece {
  const mine = receiver.parts[own];
  const theirs = donor.parts[along.axis];
  const index = donor.cell.index[along.axis];
  const first = along.reversed ? theirs - 1 - index : index;
  const edge = (n: number): number => (2 * (n * mine - receiver.cell.index[own] * theirs)) / theirs - 1;
  return { lower: edge(first), upper: edge(first + 1) };
}

export class Adjacency {
  /** For each block, the numbers of the elements within each of its own divisions. */
  private readonly roots = new Map<Block, number[][]>();

  constructor(
    private readonly elements: readonly BlockElement[],
    private readonly joins: JoinFinder,
  ) {
    elements.forEach(({ cell: { block, level, index } }, number) => {
      const roots = this.roots.get(block) ?? [];
      this.roots.set(block, roots);
      const root = rootNumber(block, [index[0] >> level[0], index[1] >> level[1], index[2] >> level[2]]);
      roots[root] ??= [];
      roots[root].push(number);
    });
  }

  /** The element that holds these coordinates of the block. Of two that meet there, the upper has it. */
  elementAt(block: Block, logical: Point): number {
    const part = (axis: number, parts: number): number =>
      Math.max(0, Math.min(parts - 1, Math.floor(((logical[axis] + 1) * parts) / 2)));
    const { divisions } = block;
    const candidates = this.within(block, [part(0, divisions[0]), part(1, divisions[1]), part(2, divisions[2])]);
    if (candidates.length === 1) return candidates[0];
    return candidates.find((number) => {
      const { cell, parts } = this.elements[number];
      return cell.index.every((index, axis) => index === part(axis, parts[axis]));
    }) as number;
  }

  /** For a face that is on no boundary. Between bricks the contacts are in the order of our own points. */
  across(element: BlockElement, { axis, side }: Face): Contact[] {
    const { block, index } = element.cell;
    const parts = element.parts[axis];
    const edge = index[axis] + Number(side > 0);
    const inside = edge > 0 && edge < parts;
    if (!inside && block.beyond(axis, side) !== "periodic") {
      return this.joins({ block, axis, side }).flatMap((join) =>
        this.touching(element, axis, join, [Number(join.side > 0), 1]),
      );
    }
    const along = isSpherical(block) ? undefined : tangentAxes(axis).map((own) => ({ axis: own, reversed: false }));
    const opposite: Join = { block, axis, side: side < 0 ? 1 : -1, along };
    return this.touching(element, axis, opposite, [inside ? edge : parts - edge, parts]);
  }

  private within(block: Block, root: readonly number[]): number[] {
    return (this.roots.get(block) as number[][])[rootNumber(block, root)];
  }

  /** The elements whose face `join` lies at `plane`, and overlaps the receiver's face across `axis`. */
  private touching(receiver: BlockElement, axis: number, join: Join, [edge, parts]: Fraction): Contact[] {
    const { block, along, side } = join;
    const ranges = block.divisions.map((count) => wholeNumbers(0, count));
    const depth = (edge * block.divisions[join.axis]) / parts;
    ranges[join.axis] = [side < 0 ? Math.floor(depth) : Math.ceil(depth) - 1];
    const ownAxes = tangentAxes(axis);
    along?.forEach(({ axis: theirs, reversed }, k) => {
      const mine = receiver.parts[ownAxes[k]];
      const index = receiver.cell.index[ownAxes[k]];
      const from = reversed ? mine - 1 - index : index;
      const count = block.divisions[theirs];
      ranges[theirs] = wholeNumbers(Math.floor((from * count) / mine), Math.ceil(((from + 1) * count) / mine));
    });
    const roots = ranges[0].flatMap((i) => ranges[1].flatMap((j) => ranges[2].map((k) => [i, j, k])));

    const contacts = roots
      .flatMap((root) => this.within(block, root))
      .flatMap((number): Contact[] => {
        const element = this.elements[number];
        const theirEdge = element.cell.index[join.axis] + Number(side > 0);
        if (theirEdge * parts !== edge * element.parts[join.axis]) return [];
        const pieces = along?.map((direction, k) => pieceOf(receiver, ownAxes[k], element, direction)) ?? [];
        return pieces.every(({ lower, upper }) => lower < 1 && upper > -1) ? [{ number, element, join, pieces }] : [];
      });
    if (!along) return contacts;
    return contacts.sort(({ pieces: a }, { pieces: b }) => a[0].lower - b[0].lower || a[1].lower - b[1].lower);
  }
}

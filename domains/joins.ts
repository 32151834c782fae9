// Finds, from positions alone, which faces of blocks meet and how they are turned against each other.
import { type Block, isSpherical, locateInBlock, partGeometry, sides, tangentAxes } from "./block.ts";
import type { Point } from "./domain.ts";
import { length, minus, triple } from "./vectors.ts";

export interface BlockFace {
  readonly block: Block;
  readonly axis: number;
  readonly side: 1 | -1;
}

/** A face of a neighbour. Between bricks, `along` has the neighbour's axis and direction for each axis of our face. */
export interface Join extends BlockFace {
  readonly along?: readonly { readonly axis: number; readonly reversed: boolean }[];
}

interface Marked extends BlockFace {
  /** The face's middle, and a step from it along each of its axes. */
  readonly marks: readonly Point[];
  readonly tolerance: number;
}

function marked(face: BlockFace): Marked {
  const { block, axis, side } = face;
  const [u, v] = tangentAxes(axis);
  const logical = triple((a) => (a === axis ? Float64Array.of(side, side, side) : new Float64Array(3)));
  logical[u][1] = logical[v][2] = 0.5;
  const { positions } = partGeometry(block, [1, 1, 1], [0, 0, 0], logical);
  const marks = triple((mark) => triple((i) => positions[i][mark]));
  return { ...face, marks, tolerance: 1e-9 * length(minus(marks[1], marks[0])) + 1e-14 * length(marks[0]) };
}

function liesOnSphere({ marks }: Marked, { block, side }: BlockFace): boolean {
  return isSpherical(block) && marks.every((mark) => Math.abs((locateInBlock(block, mark)?.[0] ?? 0) - side) < 1e-9);
}

function orientation(face: Marked, other: BlockFace): Join["along"] {
  return face.marks.slice(1).map((mark, n) => {
    // The blocks of a symmetric mesh all have their orbits along the same axes.
    const own = tangentAxes(face.axis)[n];
    if (face.block.bases[own].kind === "orbit") return { axis: own, reversed: false };
    const logical = locateInBlock(other.block, mark);
    const axis = tangentAxes(other.axis).find((a) => logical && Math.abs(Math.abs(logical[a]) - 0.5) < 1e-8);
    if (!logical || axis === undefined) {
      throw new Error(`${face.block.name} and ${other.block.name} have different coordinates on their common face`);
    }
    return { axis, reversed: logical[axis] < 0 };
  });
}

/** For a face that is on no boundary: the one face that it meets, or all those that tile it if it is a sphere. */
export type JoinFinder = (face: BlockFace) => Join[];

/** The search is set up on first use, since many meshes are only ever located in. */
export function joinFinder(blocks: readonly Block[]): JoinFinder {
  let finder: JoinFinder | undefined;
  return (face) => {
    finder ??= searchAmong(blocks);
    return finder(face);
  };
}

function searchAmong(blocks: readonly Block[]): JoinFinder {
  const faces = blocks.flatMap((block) =>
    block.bases.flatMap((basis, axis) =>
      sides(basis).flatMap((side) => (block.beyond(axis, side) ? [] : [marked({ block, axis, side })])),
    ),
  );
  const facesOf = new Map(blocks.map((block): [Block, Marked[]] => [block, []]));
  for (const face of faces) facesOf.get(face.block)?.push(face);
  const middles = Float64Array.from(faces, ({ marks }) => marks[0][0] + Math.E * marks[0][1] + Math.PI * marks[0][2]);

  const search = (face: Marked): Join[] => {
    const apart = (other: Marked): boolean => other.block !== face.block;
    if (isSpherical(face.block)) return faces.filter((other) => apart(other) && liesOnSphere(other, face));
    const middle = middles[faces.indexOf(face)];
    for (let n = 0; n < faces.length; n++) {
      if (Math.abs(middles[n] - middle) > 10 * face.tolerance) continue;
      const other = faces[n];
      if (apart(other) && !isSpherical(other.block) && length(minus(other.marks[0], face.marks[0])) < face.tolerance) {
        return [{ ...other, along: orientation(face, other) }];
      }
    }
    return faces.filter((other) => liesOnSphere(face, other));
  };

  const known = new Map<Marked, Join[]>();
  return ({ block, axis, side }) => {
    const face = facesOf.get(block)?.find((own) => own.axis === axis && own.side === side) as Marked;
    const joins = known.get(face) ?? search(face);
    if (!joins.length) throw new Error(`a face of ${block.name} has no neighbour`);
    known.set(face, joins);
    return joins;
  };
}

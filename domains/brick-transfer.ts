// Exterior values for a brick's face that meets other bricks, of any sizes and resolutions.

import type { Basis } from "../src/spectral/bases.ts";
import { type Shape, stride } from "../src/spectral/lines.ts";
import { memoized } from "../src/spectral/memo.ts";
import type { SparseMatrix } from "../src/spectral/operators.ts";
import { ofParity } from "../src/spectral/operators.ts";
import { type Piece, pieceMatrix } from "../src/spectral/projection.ts";
import { applyChain, sparseMatrix } from "../src/spectral/sparse.ts";
import type { Contact } from "./adjacency.ts";
import { tangentAxes } from "./block.ts";
import type { Element, Face, Neighbours } from "./domain.ts";
import type { Join } from "./joins.ts";

type Along = NonNullable<Join["along"]>;

/** How one donor covers one axis of a face. */
interface Cover extends Piece {
  readonly receiver: Basis;
  readonly donor: Basis;
}

/** One donor, along the face's first axis u and its second axis v. */
type Donor = readonly [u: Cover, v: Cover];

/** A donor's face points, in the order of the receiver's. */
const turnedPoints = memoized((shape: Shape, axis: number, side: number, along: Along): Int32Array => {
  const [first, second] = along.map(({ axis: a, reversed }) =>
    Array.from({ length: shape[a] }, (_, i) => (reversed ? shape[a] - 1 - i : i) * stride(shape, a)),
  );
  const start = side < 0 ? 0 : (shape[axis] - 1) * stride(shape, axis);
  return Int32Array.from(first.flatMap((i) => second.map((j) => start + i + j)));
});

const coincides = ({ receiver, donor, lower, upper }: Cover): boolean =>
  receiver === donor && lower === -1 && upper === 1;

const linesAlongV = (donors: readonly Donor[]): number => donors.reduce((total, [u]) => total + u.donor.size, 0);

/** Takes each line of each donor to the receiver's points along v. */
function alongV(donors: readonly Donor[]): SparseMatrix {
  const width = donors[0][1].receiver.size;
  const inputs = donors.reduce((total, [u, v]) => total + u.donor.size * v.donor.size, 0);
  return sparseMatrix(linesAlongV(donors) * width, inputs, (put) => {
    let output = 0;
    let input = 0;
    for (const [u, v] of donors) {
      const matrix = pieceMatrix(v.receiver, v.donor, v);
      for (let line = 0; line < u.donor.size; line++, output += width, input += v.donor.size) {
        for (let j = 0; j < width; j++) {
          for (let k = 0; k < v.donor.size; k++) put(output + j, input + k, matrix[j][k]);
        }
      }
    }
  });
}

/** Takes those lines to the receiver's points along u, and adds up the donors. */
function alongU(donors: readonly Donor[]): SparseMatrix {
  const [height, width] = donors[0].map(({ receiver }) => receiver.size);
  return sparseMatrix(height * width, linesAlongV(donors) * width, (put) => {
    let input = 0;
    for (const [u] of donors) {
      const matrix = pieceMatrix(u.receiver, u.donor, u);
      for (let k = 0; k < u.donor.size; k++, input += width) {
        for (let i = 0; i < height; i++) {
          for (let j = 0; j < width; j++) put(i * width + j, input + j, matrix[i][k]);
        }
      }
    }
  });
}

function chainFor(donors: readonly Donor[]): SparseMatrix[] {
  const needsV = !donors.every(([, v]) => coincides(v));
  const needsU = donors.length > 1 || !coincides(donors[0][0]);
  return [...(needsV ? [alongV(donors)] : []), ...(needsU ? [alongU(donors)] : [])];
}

const forOddFields = (cover: Cover): Cover => ({
  ...cover,
  receiver: ofParity(cover.receiver, -1),
  donor: ofParity(cover.donor, -1),
});

function transferFrom(donors: readonly Donor[]): SparseMatrix[] {
  const chain = chainFor(donors);
  const last = chain.at(-1);
  if (!last) return chain;
  // Constants pass exactly in theory; this takes the round-off out of that.
  applyChain(chain, new Float64Array(chain[0].columns).fill(1)).forEach((sum, row) => {
    for (let at = last.starts[row]; at < last.starts[row + 1]; at++) last.values[at] /= sum;
  });
  if (!donors.flat().some(({ receiver, donor }) => receiver.forOdd || donor.forOdd)) return chain;
  const odd = chainFor(donors.map(([u, v]) => [forOddFields(u), forOddFields(v)]));
  return chain.map((matrix, n) => ({ ...matrix, forOdd: odd[n] }));
}

const transfers = new Map<string, SparseMatrix[]>();

/** Like faces share their matrices. */
function sharedTransfer(donors: readonly Donor[]): SparseMatrix[] {
  const key = donors
    .flat()
    .map(({ receiver, donor, lower, upper }) => [
      [receiver, donor].map(({ kind, size, power }) => [kind, size, power]),
      lower,
      upper,
    ])
    .join(";");
  const chain = transfers.get(key) ?? transferFrom(donors);
  transfers.set(key, chain);
  return chain;
}

export function brickNeighbours({ bases }: Element, face: Face, contacts: readonly Contact[]): Neighbours {
  const ownAxes = tangentAxes(face.axis);
  const covers = contacts.map(({ element, join, pieces }): Donor => {
    const [u, v] = (join.along as Along).map(
      ({ axis }, k): Cover => ({ ...pieces[k], receiver: bases[ownAxes[k]], donor: element.bases[axis] }),
    );
    return [u, v];
  });
  const donors = contacts.map(({ number, element, join }) => ({
    element: number,
    points: turnedPoints(element.shape, join.axis, join.side, join.along as Along),
  }));
  return { donors, transfer: sharedTransfer(covers) };
}

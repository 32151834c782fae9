// The projection of Cartesian tensor components onto tensor spherical harmonics of low total angular momentum.
import type { Indices } from "../tensor/indices.ts";
import { coupling } from "./coupling.ts";
import { memoized } from "./memo.ts";
import type { SparseMatrix } from "./operators.ts";
import { type Entry, multiplets } from "./rotations.ts";
import { forEachEntry, type PutEntry, product, sparseMatrix, transpose } from "./sparse.ts";

const ROUND_OFF = 1e-13;

/** The projector onto j ≤ jmax in the product of degree ℓ and spin s. */
const projector = memoized((l: number, spin: number, jmax: number): SparseMatrix => {
  const count = (2 * l + 1) * (2 * spin + 1);
  if (l + spin <= jmax) return sparseMatrix(count, count, (put) => identity(put, count, (n) => n));
  const { matrix, degrees } = coupling(l, spin);
  const kept = sparseMatrix(count, count, (put) =>
    forEachEntry(matrix, (row, column, value) => degrees[row] <= jmax && put(row, column, value)),
  );
  return product(transpose(kept), kept, { negligible: ROUND_OFF });
});

function identity(put: PutEntry, count: number, place: (n: number) => number): void {
  for (let n = 0; n < count; n++) put(place(n), place(n), 1);
}

/** One tensor's change to irreducible components and back, and where each multiplet then starts. */
export const decomposition = memoized((tensor: Indices) => {
  const [split, join]: Entry[][] = [[], []];
  let size = 0;
  const parts = multiplets(tensor).map(({ spin, members, duals }) => {
    const first = size;
    members.forEach((member, mu) => {
      member.forEach((value, component) => {
        if (Math.abs(value) <= ROUND_OFF) return;
        split.push([first + mu, component, duals[mu][component]]);
        join.push([component, first + mu, value]);
      });
    });
    size += members.length;
    return { spin, first };
  });
  return { split, join, parts, size, highestSpin: Math.max(0, ...parts.map(({ spin }) => spin)) };
});

/** Where one tensor's coefficients of degree ℓ start in a vector, and how far apart those of each m are. */
interface Degree {
  readonly tensor: ReturnType<typeof decomposition>;
  readonly l: number;
  readonly start: number;
  readonly width: number;
}

const decompositions = (tensors: readonly Indices[]) =>
  tensors.map(({ slots, symmetries }) => decomposition({ slots, symmetries }));

/**
 * A matrix on the vector [coefficient × componentCount + component] of the degrees from `lowest` to `highest`, with a
 * block for each tensor and each ℓ.
 */
export function byDegree(
  tensors: readonly Indices[],
  [lowest, highest]: readonly [number, number],
  fill: (put: PutEntry, at: Degree) => void,
): SparseMatrix {
  const all = decompositions(tensors);
  const width = all.reduce((total, { size }) => total + size, 0);
  const start = (l: number): number => (l * l - lowest * lowest) * width;
  return sparseMatrix(start(highest + 1), start(highest + 1), (put) => {
    let offset = 0;
    for (const tensor of all) {
      for (let l = lowest; l <= highest; l++) fill(put, { tensor, l, start: start(l) + offset, width });
      offset += tensor.size;
    }
  });
}

/** The block that splits a tensor into parts of definite spin, or joins them again. */
export function changeBasis(put: PutEntry, { tensor, l, start, width }: Degree, direction: "split" | "join"): void {
  const entries = tensor[direction];
  for (let first = start; first <= start + 2 * l * width; first += width) {
    for (let k = 0; k < entries.length; k++) put(first + entries[k][0], first + entries[k][1], entries[k][2]);
  }
}

/** For each part of definite spin, the places of the members of its product with the harmonics. */
export const productsIn = ({ tensor, start, width }: Degree): { spin: number; place(n: number): number }[] =>
  tensor.parts.map(({ spin, first }) => ({
    spin,
    place: (n) => start + Math.floor(n / (2 * spin + 1)) * width + first + (n % (2 * spin + 1)),
  }));

/**
 * The projector onto total angular momentum j ≤ jmax, on the vector [m × componentCount + component] of scalar-harmonic
 * coefficients of one degree. Components are the tensors' independent ones, tensor after tensor. Its three factors,
 * first to last, split each tensor into parts of definite spin, project these, and join them again. It has none if it
 * removes nothing.
 */
export function tensorHarmonicStages(tensors: readonly Indices[], jmax: number, l: number): SparseMatrix[] {
  const loses = ({ highestSpin }: Degree["tensor"]): boolean => l + highestSpin > jmax;
  if (!decompositions(tensors).some(loses)) return [];
  const stage = (fill: (put: PutEntry, at: Degree) => void): SparseMatrix =>
    byDegree(tensors, [l, l], (put, at) => {
      const { tensor, start, width } = at;
      if (loses(tensor)) fill(put, at);
      else for (let m = 0; m <= 2 * l; m++) identity(put, tensor.size, (n) => start + m * width + n);
    });
  const project = stage((put, at) => {
    for (const { spin, place } of productsIn(at)) {
      forEachEntry(projector(l, spin, jmax), (row, column, value) => put(place(row), place(column), value));
    }
  });
  return [stage((put, at) => changeBasis(put, at, "split")), project, stage((put, at) => changeBasis(put, at, "join"))];
}

// The Cartesian components of a tensor, split into parts that rotate like spherical harmonics (irreducible
// representations of the rotation group). The method is that of angular momentum: Löwdin's projector (Rev. Mod. Phys.
// 36, 966) picks the member m = 0 of each spin s, and the ladder relations (Edmonds, Angular Momentum in Quantum
// Mechanics, chapter 2) give the others. The generators here are real, so J_z² = −m² and J² = −s (s + 1).

import { canonical, type Indices, independentIndices, indexValues } from "../tensor/indices.ts";
import { matrix, multiply, orthonormalized, type Rows, total, transposed, vector } from "./dense.ts";

export type Entry = readonly [row: number, column: number, value: number];

/** The 2s + 1 constant tensors that rotate among themselves like the harmonics of degree s. */
export interface Multiplet {
  readonly spin: number;
  /** Each tensor's independent components, numbered s + m. */
  readonly members: Rows;
  /** The rows that find each member's share in a tensor. */
  readonly duals: Rows;
}

/** Acts on the independent components of a tensor. */
type Generator = (components: Float64Array) => Float64Array;

/** The generators of rotations about the three axes. */
interface Generators {
  readonly x: Generator;
  readonly y: Generator;
  readonly z: Generator;
}

/** Where a component is stored among the independent ones, and with what sign. */
type Storage = (index: readonly number[]) => [place: number, sign: number];

const leviCivita = (i: number, j: number, k: number): number => ((i - j) * (j - k) * (k - i)) / 2;

/** a u + b v */
const linearCombination = (a: number, u: Float64Array, b: number, v: Float64Array): Float64Array =>
  vector(u.length, (i) => a * u[i] + b * v[i]);

function storageOf(tensor: Indices): Storage {
  const places = new Map(independentIndices(tensor).map((index, n) => [String(index), n]));
  return (index) => {
    const found = canonical(tensor, index);
    return [places.get(String(found.index)) ?? 0, found.sign];
  };
}

/** The index part of the Lie derivative along e_k × x, which is ε_jki T_j for each spatial index i. */
function generatorAbout(k: number, tensor: Indices, storage: Storage): Generator {
  const components = independentIndices(tensor);
  const images = matrix(components.length, components.length, () => 0);
  components.forEach((index, n) => {
    index.forEach((i, slot) => {
      if (i === 0 || i === k) return;
      const j = 6 - i - k;
      const [source, sign] = storage(index.with(slot, j));
      images[source][n] += sign * leviCivita(j, k, i);
    });
  });
  return (v) => multiply([v], images)[0];
}

/** The part of `tensor` with this spin and m = 0. Each factor removes one other m or s, and none exceeds the rank. */
function axialPart({ x, y, z }: Generators, tensor: Float64Array, rank: number, spin: number): Float64Array {
  const casimir = (v: Float64Array): Float64Array =>
    linearCombination(-1, x(x(v)), -1, linearCombination(1, y(y(v)), 1, z(z(v))));
  let v = tensor;
  for (let m = 1; m <= rank; m++) v = linearCombination(1, v, 1 / (m * m), z(z(v)));
  for (let s = 0; s <= rank; s++) {
    const gap = spin * (spin + 1) - s * (s + 1);
    if (gap) v = linearCombination(1 / gap, casimir(v), (-s * (s + 1)) / gap, v);
  }
  return v;
}

/** The a_m in J_y C_m = a_m−1 C_m−1 − a_m C_m+1, where C_m is the member that goes as cos mφ. */
const ladder = (spin: number, m: number): number => Math.sqrt((spin * (spin + 1) - m * (m + 1)) / (m ? 4 : 2));

/** All members from that with m = 0. The one that goes as sin mφ is −J_z C_m / m. */
function membersFrom({ y, z }: Generators, axial: Float64Array, spin: number): Rows {
  const cosines = [axial];
  for (let m = 0; m < spin; m++) {
    const up = ladder(spin, m);
    const down = m ? ladder(spin, m - 1) : 0;
    cosines.push(linearCombination(-1 / up, y(cosines[m]), down / up, cosines[m - 1] ?? axial));
  }
  const sines = cosines.slice(1).map((v, k) => z(v).map((value) => -value / (k + 1)));
  return [...sines.reverse(), ...cosines];
}

/** Splits a tensor into its irreducible parts, such as the trace and the trace-free part of a symmetric one. */
export function multiplets(tensor: Indices): Multiplet[] {
  const components = independentIndices(tensor);
  const storage = storageOf(tensor);
  const [x, y, z] = [1, 2, 3].map((k) => generatorAbout(k, tensor, storage));
  const generators = { x, y, z };
  const unitTensor = (n: number): Float64Array => vector(components.length, (i) => Number(i === n));

  // In the product of two tensors, an independent component counts as often as it occurs.
  const copies = new Float64Array(components.length);
  for (const [place, sign] of indexValues(tensor.slots).map(storage)) copies[place] += sign * sign;

  // A rotation mixes only components that have the same number of spatial indices.
  const ranks = components.map((index) => total(index.length, (slot) => (index[slot] ? 1 : 0)));
  const multipletsOf = (rank: number, spin: number): Multiplet[] => {
    const candidates = ranks.flatMap((own, n) =>
      own === rank ? [axialPart(generators, unitTensor(n), rank, spin)] : [],
    );
    return orthonormalized(candidates, copies).map((axial) => {
      const members = membersFrom(generators, axial, spin);
      return { spin, members, duals: members.map((v) => v.map((value, n) => value * copies[n])) };
    });
  };
  return [...new Set(ranks)].flatMap((rank) =>
    Array.from({ length: rank + 1 }, (_, spin) => multipletsOf(rank, spin)).flat(),
  );
}

/** The projector onto the tensors that rotations about one axis (1, 2 or 3) leave alone. */
export function invariantProjector(tensor: Indices, axis: number): Rows {
  const generator = generatorAbout(axis, tensor, storageOf(tensor));
  const size = independentIndices(tensor).length;
  const images = matrix(size, size, (i, j) => Number(i === j)).map((unit) => {
    let v: Float64Array = unit;
    for (let m = 1; m <= tensor.slots.length; m++) v = linearCombination(1, v, 1 / (m * m), generator(generator(v)));
    // The entries are means of products of sines and cosines, and so multiples of a power of ½.
    return v.map((value) => Math.round(value * 2 ** 16) / 2 ** 16);
  });
  return transposed(images);
}

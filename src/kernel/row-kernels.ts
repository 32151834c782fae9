// Linear operations on rows. A row holds every field at one point, padded to whole vectors, so the fields are
// the lanes and a matrix entry multiplies them all at once, whatever the grid.
import { type Int, type KernelBuilder, type Vec, WORD } from "./ir.ts";

const INDEX = 4;
const times = <T>(length: number, make: (n: number) => T): T[] => Array.from({ length }, (_, n) => make(n));

/** Stores only the lanes in which `mask` is negative. */
export const storeMasked = (k: KernelBuilder, mask: Vec, value: Vec, address: Int, at = 0): void =>
  k.store(k.ifNegative(mask, value, k.load(address, at)), address, at);

export function storeAll(k: KernelBuilder, vectors: Vec[], address: Int): void {
  for (const [v, vector] of vectors.entries()) k.store(vector, address, v * k.width);
}

function addMultiple(k: KernelBuilder, sums: Vec[], factor: Vec, address: Int): void {
  sums.forEach((sum, v) => {
    k.accumulate(sum, factor, k.load(address, v * k.width));
  });
}

/** A sparse matrix times rows, `vectors` vectors at a time. If `masked`, a last argument is a row for `storeMasked`. */
export function sparseKernel(k: KernelBuilder, vectors: number, masked = false): void {
  const [input, output, starts, indices, values] = times(5, () => k.pointer());
  const [rows, rowBytes] = times(2, () => k.count());
  const masks = masked ? k.pointer() : undefined;
  k.loop(0, rows, 1, (row) => {
    const range = k.offset(starts, row, INDEX);
    k.loop(0, rowBytes, vectors * k.width, (at) => {
      const sums = times(vectors, () => k.constant(0));
      const columns = k.intOp("add", input, at);
      k.loop(k.loadIndex(range), k.loadIndex(range, INDEX), 1, (entry) => {
        const address = k.offset(columns, k.loadIndex(k.offset(indices, entry, INDEX)), rowBytes);
        addMultiple(k, sums, k.splat(k.offset(values, entry, WORD)), address);
      });
      const target = k.offset(k.intOp("add", output, at), row, rowBytes);
      if (!masks) return storeAll(k, sums, target);
      for (const [v, sum] of sums.entries()) {
        storeMasked(k, k.load(k.intOp("add", masks, at), v * k.width), sum, target, v * k.width);
      }
    });
  });
}

/** Words in the table of `combineKernel`: for one combination, for its head, and for each of its terms. */
export const COMBINATION = { words: 64, head: 2, term: 3 };

/** Bytes by which an update's prefetches run ahead: enough to cover the wait for main memory. */
const LOOKAHEAD = 3072;

/**
 * Linear combinations of arrays, in turn at each place, as a table lists them: the number of combinations, then for
 * each its target and its number of terms, and for each term an array, a flag and a coefficient. Arrays are read
 * from `offset` on; a flagged term stands for `local`. Any non-finite result leaves a NaN in `alarm`.
 */
export function combineKernel(k: KernelBuilder, vectors: number): void {
  const [table, local, alarm] = times(3, () => k.pointer());
  const [offset, bytes] = times(2, () => k.count());
  const shift = k.intOp("sub", local, offset);
  const [zero, seen] = [k.constant(0), k.load(alarm)];
  const ahead = [LOOKAHEAD, LOOKAHEAD + vectors * k.width] as const;
  k.loop(offset, k.intOp("add", offset, bytes), vectors * k.width, (position) => {
    k.loop(0, k.loadWord(table), 1, (n) => {
      const head = k.offset(k.intOp("add", table, WORD), n, COMBINATION.words * WORD);
      const sums = times(vectors, () => k.constant(0));
      k.loop(0, k.loadWord(head, WORD), 1, (t) => {
        const term = k.offset(k.intOp("add", head, COMBINATION.head * WORD), t, COMBINATION.term * WORD);
        const address = k.intOp("add", k.offset(k.loadWord(term), k.loadWord(term, WORD), shift), position);
        k.prefetch(address, ...ahead);
        addMultiple(k, sums, k.splat(term, 2 * WORD), address);
      });
      const target = k.intOp("add", k.loadWord(head), position);
      k.claim(target, ...ahead);
      storeAll(k, sums, target);
      const total = sums.reduce((a, b) => k.binary("add", a, b));
      k.accumulate(seen, zero, total);
    });
  });
  k.store(seen, alarm);
}

/** output[j][i] = input[i][j], for sides that are whole vectors. Each matrix's rows are its `pitch` doubles apart. */
export function transposeKernel(k: KernelBuilder): void {
  const [input, output] = times(2, () => k.pointer());
  const [rows, columns, inputPitch, outputPitch] = times(4, () => k.count());
  const { lanes } = k.target;
  const at = (base: Int, i: Int, lane: number, pitch: Int, j: Int): Int =>
    k.offset(base, k.offset(j, k.intOp("add", i, lane), pitch), WORD);
  k.loop(0, rows, lanes, (i) =>
    k.loop(0, columns, lanes, (j) => {
      k.transpose(times(lanes, (lane) => k.load(at(input, i, lane, inputPitch, j)))).forEach((vector, lane) => {
        k.store(vector, at(output, j, lane, outputPitch, i));
      });
    }),
  );
}

/**
 * output[g] = Σ_i Σ_p across[i][g] × within[p][g] × input[i][p], for groups of `points` results that share each load of
 * the input. `across` and `within` hold their weights group after group.
 */
export function interpolationKernel(k: KernelBuilder, points: number, vectors: number): void {
  const [input, output, across, within] = times(4, () => k.pointer());
  const [groups, slabs, slabPoints, rowBytes] = times(4, () => k.count());
  const weightsOf = (table: Int, group: Int, count: Int, n: Int): Int =>
    k.offset(table, k.offset(n, group, count), points * WORD);
  k.loop(0, groups, 1, (group) =>
    k.loop(0, rowBytes, vectors * k.width, (column) => {
      const results = times(points, (g) =>
        k.offset(k.intOp("add", output, column), k.offset(g, group, points), rowBytes),
      );
      for (const result of results)
        storeAll(
          k,
          times(vectors, () => k.constant(0)),
          result,
        );
      k.loop(0, slabs, 1, (i) => {
        const sums = times(points, () => times(vectors, () => k.constant(0)));
        k.loop(0, slabPoints, 1, (p) => {
          const row = k.offset(k.intOp("add", input, column), k.offset(p, i, slabPoints), rowBytes);
          const values = times(vectors, (v) => k.load(row, v * k.width));
          const weights = weightsOf(within, group, slabPoints, p);
          sums.forEach((ofPoint, g) => {
            const weight = k.splat(weights, g * WORD);
            for (const [v, sum] of ofPoint.entries()) k.accumulate(sum, weight, values[v]);
          });
        });
        const weights = weightsOf(across, group, slabs, i);
        sums.forEach((ofPoint, g) => {
          const totals = times(vectors, (v) => k.load(results[g], v * k.width));
          for (const [v, total] of totals.entries()) k.accumulate(total, k.splat(weights, g * WORD), ofPoint[v]);
          storeAll(k, totals, results[g]);
        });
      });
    }),
  );
}

// Linear operations on rows. A row holds every field at one point, padded to whole vectors, so the fields are
// the lanes and a matrix entry multiplies them all at once, whatever the grid.
import { CACHE_LINE, type Int, type KernelBuilder, type Vec, WORD } from "./ir.ts";

const INDEX = 4;
const times = <T>(length: number, make: (n: number) => T): T[] => Array.from({ length }, (_, n) => make(n));

/**
 * How rows are written: plainly; after claiming them early from other cores; past the caches, to main memory; or only
 * in the columns where one more argument, a row, is negative.
 */
export type Writing = "plain" | "claimed" | "streamed" | "masked";

const storeMasked = (k: KernelBuilder, mask: Vec, value: Vec, address: Int, at = 0): void =>
  k.store(k.ifNegative(mask, value, k.load(address, at)), address, at);

/**
 * A LineOperator, along some of its lines. The results come in blocks of `outputs` pairs, the
 * last of which may overlap the one before. For each block and each input pair in turn, `matrix` holds the even
 * entries and then the odd ones. If there are `several` blocks, the first leaves the line's even and odd parts in a
 * tile for the others: its rows may be a power of two apart, and would evict one another if read more than once.
 * Each line prefetches the next.
 */
export function linesKernel(k: KernelBuilder, outputs: number, sign: number, several: boolean, writing: Writing): void {
  const [input, output, lines, matrix, tile] = times(5, () => k.pointer());
  const [lineCount, pairs, rowBytes, ...steps] = times(5, () => k.count());
  const masks = writing === "masked" ? k.pointer() : undefined;
  const starts = (line: Int): Int[] =>
    [0, INDEX].map((at) => k.intOp("mul", k.loadIndex(k.offset(lines, line, 2 * INDEX), at), rowBytes));

  k.loop(0, lineCount, 1, (line) => {
    const start = starts(line);
    const next = starts(k.intOp("min", k.intOp("add", line, 1), k.intOp("sub", lineCount, 1)));
    const ahead = [0, 1].map((side) => k.intOp("sub", next[side], start[side]));
    k.loop(0, rowBytes, k.width, (column) => {
      const at = (base: Int, side: number, pair: Int): Int =>
        k.offset(k.intOp("add", k.intOp("add", base, start[side]), column), pair, steps[side]);
      const inTile = (j: Int): Int => k.offset(tile, j, 2 * k.width);
      const block = (first: Int, partsOf: (j: Int) => Vec[]): void => {
        const blockEntries = k.offset(matrix, first, k.intOp("mul", pairs, 2 * WORD));
        const sums = times(2 * outputs, () => k.constant(0));
        k.loop(0, pairs, 1, (j) => {
          const parts = partsOf(j);
          const entries = k.offset(blockEntries, j, 2 * outputs * WORD);
          sums.forEach((sum, i) => {
            k.accumulate(sum, k.splat(entries, i * WORD), parts[i < outputs ? 0 : 1]);
          });
        });
        const pair = k.intOp("min", first, k.intOp("sub", pairs, outputs));
        let rows = [0, 1].map((side) => at(output, side, pair));
        const mask = masks && k.load(k.intOp("add", masks, column));
        const write = (value: Vec, row: Int): void =>
          mask ? storeMasked(k, mask, value, row) : k[writing === "streamed" ? "stream" : "store"](value, row);
        for (let i = 0; i < outputs; i++) {
          const [p, q] = [sums[i], sums[outputs + i]];
          write(sign > 0 ? k.binary("sub", p, q) : k.binary("sub", q, p), rows[1]);
          write(k.binary("add", p, q), rows[0]);
          rows = rows.map((row, side) => k.intOp("add", row, steps[side]));
        }
      };
      block(k.int(0), (j) => {
        const [a, b] = [0, 1].map((side) => {
          const address = at(input, side, j);
          k.prefetch(k.intOp("add", address, ahead[side]));
          // Staggered, since a line's rows may all fall in one set of the cache.
          if (writing === "claimed") k.claim(k.offset(at(output, side, j), j, CACHE_LINE), 2 * CACHE_LINE);
          return k.load(address);
        });
        const parts = [k.binary("add", a, b), k.binary("sub", a, b)];
        if (several) storeAll(k, parts, inTile(j));
        return parts;
      });
      const kept = (j: Int): Vec[] => times(2, (n) => k.load(inTile(j), n * k.width));
      if (several) k.loop(outputs, pairs, outputs, (first) => block(first, kept));
    });
  });
}

function storeAll(k: KernelBuilder, vectors: Vec[], address: Int): void {
  for (const [v, vector] of vectors.entries()) k.store(vector, address, v * k.width);
}

function addMultiple(k: KernelBuilder, sums: Vec[], factor: Vec, address: Int): void {
  sums.forEach((sum, v) => {
    k.accumulate(sum, factor, k.load(address, v * k.width));
  });
}

/** A sparse matrix times rows, `vectors` vectors at a time. */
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

// The kernels that apply a LineOperator along some of its lines. The fields are the lanes.
//
// Arguments: the input, the output, the lines, the matrix for `linesKernel`, that for `streamedLinesKernel`, a tile;
// the number of lines, that of pairs, the bytes of a row, the steps of the low and the high points; and any mask.

import type { Int, Vec } from "./ir.ts";
import { CACHE_LINE, type KernelBuilder, WORD } from "./ir.ts";
import { storeAll, storeMasked } from "./row-kernels.ts";

const INDEX = 4;
const times = <T>(length: number, make: (n: number) => T): T[] => Array.from({ length }, (_, n) => make(n));

export interface LinesShape {
  readonly sign: number;
  /**
   * 2 parts of a line are its even and odd ones. There are 4 if each of the two matrices changes sign under a
   * reflection of the pairs, as on a sphere. That halves the multiplications again.
   */
  readonly parts: 2 | 4;
  /** The results of each part that are summed at once. */
  readonly outputs: number;
  /** Whether a line needs several such blocks. */
  readonly several: boolean;
  /** Rows are written plainly, after claiming them early from other cores, or only where a mask is negative. */
  readonly writing: "plain" | "claimed" | "masked";
}

function argumentsOf(k: KernelBuilder) {
  const [input, output, lines, matrix, streamedMatrix, tile] = times(6, () => k.pointer());
  const [lineCount, pairs, rowBytes, ...steps] = times(5, () => k.count());
  const startsOf = (line: Int): Int[] =>
    [0, INDEX].map((at) => k.intOp("mul", k.loadIndex(k.offset(lines, line, 2 * INDEX), at), rowBytes));
  /** `body` is given where the low and the high points start, in its line and in the next. */
  const eachLine = (body: (starts: Int[], next: Int[]) => void): void =>
    k.loop(0, lineCount, 1, (line) =>
      body(startsOf(line), startsOf(k.intOp("min", k.intOp("add", line, 1), k.intOp("sub", lineCount, 1)))),
    );
  return { input, output, matrix, streamedMatrix, tile, pairs, rowBytes, steps, eachLine };
}

const butterfly = (k: KernelBuilder, a: Vec, b: Vec): Vec[] => [k.binary("add", a, b), k.binary("sub", a, b)];

/** The values at a low point and at its high one, from the products of the even and the odd part. */
const unfolded = (k: KernelBuilder, even: Vec, odd: Vec, sign: number): Vec[] => [
  k.binary("add", even, odd),
  sign > 0 ? k.binary("sub", even, odd) : k.binary("sub", odd, even),
];

/**
 * One vector of each row at a time. The results come in blocks, the last of which may overlap the one before. For each
 * block and each input in turn, the matrix holds the entries of one part after another. If there are `several` blocks,
 * the first leaves the line's parts in the tile for the others: its rows may be a power of two apart, and would evict
 * one another if read more than once. Each line prefetches the next.
 */
export function linesKernel(k: KernelBuilder, { sign, parts, outputs, several, writing }: LinesShape): void {
  const { input, output, matrix, tile, pairs, rowBytes, steps, eachLine } = argumentsOf(k);
  const size = parts === 4 ? k.count() : pairs;
  const masks = writing === "masked" ? k.pointer() : undefined;
  const lastPair = k.intOp("sub", pairs, 1);
  const partsOf = ([low, high, lastLow, lastHigh]: Vec[]): Vec[] => {
    const own = butterfly(k, low, high);
    if (parts === 2) return own;
    const reflected = butterfly(k, lastLow, lastHigh);
    return own.flatMap((part, n) => butterfly(k, part, reflected[n]));
  };
  const valuesOf = (products: Vec[]): Vec[] => {
    if (parts === 2) return unfolded(k, products[0], products[1], sign);
    const [even, odd] = [0, 2].map((n) => unfolded(k, products[n], products[n + 1], -1));
    return [0, 1].flatMap((n) => unfolded(k, even[n], odd[n], sign));
  };

  eachLine((starts, next) => {
    const ahead = [0, 1].map((side) => k.intOp("sub", next[side], starts[side]));
    k.loop(0, rowBytes, k.width, (column) => {
      /** The low and the high point of a pair, and then those of its reflection. */
      const rowsAt = (base: Int, pair: Int): Int[] =>
        (parts === 2 ? [pair] : [pair, k.intOp("sub", lastPair, pair)]).flatMap((each) =>
          starts.map((start, side) => k.offset(k.intOp("add", k.intOp("add", base, start), column), each, steps[side])),
        );
      const inTile = (j: Int): Int => k.offset(tile, j, parts * k.width);
      const block = (first: Int, partsAt: (j: Int) => Vec[]): void => {
        const blockEntries = k.offset(matrix, first, k.intOp("mul", size, parts * WORD));
        const sums = times(parts, () => times(outputs, () => k.constant(0)));
        k.loop(0, size, 1, (j) => {
          const entries = k.offset(blockEntries, j, parts * outputs * WORD);
          partsAt(j).forEach((part, n) => {
            for (const [i, sum] of sums[n].entries())
              k.accumulate(sum, k.splat(entries, (n * outputs + i) * WORD), part);
          });
        });
        const mask = masks && k.load(k.intOp("add", masks, column));
        let rows = rowsAt(output, k.intOp("min", first, k.intOp("sub", size, outputs)));
        for (let i = 0; i < outputs; i++) {
          const values = valuesOf(sums.map((part) => part[i]));
          for (let n = parts - 1; n >= 0; n--) {
            if (mask) storeMasked(k, mask, values[n], rows[n]);
            else k.store(values[n], rows[n]);
          }
          rows = rows.map((row, n) => k.intOp(n < 2 ? "add" : "sub", row, steps[n % 2]));
        }
      };
      block(k.int(0), (j) => {
        const targets = writing === "claimed" ? rowsAt(output, j) : [];
        const values = rowsAt(input, j).map((address, n) => {
          k.prefetch(k.intOp("add", address, ahead[n % 2]));
          // Staggered, since a line's rows may all fall in one set of the cache.
          if (targets[n]) k.claim(k.offset(targets[n], j, CACHE_LINE), 2 * CACHE_LINE);
          return k.load(address);
        });
        const found = partsOf(values);
        if (several) storeAll(k, found, inTile(j));
        return found;
      });
      const kept = (j: Int): Vec[] => times(parts, (n) => k.load(inTile(j), n * k.width));
      if (several) k.loop(outputs, size, outputs, (first) => block(first, kept));
    });
  });
}

/** The `outputs` of the matrix of `streamedLinesKernel`, which has two parts. */
export const STREAMED_OUTPUTS = 2;

/**
 * The same bits as `linesKernel` with two parts, written past the caches to main memory. That spares reading the
 * output first, and is fastest in whole rows, so two pairs of rows of `vectors` vectors must fit in the registers.
 */
export function streamedLinesKernel(k: KernelBuilder, vectors: number, sign: number): void {
  const { input, output, streamedMatrix, tile, pairs, steps, eachLine } = argumentsOf(k);
  const rowBytes = vectors * k.width;
  const rowsAt = (base: Int, starts: readonly Int[], pair: Int): Int[] =>
    starts.map((start, side) => k.offset(k.intOp("add", base, start), pair, steps[side]));

  eachLine((starts, next) => {
    k.loop(0, pairs, 1, (j) => {
      const [low, high] = rowsAt(input, starts, j);
      const parts = k.offset(tile, j, 2 * rowBytes);
      for (let at = 0; at < rowBytes; at += k.width) {
        for (const [n, part] of butterfly(k, k.load(low, at), k.load(high, at)).entries())
          k.store(part, parts, n * rowBytes + at);
      }
    });
    k.loop(0, pairs, STREAMED_OUTPUTS, (first) => {
      const own = times(STREAMED_OUTPUTS, (i) =>
        k.intOp("add", k.intOp("min", first, k.intOp("sub", pairs, STREAMED_OUTPUTS)), i),
      );
      for (const row of own.flatMap((pair) => rowsAt(input, next, pair))) k.prefetch(row, 0, rowBytes);
      const blockEntries = k.offset(streamedMatrix, first, k.intOp("mul", pairs, 2 * WORD));
      const sums = times(2, () => own.map(() => times(vectors, () => k.constant(0))));
      k.loop(0, pairs, 1, (j) => {
        const parts = k.offset(tile, j, 2 * rowBytes);
        const entries = k.offset(blockEntries, j, 2 * STREAMED_OUTPUTS * WORD);
        sums.forEach((rows, n) => {
          const factors = rows.map((_, i) => k.splat(entries, (n * STREAMED_OUTPUTS + i) * WORD));
          for (let v = 0; v < vectors; v++) {
            const part = k.load(parts, n * rowBytes + v * k.width);
            for (const [i, factor] of factors.entries()) k.accumulate(rows[i][v], factor, part);
          }
        });
      });
      own.forEach((pair, i) => {
        const [low, high] = rowsAt(output, starts, pair);
        for (let v = 0; v < vectors; v++) {
          const values = unfolded(k, sums[0][i][v], sums[1][i][v], sign);
          k.stream(values[1], k.intOp("add", high, v * k.width));
          k.stream(values[0], k.intOp("add", low, v * k.width));
        }
      });
    });
  });
}

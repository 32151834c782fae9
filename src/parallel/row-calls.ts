// Calls that apply spectral operators to rows.

import { WORD } from "../kernel/ir.ts";
import { advance, type Pointer } from "../kernel/memory.ts";
import { sparseKernel, transposeKernel } from "../kernel/row-kernels.ts";
import type { SparseMatrix } from "../spectral/operators.ts";
import type { Parities } from "./parity-forms.ts";
import { formsOf } from "./parity-forms.ts";
import type { Call, Workspace } from "./workspace.ts";

/** The half-open range [first, end). */
export type Range = readonly [first: number, end: number];

/** Splits a range into the fewest nearly equal parts of at most `most`. */
export function split([first, end]: Range, most: number): Range[] {
  const parts = Math.ceil((end - first) / most);
  const edge = (n: number): number => first + Math.floor(((end - first) * n) / parts);
  return Array.from({ length: parts }, (_, n) => [edge(n), edge(n + 1)]);
}

/** How many of a row's vectors to keep in registers at once: a divisor of their number. */
export function vectorsAtOnce(workspace: Workspace, stride: number): number {
  let vectors = Math.min(stride / workspace.lanes, 13);
  while ((stride / workspace.lanes) % vectors) vectors--;
  return vectors;
}

/** output = matrix × input, for rows of `stride` doubles that do not overlap. A `mask` is as `formsOf` gives it. */
export function sparseCall(
  workspace: Workspace,
  matrix: SparseMatrix,
  input: Pointer,
  output: Pointer,
  stride: number,
  mask?: Pointer,
): Call {
  const vectors = vectorsAtOnce(workspace, stride);
  const tables = [matrix.starts, matrix.indices, matrix.values].map((table) => workspace.upload(table));
  return {
    kernel: workspace.engine.kernel("sparse", `${vectors}${mask ? " masked" : ""}`, (k) =>
      sparseKernel(k, vectors, !!mask),
    ),
    args: [input, output, ...tables, matrix.rows, stride * WORD, ...(mask ? [mask] : [])],
    cost: (matrix.starts[matrix.rows] + matrix.rows) * (stride / workspace.lanes + 2),
  };
}

export interface ChainRequest {
  readonly input: Pointer;
  readonly output: Pointer;
  /** The steps between use the thread's scratch space from here on. */
  readonly scratch: Pointer;
  readonly stride: number;
  readonly parities?: Parities;
}

/** Applies `chain`, first to last. */
export function chainCalls(
  workspace: Workspace,
  chain: readonly SparseMatrix[],
  { input, output, scratch, stride, parities }: ChainRequest,
): Call[] {
  const longest = stride * Math.max(0, ...chain.slice(0, -1).map((matrix) => matrix.rows));
  workspace.reserveScratch(scratch.offset / WORD + 2 * longest);
  const between = (n: number): Pointer => advance(scratch, (n % 2) * longest);
  return chain.flatMap((matrix, n) => {
    const from = n ? between(n - 1) : input;
    const to = n < chain.length - 1 ? between(n) : output;
    return formsOf(workspace, matrix, parities).map(([form, mask]) =>
      sparseCall(workspace, form, from, to, stride, mask),
    );
  });
}

/** The matrix that picks out the listed rows. */
export function selection(rows: Int32Array, columns: number): SparseMatrix {
  const starts = Int32Array.from({ length: rows.length + 1 }, (_, n) => n);
  return { rows: rows.length, columns, starts, indices: rows, values: new Float64Array(rows.length).fill(1) };
}

/** A matrix within an array, with its rows `pitch` doubles apart. */
export interface Submatrix {
  readonly start: Pointer;
  readonly pitch: number;
}

/** output[j][i] = input[i][j]. Both sides must be whole vectors. */
export function transposeCall(
  workspace: Workspace,
  input: Submatrix,
  output: Submatrix,
  rows: number,
  columns: number,
): Call {
  return {
    kernel: workspace.engine.kernel("transpose", "", transposeKernel),
    args: [input.start, output.start, rows, columns, input.pitch, output.pitch],
    cost: (5 * rows * columns) / workspace.lanes,
  };
}

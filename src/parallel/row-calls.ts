// Calls that apply spectral operators to rows.
import { CACHE_LINE, WORD } from "../kernel/ir.ts";
import { advance, type Pointer, TILE } from "../kernel/memory.ts";
import { linesKernel, sparseKernel, transposeKernel, type Writing } from "../kernel/row-kernels.ts";
import type { LineOperator, SparseMatrix } from "../spectral/operators.ts";
import type { Kernel } from "./engine.ts";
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

/** The parity of each column of a row, and 1 in its padding. Operators that have a form `forOdd` need it. */
export type Parities = Float64Array | undefined;

/** An operator's forms. If it has two, each comes with the row that is negative in the columns that it writes. */
function formsOf<T extends { readonly forOdd?: T }>(
  workspace: Workspace,
  operator: T,
  parities: Parities,
): [form: T, mask?: Pointer][] {
  if (!operator.forOdd) return [[operator]];
  if (!parities) throw new RangeError("an operator that reaches a symmetry's mirror needs the columns' parities");
  if (!parities.includes(-1)) return [[operator]];
  return [
    [operator, workspace.derived(parities, "negated", () => parities.map((parity) => -parity))],
    [operator.forOdd, workspace.upload(parities)],
  ];
}

export interface LinesRequest {
  /** Where the element's point 0 is, or would be, in the input and in the output. They may be the same. */
  readonly input: Pointer;
  readonly output: Pointer;
  readonly stride: number;
  /** The lines whose results are wanted. All if omitted. */
  readonly lines?: Range;
  /** Whether other threads work on the same element. */
  readonly shared?: boolean;
  readonly parities?: Parities;
}

/** The calls, to be made in turn, that apply an operator along some of its lines. */
export const linesTask = (workspace: Workspace, operator: LineOperator, request: LinesRequest): Call[] =>
  formsOf(workspace, operator, request.parities).map(([form, mask]) => linesCall(workspace, form, request, mask));

function linesCall(workspace: Workspace, operator: LineOperator, request: LinesRequest, mask?: Pointer): Call {
  const { pairs, lowStep, highStep, sign, even, odd } = operator;
  const { input, output, stride, shared = false, lines = [0, operator.lines.length / 2] } = request;
  const [lineCount, rowBytes] = [lines[1] - lines[0], stride * WORD];
  const blocks = Math.ceil(pairs / Math.min(10, workspace.engine.device.target.registers / 2 - 2));
  const outputs = Math.ceil(pairs / blocks);
  const matrix = workspace.derived(operator, "", () =>
    Float64Array.from({ length: blocks * pairs * 2 * outputs }, (_, n) => {
      const [block, j, i] = [
        Math.floor(n / (2 * outputs * pairs)),
        Math.floor(n / (2 * outputs)) % pairs,
        n % (2 * outputs),
      ];
      return (i < outputs ? even : odd)[(Math.min(block * outputs, pairs - outputs) + (i % outputs)) * pairs + j];
    }),
  );
  workspace.engine.pool.reserve(TILE, 2 * pairs * workspace.lanes);
  const kernel = (writing: Writing): Kernel =>
    workspace.engine.kernel("lines", `${outputs} ${sign} ${blocks > 1} ${writing}`, (k) =>
      linesKernel(k, outputs, sign, blocks > 1, writing),
    );
  // Between cores that share no cache, main memory is the shorter way. Only whole cache lines can be streamed well.
  const streams = !mask && shared && input !== output && workspace.lanes * WORD === CACHE_LINE;
  return {
    kernel: kernel(mask ? "masked" : streams ? "streamed" : shared ? "claimed" : "plain"),
    rival: streams ? kernel("claimed") : undefined,
    args: [
      ...[input, output, advance(workspace.upload(operator.lines), lines[0]), matrix, TILE],
      ...[lineCount, pairs, rowBytes, lowStep * rowBytes, highStep * rowBytes],
      ...(mask ? [mask] : []),
    ],
    cost: (lineCount * (pairs + 4) * 2 * pairs * stride) / workspace.lanes,
  };
}

/** How many lines to give a task when threads share one operator. */
const LINES_PER_TASK = 32;

/** An operator on all its lines: in one task, or in several if they are `shared`. */
export function linesTasks(
  workspace: Workspace,
  operator: LineOperator,
  request: Omit<LinesRequest, "lines">,
): Call[][] {
  const count = operator.lines.length / 2;
  return split([0, count], request.shared ? LINES_PER_TASK : count).map((lines) =>
    linesTask(workspace, operator, { ...request, lines }),
  );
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

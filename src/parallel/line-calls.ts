// Calls that apply operators along the grid lines of an element.

import { CACHE_LINE, WORD } from "../kernel/ir.ts";
import type { LinesShape } from "../kernel/line-kernels.ts";
import { linesKernel, STREAMED_OUTPUTS, streamedLinesKernel } from "../kernel/line-kernels.ts";
import type { Pointer } from "../kernel/memory.ts";
import { advance, TILE } from "../kernel/memory.ts";
import { vector } from "../spectral/dense.ts";
import type { LineOperator } from "../spectral/operators.ts";
import type { Parities } from "./parity-forms.ts";
import { formsOf } from "./parity-forms.ts";
import type { Range } from "./row-calls.ts";
import { split } from "./row-calls.ts";
import type { Call, Workspace } from "./workspace.ts";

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
  /** Whether the whole element's results are written before any is read, so that they may leave the caches meanwhile. */
  readonly readLater?: boolean;
}

/** The calls, to be made in turn, that apply an operator along some of its lines. */
export const linesTask = (workspace: Workspace, operator: LineOperator, request: LinesRequest): Call[] =>
  formsOf(workspace, operator, request.parities).map(([form, mask]) => linesCall(workspace, form, request, mask));

/** A square matrix for each of the parts into which a kernel folds a line. */
interface Folded {
  readonly size: number;
  readonly matrices: readonly Float64Array[];
}

const twoParts = ({ pairs, even, odd }: LineOperator): Folded => ({ size: pairs, matrices: [even, odd] });

/** Below this many pairs, folding them again costs as much as it saves. */
const FEWEST_PAIRS_TO_FOLD = 6;
const foldings = new WeakMap<LineOperator, Folded>();

/** Four parts if the operator's two matrices change sign under the reflection of the pairs, and else those two. */
function mostParts(operator: LineOperator): Folded {
  const { pairs, even, odd } = operator;
  const isSkew = (matrix: Float64Array): boolean => {
    const largest = matrix.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    return matrix.every((entry, n) => Math.abs(entry + matrix[matrix.length - 1 - n]) <= 1e-11 * largest);
  };
  const size = Math.ceil(pairs / 2);
  const part = (matrix: Float64Array, sign: number): Float64Array =>
    vector(size * size, (n) => {
      const [i, j] = [Math.floor(n / size), n % size];
      const skew = (column: number): number =>
        matrix[i * pairs + column] - matrix[matrix.length - 1 - i * pairs - column];
      return (skew(j) + sign * skew(pairs - 1 - j)) / (2 * j === pairs - 1 ? 8 : 4);
    });
  const fold = (): Folded =>
    pairs >= FEWEST_PAIRS_TO_FOLD && isSkew(even) && isSkew(odd)
      ? { size, matrices: [even, odd].flatMap((matrix) => [part(matrix, 1), part(matrix, -1)]) }
      : twoParts(operator);
  foldings.set(operator, foldings.get(operator) ?? fold());
  return foldings.get(operator) as Folded;
}

/** The matrices in the order in which a kernel reads them: by block of `outputs` rows, column, part and row. */
function inBlocks({ size, matrices }: Folded, outputs: number): Float64Array {
  const perColumn = matrices.length * outputs;
  return vector(Math.ceil(size / outputs) * size * perColumn, (n) => {
    const firstRow = Math.min(Math.floor(n / (perColumn * size)) * outputs, size - outputs);
    const column = Math.floor(n / perColumn) % size;
    return matrices[Math.floor((n % perColumn) / outputs)][(firstRow + (n % outputs)) * size + column];
  });
}

/** A smaller element's results stay in the second-level cache until they are read. */
const SMALLEST_STREAMED_BYTES = 2 ** 19;

function linesCall(workspace: Workspace, operator: LineOperator, request: LinesRequest, mask?: Pointer): Call {
  const { engine, lanes } = workspace;
  const { registers } = engine.device.target;
  const { pairs, lowStep, highStep, sign } = operator;
  const { input, output, stride, shared = false, readLater = false, lines = [0, operator.lines.length / 2] } = request;
  const lineCount = lines[1] - lines[0];
  const rowBytes = stride * WORD;
  const vectors = stride / lanes;
  const folded = mostParts(operator);
  const parts = folded.matrices.length as LinesShape["parts"];
  const blocks = Math.ceil(folded.size / Math.floor(Math.min(20, registers - 2 * parts) / parts));
  const outputs = Math.ceil(folded.size / blocks);
  const matrixFor = (count: number): Pointer => workspace.derived(operator, `${count}`, () => inBlocks(folded, count));
  const shape: LinesShape = {
    sign,
    parts,
    outputs,
    several: blocks > 1,
    writing: mask ? "masked" : shared ? "claimed" : "plain",
  };
  const cached = engine.kernel("lines", JSON.stringify(shape), (k) => linesKernel(k, shape));

  // Only whole cache lines can be streamed well. Between cores that share no cache, main memory is also the shorter way.
  const canStream =
    lanes * WORD === CACHE_LINE && 2 * STREAMED_OUTPUTS * vectors + 4 <= registers && pairs >= STREAMED_OUTPUTS;
  const isLarge = operator.lines.length * pairs * rowBytes >= SMALLEST_STREAMED_BYTES;
  const streams = readLater && canStream && parts === 2 && !mask && (shared || isLarge);
  const streamed =
    streams && engine.kernel("lines", `streamed ${vectors} ${sign}`, (k) => streamedLinesKernel(k, vectors, sign));
  engine.pool.reserve(TILE, 2 * (pairs + 1) * (streams ? stride : lanes));
  return {
    kernel: streamed || cached,
    rival: streamed ? cached : undefined,
    args: [
      ...[input, output, advance(workspace.upload(operator.lines), lines[0])],
      ...[matrixFor(outputs), streams ? matrixFor(STREAMED_OUTPUTS) : TILE, TILE],
      ...[lineCount, pairs, rowBytes, lowStep * rowBytes, highStep * rowBytes],
      ...(parts === 4 ? [folded.size] : []),
      ...(mask ? [mask] : []),
    ],
    cost: lineCount * (folded.size + 4) * 2 * pairs * vectors,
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

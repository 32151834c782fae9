// Copies a tile of a lattice into scratch space with the rows that surround it, and continues it beyond the lattice's ends.

import { EXTRAPOLATION_DEGREE } from "../../domains/lattice.ts";
import { WORD } from "../../src/kernel/ir.ts";
import type { Block, Pointer } from "../../src/kernel/memory.ts";
import { advance, bound, SCRATCH } from "../../src/kernel/memory.ts";
import { paddingKernel } from "../../src/kernel/stencil-kernels.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import { split } from "../../src/parallel/row-calls.ts";
import type { Call, Program } from "../../src/parallel/workspace.ts";
import { binomial } from "../../src/spectral/differences.ts";
import type { Shape } from "../../src/spectral/lines.ts";
import { slicePoints, stride } from "../../src/spectral/lines.ts";
import { memoized } from "../../src/spectral/memo.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { Halo, RowCopies, Tile } from "../storage/halo.ts";

const LEVEL = [1];

/** The rows of a padded tile beyond one end, nearest first, and for each the row from which it is continued. */
const paddingRows = memoized(
  (padded: Shape, reach: number, axis: number, side: number, mirrored: boolean): RowCopies => {
    const step = side * stride(padded, axis);
    const last = slicePoints(padded, axis, side < 0 ? reach : padded[axis] - 1 - reach);
    const rows = (distance: (depth: number) => number): Int32Array =>
      Int32Array.from({ length: reach * last.length }, (_, n) => {
        const depth = Math.floor(n / last.length);
        return last[n % last.length] + step * distance(depth);
      });
    return { sources: rows((depth) => (mirrored ? -depth : depth)), targets: rows((depth) => depth + 1) };
  },
);

/** The calls that fill a padded tile at SCRATCH. The copy holds the `enforced` fields, if there are any. */
export function tilePadding(space: Discretisation, halo: Halo, enforced?: readonly Expr[]): (tile: Tile) => Call[] {
  const { workspace, variables } = space;
  const vectors = space.stride / workspace.lanes;
  const ones = workspace.derived(space, "ones", () => new Float64Array(space.stride).fill(1));
  const combine = (input: Pointer, rows: RowCopies, weights: readonly number[], factors: Block, step = 0): Call => ({
    kernel: workspace.engine.kernel("padding", `${weights} ${vectors}`, (k) => paddingKernel(k, weights, vectors)),
    args: [
      ...[input, SCRATCH, workspace.upload(rows.sources), workspace.upload(rows.targets), factors],
      ...[rows.sources.length, step * space.stride * WORD],
    ],
    cost: rows.sources.length * vectors * (weights.length + 2),
  });
  const enforcement =
    enforced &&
    new Pointwise(workspace, "enforce", {
      inputs: [{ columns: variables, stride: space.stride, indexed: true }],
      outputs: [{ columns: enforced, stride: space.stride, indexed: true }],
    });
  enforcement?.setTime(0);
  const copy = (input: Pointer, rows: RowCopies): Call =>
    enforcement?.call({
      statics: [],
      range: [0, rows.sources.length],
      inputs: [{ rows: input, table: rows.sources }],
      outputs: [{ rows: SCRATCH, table: rows.targets }],
    }) ?? combine(input, rows, LEVEL, ones);

  // The difference of one order above the degree vanishes.
  const taps = EXTRAPOLATION_DEGREE + 1;
  const extrapolation = Array.from({ length: taps }, (_, j) => (-1) ** j * binomial(taps, j + 1));
  return ({ own, remote, ends, padded }) => [
    copy(bound(0), own),
    ...(remote.sources.length ? [copy(halo.buffer, remote)] : []),
    // Each axis also continues the padding of those before it, which fills the edges and corners.
    ...ends.map(({ axis, side, end }) => {
      const rows = paddingRows(padded, halo.reach[axis], axis, side, end === "mirror");
      return end === "mirror"
        ? combine(SCRATCH, rows, LEVEL, workspace.upload(space.parities as Float64Array))
        : combine(SCRATCH, rows, extrapolation, ones, -side * stride(padded, axis));
    }),
  ];
}

const ROWS_PER_TASK = 4096;

/** A program that replaces the fields in the array it is given by the `enforced` ones. Without those it does nothing. */
export function enforcementProgram(
  { workspace, grid, variables, stride }: Discretisation,
  enforced?: readonly Expr[],
): Promise<Program> {
  if (!enforced) return workspace.program();
  const kernel = new Pointwise(workspace, "enforce", {
    inputs: [{ columns: variables, stride }],
    outputs: [{ columns: enforced, stride }],
  });
  kernel.setTime(0);
  return workspace.program(
    split([0, grid.rows], ROWS_PER_TASK).map((range) => {
      const rows = [{ rows: advance(bound(0), range[0] * stride) }];
      return [kernel.call({ statics: [], range, inputs: rows, outputs: rows })];
    }),
  );
}

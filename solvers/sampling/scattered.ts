// Interpolates an element's values to points that have nothing in common, by kernel and on all threads.

import type { Element, Point } from "../../domains/domain.ts";
import { axisWeights, beyondCentre, writeSlabWeights } from "../../domains/interpolation-weights.ts";
import { WORD } from "../../src/kernel/ir.ts";
import type { Block, Pointer } from "../../src/kernel/memory.ts";
import { advance } from "../../src/kernel/memory.ts";
import { interpolationKernel } from "../../src/kernel/row-kernels.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { split } from "../../src/parallel/row-calls.ts";
import type { Task } from "../../src/parallel/workspace.ts";
import { Workspace } from "../../src/parallel/workspace.ts";
import type { Positions } from "../../src/tensor/expression.ts";

/** The groups of points whose weights are written at once, and those in one thread's task. */
const GROUPS_IN_BATCH = 64;
const GROUPS_IN_TASK = 8;

/** `columns` are values at the element's points. The result has a row for each of the logical points. */
export async function interpolateRows(
  engine: Engine,
  element: Element,
  columns: readonly Float64Array[],
  [u, v, w]: Positions,
): Promise<Float64Array> {
  const workspace = new Workspace(engine);
  const width = columns.length;
  const stride = workspace.stride(width);
  const slabs = element.shape[0];
  const slabPoints = element.size / slabs;
  // In a ball each point has a second term, from beyond the centre.
  const terms = element.topology === "ball" ? 2 : 1;
  const groupSize = engine.device.target.registers / 4;
  const vectors = (stride / workspace.lanes) % 2 ? 1 : 2;
  const groups = Math.min(GROUPS_IN_BATCH, Math.ceil((terms * u.length) / groupSize));
  const [input, output, across, within] = [
    element.size * stride,
    ...[stride, slabs, slabPoints].map((size) => groups * groupSize * size),
  ].map((doubles) => workspace.arena.allocate(doubles));
  const kernel = engine.kernel("interpolation", `${vectors}`, (k) => interpolationKernel(k, groupSize, vectors));
  const tasks = split([0, groups], GROUPS_IN_TASK).map(([first, end]): Task => {
    const from = (block: Block, size: number): Pointer => advance(block, first * groupSize * size);
    const args = [
      input,
      from(output, stride),
      from(across, slabs),
      from(within, slabPoints),
      end - first,
      slabs,
      slabPoints,
      stride * WORD,
    ];
    return [{ kernel, args, cost: ((end - first) * groupSize * element.size * stride) / workspace.lanes }];
  });
  const writeTerm = (term: number, radial: Float64Array | undefined, [, second, third]: Point): void => {
    const lane = term % groupSize;
    for (let i = 0; i < slabs; i++)
      across.values[(term - lane) * slabs + i * groupSize + lane] = radial ? radial[i] : 0;
    writeSlabWeights(element, second, third, within.values, (term - lane) * slabPoints + lane, groupSize);
  };

  try {
    const program = await workspace.program(tasks);
    columns.forEach((column, n) => {
      for (let p = 0; p < column.length; p++) input.values[p * stride + n] = column[p];
    });
    const rows = new Float64Array(u.length * width);
    for (const [first, end] of split([0, u.length], (groups * groupSize) / terms)) {
      for (let p = first; p < end; p++) {
        const logical: Point = [u[p], v[p], w[p]];
        const { near, far } = axisWeights(element.bases[0], u[p]);
        writeTerm(terms * (p - first), near, logical);
        if (terms > 1) writeTerm(terms * (p - first) + 1, far, beyondCentre(element, logical));
      }
      program.run();
      for (let term = 0; term < terms * (end - first); term++) {
        const row = (first + Math.floor(term / terms)) * width;
        for (let n = 0; n < width; n++) rows[row + n] += output.values[term * stride + n];
      }
    }
    return rows;
  } finally {
    workspace.release();
  }
}

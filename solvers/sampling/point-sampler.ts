// Expressions in the fields and their first derivatives, at many fixed points such as those of a sphere.

import type { Location } from "../../domains/domain.ts";
import { toSlab, withinSlab } from "../../domains/interpolation-weights.ts";
import { advance, type Block, SCRATCH } from "../../src/kernel/memory.ts";
import { chainCalls } from "../../src/parallel/row-calls.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { VolumeKernel } from "../stages/volume-kernel.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";

/** The sum over the ranks of rows that each of them fills in part. */
export function summedOverRanks({ grid: { communicator } }: Discretisation, own: Float64Array): Float64Array {
  const rows = communicator.size > 1 ? own.slice() : own;
  communicator.share(rows);
  return rows;
}

/** The first `count` columns of the listed rows. Adding 0 drops the sign of a zero, as a sum over ranks does. */
export function columnsOf(rows: Float64Array, stride: number, count: number, listed: Int32Array): Float64Array[] {
  const columns = new Float64Array(count * listed.length);
  for (let n = 0, at = 0; n < count; n++) {
    for (let p = 0; p < listed.length; p++) columns[at++] = rows[listed[p] * stride + n] + 0;
  }
  return Array.from({ length: count }, (_, n) => columns.subarray(n * listed.length, (n + 1) * listed.length));
}

/** The numbers of the points that share an element and, to round-off, their first coordinate. */
function slabsOf(locations: readonly Location[]): number[][] {
  const order = [...locations.keys()].sort(
    (a, b) => locations[a].element - locations[b].element || locations[a].logical[0] - locations[b].logical[0],
  );
  const slabs: number[][] = [];
  let first: Location | undefined;
  for (const n of order) {
    const { element, logical } = locations[n];
    if (first?.element !== element || logical[0] - first.logical[0] > 1e-13) {
      first = locations[n];
      slabs.push([]);
    }
    slabs[slabs.length - 1].push(n);
  }
  return slabs;
}

export class PointSampler {
  /** The expressions are evaluated on the elements that hold points, and then interpolated: they must be smooth there. */
  static async create(
    space: Discretisation,
    name: string,
    values: readonly Expr[],
    locations: readonly Location[],
  ): Promise<PointSampler> {
    const { grid, workspace } = space;
    const elements = [...new Set(locations.map(({ element }) => element))];
    const kernel = await VolumeKernel.create(space, name, { values, elements });
    const { stride } = kernel;
    const firstRow = (index: number): number =>
      grid.local.reduce(
        (rows, local) => rows + (local.index < index && elements.includes(local.index) ? local.element.size : 0),
        0,
      );
    const rows = workspace.arena.allocate(locations.length * stride);
    const rowOf = new Int32Array(locations.length);
    let next = 0;
    const tasks = slabsOf(locations).flatMap((points) => {
      const output = advance(rows, next * stride);
      for (const point of points) rowOf[point] = next++;
      const local = grid.find(locations[points[0]].element);
      if (!local) return [];
      const logical = points.map((point) => locations[point].logical);
      const chain = [toSlab(local.element, logical[0][0]), withinSlab(local.element, logical)];
      const input = advance(kernel.output, firstRow(local.index) * stride);
      return [chainCalls(workspace, chain, { input, output, scratch: SCRATCH, stride })];
    });
    return new PointSampler(space, kernel, await workspace.program(tasks), rows, rowOf, values.length);
  }

  private constructor(
    private readonly space: Discretisation,
    private readonly kernel: VolumeKernel,
    private readonly program: Program,
    private readonly rows: Block,
    private readonly rowOf: Int32Array,
    private readonly count: number,
  ) {}

  /** Each expression's values at the points, on every rank. */
  sample(snapshot: Snapshot): Float64Array[] {
    this.kernel.run(snapshot);
    this.program.run();
    const rows = summedOverRanks(this.space, this.rows.values);
    return columnsOf(rows, this.kernel.stride, this.count, this.rowOf);
  }
}

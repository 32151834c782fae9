// Expressions in the fields and their first derivatives, at many fixed points such as those of a sphere.

import type { Location } from "../../domains/domain.ts";
import { directWeights, forEitherParity, toSlab, withinSlab } from "../../domains/interpolation-weights.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { pointAt } from "../../domains/vectors.ts";
import { advance, type Block, SCRATCH } from "../../src/kernel/memory.ts";
import { chainCalls } from "../../src/parallel/row-calls.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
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
  /**
   * The `tensors` are evaluated on the elements that hold points, and then interpolated: they must be smooth there, and
   * have the mesh's symmetry. `layout` declares their indices.
   */
  static async create(
    space: Discretisation,
    name: string,
    { tensors, layout }: { tensors: Fields; layout: Fields },
    positions: Positions,
  ): Promise<PointSampler> {
    const { grid, workspace } = space;
    const values = flatten(tensors, layout);
    const locations = Array.from(positions[0], (_, p) => grid.domain.locate(pointAt(positions, p)) as Location);
    const symmetric = new SymmetricFields(space.symmetric.symmetry, Object.values(layout));
    const elements = [...new Set(locations.map(({ element }) => element))];
    const kernel = await VolumeKernel.create(space, name, { values, elements });
    const { stride } = kernel;
    const parities = symmetric.parities(flatten(layout), stride);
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
      const chain = forEitherParity(local.element, (seen) =>
        grid.domain.lattice?.differences
          ? [directWeights(seen, logical)]
          : [toSlab(seen, logical[0][0]), withinSlab(seen, logical)],
      );
      const input = advance(kernel.output, firstRow(local.index) * stride);
      return [chainCalls(workspace, chain, { input, output, scratch: SCRATCH, stride, parities })];
    });
    const unfold = symmetric.unfolder(flatten(layout));
    const columnsIn = (all: Float64Array): Float64Array[] =>
      unfold(columnsOf(all, stride, values.length, rowOf), positions);
    return new PointSampler(space, kernel, await workspace.program(tasks), rows, columnsIn);
  }

  private constructor(
    private readonly space: Discretisation,
    private readonly kernel: VolumeKernel,
    private readonly program: Program,
    private readonly rows: Block,
    private readonly columnsIn: (rows: Float64Array) => Float64Array[],
  ) {}

  /** Each component's values at the points, which must be in the domain, on every rank. */
  sample(snapshot: Snapshot): Float64Array[] {
    this.kernel.run(snapshot);
    this.program.run();
    return this.columnsIn(summedOverRanks(this.space, this.rows.values));
  }
}

// The fields at points that move along rays, as those of a surface do while it is searched for. The costly part of
// the interpolation, across an element's first axis, is then done once for each ray.

import type { Location } from "../../domains/domain.ts";
import { axisWeights, beyondCentre, seenWithParity, withinSlab } from "../../domains/interpolation-weights.ts";
import { locationsOf } from "../../domains/moved.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { advance } from "../../src/kernel/memory.ts";
import { Multiplier } from "../../src/parallel/multiplier.ts";
import type { Parities } from "../../src/parallel/parity-forms.ts";
import { split } from "../../src/parallel/row-calls.ts";
import { ofParity } from "../../src/spectral/operators.ts";
import { RowBuilder } from "../../src/spectral/sparse.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { columnsOf, summedOverRanks } from "./point-sampler.ts";

/** Coordinates that differ by less than this differ by round-off. */
const SAME_RAY = 2 ** -42;
/** The most weights in one matrix. */
const MOST_WEIGHTS = 2 ** 16;

/** Where a ray's rows are among the lines: the first, the step to the next, and that to those beyond a ball's centre. */
interface Ray {
  readonly location: Location;
  readonly rows?: { readonly first: number; readonly step: number; readonly beyond: number };
}

const onRay = ({ location: a }: Ray, b: Location): boolean =>
  a.element === b.element && Math.abs(a.logical[1] - b.logical[1]) + Math.abs(a.logical[2] - b.logical[2]) < SAME_RAY;

/** Interpolates all the fields as if they had one parity. */
class RayInterpolator {
  /** The snapshot and the rays whose lines are at hand, and how many rows those take. */
  private known: { snapshot: Snapshot; rays: readonly Ray[]; rows: number } | undefined;

  constructor(
    private readonly space: Discretisation,
    private readonly multiplier: Multiplier,
    private readonly parity: number,
    private readonly columns: number,
  ) {}

  columnsAt(snapshot: Snapshot, locations: readonly Location[]): Float64Array[] {
    const { grid, workspace } = this.space;
    const stride = workspace.stride(this.columns);
    const { rays, rows: count } = this.traced(snapshot, locations);
    const along = new RowBuilder(count);
    locations.forEach(({ element, logical }, p) => {
      const { rows } = rays[p];
      if (rows) {
        const { near, far } = axisWeights(ofParity(grid.domain.elements[element].bases[0], this.parity), logical[0]);
        for (let i = 0; i < near.length; i++) {
          along.add(rows.first + i * rows.step, near[i]);
          if (far) along.add(rows.first + i * rows.step + rows.beyond, far[i]);
        }
      }
      along.endRow();
    });
    const { multiplier } = this;
    const points = multiplier.block("points", locations.length * stride);
    multiplier.by(along.finish(), stride)(multiplier.block("lines", count * stride), points);
    const rows = summedOverRanks(this.space, points.values.subarray(0, locations.length * stride));
    return columnsOf(
      rows,
      stride,
      this.columns,
      new Int32Array(locations.length).map((_, p) => p),
    );
  }

  /** Interpolates to each ray in each slab of its element, unless these are the rays of the last call. */
  private traced(snapshot: Snapshot, locations: readonly Location[]): { rays: readonly Ray[]; rows: number } {
    const { known, multiplier } = this;
    const alike = known?.snapshot === snapshot && known.rays.length === locations.length;
    if (alike && known.rays.every((ray, p) => onRay(ray, locations[p]))) return known;

    const { grid, workspace } = this.space;
    const stride = workspace.stride(this.columns);
    const rays: Ray[] = locations.map((location) => ({ location }));
    let rows = 0;
    const batches = grid.local.flatMap(({ index, element, row }) => {
      const own = [...locations.keys()].filter((p) => locations[p].element === index);
      const [layers, rings, around] = element.shape;
      return split([0, own.length], Math.ceil(MOST_WEIGHTS / (rings * around))).map((range) => {
        const [listed, first] = [own.slice(...range), rows];
        const points = listed.map((p) => locations[p].logical);
        // In a ball the ray goes on through the centre.
        if (element.topology === "ball") points.push(...points.map((point) => beyondCentre(element, point)));
        listed.forEach((p, n) => {
          rays[p] = { location: locations[p], rows: { first: first + n, step: points.length, beyond: listed.length } };
        });
        rows += layers * points.length;
        return { element, row, first, points };
      });
    });
    const lines = multiplier.block("lines", rows * stride);
    for (const { element, row, first, points } of batches) {
      const matrix = withinSlab(seenWithParity(element, this.parity), points);
      const interpolate = multiplier.by(matrix, stride);
      for (let i = 0; i < element.shape[0]; i++) {
        const slab = advance(snapshot.state, (row + i * matrix.columns) * stride);
        interpolate(slab, advance(lines, (first + i * matrix.rows) * stride));
      }
    }
    this.known = { snapshot, rays, rows };
    return this.known;
  }
}

export class RaySampler {
  /** The arrays to be sampled hold the variables of `layout`, which are the fields unless given. */
  static async create(space: Discretisation, layout = space.fields): Promise<RaySampler> {
    const variables = flatten(layout);
    const stride = space.workspace.stride(variables.length);
    const symmetric = new SymmetricFields(space.symmetric.symmetry, Object.values(layout));
    const parities = symmetric.parities(variables, stride);
    const interpolators = (parities?.includes(-1) ? [1, -1] : [1]).map(
      async (parity) =>
        new RayInterpolator(space, await Multiplier.create(space.workspace, stride), parity, variables.length),
    );
    return new RaySampler(space, parities, await Promise.all(interpolators), symmetric.unfolder(variables));
  }

  private constructor(
    private readonly space: Discretisation,
    private readonly parities: Parities,
    private readonly interpolators: readonly RayInterpolator[],
    private readonly unfold: ReturnType<SymmetricFields["unfolder"]>,
  ) {}

  /** Every field at the points, on every rank; undefined if a point is outside the domain. A snapshot must not change. */
  sample(snapshot: Snapshot, positions: Positions): Float64Array[] | undefined {
    const { parities } = this;
    const locations = locationsOf(this.space.domainAt(snapshot.time), positions);
    if (!locations) return undefined;
    const [even, odd] = this.interpolators.map((each) => each.columnsAt(snapshot, locations));
    return this.unfold(
      even.map((column, n) => (parities?.[n] === -1 ? odd[n] : column)),
      positions,
    );
  }
}

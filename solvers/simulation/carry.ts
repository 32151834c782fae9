// Carries fields from one mesh to any other that it covers, by spectral interpolation.

import type { Domain, Element, Location, Point } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import { tensorGrid } from "../../domains/element.ts";
import { parityInterpolator } from "../../domains/interpolation.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { length, minus, triple } from "../../domains/vectors.ts";
import { InputError } from "../../src/errors.ts";
import { onEveryRank } from "../../src/parallel/communicator.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { type ElementValues, toColumns } from "../storage/gather.ts";
import type { Grid, LocalElement } from "../storage/grid.ts";

/** Fields on a mesh, wherever they are kept: in the memory of several processes, or in a file. */
export interface MeshFields {
  readonly mesh: Domain;
  /** The wanted elements' fields, point after point. Every rank must ask, and go through to the end. */
  rowsOf(wanted: (element: number) => boolean): Iterable<ElementValues>;
}

/** Where an element's values go: `stride` doubles from one point to the next. */
export interface Destination {
  readonly values: Float64Array;
  readonly stride: number;
}

/** The points of a new element that lie in one old element. */
interface Overlap {
  readonly target: LocalElement;
  readonly source: number;
  /** Their numbers in the new element. All of them, in order, if omitted. */
  readonly points?: readonly number[];
  /** Their coordinates in the old element. Omitted if they are its own points. */
  readonly logical?: Positions;
}

/** Logical coordinates that lie within every kind of element, and on no line of symmetry. */
const MARKS: Positions = [
  Float64Array.of(0.5, 0.13, 0.91),
  Float64Array.of(0.5, 0.87, 0.29),
  Float64Array.of(0.5, 0.37, 0.71),
];

const marksOf = (element: Element): Point[] => {
  const { positions } = element.geometryAt(MARKS);
  return triple((n) => triple((i) => positions[i][n]));
};

/** Whether two elements have the same map from logical coordinates, whatever their resolutions. */
function coincide(a: Element, b: Element): boolean {
  if (a.topology !== b.topology || a.symmetry !== b.symmetry) return false;
  const theirs = marksOf(b);
  return marksOf(a).every((mark, n) => length(minus(mark, theirs[n])) <= 1e-14 * length(mark));
}

function overlapsOf(target: LocalElement, from: Domain, grid: Grid): Overlap[] {
  const { element } = target;
  const home = from.locate(marksOf(element)[0])?.element;
  if (home !== undefined && coincide(from.elements[home], element)) {
    const sameGrid = from.elements[home].bases.every((basis, axis) => basis === element.bases[axis]);
    return [
      { target, source: home, logical: sameGrid ? undefined : tensorGrid(element.bases.map(({ nodes }) => nodes)) },
    ];
  }
  // A point on an old face is taken from the side on which the new element mostly lies.
  const locate = (point: Point): Location | undefined => {
    const logical = home === undefined ? undefined : from.elements[home].locate(point);
    return logical ? { element: home as number, logical } : from.locate(point);
  };
  const [x, y, z] = element.geometry().positions;
  const found = new Map<number, { points: number[]; logical: Point[] }>();
  for (let p = 0; p < element.size; p++) {
    const location = locate([x[p], y[p], z[p]]);
    if (!location) {
      const place = grid.describe(element, p);
      throw new InputError(`must lie within the region on which the fields are known, but reaches ${place}`, "domain");
    }
    const share = found.get(location.element) ?? { points: [], logical: [] };
    found.set(location.element, share);
    share.points.push(p);
    share.logical.push(location.logical);
  }
  return [...found].map(([source, { points, logical }]) => ({
    target,
    source,
    points,
    logical: triple((axis) => Float64Array.from(logical, (xi) => xi[axis])),
  }));
}

/** Every point has an image in a periodic mesh, but fields stay smooth on a new one only if they have its periods. */
function checkPeriods(from: Domain, to: Domain): void {
  to.periods?.forEach((period, axis) => {
    const before = from.periods?.[axis] ?? Number.POSITIVE_INFINITY;
    const repeats = period / before;
    const kept = period === Number.POSITIVE_INFINITY || before === 0;
    if (kept || (repeats > 0.5 && Math.abs(repeats - Math.round(repeats)) < 1e-12)) return;
    const assumed = period ? `repeat after ${period}` : "are constant";
    throw new InputError(
      `assumes that the fields ${assumed} along ${"xyz"[axis]}, and those so far need not`,
      "domain",
    );
  });
}

function checkSymmetry(from: Domain, to: Domain): void {
  const [before, after] = [from, to].map(symmetryOf);
  if (!after || after === before || (after === "axial" && before === "spherical")) return;
  throw new InputError(`assumes ${after} symmetry, which the fields so far need not have`, "domain.symmetry");
}

export class Carrier {
  /** By the number of the old element. */
  private readonly overlaps = new Map<number, Overlap[]>();

  /** Throws an InputError, on every rank, if a point of the grid lies outside the old mesh. */
  constructor(
    private readonly from: Domain,
    private readonly grid: Grid,
  ) {
    checkPeriods(from, grid.domain);
    checkSymmetry(from, grid.domain);
    const all = onEveryRank(grid.communicator, () => grid.local.flatMap((target) => overlapsOf(target, from, grid)));
    for (const overlap of all)
      this.overlaps.set(overlap.source, [...(this.overlaps.get(overlap.source) ?? []), overlap]);
  }

  /** Whether every element has just the points of the old one with its number, so that nothing is interpolated. */
  get changesNothing(): boolean {
    const changes = [...this.overlaps.values()]
      .flat()
      .filter((each) => each.logical || each.source !== each.target.index);
    const count = Float64Array.of(changes.length);
    this.grid.communicator.share(count);
    return count[0] === 0 && this.from.elements.length === this.grid.domain.elements.length;
  }

  /** Every rank takes part. `layout` has the variables that the fields' columns hold. */
  carry(fields: MeshFields, layout: Fields, destinationOf: (target: LocalElement) => Destination): void {
    const variables = flatten(layout);
    const symmetric = new SymmetricFields(symmetryOf(this.from), Object.values(layout));
    const unfold = symmetric.symmetry === symmetryOf(this.grid.domain) ? undefined : symmetric.unfolder(variables);
    for (const [source, rows] of fields.rowsOf((element) => this.overlaps.has(element))) {
      const width = variables.length;
      let known: Float64Array[] | undefined;
      for (const { target, points, logical } of this.overlaps.get(source) as Overlap[]) {
        const { values, stride } = destinationOf(target);
        if (!logical && !unfold) {
          for (let p = 0; p < target.element.size; p++)
            values.set(rows.subarray(p * width, (p + 1) * width), p * stride);
          continue;
        }
        known ??= toColumns(rows, width);
        const columns = known;
        const interpolate = logical && parityInterpolator(this.from.elements[source], logical);
        const found = interpolate
          ? columns.map((column, n) => interpolate(column, symmetric.parity(variables[n])))
          : columns;
        const positions = (): Positions => {
          const all = target.element.geometry().positions;
          return points ? triple((i) => Float64Array.from(points, (p) => all[i][p])) : all;
        };
        const carried = unfold ? unfold(found, positions()) : found;
        carried.forEach((column, n) => {
          for (let k = 0; k < column.length; k++) values[(points ? points[k] : k) * stride + n] = column[k];
        });
      }
    }
  }
}

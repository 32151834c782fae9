// Values of fields between the grid points.

import { memoized } from "../src/spectral/memo.ts";
import { ofParity } from "../src/spectral/operators.ts";
import type { Positions } from "../src/tensor/expression.ts";
import type { Domain, Element, Location, Point } from "./domain.ts";
import { tensorGrid } from "./element.ts";
import type { AxisWeights } from "./interpolation-weights.ts";
import { axisWeights, oppositePoints } from "./interpolation-weights.ts";
import { triple } from "./vectors.ts";

/** Logical coordinates this close differ by round-off only, and share their weights. */
const SAME = 1e-14;

/** Points that have the same coordinate along an axis, split further by the next axis. */
interface Group {
  readonly weights: AxisWeights;
  readonly points: readonly number[];
  readonly groups: readonly Group[];
}

function grouped(
  along: readonly ((xi: number) => AxisWeights)[],
  logical: Positions,
  points: number[],
  axis: number,
): Group[] {
  if (axis === 3) return [];
  const xi = logical[axis];
  points.sort((a, b) => xi[a] - xi[b]);
  const groups: Group[] = [];
  for (let first = 0, end = 1; first < points.length; first = end++) {
    while (end < points.length && xi[points[end]] - xi[points[first]] <= SAME) end++;
    const members = points.slice(first, end);
    const weights = along[axis](xi[members[members.length >> 1]]);
    groups.push({ weights, points: members, groups: grouped(along, logical, members, axis + 1) });
  }
  return groups;
}

/** to = Σ_i weights[i] × (slice i of from), for slices as long as `to`. */
function contract(to: Float64Array, from: Float64Array, weights: Float64Array): void {
  const count = weights.length;
  const size = to.length;
  to.fill(0);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const a = weights[i];
    const b = weights[i + 1];
    const c = weights[i + 2];
    const d = weights[i + 3];
    for (let p = 0, q = i * size; p < size; p++, q++) {
      to[p] += a * from[q] + b * from[q + size] + c * from[q + 2 * size] + d * from[q + 3 * size];
    }
  }
  for (; i < count; i++) {
    const a = weights[i];
    for (let p = 0, q = i * size; p < size; p++, q++) to[p] += a * from[q];
  }
}

/**
 * Prepares to interpolate any number of an element's fields to these logical coordinates. The sums go axis by axis, and
 * points with a coordinate in common share them, so points on a sphere or a grid cost far less than scattered ones.
 */
export function elementInterpolator(
  element: Element,
  logical: Positions,
  parity = 1,
): (field: Float64Array) => Float64Array {
  const { bases, shape, size } = element;
  const count = logical[0].length;
  // The same coordinates recur in many groups.
  const along = bases.map((basis) => memoized((xi: number) => axisWeights(ofParity(basis, parity), xi)));
  const tree = grouped(along, logical, [...logical[0].keys()], 0);
  const partials = [shape[1] * shape[2], shape[2], 1].map((length) => new Float64Array(length));
  const farSide = partials.map((partial) => partial.slice());
  return (field) => {
    if (field.length !== size) throw new RangeError(`${element.name} has ${size} points, not ${field.length}`);
    const result = new Float64Array(count);
    const descend = (groups: readonly Group[], values: Float64Array, axis: number): void => {
      const partial = partials[axis];
      for (const { weights, points, groups: next } of groups) {
        contract(partial, values, weights.near);
        if (weights.far) {
          const far = farSide[axis];
          const opposite = oppositePoints(element, axis);
          contract(far, values, weights.far);
          for (let p = 0; p < partial.length; p++) partial[p] += far[opposite[p]];
        }
        if (axis < 2) descend(next, partial, axis + 1);
        else for (const point of points) result[point] = partial[0];
      }
    };
    descend(tree, field, 0);
    return result;
  };
}

/** The same for fields of either parity. */
export function parityInterpolator(
  element: Element,
  logical: Positions,
): (field: Float64Array, parity: number) => Float64Array {
  const forParity = memoized((parity: number) => elementInterpolator(element, logical, parity));
  return (field, parity) => forParity(parity)(field);
}

/** A field of one element, at the points of the same element with another resolution or basis. */
export const resampler = (from: Element, to: Element, parity = 1): ((field: Float64Array) => Float64Array) =>
  elementInterpolator(from, tensorGrid(to.bases.map((basis) => basis.nodes)), parity);

export interface DomainInterpolator {
  /** The numbers of the points that are outside the domain. Their values are NaN. */
  readonly outside: readonly number[];
  /** The elements that contain points; no others are asked for their values. */
  readonly elements: readonly number[];
  /** With a symmetry the values are those at the points' representatives: see `SymmetricFields.unfolded`. */
  interpolate(field: (element: number) => Float64Array, parity?: number): Float64Array;
}

/** The numbers of the points that lie in one element, and their logical coordinates there. */
export interface PointsInElement {
  readonly element: number;
  readonly points: readonly number[];
  readonly logical: Positions;
}

/** A point this far from a face can be in no other element. */
const CLEAR_OF_FACES = 1 - 1e-8;

/** Sorts points by the elements that hold them. Neighbours in the list are often in one element, so that is tried first. */
export function locateAll(domain: Domain, [x, y, z]: Positions): { inside: PointsInElement[]; outside: number[] } {
  if (domain.moved) return locateAll(domain.moved.from, domain.moved.toGrid([x, y, z]));
  const outside: number[] = [];
  const found = new Map<number, { points: number[]; logical: number[][] }>();
  let latest = 0;
  const inLatest = (point: Point): Location | undefined => {
    const element = domain.elements[latest];
    const logical = element.locate(point);
    const clear = logical && element.faces.every(({ axis, side }) => side * logical[axis] < CLEAR_OF_FACES);
    return clear ? { element: latest, logical } : undefined;
  };
  for (let p = 0; p < x.length; p++) {
    const point: Point = [x[p], y[p], z[p]];
    const location = inLatest(point) ?? domain.locate(point);
    if (!location) {
      outside.push(p);
      continue;
    }
    latest = location.element;
    const share = found.get(latest) ?? { points: [], logical: [[], [], []] };
    found.set(latest, share);
    share.points.push(p);
    for (let axis = 0; axis < 3; axis++) share.logical[axis].push(location.logical[axis]);
  }
  const inside = [...found].map(([element, { points, logical }]) => ({
    element,
    points,
    logical: triple((axis) => Float64Array.from(logical[axis])),
  }));
  return { inside, outside };
}

/** Prepares to interpolate any number of fields to these Cartesian positions. */
export function domainInterpolator(domain: Domain, positions: Positions): DomainInterpolator {
  const { inside, outside } = locateAll(domain, positions);
  const parts = inside.map(({ element, points, logical }) => ({
    element,
    points,
    interpolate: parityInterpolator(domain.elements[element], logical),
  }));
  return {
    outside,
    elements: inside.map(({ element }) => element),
    interpolate(field, parity = 1) {
      const result = new Float64Array(positions[0].length).fill(Number.NaN);
      for (const { element, points, interpolate } of parts) {
        const values = interpolate(field(element), parity);
        for (let k = 0; k < points.length; k++) result[points[k]] = values[k];
      }
      return result;
    },
  };
}

// Where the points of one run's grid lie in another's.

import type { Domain, Element, Point } from "../../domains/domain.ts";
import { tensorGrid } from "../../domains/element.ts";
import { parityInterpolator } from "../../domains/interpolation.ts";
import { triple } from "../../domains/vectors.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import { radiiOf, reachesWithin, SAME_RADIUS } from "../formats/fields.ts";

/** A domain, and the numbers of the elements whose fields are stored. */
export interface Region {
  readonly domain: Domain;
  readonly stored: readonly number[];
}

/** Some points of an element, all in one element of the other grid. */
export interface Patch {
  readonly element: number;
  readonly points: readonly number[];
  readonly positions: Positions;
  readonly weights: Float64Array;
  readonly other: number;
  /** With a symmetry, to the representatives of the points. */
  interpolate(field: Float64Array, parity: number): Float64Array;
}

/** Fields jump between elements by the truncation error, so a point on a face is looked for from this far inside. */
const INSIDE = 1e-7;

const pick = (values: Float64Array, points: readonly number[]): Float64Array =>
  Float64Array.from(points, (p) => values[p]);

function samePoints(a: Element, b: Element): boolean {
  if (a.shape.join() !== b.shape.join() || a.symmetry !== b.symmetry) return false;
  const [p, q] = [a, b].map((element) => element.geometry().positions);
  return p.every((values, i) => values.every((x, n) => x === q[i][n]));
}

function located(element: Element, points: readonly number[], { domain, stored }: Region) {
  const nodes = element.bases.map((basis, axis) =>
    element.faces.some((face) => face.axis === axis) ? basis.nodes.map((ξ) => ξ * (1 - INSIDE)) : basis.nodes,
  );
  const [exact, inside] = [element.geometry(), element.geometryAt(tensorGrid(nodes))].map(
    ({ positions }) =>
      (p: number): Point =>
        triple((i) => positions[i][p]),
  );
  const found = new Map<number, { points: number[]; logical: Point[] }>();
  for (const p of points) {
    const other = domain.locate(inside(p))?.element;
    const logical = other !== undefined && stored.includes(other) && domain.elements[other].locate(exact(p));
    if (!logical) continue;
    const share = found.get(other) ?? { points: [], logical: [] };
    found.set(other, share);
    share.points.push(p);
    share.logical.push(logical);
  }
  return [...found].map(([other, { points, logical }]) => {
    const coordinates = triple((axis) => Float64Array.from(logical, (ξ) => ξ[axis]));
    return { other, points, interpolate: parityInterpolator(domain.elements[other], coordinates) };
  });
}

/** The points of `own`, out to the radius `within`, that are in `other`; and what fraction of its points those are. */
export function overlap(own: Region, other: Region, within: number): { patches: Patch[]; fraction: number } {
  let candidates = 0;
  const patches = own.stored.flatMap((index) => {
    const element = own.domain.elements[index];
    if (!reachesWithin(element, within)) return [];
    const radii = radiiOf(element);
    const wanted = [...radii.keys()].filter((p) => radii[p] <= within * (1 + SAME_RADIUS));
    candidates += wanted.length;
    const twin = other.stored.includes(index) && samePoints(element, other.domain.elements[index]);
    const parts = twin
      ? [{ other: index, points: wanted, interpolate: (field: Float64Array) => pick(field, wanted) }]
      : located(element, wanted, other);
    const { positions, weights } = element.geometry();
    return parts.map((part) => {
      // A region that reaches infinity has no volume to average over.
      const endless = element.tags.atInfinity && part.points.includes(element.size - 1);
      return {
        ...part,
        element: index,
        positions: triple((i) => pick(positions[i], part.points)),
        weights: pick(weights, part.points).map((weight) => (endless ? 0 : weight)),
      };
    });
  });
  return { patches, fraction: patches.reduce((count, { points }) => count + points.length, 0) / (candidates || 1) };
}

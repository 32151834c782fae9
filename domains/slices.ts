// Where a plane cuts the elements, as a grid of points in each.

import { scale, vector } from "../src/spectral/dense.ts";
import { isMeridian } from "../src/spectral/lines.ts";
import type { Positions } from "../src/tensor/expression.ts";
import { CARTESIAN } from "./block.ts";
import type { Domain, Element, Point } from "./domain.ts";
import { tensorGrid } from "./element.ts";
import { MIRRORED_DIRECTIONS } from "./symmetry.ts";
import { angles, cross, dot, minus, plus, scaled, triple } from "./vectors.ts";

export interface Plane {
  readonly origin: Point;
  /** Orthonormal directions within it. */
  readonly axes: readonly [Point, Point];
}

export interface Patch {
  readonly element: number;
  /** Rows and columns of points. A direction along which nothing varies has one. */
  readonly shape: readonly [number, number];
  /** Whether the rows are whole circles, so that the first and last column are no edge. */
  readonly closed: boolean;
  readonly logical: Positions;
  /** The points' coordinates along the plane's axes. */
  readonly coordinates: readonly Float64Array[];
  /** Whether it is the mirror image of the part of the element that `logical` gives. */
  readonly mirrored?: boolean;
}

const pointAt = (element: Element, logical: Point): Point => {
  const { positions } = element.geometryAt(triple((axis) => Float64Array.of(logical[axis])));
  return triple((i) => positions[i][0]);
};

/** Up to two planes through the middle of a domain, along its own axes: xy and xz, or those that hold two holes. */
export function middlePlanes({ elements }: Domain): Plane[] {
  const [{ center: origin, shape, symmetry }] = elements;
  const [x, y, z] = CARTESIAN;
  if (symmetry === "axial") return [{ origin, axes: [x, z] }];
  if (symmetry === "spherical") return [{ origin, axes: [x, y] }];
  const { directions } = elements.find(({ topology }) => topology === "brick") ?? elements[0];
  const [first, second, third] = [0, 1, 2].sort((a, b) => Number(shape[b] > 1) - Number(shape[a] > 1));
  const others = shape[third] > 1 ? [second, third] : [second];
  const forwards = (axis: Point): Point => scaled(Math.max(...axis) >= -Math.min(...axis) ? 1 : -1, axis);
  return others.map((other) => ({ origin, axes: [forwards(directions[first]), forwards(directions[other])] }));
}

const spaced = (count: number, from: number, to: number): Float64Array =>
  vector(count, (n) => (count > 1 ? from + ((to - from) * n) / (count - 1) : 0));

type Cut = Pick<Patch, "shape" | "closed" | "logical">;

function throughSpheres(element: Element, [u, v]: Plane["axes"], fineness: number): Cut {
  const shape = [Math.ceil(fineness * element.shape[0]) + 1, 12 * Math.ceil(4 * fineness) + 1] as const;
  const radii = spaced(shape[0], element.topology === "ball" ? 0 : -1, 1);
  const [radius, turn] = tensorGrid([radii, spaced(shape[1], 0, 2 * Math.PI), Float64Array.of(0)]);
  const directions = Array.from(turn, (angle) => angles(plus(scaled(Math.cos(angle), u), scaled(Math.sin(angle), v))));
  // A meridian's basis goes on through the pole, to negative θ.
  const onGrid = directions.map(([θ, φ]) => (isMeridian(element.shape) ? [θ * Math.sign(Math.cos(φ)), 0] : [θ, φ]));
  const [theta, phi] = [0, 1].map((k) => Float64Array.from(onGrid, (pair) => pair[k]));
  return { shape, closed: true, logical: [radius, theta, phi] };
}

/** The surface of one logical coordinate that lies in the plane. Of two elements that meet there, the upper has it. */
function throughBrick(element: Element, height: (point: Point) => number, fineness: number): Cut | undefined {
  const heightAt = (axis: number, xi: number, across: number): number =>
    height(
      pointAt(
        element,
        triple((other) => (other === axis ? xi : across)),
      ),
    );
  for (const axis of [0, 1, 2]) {
    const ends = [-1, 1].map((xi) => heightAt(axis, xi, 0));
    const slack = 1e-9 * Math.abs(ends[1] - ends[0]);
    if (!(Math.min(...ends) <= slack && Math.max(...ends) > 1e3 * slack)) continue;
    const xi = [-1, 0, 1].find((at) => [-0.9, 0.7].every((across) => Math.abs(heightAt(axis, at, across)) <= slack));
    if (xi === undefined) continue;
    const counts = element.shape.map((size) => (size > 1 ? Math.ceil(fineness * Math.max(size, 8)) + 1 : 1));
    const lists = counts.map((count, other) => (other === axis ? Float64Array.of(xi) : spaced(count, -1, 1)));
    const [rows, columns] = counts.toSpliced(axis, 1);
    return { shape: [rows, columns], closed: false, logical: tensorGrid(lists) };
  }
  return undefined;
}

/** Past about this many points in a slice, they are spread more thinly. */
const ENOUGH_POINTS = 8000;

/** The patches of one of the `middlePlanes`. A layer that reaches infinity is left out. */
export function patchesIn({ elements }: Domain, { origin, axes }: Plane): Patch[] {
  const normal = cross(...axes);
  const height = (point: Point): number => dot(minus(point, origin), normal);
  const cut = (element: Element, fineness: number): Cut | undefined => {
    if (element.tags.atInfinity) return undefined;
    if (element.topology === "brick") return throughBrick(element, height, fineness);
    const { center } = element;
    const outside = pointAt(element, [1, 0.5, 0.5]);
    const centred = Math.abs(height(center)) <= 1e-9 * Math.hypot(...minus(outside, center));
    return centred ? throughSpheres(element, axes, fineness) : undefined;
  };
  const crossed = elements.flatMap((element, index) => {
    const shape = cut(element, 1)?.shape;
    return shape ? [{ index, points: shape[0] * shape[1], isLine: shape.includes(1) }] : [];
  });
  const points = crossed.reduce((sum, each) => sum + each.points, 0);
  const fineness = Math.max(0.25, Math.min(crossed[0]?.isLine ? 8 : 3, Math.sqrt(ENOUGH_POINTS / points)));
  return crossed.flatMap(({ index }): Patch[] => {
    const patch = cut(elements[index], fineness) as Cut;
    const [x, y, z] = elements[index].geometryAt(patch.logical).positions;
    const coordinates = axes.map((axis) => x.map((_, p) => dot([x[p], y[p], z[p]], axis)));
    const own = { ...patch, element: index, coordinates };
    const { symmetry, topology } = elements[index];
    const reversed = axes.map((axis) => symmetry && MIRRORED_DIRECTIONS[symmetry].some((i) => axis[i - 1]));
    if (topology !== "brick" || !reversed.some(Boolean)) return [own];
    const image = coordinates.map((values, k) => (reversed[k] ? scale(values, -1) : values));
    return [own, { ...own, coordinates: image, mirrored: true }];
  });
}

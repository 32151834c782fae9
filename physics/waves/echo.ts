// When a wave that a boundary has reflected can first reach an extraction sphere.
import type { Domain, Point } from "../../domains/domain.ts";
import { length, minus, plus, scaled, triple } from "../../domains/vectors.ts";
import { total, vector } from "../../src/spectral/dense.ts";
import { gaussLegendre } from "../../src/spectral/polynomials.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { SphereRecord } from "./regge-wheeler-zerilli.ts";
import type { Waveform } from "./waveforms.ts";

/** A wave has arrived where it has reached this fraction of its peak. */
export const ARRIVED = 0.01;

/** A straight line from the centre of the spheres to a boundary. */
export interface Ray {
  readonly center: Point;
  /** A unit vector. */
  readonly direction: Point;
  readonly length: number;
}

export function rayTo(center: Point, end: Point): Ray {
  const offset = minus(end, center);
  return { center, direction: scaled(1 / length(offset), offset), length: length(offset) };
}

const pointOn = ({ center, direction }: Ray, distance: number): Point => plus(center, scaled(distance, direction));

const positionsOf = (points: readonly Point[]): Positions =>
  triple((axis) => Float64Array.from(points, (point) => point[axis]));

/** The ray to the nearest point of a boundary. Undefined if the domain has no such boundary, or has it at infinity. */
export function nearestOn({ elements }: Domain, boundary: string, center: Point): Ray | undefined {
  let nearest: Ray | undefined;
  for (const element of elements) {
    for (const face of element.faces.filter((each) => each.boundary === boundary)) {
      const { positions } = element.geometry();
      for (const p of face.points) {
        const point = triple((axis) => positions[axis][p]);
        const ray = rayTo(center, point);
        if (ray.length < (nearest?.length ?? Number.POSITIVE_INFINITY)) nearest = ray;
      }
    }
  }
  return nearest;
}

/**
 * The coordinate time that light takes along a ray, from one distance to another, in the metric at `time`. Its speed c
 * solves g_tt + 2 g_tn c + g_nn c² = 0. The time is infinite if light cannot go that way, as out of a horizon.
 */
export function lightTime(metric: Tensor, time: number, ray: Ray, from: number, to: number): number {
  const { nodes, weights } = gaussLegendre(48);
  const half = (to - from) / 2;
  const positions = positionsOf(Array.from(nodes, (node) => pointOn(ray, from + half * (1 + node))));
  const components = Array.from({ length: 16 }, (_, k) => metric.at(k >> 2, k & 3));
  const g = evaluate(components, { positions, time });
  const n = scaled(to < from ? -1 : 1, ray.direction);
  return total(nodes.length, (p) => {
    const gtn = total(3, (i) => g[i + 1][p] * n[i]);
    const gnn = total(3, (i) => total(3, (j) => g[4 * (i + 1) + j + 1][p] * n[i] * n[j]));
    const speed = (Math.sqrt(gtn ** 2 - g[0][p] * gnn) - gtn) / gnn;
    // The ray may cross a hole, where there is no metric.
    return (Math.abs(half) * weights[p]) / (Number.isNaN(speed) ? 1 : Math.max(0, speed));
  });
}

/** Directions along which no low harmonic vanishes. */
const SKEW_DIRECTIONS: readonly Point[] = [
  [2, 3, 6],
  [-8, 4, 1],
  [4, -7, -4],
  [-2, -6, 9],
  [-1, 2, -2],
  [12, -3, 4],
];

/** How far from the centre these fields, times the distance, are more than a trace. No more than `radius` is searched. */
export function reachOf(fields: readonly Expr[], domain: Domain, center: Point, radius: number): number {
  const distances = vector(100, (k) => (radius * (k + 1)) / 100);
  const points = SKEW_DIRECTIONS.map((direction) => rayTo(center, plus(center, direction)))
    .flatMap((ray) => Array.from(distances, (distance) => pointOn(ray, distance)))
    .filter((point) => domain.locate(point));
  const values = evaluate(fields, { positions: positionsOf(points) });
  const radii = points.map((point) => length(minus(point, center)));
  const sizes = radii.map((r, p) => r * Math.hypot(...values.map((field) => field[p])));
  const least = ARRIVED * Math.max(...sizes);
  return Math.max(0, ...radii.filter((_, p) => sizes[p] > least));
}

/** The last time before a signal has moved from its first value by more than a trace. */
export function arrivalOf({ times, rows }: Waveform): number {
  const changes = rows.map((row) => Math.sqrt(total(row.length, (k) => (row[k] - rows[0][k]) ** 2)));
  const least = ARRIVED * changes.reduce((a, b) => Math.max(a, b));
  return times[Math.max(0, changes.findIndex((change) => change > least) - 1)];
}

/** The time that light takes from a sphere to Schwarzschild's light ring, which turns waves round, and back. */
export function turningTime({ arealRadius, mass }: SphereRecord): number {
  const inwards = arealRadius - 3 * Math.max(0, mass);
  if (inwards <= 0) return 0;
  return 2 * (inwards + (mass > 0 ? 2 * mass * Math.log(arealRadius / mass - 2) : 0));
}

/** A boundary that reflects, as one sphere sees it. */
export interface Reflector {
  readonly boundary: "inner" | "outer";
  /** The time from a wave's arrival at the sphere to that of its echo. */
  readonly delay: number;
  /** When the echo of the initial data can come, if that is known: they may lie beyond the sphere. */
  readonly earliest: number;
  /** Whether it holds Ψ0 fixed, or does better. */
  readonly holdsPsi0: boolean;
}

export interface Echo {
  readonly boundary: Reflector["boundary"];
  readonly time: number;
}

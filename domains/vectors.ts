// Arithmetic on single points.
import type { Positions } from "../src/tensor/expression.ts";
import type { Point } from "./domain.ts";

export const ORIGIN: Point = [0, 0, 0];

export const triple = <T>(make: (axis: number) => T): [T, T, T] => [make(0), make(1), make(2)];

export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const length = (a: Point): number => Math.sqrt(dot(a, a));

export const scaled = (factor: number, a: Point): Point => [factor * a[0], factor * a[1], factor * a[2]];

export const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The angles θ and φ of a direction, with φ in [0, 2π]. */
export function angles([x, y, z]: Point): [number, number] {
  const phi = Math.atan2(y, x);
  return [Math.atan2(Math.sqrt(x * x + y * y), z), phi < 0 ? phi + 2 * Math.PI : phi];
}

export const pointAt = (positions: Positions, n: number): Point => triple((i) => positions[i][n]);

export const positionsOf = (points: readonly Point[]): Positions =>
  triple((i) => Float64Array.from(points, (point) => point[i]));

// A horizon's shape in the terms of the grid's map: its distance from a centre, as a sum of SHAPE_MONOMIALS.

import { solve } from "ml-matrix";
import type { Point } from "../../domains/domain.ts";
import { SHAPE_MONOMIALS } from "../../domains/motions.ts";
import { length, minus, ORIGIN, pointAt, scaled } from "../../domains/vectors.ts";
import { vector } from "../../src/spectral/dense.ts";
import { memoized } from "../../src/spectral/memo.ts";
import { sphereGrid } from "../../src/spectral/sphere-grid.ts";
import type { StarShapedSurface } from "./surface.ts";
import { degreeOf, sphere } from "./surface.ts";

const monomialsAt = (n: Point): number[] => SHAPE_MONOMIALS.map(([a, b, c]) => n[0] ** a * n[1] ** b * n[2] ** c);

/** A horizon's distance from its own centre, as a least-squares fit in the SHAPE_MONOMIALS. */
export function shapeOf(surface: StarShapedSurface, center: Point): number[] {
  const grid = sphereGrid(Math.max(8, degreeOf(surface)), degreeOf(surface));
  const radii = grid.synthesize("value", Float64Array.from(surface.coefficients));
  const positions = grid.positions(surface.center, (p) => radii[p]);
  const offsets = Array.from(radii, (_, p) => minus(pointAt(positions, p), center));
  const weighted = (p: number, values: number[]): number[] => values.map((value) => value * Math.sqrt(grid.weights[p]));
  const design = offsets.map((offset, p) => weighted(p, monomialsAt(scaled(1 / length(offset), offset))));
  return solve(
    design,
    offsets.map((offset, p) => weighted(p, [length(offset)])),
  ).to1DArray();
}

/** The mean of a shape over all directions, and its greatest departure from that. */
export function sizeAndDistortion(shape: readonly number[]): { size: number; distortion: number } {
  const grid = sphereGrid(5, 0);
  const values = vector(grid.size, (p) =>
    monomialsAt(pointAt(grid.frame[0], p)).reduce((total, term, k) => total + term * shape[k], 0),
  );
  const size = grid.integrate((p) => values[p]) / (4 * Math.PI);
  return { size, distortion: Math.max(...values.map((value) => Math.abs(value - size))) };
}

/** The greatest distance, or speed, that a translation and a shape amount to. */
export function extentOf(values: readonly number[]): number {
  const { size, distortion } = sizeAndDistortion(values.slice(3));
  return Math.hypot(...values.slice(0, 3)) + Math.abs(size) + distortion;
}

/** The shape of the sphere of radius 1. */
export const unitSphere = memoized((): number[] => shapeOf(sphere(ORIGIN, 1), ORIGIN));

// The functions below take the three numbers of a translation, followed by those of a shape.

export const sizeOf = (values: readonly number[]): number => sizeAndDistortion(values.slice(3)).size;

/** With the whole surface moved outwards by `amount`. */
export const enlarged = (values: readonly number[], amount: number): number[] =>
  values.map((value, n) => value + amount * (unitSphere()[n - 3] ?? 0));

export const withoutSize = (values: readonly number[]): number[] => enlarged(values, -sizeOf(values));

// Where the points of a lattice are among its elements, and how it is continued beyond its ends.

import type { Shape } from "../src/spectral/lines.ts";
import type { Lattice } from "./domain.ts";
import { triple } from "./vectors.ts";

/** The place in the lattice of an element's first point. The elements are of one shape, and in the order of their points. */
export function originOf({ axes }: Lattice, shape: Shape, element: number): Shape {
  const [, rows, columns] = axes.map(({ points }, axis) => points / shape[axis]);
  const index = [Math.floor(element / (rows * columns)), Math.floor(element / columns) % rows, element % columns];
  return triple((axis) => index[axis] * shape[axis]);
}

/** The element that holds a point of the lattice, and the point's number there. */
export function holderOf(
  { axes }: Lattice,
  shape: Shape,
  place: readonly number[],
): { element: number; point: number } {
  let element = 0;
  let point = 0;
  for (let axis = 0; axis < 3; axis++) {
    element = (element * axes[axis].points) / shape[axis] + Math.floor(place[axis] / shape[axis]);
    point = point * shape[axis] + (place[axis] % shape[axis]);
  }
  return { element, point };
}

/**
 * The degree of the polynomial that continues the fields beyond an open end. With a cubic, first-order systems are
 * unstable at corners. So what an open end sends in converges at third order at best.
 */
export const EXTRAPOLATION_DEGREE = 2;

/** The fewest points that an element may have along an axis with an end. */
export const leastPoints = (order: number): number => order + 2;

// Points at which to look at initial data apart from the grid.

import type { Element, Geometry } from "../../domains/domain.ts";
import { length, pointAt, triple } from "../../domains/vectors.ts";
import type { Positions } from "../../src/tensor/expression.ts";

/** Powers of the reciprocal of the root of x⁴ = x + 1, whose multiples fill a cube evenly (a Kronecker sequence). */
const STRIDES = [0.8191725134, 0.6710436067, 0.5497004779];

/** Logical coordinates of points strictly inside an element, which share no symmetry with its grid. */
export const scatteredLogical = ({ bases }: Element, count: number): Positions =>
  triple((axis) => {
    const { nodes } = bases[axis];
    const span = nodes[nodes.length - 1] - nodes[0];
    return Float64Array.from({ length: count }, (_, n) => nodes[0] + span * ((0.5 + (n + 1) * STRIDES[axis]) % 1));
  });

export const scattered = (element: Element, count: number): Geometry =>
  element.geometryAt(scatteredLogical(element, count));

/** The least of an element's half-widths at its n-th sample. */
export const widthAt = ({ inverseJacobian }: Geometry, n: number): number =>
  1 / Math.max(...inverseJacobian.map((gradient) => length(pointAt(gradient, n))));

export const largestSize = (values: Iterable<number>): number => {
  let largest = 0;
  for (const value of values) if (Math.abs(value) > largest) largest = Math.abs(value);
  return largest;
};

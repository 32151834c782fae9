// The weights of an element's points in the value at any place. Every interpolation takes them from here.
//
// A line of constant φ goes on through the poles, and a ball's radius through the centre. So along those axes a value
// also takes weights from the points on the far side.

import type { Basis } from "../src/spectral/bases.ts";
import type { Shape } from "../src/spectral/lines.ts";
import { isHemisphere, partner, stride } from "../src/spectral/lines.ts";
import { memoized } from "../src/spectral/memo.ts";
import type { SparseMatrix } from "../src/spectral/operators.ts";
import { ofParity } from "../src/spectral/operators.ts";
import { applyChain, RowBuilder, sparseMatrix, transpose } from "../src/spectral/sparse.ts";
import type { Element, Point } from "./domain.ts";

/** A weight or a distance this small comes from a point that only round-off keeps off a grid line. */
const NEGLIGIBLE_WEIGHT = 2e-14;
const ON_NODE = 4e-15;

export interface AxisWeights {
  /** Of the slices across the axis, in order. */
  readonly near: Float64Array;
  /** Of the same slices, with each point replaced by its opposite. */
  readonly far?: Float64Array;
}

export function axisWeights({ nodes, size, interpolation }: Basis, xi: number): AxisWeights {
  for (let n = 0; n < size; n++) {
    if (Math.abs(nodes[n] - xi) < ON_NODE) return { near: new Float64Array(size).fill(1, n, n + 1) };
  }
  const all = interpolation(xi);
  return all.length > size ? { near: all.subarray(0, size), far: all.subarray(size) } : { near: all };
}

/** An element as fields of one parity see it: with their bases. Only interpolation may use it. */
export const seenWithParity = (element: Element, parity: number): Element =>
  parity > 0
    ? element
    : Object.create(element, { bases: { value: element.bases.map((basis) => ofParity(basis, parity)) } });

/** A chain of interpolation matrices, with a form for odd fields if the element has one. */
export function forEitherParity(element: Element, chainOf: (seen: Element) => SparseMatrix[]): SparseMatrix[] {
  const odd = element.bases.some(({ forOdd }) => forOdd) ? chainOf(seenWithParity(element, -1)) : [];
  return chainOf(element).map((matrix, n) => ({ ...matrix, forOdd: odd[n] }));
}

const opposites = memoized(
  (kind: Basis["kind"], shape: Shape, axis: number): Int32Array =>
    Int32Array.from({ length: stride(shape, axis) }, (_, p) => partner(kind, shape, p)),
);

/** For each point of a slice across `axis`, the point of that slice to which the `far` weights apply. */
export const oppositePoints = ({ bases, shape }: Element, axis: number): Int32Array =>
  opposites(bases[axis].kind, shape, axis);

/** Writes the weights of the points of a slab, which is a slice across axis 0, from `first` on and `step` apart. */
export function writeSlabWeights(
  element: Element,
  v: number,
  w: number,
  into: Float64Array,
  first = 0,
  step = 1,
): void {
  const { near, far } = axisWeights(element.bases[1], v);
  const around = axisWeights(element.bases[2], w).near;
  const count = around.length;
  const turned = far && oppositePoints(element, 1);
  for (let j = 0, at = first; j < near.length; j++) {
    const own = near[j];
    if (far && turned)
      for (let k = 0; k < count; k++, at += step) into[at] = own * around[k] + far[j] * around[turned[k]];
    else for (let k = 0; k < count; k++, at += step) into[at] = own * around[k];
  }
}

/** The same ray of a ball, on the other side of its centre; or its mirror image, if only that is on the grid. */
export const beyondCentre = ({ shape }: Element, [radius, theta, phi]: Point): Point => [
  radius,
  isHemisphere(shape) ? theta : Math.PI - theta,
  phi + Math.PI,
];

/** From a slab of an element to points with these second and third coordinates. */
export function withinSlab(element: Element, points: readonly Point[]): SparseMatrix {
  const weights = new Float64Array(element.shape[1] * element.shape[2]);
  const rows = new RowBuilder(weights.length);
  for (const [, v, w] of points) {
    writeSlabWeights(element, v, w, weights);
    for (let p = 0; p < weights.length; p++) if (Math.abs(weights[p]) > NEGLIGIBLE_WEIGHT) rows.add(p, weights[p]);
    rows.endRow();
  }
  return rows.finish();
}

/** From an element's points to the slab at one value of the first coordinate. */
export function toSlab(element: Element, u: number): SparseMatrix {
  const { near, far } = axisWeights(element.bases[0], u);
  const slab = element.size / near.length;
  const opposite = far && oppositePoints(element, 0);
  return sparseMatrix(slab, element.size, (put) => {
    for (let i = 0; i < near.length; i++) {
      for (let p = 0; p < slab; p++) {
        put(p, i * slab + p, near[i]);
        if (far && opposite) put(p, i * slab + opposite[p], far[i]);
      }
    }
  });
}

/** The weights of all the element's points in the value at one. */
export function pointWeights(element: Element, logical: Point): Float64Array {
  const inSlab = new Float64Array(element.shape[1] * element.shape[2]);
  writeSlabWeights(element, logical[1], logical[2], inSlab);
  return applyChain([transpose(toSlab(element, logical[0]))], inSlab);
}

/** From an element's points to these, in one step. That is the cheaper way where few weights along each axis are not 0. */
export function directWeights({ bases, shape, size }: Element, points: readonly Point[]): SparseMatrix {
  const rows = new RowBuilder(size);
  for (const logical of points) {
    const [u, v, w] = bases.map((basis, axis) => {
      const { near } = axisWeights(basis, logical[axis]);
      const places: number[] = [];
      for (let n = 0; n < near.length; n++) if (near[n]) places.push(n);
      return { near, places };
    });
    for (const i of u.places) {
      for (const j of v.places) {
        for (const k of w.places) rows.add((i * shape[1] + j) * shape[2] + k, u.near[i] * v.near[j] * w.near[k]);
      }
    }
    rows.endRow();
  }
  return rows.finish();
}

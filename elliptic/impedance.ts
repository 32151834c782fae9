// The weight σ of a jump in the fields against a jump in their normal derivatives, on a face between elements. Both
// sides use the same σ, so the face terms conserve flux, which makes masses far more accurate than the fields.
import type { Domain, Element, Face } from "../domains/domain.ts";
import { tensorGrid } from "../domains/element.ts";
import { total, vector } from "../src/spectral/dense.ts";
import { stride } from "../src/spectral/lines.ts";
import { applyChain } from "../src/spectral/sparse.ts";
import { endOf } from "./metrics.ts";

export const indexAlong = ({ shape }: Element, axis: number, point: number): number =>
  Math.floor(point / stride(shape, axis)) % shape[axis];

/** The face of an element on which all these points lie. */
export const faceWith = (element: Element, points: Int32Array): Face =>
  element.faces.find((face) => points.every((p) => indexAlong(element, face.axis, p) === endOf(element, face))) as Face;

/**
 * What one side asks for. On a straight grid the scheme is coercive above n(n − 1)/8 for n points, in logical units. Skewed corners need
 * some more, and beyond that a larger σ only costs iterations.
 */
function oneSided(element: Element, { axis, side, points }: Face): Float64Array {
  const { bases, topology } = element;
  const logical = tensorGrid(bases.map(({ nodes }, other) => (other === axis ? Float64Array.of(side) : nodes)));
  const [x, y, z] = element.geometryAt(logical).inverseJacobian[axis];
  const mirrored = bases[axis].kind === "mirrored";
  const size = (topology === "ball" || mirrored ? 2 : 1) * bases[axis].size;
  const strength = (size + 0.15 * size * (size - 1)) / (mirrored ? 2 : 1);
  return vector(points.length, (p) => strength * Math.sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]));
}

export class Impedances {
  private readonly asked = new Map<Face, Float64Array>();

  constructor(private readonly domain: Domain) {}

  /** At the face's points: the mean of what the two sides ask for. A whole sphere has one value. */
  on(index: number, face: Face): Float64Array {
    const { elements } = this.domain;
    const { donors, transfer } = this.domain.neighbours(index, face);
    const [element, first] = [elements[index], elements[donors[0].element]];
    const uniform = (value: number): Float64Array => new Float64Array(face.points.length).fill(value);
    if (element.topology === "brick" && first.topology !== "brick") {
      return uniform(this.on(donors[0].element, faceWith(first, donors[0].points))[0]);
    }
    const own = this.askedAt(element, face, face.points);
    const theirs = Float64Array.from(
      donors.flatMap(({ element: other, points }) => [
        ...this.askedAt(elements[other], faceWith(elements[other], points), points),
      ]),
    );
    const mean = (values: Float64Array): number => total(values.length, (p) => values[p]) / values.length;
    if (element.topology !== "brick") return uniform((mean(own) + mean(theirs)) / 2);
    return applyChain(transfer, theirs).map((value, p) => (value + own[p]) / 2);
  }

  private askedAt(element: Element, face: Face, points: Int32Array): Float64Array {
    const values = this.asked.get(face) ?? oneSided(element, face);
    this.asked.set(face, values);
    const step = stride(element.shape, face.axis);
    const slab = step * element.shape[face.axis];
    return vector(points.length, (n) => values[Math.floor(points[n] / slab) * step + (points[n] % step)]);
  }
}

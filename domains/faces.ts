// Normals and quadrature on a face, and what a boundary's faces say of its shape.
import type { Positions } from "../src/tensor/expression.ts";
import type { Domain, Element, Face, Geometry, Sphere } from "./domain.ts";
import { triple } from "./vectors.ts";

export interface FaceGeometry {
  readonly positions: Positions;
  /** The outward normal, of unit length in the flat metric. */
  readonly normal: Positions;
  /** Quadrature weights for ∫ dA in the flat metric. */
  readonly weights: Float64Array;
}

/** The geometry at a face's points, in their order. Pass the element's geometry if it is at hand. */
export function faceGeometry(element: Element, face: Face, geometry: Geometry = element.geometry()): FaceGeometry {
  const { axis, side, points } = face;
  const onFace = (values: Float64Array): Float64Array => Float64Array.from(points, (point) => values[point]);
  const gradient = geometry.inverseJacobian[axis].map(onFace);
  const size = gradient[0].map((x, p) => Math.hypot(x, gradient[1][p], gradient[2][p]));
  const endWeight = element.bases[axis].weights[side < 0 ? 0 : element.shape[axis] - 1];
  return {
    positions: triple((i) => onFace(geometry.positions[i])),
    normal: triple((i) => gradient[i].map((value, p) => (side * value) / size[p])),
    weights: onFace(geometry.weights).map((weight, p) => (weight * size[p]) / endWeight),
  };
}

export const liesAtInfinity = ({ tags }: Element, { axis, side }: Face): boolean =>
  tags.atInfinity === true && axis === 0 && side > 0;

export const reachesInfinity = ({ elements }: Domain): boolean => elements.some(({ tags }) => tags.atInfinity);

/** The faces that lie on a boundary, with the numbers of their elements. */
export const facesOn = ({ elements }: Domain, boundary: string): { element: number; face: Face }[] =>
  elements.flatMap(({ faces }, element) =>
    faces.filter((face) => face.boundary === boundary).map((face) => ({ element, face })),
  );

/** The sphere that a boundary is, if it is exactly one. */
export function boundarySphere(domain: Domain, boundary: string): Sphere | undefined {
  const spheres = facesOn(domain, boundary).map(({ face }) => face.sphere);
  return new Set(spheres.map((sphere) => JSON.stringify(sphere))).size === 1 ? spheres[0] : undefined;
}

// The symmetries that a mesh may assume of its fields, and the part of space that it then holds.
//
//   axial       rotations about the z axis    the half plane y = 0, x > 0    mirror: half a turn about z
//   spherical   rotations about the origin    the half line y = z = 0, x > 0  mirror: half a turn about z
//   equatorial  z → −z                        the half space z > 0           mirror: that reflection

import { InputError } from "../src/errors.ts";
import type { Basis } from "../src/spectral/bases.ts";
import { vector } from "../src/spectral/dense.ts";
import { gaussLegendre } from "../src/spectral/polynomials.ts";
import type { Expr, Positions, Scalar } from "../src/tensor/expression.ts";
import { add, COORDINATES, div, ifNegative, mul, neg, RADIUS, sqrt } from "../src/tensor/expression.ts";
import type { Directions, Geometry, Point, SpatialSymmetry } from "./domain.ts";
import { triple } from "./vectors.ts";

export const SYMMETRIES = ["axial", "spherical", "equatorial"] as const satisfies SpatialSymmetry[];

/** For each symmetry: the directions (1, 2, 3 for x, y, z) along which the mesh has no extent, and those that its mirror reverses. */
export const MISSING_DIRECTIONS = { axial: [2], spherical: [2, 3], equatorial: [] as number[] };
export const MIRRORED_DIRECTIONS = { axial: [1, 2], spherical: [1, 2], equatorial: [3] };

export const isAxisymmetric = (symmetry: SpatialSymmetry | undefined): boolean =>
  symmetry === "axial" || symmetry === "spherical";

/** The point of the mesh's part of space of which this one is an image. */
export function representative(symmetry: SpatialSymmetry | undefined, point: Point): Point {
  const [x, y, z] = point;
  if (symmetry === "axial") return [Math.hypot(x, y), 0, z];
  if (symmetry === "spherical") return [Math.hypot(x, y, z), 0, 0];
  return symmetry ? [x, y, Math.abs(z)] : point;
}

/** [cosine, sine] of the angle whose sides these are, and of the angle 0 if both vanish. */
function direction(adjacent: Expr, opposite: Expr, hypotenuse: Expr): Expr[] {
  const defined = neg(hypotenuse);
  return [ifNegative(defined, div(adjacent, hypotenuse), 1), ifNegative(defined, div(opposite, hypotenuse), 0)];
}

/** The orthogonal matrix that takes a point's representative to the point, as a function of the point. */
export function fromRepresentative(symmetry: SpatialSymmetry): Scalar[][] {
  const [, x, y, z] = COORDINATES;
  if (symmetry === "equatorial")
    return [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, ifNegative(z, -1, 1)],
    ];
  const ρ = sqrt(add(mul(x, x), mul(y, y)));
  const [cosφ, sinφ] = direction(x, y, ρ);
  const [cosλ, sinλ] = symmetry === "spherical" ? direction(ρ, z, RADIUS) : [1, 0];
  return [
    [mul(cosφ, cosλ), neg(sinφ), neg(mul(cosφ, sinλ))],
    [mul(sinφ, cosλ), cosφ, neg(mul(sinφ, sinλ))],
    [sinλ, 0, cosλ],
  ];
}

/** The rows of the rotation that raises the x axis to the latitude λ, and then turns it by φ about z. */
export function rotation(φ: number, λ = 0): Directions {
  const [cosφ, sinφ, cosλ, sinλ] = [Math.cos(φ), Math.sin(φ), Math.cos(λ), Math.sin(λ)];
  return [
    [cosφ * cosλ, -sinφ, -cosφ * sinλ],
    [sinφ * cosλ, cosφ, -sinφ * sinλ],
    [sinλ, 0, cosλ],
  ];
}

const REFLECTION: Directions = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, -1],
];

/** For each symmetry, one of its matrices that nothing with less symmetry is left alone by. */
export const TYPICAL_ISOMETRIES = { axial: rotation(1), spherical: rotation(1, 0.7), equatorial: REFLECTION };

export const moved = (matrix: Directions, [x, y, z]: Positions): Positions =>
  triple((i) => vector(x.length, (p) => matrix[i][0] * x[p] + matrix[i][1] * y[p] + matrix[i][2] * z[p]));

/** The highest degree in sines and cosines that `imageQuadrature` averages exactly. */
const IMAGE_DEGREE = 23;

/** Matrices that take a mesh's point to its images, with weights that add up to 1. */
export function imageQuadrature(symmetry: SpatialSymmetry): { matrix: Directions; weight: number }[] {
  if (symmetry === "equatorial") return [rotation(0), REFLECTION].map((matrix) => ({ matrix, weight: 0.5 }));
  const around = IMAGE_DEGREE + 1;
  const { nodes, weights } = gaussLegendre(symmetry === "axial" ? 1 : around / 2);
  return Array.from({ length: around * nodes.length }, (_, n) => {
    const ring = Math.floor(n / around);
    return {
      matrix: rotation((2 * Math.PI * n) / around, Math.asin(nodes[ring])),
      weight: weights[ring] / (2 * around),
    };
  });
}

/** Makes a volume element stand for its images too. An `orbit` axis has the quadrature weight 2. */
export function countImages(symmetry: SpatialSymmetry, bases: readonly Basis[], geometry: Geometry): void {
  const { positions, inverseJacobian, weights } = geometry;
  const orbits = inverseJacobian.filter((_, axis) => bases[axis].kind === "orbit");
  for (let p = 0; p < weights.length; p++) {
    if (symmetry === "equatorial") weights[p] *= 2;
    if (orbits.length) weights[p] *= Math.PI;
    for (const [x, y, z] of orbits) weights[p] *= positions[0][p] * Math.hypot(x[p], y[p], z[p]);
  }
}

/** Refuses a centre that the symmetry moves. */
export function checkCenter(symmetry: SpatialSymmetry | undefined, center: Point, path = "domain.center"): void {
  if (!symmetry) return;
  const fixed = { axial: [0, 1], spherical: [0, 1, 2], equatorial: [2] }[symmetry];
  if (fixed.every((i) => center[i] === 0)) return;
  const place = { axial: "on the z axis", spherical: "the origin", equatorial: "in the plane z = 0" }[symmetry];
  throw new InputError(`must be ${place} with ${symmetry} symmetry`, path);
}

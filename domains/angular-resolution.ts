// How fine an angular pattern a domain can carry on a given sphere.

import type { Basis } from "../src/spectral/bases.ts";
import { lmaxOf } from "../src/spectral/lines.ts";
import { sphereGrid } from "../src/spectral/sphere-grid.ts";
import type { Domain, Element, Point } from "./domain.ts";
import { representative } from "./symmetry.ts";
import { cross, length, minus, pointAt, triple } from "./vectors.ts";

/** A brick of degree N that spans a quarter turn carries about ℓ = N. */
function brickDegree(element: Element, logical: Point, offset: Point): number {
  const { inverseJacobian } = element.geometryAt(triple((axis) => Float64Array.of(logical[axis])));
  const degreeAlong = ({ kind, size }: Basis): number => (kind === "mirrored" ? size - 0.5 : size - 1);
  const perAxis = inverseJacobian.map(
    (gradient, axis) =>
      degreeAlong(element.bases[axis]) *
      length(
        cross(
          offset,
          triple((i) => gradient[i][0]),
        ),
      ),
  );
  const angles = element.symmetry === "axial" ? 1 : 2;
  return Math.floor(((Math.PI / 4) * Math.hypot(...perAxis)) / Math.sqrt(angles) + 1e-9);
}

/** A spherically symmetric mesh has no angular error. It claims enough for the default filter and modes up to ℓ = 8. */
const ANY_DEGREE = 12;

export interface AngularResolution {
  /** The highest ℓ of a scalar on the grid, before any filter. */
  readonly degree: number;
  /** Whether the sphere lies in shells or balls alone. */
  readonly spherical: boolean;
}

/** Judged at a spread of points on the sphere; undefined if none of them is in the domain. */
export function angularResolution(domain: Domain, center: Point, radius: number): AngularResolution | undefined {
  const [x, y, z] = sphereGrid(3, 0).positions(center, () => radius);
  const onGrid = domain.moved?.toGrid([x, y, z]) ?? [x, y, z];
  const found = [...x.keys()].flatMap((p) => {
    const point: Point = [x[p], y[p], z[p]];
    const location = (domain.moved?.from ?? domain).locate(pointAt(onGrid, p));
    if (!location) return [];
    const element = domain.elements[location.element];
    if (element.symmetry === "spherical") return [{ degree: ANY_DEGREE, spherical: true }];
    const spherical = element.topology !== "brick";
    const offset = minus(representative(element.symmetry, point), center);
    const degree = spherical ? lmaxOf(element.shape) : brickDegree(element, location.logical, offset);
    return [{ degree, spherical }];
  });
  if (!found.length) return undefined;
  return {
    degree: Math.min(...found.map(({ degree }) => degree)),
    spherical: found.every(({ spherical }) => spherical),
  };
}

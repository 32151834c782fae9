// A mesh as it lies in the inertial coordinates at one instant.

import type { Basis } from "../src/spectral/bases.ts";
import type { Positions } from "../src/tensor/expression.ts";
import type { Domain, Element, Geometry, Location, Point } from "./domain.ts";
import { tensorGrid } from "./element.ts";
import type { Frame, Instant } from "./frame.ts";
import { pointAt, positionsOf, triple } from "./vectors.ts";

function movedGeometry({ positions, inverseJacobian, weights }: Geometry, frame: Frame, instant: Instant): Geometry {
  const moved = frame.displacement(positions, instant);
  const [a, b, c] = moved.inverseJacobian;
  return {
    positions: moved.positions,
    inverseJacobian: triple((axis) => {
      const [u, v, w] = inverseJacobian[axis];
      return triple((i) => u.map((_, p) => u[p] * a[i][p] + v[p] * b[i][p] + w[p] * c[i][p]));
    }),
    weights: weights.map((weight, p) => weight * moved.determinant[p]),
  };
}

export function movedElement(element: Element, frame: Frame, instant: Instant): Element {
  const onGrid = (point: Point): Point => pointAt(frame.toGrid(positionsOf([point]), instant), 0);
  let geometry: Geometry | undefined;
  const changed: Partial<Element> = {
    geometry() {
      geometry ??= movedGeometry(element.geometry(), frame, instant);
      return geometry;
    },
    geometryAt: (logical) => movedGeometry(element.geometryAt(logical), frame, instant),
    locate: (point) => element.locate(onGrid(point)),
    logicalCoordinates: (point) => element.logicalCoordinates(onGrid(point)),
  };
  return Object.assign(Object.create(element), changed);
}

/** It is valid until the parameters change. */
export function movedDomain(domain: Domain, frame: Frame, instant: Instant): Domain {
  const toGrid = (positions: Positions): Positions => frame.toGrid(positions, instant);
  return {
    elements: domain.elements.map((element) => movedElement(element, frame, instant)),
    moved: { from: domain, toGrid },
    neighbours: (element, face) => domain.neighbours(element, face),
    locate: (point) => domain.locate(pointAt(toGrid(positionsOf([point])), 0)),
  };
}

/** The location of each point, or undefined if any is outside. */
export function locationsOf(domain: Domain, positions: Positions): Location[] | undefined {
  if (domain.moved) return locationsOf(domain.moved.from, domain.moved.toGrid(positions));
  const locations: Location[] = [];
  for (let p = 0; p < positions[0].length; p++) {
    const location = domain.locate(pointAt(positions, p));
    if (!location) return undefined;
    locations.push(location);
  }
  return locations;
}

/** An element that the map turns inside out, or squeezes to nothing, if there is one. */
export function foldIn({ elements }: Domain, frame: Frame, instant: Instant): Element | undefined {
  const spread = ({ nodes }: Basis): Float64Array =>
    nodes.filter((_, n) => n % Math.ceil(nodes.length / 6) === 0 || n === nodes.length - 1);
  return elements.find((element) => {
    const { positions } = element.geometryAt(tensorGrid(element.bases.map(spread)));
    return frame.displacement(positions, instant).determinant.some((volume) => !(volume > 0));
  });
}

// An element as hexahedra, for drawing. Its grid leaves gaps at the poles, the centre and the seam of each
// periodic direction, which further vertices close.

import type { Basis } from "../src/spectral/bases.ts";
import type { Positions } from "../src/tensor/expression.ts";
import type { Element, Point } from "./domain.ts";
import { elementInterpolator } from "./interpolation.ts";
import { rotation } from "./symmetry.ts";
import { dot, pointAt, positionsOf, triple } from "./vectors.ts";

export interface ElementHexahedra {
  readonly positions: Positions;
  /** Eight vertices for each cell: one face anticlockwise as seen from within, then the opposite one. */
  readonly cells: Int32Array;
  /** From a field's values at the element's points to those at the vertices. With a symmetry they must be sampled. */
  values?(field: Float64Array): Float64Array;
}

const CORNERS = [0, 1].flatMap((k) => [
  [0, 0, k],
  [1, 0, k],
  [1, 1, k],
  [0, 1, k],
]);

/** The cells around a circle on which a symmetric mesh has one point. */
const CELLS_AROUND = 24;

const arc = (from: number, cells: number): number[] =>
  Array.from({ length: cells + 1 }, (_, n) => from + (2 * Math.PI * (n % CELLS_AROUND)) / CELLS_AROUND);

/** Along an orbit the coordinates are angles: the longitude, and then the latitude if there are two. */
function planesOf({ kind, size, nodes }: Basis, axis: number, { symmetry }: Element): number[] {
  if (kind === "orbit" && symmetry === "spherical" && axis === 2) return arc(-Math.PI / 2, CELLS_AROUND / 2);
  if (kind === "orbit" || (kind === "azimuthal" && size === 1)) return arc(0, CELLS_AROUND);
  if (kind === "mirrored") return [-1, ...nodes];
  if (kind === "polar" && symmetry === "equatorial")
    return [0, ...nodes.filter((θ) => θ < Math.PI / 2 - 1e-9), Math.PI / 2];
  if (size === 1) return [-1, 1];
  if (kind === "fourier") return [...nodes, 1];
  if (kind === "azimuthal") return [...nodes, 0];
  if (kind === "polar") return [0, ...nodes, Math.PI];
  return kind === "diameter" ? [0, ...nodes] : [...nodes];
}

function isRightHanded(element: Element): boolean {
  const { inverseJacobian } = element.geometryAt(triple(() => Float64Array.of(0.5)));
  const [a, b, c] = inverseJacobian.map((row) => triple((i) => row[i][0]));
  return (
    a.reduce((total, x, i) => total + x * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0) > 0
  );
}

/** The vertices of a symmetric element and of its images, and the cells between them. */
function withImages(element: Element, logical: Positions, cells: Int32Array): ElementHexahedra {
  const orbits = [0, 1, 2].filter((axis) => element.bases[axis].kind === "orbit");
  const { positions } = element.geometryAt(
    triple((axis) => (orbits.includes(axis) ? logical[axis].map(() => 0) : logical[axis])),
  );
  const own = Array.from(positions[0], (_, p) => {
    const [φ = 0, λ = 0] = orbits.map((axis) => logical[axis][p]);
    const matrix = rotation(φ, λ);
    return triple((i) => dot(matrix[i], pointAt(positions, p)));
  });
  if (element.symmetry !== "equatorial") return { positions: positionsOf(own), cells };
  // Exchanging a cell's two faces makes its reflection right-handed again.
  const reflected = cells.map((_, n) => own.length + cells[n ^ 4]);
  const images = own.map(([x, y, z]): Point => [x, y, -z]);
  return { positions: positionsOf([...own, ...images]), cells: Int32Array.from([...cells, ...reflected]) };
}

/** An element that reaches infinity is drawn without its last layer of cells. */
export function hexahedraOf(element: Element): ElementHexahedra {
  const { topology, bases, shape, tags } = element;
  const planes = bases.map((basis, axis) => planesOf(basis, axis, element));
  if (tags.atInfinity) planes[0].pop();

  const numbers = new Map<string, number>();
  const vertices: number[][] = [];
  const vertexAt = (u: number, v: number, w: number): number => {
    const atCentre = topology === "ball" && u === 0;
    const atPole = topology !== "brick" && (v === 0 || v === Math.PI);
    const logical = atCentre ? [0, 0, 0] : [u, v, atPole ? 0 : w];
    const key = logical.join();
    if (!numbers.has(key)) numbers.set(key, vertices.push(logical) - 1);
    return numbers.get(key) as number;
  };
  const grid = planes[0].map((u) => planes[1].map((v) => planes[2].map((w) => vertexAt(u, v, w))));

  const corners = isRightHanded(element) ? CORNERS : [...CORNERS.slice(4), ...CORNERS.slice(0, 4)];
  const cells: number[] = [];
  for (let i = 1; i < planes[0].length; i++) {
    for (let j = 1; j < planes[1].length; j++) {
      for (let k = 1; k < planes[2].length; k++) {
        for (const [a, b, c] of corners) cells.push(grid[i - 1 + a][j - 1 + b][k - 1 + c]);
      }
    }
  }

  const logical = triple((axis) => Float64Array.from(vertices, (vertex) => vertex[axis]));
  if (element.symmetry) return withImages(element, logical, Int32Array.from(cells));
  const interpolate = elementInterpolator(element, logical);
  // Values at infinity carry no weight at the other nodes, but they may not be finite.
  const finite = (field: Float64Array): Float64Array => field.slice().fill(0, -shape[1] * shape[2]);
  return {
    positions: element.geometryAt(logical).positions,
    cells: Int32Array.from(cells),
    values: (field) => interpolate(tags.atInfinity ? finite(field) : field),
  };
}

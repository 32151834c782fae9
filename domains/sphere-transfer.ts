// Exterior values across a sphere that has a shell or a ball on at least one side. They pass through harmonics.

import { multiply, type Rows, scale, transposed } from "../src/spectral/dense.ts";
import { gridHarmonics } from "../src/spectral/grid-harmonics.ts";
import { realHarmonics } from "../src/spectral/harmonics.ts";
import { isMeridian, lmaxOf } from "../src/spectral/lines.ts";
import type { SparseMatrix } from "../src/spectral/operators.ts";
import { gaussLegendre, type Quadrature } from "../src/spectral/polynomials.ts";
import { projection } from "../src/spectral/projection.ts";
import { fromRows } from "../src/spectral/sparse.ts";
import { sphereAnalysis, sphereSynthesis } from "../src/spectral/sphere-transform.ts";
import { tangentAxes } from "./block.ts";
import type { Element, Face, Neighbours } from "./domain.ts";
import { tensorGrid } from "./element.ts";
import { angles, length, triple } from "./vectors.ts";

/** A brick's face that is part of a sphere. */
export interface Patch {
  readonly element: Element;
  readonly face: Pick<Face, "axis" | "side">;
}

type Transfer = Omit<Neighbours, "donors">;

export function betweenSpheres(donor: Element, receiver: Element): Transfer {
  const [from, to] = [lmaxOf(donor.shape), lmaxOf(receiver.shape)];
  if (from === to) return { transfer: [] };
  const keep = Math.min(from, to);
  const analysis = gridHarmonics(donor.shape).analysis(keep);
  const transfer = [...analysis, ...gridHarmonics(receiver.shape).synthesis(keep)];
  if (from < to) return { transfer };
  return { transfer, truncatedAfter: isMeridian(receiver.shape) ? transfer.length : analysis.length };
}

/** Directions from the sphere's centre and the element of solid angle, on a square grid of the patch's coordinates. */
function directions({ element, face }: Patch, { center }: Element, nodes: Float64Array) {
  const grid = tensorGrid(triple((axis) => (axis === face.axis ? Float64Array.of(face.side) : nodes)));
  const { positions, inverseJacobian, weights } = element.geometryAt(grid);
  const offsets = Array.from(weights, (_, p) => triple((i) => positions[i][p] - center[i]));
  const solidAngle = weights.map(
    (volume, p) => (volume * length(triple((i) => inverseJacobian[face.axis][i][p]))) / length(offsets[p]) ** 2,
  );
  return { offsets, solidAngle };
}

/** The sphere's harmonics and the element of solid angle, at Gauss points that integrate them on the patch. */
function sampled(patch: Patch, sphere: Element) {
  const lmax = lmaxOf(sphere.shape);
  const bases = tangentAxes(patch.face.axis).map((axis) => patch.element.bases[axis]);
  // A harmonic of degree ℓ has the wave number ℓ × (radians per unit ξ), and the map itself needs some points too.
  const radians = Math.sqrt(Math.max(...directions(patch, sphere, gaussLegendre(7).nodes).solidAngle));
  const rule = gaussLegendre(Math.ceil(Math.max(bases[0].size, bases[1].size) / 2 + radians * (lmax + 8)) + 4);
  const { offsets, solidAngle } = directions(patch, sphere, rule.nodes);
  return { bases, rule, solidAngle, harmonics: offsets.map((offset) => realHarmonics(lmax, ...angles(offset))) };
}

/** (u ⊗ v)·rows, one factor at a time. */
function alongBoth([u, v]: readonly Rows[], rows: Rows): Rows {
  const count = v[0].length;
  const halfway = Array.from(u[0], (_, i) => multiply(v, rows.slice(i * count, (i + 1) * count)));
  const columns = v.map((_, j) =>
    multiply(
      u,
      halfway.map((line) => line[j]),
    ),
  );
  return u.flatMap((_, i) => columns.map((column) => column[i]));
}

/** Projects the sphere's harmonics onto the polynomials of one patch. */
export function sphereToPatch(sphere: Element, patch: Patch): SparseMatrix[] {
  const { bases, rule, harmonics } = sampled(patch, sphere);
  const projections = bases.map((basis) => projection(basis, rule));
  return [...sphereAnalysis(lmaxOf(sphere.shape), lmaxOf(sphere.shape)), fromRows(alongBoth(projections, harmonics))];
}

/** Projects the polynomials of the patches that tile a sphere onto its harmonics. */
export function patchesToSphere(patches: readonly Patch[], sphere: Element): Transfer {
  const integrals = ({ nodes, weights }: Quadrature, basis: Element["bases"][0]): Rows =>
    transposed(Array.from(nodes, (x, q) => scale(basis.interpolation(x), weights[q])));
  const overlaps = patches.flatMap((patch) => {
    const { bases, rule, harmonics, solidAngle } = sampled(patch, sphere);
    return alongBoth(
      bases.map((basis) => integrals(rule, basis)),
      harmonics.map((row, p) => scale(row, solidAngle[p])),
    );
  });
  const lmax = lmaxOf(sphere.shape);
  return { transfer: [fromRows(transposed(overlaps)), ...sphereSynthesis(lmax, lmax)], truncatedAfter: 1 };
}

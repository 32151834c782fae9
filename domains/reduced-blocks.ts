// The blocks that a symmetry leaves of a whole domain's.

import type { PolynomialKind } from "../src/spectral/bases.ts";
import { polynomialBasis } from "../src/spectral/bases.ts";
import { ORBIT_BASIS } from "../src/spectral/mirrored-bases.ts";
import type { Block } from "./block.ts";
import { CARTESIAN } from "./block.ts";
import type { Tags } from "./domain.ts";
import type { Layer } from "./layers.ts";
import type { Window } from "./maps.ts";
import { upperHalf, wedgeMap } from "./maps.ts";
import { triple } from "./vectors.ts";

/**
 * The half of a brick block beyond the mirror through its middle. If that cuts an only element, the half has half the
 * points, and so the same degree.
 */
export function beyondMirror(block: Block, axis: number): Block {
  const { kind, size } = block.bases[axis];
  const parts = block.divisions[axis];
  const halved =
    parts > 1 ? block.bases[axis] : polynomialBasis(kind as PolynomialKind, Math.max(2, Math.ceil(size / 2)));
  return {
    ...block,
    map: upperHalf(block.map, axis),
    bases: triple((each) => (each === axis ? halved : block.bases[each])),
    divisions: triple((each) => (each === axis ? Math.ceil(parts / 2) : block.divisions[each])),
    beyond: (each, side) => (each === axis && side < 0 ? "mirror" : block.beyond(each, side)),
  };
}

/** The section through the middle of a brick block's `axes`, along which its points stand for their rotated images. */
export const sectionOf = (block: Block, axes: readonly number[]): Block => ({
  ...block,
  bases: triple((axis) => (axes.includes(axis) ? ORBIT_BASIS : block.bases[axis])),
  divisions: triple((axis) => (axes.includes(axis) ? 1 : block.divisions[axis])),
});

/** A spherically symmetric layer is an interval of the x axis. The one that fills the centre starts on the mirror. */
export function radialBlock(layer: Layer, name: string, role: Tags["role"], points: number): Block {
  const { inner, outer, map, center, basis, tags, beyond } = layer;
  const window: Window = [
    [-1, 1],
    [-1, 1],
  ];
  return {
    name,
    tags: { role, ...tags },
    map: wedgeMap(map, { sphere: inner, plane: 0 }, { sphere: outer, plane: 0 }, window),
    center,
    directions: CARTESIAN,
    bases: [polynomialBasis(basis, points), ORBIT_BASIS, ORBIT_BASIS],
    divisions: [1, 1, 1],
    symmetry: "spherical",
    beyond: (axis, side) => (!inner && axis === 0 && side < 0 ? "mirror" : beyond(axis, side)),
  };
}

// A Cartesian box.

import { type Basis, fourierBasis, type PolynomialKind, polynomialBasis } from "../src/spectral/bases.ts";
import { type Block, CARTESIAN } from "./block.ts";
import type { Point, SpatialSymmetry } from "./domain.ts";
import { boxMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import {
  checkElementCount,
  checkedSymmetry,
  FOURIER_POINTS,
  finitePoint,
  MOST_ELEMENTS,
  type OneOrEach,
  oneForEach,
  POINTS,
  polynomialKind,
  type Range,
  refuse,
  wholeNumber,
} from "./options.ts";
import { beyondMirror, sectionOf } from "./reduced-blocks.ts";
import { MISSING_DIRECTIONS } from "./symmetry.ts";
import { ORIGIN, triple } from "./vectors.ts";

export interface BoxOptions {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** Points of one element along x, y and z. Nothing varies along a direction with one point. */
  readonly points: OneOrEach<number>;
  /** A periodic direction is a Fourier series if it has one element, and a ring of polynomial elements if several. */
  readonly periodic?: OneOrEach<boolean>;
  readonly elements?: OneOrEach<number>;
  readonly basis?: PolynomialKind;
  /** With axial symmetry the box stands for the cylinder that it encloses, and with spherical for the ball. */
  readonly symmetry?: SpatialSymmetry;
}

/** Refuses a box that neither starts on the mirror nor is centred on it. The arguments are for the direction across it. */
export function checkMirror(symmetry: SpatialSymmetry, periodic: boolean, lower: number, upper: number): void {
  const name = symmetry === "equatorial" ? "z" : "x";
  if (periodic) {
    refuse(
      "symmetry",
      `${symmetry} symmetry needs more than one point along ${name}, and a box that is not periodic there`,
    );
  }
  if (lower !== 0 && lower !== -upper) {
    refuse("lower", `with ${symmetry} symmetry, must be 0 or ${-upper} along ${name}, not ${lower}`);
  }
}

/** What a symmetry leaves of a box, which must be centred on the mirror or start there. */
function reduced(whole: Block, symmetry: SpatialSymmetry, lower: Point, upper: Point): Block {
  const axis = symmetry === "equatorial" ? 2 : 0;
  checkMirror(symmetry, whole.beyond(axis, 1) === "periodic", lower[axis], upper[axis]);
  const missing = MISSING_DIRECTIONS[symmetry].map((direction) => direction - 1);
  const centred = (corner: Point, side: number): Point =>
    triple((i) => (missing.includes(i) ? side * upper[0] : corner[i]));
  const wraps = triple((i) => !missing.includes(i) && whole.beyond(i, 1) === "periodic");
  const sphere = symmetry === "spherical" ? { center: ORIGIN, radius: upper[0] } : undefined;
  const block = sectionOf(
    {
      ...whole,
      symmetry,
      map: boxMap(centred(lower, -1), centred(upper, 1), wraps),
      beyond: (each, side) =>
        each === axis && side < 0 ? "mirror" : wraps[each] ? "periodic" : { boundary: "outer", sphere },
    },
    missing,
  );
  return lower[axis] === 0 ? block : beyondMirror(block, axis);
}

export function box(options: BoxOptions): Mesh {
  const [lower, upper] = [finitePoint("lower", options.lower), finitePoint("upper", options.upper)];
  const counts = (key: string, value: OneOrEach<number>, range: Range): number[] =>
    oneForEach(key, value, 3, "direction").map((each) => wholeNumber(key, each, range));
  const points = counts("points", options.points, FOURIER_POINTS);
  const elements = counts("elements", options.elements ?? 1, [1, MOST_ELEMENTS]);
  const periodic = oneForEach("periodic", options.periodic ?? false, 3, "direction");
  const kind = polynomialKind(options.basis);
  const divisions = triple((axis) => {
    if (points[axis] > 1 || !Array.isArray(options.elements)) return points[axis] > 1 ? elements[axis] : 1;
    return elements[axis] === 1 ? 1 : refuse("elements", `must be 1 along ${"xyz"[axis]}, which has one point`);
  });
  const bases = triple((axis): Basis => {
    const [name, size] = ["xyz"[axis], points[axis]];
    if (!(upper[axis] > lower[axis])) {
      refuse("upper", `must be above lower, but along ${name} it is ${upper[axis]} and lower is ${lower[axis]}`);
    }
    if (size > 1 && !(periodic[axis] && divisions[axis] === 1))
      return polynomialBasis(kind, wholeNumber("points", size, POINTS));
    if (size % 2) return fourierBasis(size);
    return refuse("points", `must be odd along the periodic direction ${name}; use ${size + 1}, not ${size}`);
  });
  const wraps = triple((axis) => periodic[axis] || points[axis] === 1);
  const block: Block = {
    name: "box",
    tags: { role: "box" },
    map: boxMap(lower, upper, wraps),
    center: ORIGIN,
    directions: CARTESIAN,
    bases,
    divisions,
    beyond: (axis) => (wraps[axis] ? "periodic" : { boundary: "outer" }),
  };
  const symmetry = checkedSymmetry(options.symmetry);
  const blocks = [symmetry ? reduced(block, symmetry, lower, upper) : block];
  checkElementCount("elements", blocks);
  return Mesh.of(blocks);
}

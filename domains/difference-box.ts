// A Cartesian box of finite-difference elements.

import type { Basis, DifferenceOptions } from "../src/spectral/bases.ts";
import { fourierBasis } from "../src/spectral/bases.ts";
import { differenceBasis } from "../src/spectral/differences.ts";
import { ORBIT_BASIS } from "../src/spectral/mirrored-bases.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { add, COORDINATES, div, exp, mul, pow, sqrt, sub } from "../src/tensor/expression.ts";
import { type Block, CARTESIAN } from "./block.ts";
import type { BoxOptions } from "./box.ts";
import { checkMirror } from "./box.ts";
import type { Point, SpatialSymmetry } from "./domain.ts";
import { leastPoints } from "./lattice.ts";
import { boxMap, coordinateMap } from "./maps.ts";
import { Mesh } from "./mesh.ts";
import type { OneOrEach } from "./options.ts";
import {
  checkElementCount,
  checkedSymmetry,
  finitePoint,
  MOST_ELEMENTS,
  oneForEach,
  type Range,
  refuse,
  wholeNumber,
} from "./options.ts";
import { MISSING_DIRECTIONS } from "./symmetry.ts";
import { ORIGIN, triple } from "./vectors.ts";

export interface DifferenceBoxOptions extends Omit<BoxOptions, "basis"> {
  readonly basis: { readonly kind: "finite-difference" } & Partial<DifferenceOptions>;
  /** The scale L of the map x = L sinh(s/L) along each axis that is not periodic. The points are evenly spaced in s. */
  readonly fisheye?: number;
}

export const DIFFERENCE_DEFAULTS: DifferenceOptions = { order: 4, dissipation: 0.3, lopsided: true };
export const DIFFERENCE_POINTS: Range = [1, 100_000];

/** The coordinate s in which the points are evenly spaced. */
export const unstretched = (x: number, fisheye?: number): number => (fisheye ? fisheye * Math.asinh(x / fisheye) : x);

function stretched(s: Expr, fisheye?: number): Expr {
  if (!fisheye) return s;
  return mul(fisheye / 2, sub(exp(div(s, fisheye)), exp(div(s, -fisheye))));
}

function differencesOf({ basis }: DifferenceBoxOptions): DifferenceOptions {
  const { order, dissipation, lopsided } = { ...DIFFERENCE_DEFAULTS, ...basis };
  if (![2, 4, 6, 8].includes(order)) refuse("basis.order", `must be 2, 4, 6 or 8, not ${order}`);
  if (!(dissipation >= 0)) refuse("basis.dissipation", `must not be negative, but is ${dissipation}`);
  return { order, dissipation, lopsided };
}

/** One direction of a box, or what a symmetry leaves of it. */
interface Side {
  readonly lower: number;
  readonly upper: number;
  /** Of one element. */
  readonly points: number;
  readonly elements: number;
  readonly start: "periodic" | "mirror" | "open" | "missing";
}

function sidesOf(options: DifferenceBoxOptions): Side[] {
  const lower = finitePoint("lower", options.lower);
  const upper = finitePoint("upper", options.upper);
  const counts = (key: string, value: OneOrEach<number>, range: Range): number[] =>
    oneForEach(key, value, 3, "direction").map((each) => wholeNumber(key, each, range));
  const points = counts("points", options.points, DIFFERENCE_POINTS);
  const elements = counts("elements", options.elements ?? 1, [1, MOST_ELEMENTS]);
  const periodic = oneForEach("periodic", options.periodic ?? false, 3, "direction");
  return [0, 1, 2].map((axis) => {
    if (!(upper[axis] > lower[axis])) {
      refuse("upper", `must be above lower, but along ${"xyz"[axis]} it is ${upper[axis]} and lower is ${lower[axis]}`);
    }
    const varies = points[axis] > 1;
    const start = periodic[axis] || !varies ? "periodic" : "open";
    return {
      lower: lower[axis],
      upper: upper[axis],
      points: points[axis],
      elements: varies ? elements[axis] : 1,
      start,
    };
  });
}

/** A box that is centred on the mirror keeps its upper half, and one that starts there all its points. */
function reducedSides(sides: readonly Side[], symmetry: SpatialSymmetry): Side[] {
  const mirrored = symmetry === "equatorial" ? 2 : 0;
  const { lower, upper, points, elements, start } = sides[mirrored];
  checkMirror(symmetry, start === "periodic", lower, upper);
  const halves = elements > 1 ? { elements: Math.ceil(elements / 2) } : { points: Math.ceil(points / 2) };
  return sides.map((side, axis) => {
    if (axis === mirrored) return { ...side, ...(lower < 0 && halves), lower: 0, start: "mirror" };
    const missing = MISSING_DIRECTIONS[symmetry].includes(axis + 1);
    return missing ? { lower: -upper, upper, points: 1, elements: 1, start: "missing" } : side;
  });
}

export function differenceBox(options: DifferenceBoxOptions): Mesh {
  const differences = differencesOf(options);
  const symmetry = checkedSymmetry(options.symmetry);
  const sides = symmetry ? reducedSides(sidesOf(options), symmetry) : sidesOf(options);
  const wraps = triple((axis) => sides[axis].start === "periodic");
  if (options.fisheye && wraps.every(Boolean)) refuse("fisheye", "needs a direction that is not periodic");

  const bases = triple((axis): Basis => {
    const { points, elements, start } = sides[axis];
    if (points === 1 && start !== "mirror") return start === "missing" ? ORBIT_BASIS : fourierBasis(1);
    if (wraps[axis] && elements === 1) return differenceBasis(differences, points, "ring");
    const least = leastPoints(differences.order);
    if (points >= least) return differenceBasis(differences, points, "interval");
    return refuse("points", `must be at least ${least} along ${"xyz"[axis]} at order ${differences.order}`);
  });

  const scales = triple((axis) => (wraps[axis] || sides[axis].points === 1 ? undefined : options.fisheye));
  const from = triple((axis) => unstretched(sides[axis].lower, scales[axis]));
  const to = triple((axis) => unstretched(sides[axis].upper, scales[axis]));
  const even = boxMap(from, to, wraps);
  const position = (axis: number): Expr =>
    stretched(add((from[axis] + to[axis]) / 2, mul((to[axis] - from[axis]) / 2, COORDINATES[axis + 1])), scales[axis]);
  const inverse = (point: Point) => even.inverse(triple((axis) => unstretched(point[axis], scales[axis])));
  const block: Block = {
    name: "box",
    tags: { role: "box" },
    map: options.fisheye ? coordinateMap(() => [0, 1, 2].map(position), inverse) : even,
    center: ORIGIN,
    directions: CARTESIAN,
    bases,
    divisions: triple((axis) => sides[axis].elements),
    symmetry,
    logicalSlopes: triple((axis) => {
      const scale = scales[axis];
      const stretch = scale ? sqrt(add(1, pow(div(COORDINATES[axis + 1], scale), 2))) : 1;
      return div(2 / (to[axis] - from[axis]), stretch);
    }),
    beyond(axis, side) {
      if (side < 0 && sides[axis].start === "mirror") return "mirror";
      return wraps[axis] ? "periodic" : { boundary: "outer" };
    },
  };
  checkElementCount("elements", [block]);
  return Mesh.of([block]);
}

// The concentric layers of which shells and cubed spheres are made.

import type { PolynomialKind } from "../src/spectral/bases.ts";
import type { Block, Boundary } from "./block.ts";
import type { Point, SpatialSymmetry, Tags } from "./domain.ts";
import { INFINITE_RADIUS, type RadialMap } from "./maps.ts";
import {
  checkedSymmetry,
  finitePoint,
  type OneOrEach,
  oneForEach,
  oneOf,
  polynomialKind,
  type Range,
  refuse,
  wholeNumber,
} from "./options.ts";
import { checkCenter } from "./symmetry.ts";
import { ORIGIN } from "./vectors.ts";

export interface LayerOptions {
  /** The spheres between the layers, ascending. A first radius 0 fills the centre; a last may be Infinity. */
  readonly radii: readonly number[];
  readonly basis?: PolynomialKind;
  /** Logarithmic by default. A layer that starts at 0 is always linear, and one that ends at Infinity `inverse` or `tan`. */
  readonly radialMap?: OneOrEach<RadialMap>;
  readonly center?: readonly number[];
  readonly symmetry?: SpatialSymmetry;
}

export interface Layer {
  readonly inner: number;
  readonly outer: number;
  readonly map: RadialMap;
  readonly center: Point;
  readonly basis: PolynomialKind;
  readonly tags: Pick<Tags, "layer" | "atInfinity">;
  readonly beyond: Block["beyond"];
}

/** The boundaries at the first and last radius; other blocks lie beyond one that is left out. */
export interface Ends {
  readonly inner?: Boundary;
  readonly outer?: Boundary;
}

export const BOTH_ENDS = { inner: { boundary: "inner" }, outer: { boundary: "outer" } } satisfies Ends;

/** A finite radius must be negligible beside the one that stands for infinity. */
export const LARGEST_RADIUS = 1e-4 * INFINITE_RADIUS;

function checkRadii(radii: readonly number[]): void {
  if (!Array.isArray(radii) || radii.length < 2) refuse("radii", "needs at least two radii, the inner and the outer");
  radii.forEach((radius, k) => {
    if (!(radius >= 0)) refuse("radii", `must be numbers that are not negative, but one is ${radius}`);
    if (k && !(radius > radii[k - 1])) refuse("radii", `must increase, but ${radius} follows ${radii[k - 1]}`);
    if (radius === Infinity && radii[k - 1] === 0) refuse("radii", "needs a finite radius between 0 and infinity");
    if (radius !== Infinity && radius >= LARGEST_RADIUS) {
      refuse("radii", `${radius} is too large; end with .inf to reach infinity`);
    }
  });
}

function checkedMap(map: RadialMap): RadialMap {
  if (typeof map !== "object") return oneOf("radialMap", map, ["linear", "logarithmic", "inverse"] as const);
  if (map?.tan > 0 && map.tan < LARGEST_RADIUS) return map;
  return refuse("radialMap", `the scale of a tan map must be a positive length, not ${map?.tan}`);
}

export function layers(
  { radii, basis, radialMap = "logarithmic", center = ORIGIN, symmetry }: LayerOptions,
  ends: Ends,
): Layer[] {
  checkRadii(radii);
  const count = radii.length - 1;
  const middle = finitePoint("center", center);
  checkCenter(checkedSymmetry(symmetry), middle);
  return oneForEach("radialMap", radialMap, count, "layer").map((asked, k) => {
    const map = checkedMap(asked);
    const inner = radii[k];
    const outer = Math.min(radii[k + 1], INFINITE_RADIUS);
    const on = (end: Boundary | undefined, radius: number) => end && { ...end, sphere: { center: middle, radius } };
    return {
      inner,
      outer,
      map: radii[k] === 0 ? "linear" : radii[k + 1] === Infinity && typeof map === "string" ? "inverse" : map,
      center: middle,
      tags: { layer: k, atInfinity: radii[k + 1] === Infinity },
      basis: polynomialKind(basis),
      beyond(axis, side) {
        if (axis !== 0) return undefined;
        if (side > 0) return k === count - 1 ? on(ends.outer, outer) : undefined;
        return k === 0 && radii[0] > 0 ? on(ends.inner, inner) : undefined;
      },
    };
  });
}

/** A resolution for each layer. */
export const perLayer = (key: string, value: OneOrEach<number>, all: readonly Layer[], range: Range): number[] =>
  oneForEach(key, value, all.length, "layer").map((each) => wholeNumber(key, each, range));

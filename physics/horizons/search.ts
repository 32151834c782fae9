// Searches for horizons from guesses, and follows them from slice to slice.
import type { Point } from "../../domains/domain.ts";
import { length, minus } from "../../domains/vectors.ts";
import { sphereGrid } from "../../src/spectral/sphere-grid.ts";
import { findSurface, type SampledSurface, sampleSurface } from "./finder.ts";
import { type Horizon, measureHorizon } from "./measures.ts";
import type { SliceSource } from "./sources.ts";
import { type StarShapedSurface, sphere } from "./surface.ts";

export interface HorizonGuess {
  readonly center: Point;
  /** Without it, spheres of all sizes are tried. */
  readonly radius?: number;
}

export type HorizonResult = { readonly name: string } & (
  | { readonly horizon: Horizon; readonly surface: StarShapedSurface }
  | { readonly horizon?: undefined; readonly surface?: undefined; readonly reason: string }
);

/** A, B, C …, in the order of the guesses. */
export const horizonName = (index: number): string => String.fromCharCode(65 + index);

/** The range of the spheres that are tried without a radius, in units of the problem's length. */
const LARGEST = 1e3;
const SMALLEST = 1e-3;
/** The ratio of one sphere's radius to the next. */
const RATIO = 1.15;

const trial = (source: SliceSource, center: Point, radius: number): SampledSurface | undefined =>
  sampleSurface(source, sphereGrid(5, 0), center, sphere(center, radius).coefficients);

/**
 * The radius of the last sphere, coming inwards, whose light rays all diverge. A sphere that touches a trapped surface
 * from outside has converging rays where it does, so if there is no such sphere there is no horizon among them.
 */
function scan(source: SliceSource, center: Point, lengthScale: number): number | string {
  const where = `about (${center.join(", ")})`;
  const untrapped: number[] = [];
  let radius = LARGEST * lengthScale;
  let ratio = RATIO;
  while (radius > SMALLEST * lengthScale && ratio > 1.001) {
    const last = untrapped.at(-1);
    const residual = trial(source, center, radius)?.residual;
    if (residual?.some((value) => value <= 0)) return last ?? radius;
    if (residual) untrapped.push(radius);
    // A horizon may lie just outside an excision surface, so that edge is closed in on.
    else if (last) ratio = Math.sqrt(ratio);
    radius = (untrapped.at(-1) ?? radius) / ratio;
  }
  if (!untrapped.length) return `no sphere ${where} lies where the slice is known`;
  const [inner, outer] = [Math.min(...untrapped), untrapped[0]].map((limit) => Number(limit.toPrecision(3)));
  return `light rays diverge from every sphere ${where} with a radius from ${inner} to ${outer}`;
}

function fromGuess(
  source: SliceSource,
  { center, radius }: HorizonGuess,
  lengthScale: number,
): SampledSurface | string {
  const start =
    radius === undefined
      ? scan(source, center, lengthScale)
      : ([1, 1.1, 1.25, 1.5].map((factor) => factor * radius).find((each) => trial(source, center, each)) ??
        `the sphere of radius ${radius} about (${center.join(", ")}) is not where the slice is known`);
  return typeof start === "string" ? start : findSurface(source, sphere(center, start));
}

const same = (a: Horizon, b: Horizon): boolean =>
  Math.abs(a.area / b.area - 1) < 1e-4 && length(minus(a.center, b.center)) < 1e-2 * a.radii[1];

/** One result for each guess. A search begins from the surface in `last` if there is one, and else from its guess. */
export function findHorizons(
  source: SliceSource,
  guesses: readonly HorizonGuess[],
  { lengthScale = 1, last = [] }: { lengthScale?: number; last?: readonly (StarShapedSurface | undefined)[] } = {},
): HorizonResult[] {
  const results: HorizonResult[] = [];
  const resultOf = (name: string, found: SampledSurface | string, before?: StarShapedSurface): HorizonResult => {
    if (typeof found === "string") return { name, reason: found };
    const { horizon, ...potentials } = measureHorizon(found, before?.potentials);
    const twin = results.find((other) => other.horizon && same(other.horizon, horizon));
    if (twin) return { name, reason: `the search ends on horizon ${twin.name}` };
    return { name, horizon, surface: { center: found.center, coefficients: [...found.coefficients], ...potentials } };
  };
  for (const [k, guess] of guesses.entries()) {
    const followed = last[k] ? findSurface(source, last[k]) : "";
    results.push(
      typeof followed === "string"
        ? resultOf(horizonName(k), fromGuess(source, guess, lengthScale))
        : resultOf(horizonName(k), followed, last[k]),
    );
  }
  return results;
}

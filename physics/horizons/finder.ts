// Finds a marginally trapped surface from a first guess. Far from it the surface flows along −Θ, as in Gundlach's fast
// flow, and so heads for a stable one: an outer horizon. The flow's implicit steps lengthen as Θ falls, until they are
// Newton's. Harmonics are added whenever those left out matter more than what remains to be solved.
import type { Point } from "../../domains/domain.ts";
import { length, plus, scaled } from "../../domains/vectors.ts";
import { inner, norm, vector } from "../../src/spectral/dense.ts";
import { gcr } from "../../src/spectral/gcr.ts";
import { harmonicCount, harmonicDegree } from "../../src/spectral/harmonics.ts";
import { memoized } from "../../src/spectral/memo.ts";
import { type SphereGrid, sphereGrid } from "../../src/spectral/sphere-grid.ts";
import { namedEvaluator, type Values } from "../sphere-frame.ts";
import type { SliceSource } from "./sources.ts";
import {
  combineParts,
  degreeOf,
  derivativesBy,
  SHAPE,
  type StarShapedSurface,
  surfaceScope,
  synthesizeParts,
  valuesOn,
  Y00,
} from "./surface.ts";

/** A surface on a grid. */
export interface SampledSurface {
  readonly center: Point;
  readonly coefficients: Float64Array;
  readonly grid: SphereGrid;
  readonly shape: readonly Float64Array[];
  readonly values: Values;
  readonly residual: Float64Array;
}

const FIRST_DEGREE = 6;
/** Harmonics are added until the two highest degrees are this small, relative to the radius. */
const TRUNCATION = 1e-8;
/** A residual below this, relative to the radius, ends the search. */
const SOLVED = 1e-10;
/** So does one below this that has stopped falling. */
const STALLED = 1e-7;
/** The most that a step changes the radius, relative to it. */
const LONGEST_STEP = 0.2;
const MOST_STEPS = 100;
/** The relative step of the difference that gives the residual's derivative by h. */
const NUDGE = 1e-7;

const evaluators = memoized(() => {
  const residual = surfaceScope().scalar("residual");
  return { residual: namedEvaluator({ residual }), jacobian: namedEvaluator(derivativesBy(SHAPE, residual)) };
});

export function sampleSurface(
  source: SliceSource,
  grid: SphereGrid,
  center: Point,
  given: ArrayLike<number>,
): SampledSurface | undefined {
  const coefficients = vector(harmonicCount(grid.lmax), (n) => given[n] ?? 0);
  const shape = synthesizeParts(grid, coefficients);
  const values = valuesOn(source, grid, center, shape);
  if (!values) return undefined;
  const { residual } = evaluators().residual(grid.size, values);
  return residual.every(Number.isFinite) ? { center, coefficients, grid, shape, values, residual } : undefined;
}

/** The size of the two highest degrees, relative to the radius. */
export const shapeTruncation = ({ coefficients, grid }: SampledSurface): number =>
  norm(coefficients.subarray(harmonicCount(grid.lmax - 2))) / coefficients[0];

/** Solves (J + μ P) δ = −residual, where J is the Jacobian and P = 2 − ∇² is what it would be on flat space. */
function stepFrom(source: SliceSource, now: SampledSurface, projected: Float64Array): Float64Array | undefined {
  const { grid, center, shape, residual } = now;
  const nudged = valuesOn(
    source,
    grid,
    center,
    shape.with(
      0,
      shape[0].map((h) => h * (1 + NUDGE)),
    ),
  );
  if (!nudged) return undefined;
  const factors = evaluators().jacobian(grid.size, now.values);
  const outside = evaluators().residual(grid.size, nudged).residual;
  factors.value = outside.map((value, p) => (value - residual[p]) / (NUDGE * shape[0][p]));
  const flat = projected.map((_, n) => 2 + harmonicDegree(n) * (harmonicDegree(n) + 1));
  const unflat = (x: Float64Array): Float64Array => x.map((value, n) => value / flat[n]);
  const size = norm(projected) / now.coefficients[0];
  for (let μ = Math.min(1, size / 2); ; μ = Math.max(4 * μ, 0.01)) {
    const apply = (x: Float64Array): Float64Array =>
      grid
        .project(["value", combineParts(factors, synthesizeParts(grid, unflat(x)))])
        .map((value, n) => value + μ * x[n]);
    const step = unflat(gcr(apply, projected, Math.min(1e-2, Math.max(size, 1e-5)))).map((value) => -value);
    // A step against the flow would lead to an inner, unstable surface, or to none.
    if (inner(step, projected) < 0 || μ > 100) return step;
  }
}

/** Takes as much of a step as is safe and keeps the surface where the slice is known. */
function takeStep(source: SliceSource, now: SampledSurface, step: Float64Array): SampledSurface | undefined {
  const { grid, center, coefficients, shape } = now;
  const change = grid.synthesize("value", step).reduce((most, dh, p) => Math.max(most, Math.abs(dh) / shape[0][p]), 0);
  for (let part = Math.min(1, LONGEST_STEP / change), tries = 0; tries < 5; part /= 2, tries++) {
    const moved = coefficients.map((value, n) => value + part * step[n]);
    // The harmonics of ℓ = 1 go as y, z and x. Once they are large, the centre moves in their place.
    const offset = scaled(Math.sqrt(3) * Y00, [moved[3], moved[1], moved[2]]);
    const next =
      length(offset) > 0.25 * Y00 * moved[0]
        ? sampleSurface(source, grid, plus(center, offset), moved.fill(0, 1, 4))
        : sampleSurface(source, grid, center, moved);
    if (next) return next;
  }
  return undefined;
}

const LEAVES = "the surface leaves the region where the slice is known";

/** The horizon that the flow from `start` ends on, or why it ends on none. */
export function findSurface(source: SliceSource, start: StarShapedSurface): SampledSurface | string {
  const resolution = source.resolution(start.center, Y00 * start.coefficients[0]);
  const gridFor = (lmax: number): SphereGrid => sphereGrid(resolution.degree ?? Math.ceil(1.25 * lmax) + 2, lmax);
  let highest = resolution.lmax;
  let now = sampleSurface(
    source,
    gridFor(Math.min(highest, Math.max(FIRST_DEGREE, degreeOf(start)))),
    start.center,
    start.coefficients,
  );
  let before = Number.POSITIVE_INFINITY;
  let truncationBefore = Number.POSITIVE_INFINITY;
  for (let steps = 0; now && steps < MOST_STEPS; steps++) {
    const { grid, center, coefficients, shape, residual }: SampledSurface = now;
    if (coefficients[0] < 0.02 * start.coefficients[0]) return "the surface shrinks to a point";
    if (shape[0].some((h) => h < 0.05 * Y00 * coefficients[0])) return "the surface pinches off";
    const projected = grid.project(["value", residual]);
    const size = norm(projected) / coefficients[0];
    const whole = Math.sqrt(grid.integrate((p) => residual[p] ** 2)) / coefficients[0];
    const solved = size < SOLVED || (size < STALLED && size > before / 2);
    const truncation = shapeTruncation(now);
    if (truncation > TRUNCATION && grid.lmax < highest && (solved || size < 0.1 * whole)) {
      // Where more harmonics have not helped, the slice itself is no smoother than this.
      if (truncation < 1e-5 && truncation > truncationBefore / 3) highest = grid.lmax;
      else now = sampleSurface(source, gridFor(Math.min(highest, Math.ceil(1.5 * grid.lmax))), center, coefficients);
      before = Number.POSITIVE_INFINITY;
      truncationBefore = truncation;
      continue;
    }
    if (solved) return now;
    const step = stepFrom(source, now, projected);
    now = step && takeStep(source, now, step);
    before = size;
  }
  return now ? `the expansion does not vanish after ${MOST_STEPS} steps` : LEAVES;
}

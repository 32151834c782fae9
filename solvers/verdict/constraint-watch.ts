// Turns the norms of a run into evidence, and finds where on the grid its constraints are worst.
import { evaluate } from "../../src/tensor/evaluate.ts";
import { type Expr, neg, sum } from "../../src/tensor/expression.ts";
import type { Measurement } from "../sampling/norms.ts";
import type { Evolution } from "../stepping/evolution.ts";
import type { Snapshot } from "../storage/discretisation.ts";
import type { Sample } from "./evidence.ts";

/** Relative to the size of the fields, a change below this may be round-off. */
const ROUND_OFF = 1e-12;
/** Noise in every component adds up to constraints of up to this many times its amplitude over the stable step. */
const NOISE_GAIN = 100;
/** Fields that are no more than noise are measured against this multiple of it. */
const ABOVE_NOISE = 1e4;

/**
 * The constraints beyond those of round-off and of `noise`, the amplitude that was added to the data on purpose.
 * Their scale is the norm of the fields' gradient or, where nothing varies in space, the fields' change in time.
 */
export function constraintSample(
  { stableStep, lengthScale, space }: Evolution,
  { time, constraints, gradient, size }: Measurement,
  startSize: number,
  noise: number,
): Sample {
  const floor = ((ROUND_OFF * size + NOISE_GAIN * noise) * lengthScale) / stableStep;
  const elapsed = Math.abs(time - space.start) / lengthScale;
  const pace = Math.abs(size - startSize) / Math.max(elapsed, stableStep / lengthScale);
  return { time, error: Math.max(0, constraints - floor), scale: Math.max(gradient, pace, ABOVE_NOISE * floor) };
}

export interface Place {
  readonly element: number;
  readonly point: number;
  /** Infinite where the expression is not a number. */
  readonly value: number;
}

/** Where each expression is greatest, on every rank. It runs in JavaScript, and is for a run that has gone wrong. */
function greatest({ space }: Evolution, expressions: readonly Expr[], snapshot: Snapshot): Place[] {
  const { grid } = space;
  const count = grid.domain.elements.length;
  const values = new Float64Array(expressions.length * count);
  const points = new Float64Array(values.length);
  for (const local of grid.local) {
    const where = space.data(local, snapshot).where();
    evaluate(expressions, where).forEach((found, n) => {
      const ranked = found.map((value) => (Number.isNaN(value) ? Number.POSITIVE_INFINITY : value));
      const point = ranked.reduce((best, value, p) => (value > ranked[best] ? p : best), 0);
      values[n * count + local.index] = ranked[point];
      points[n * count + local.index] = point;
    });
  }
  grid.communicator.share(values);
  grid.communicator.share(points);
  return expressions.map((_, n) => {
    const byElement = values.subarray(n * count, (n + 1) * count);
    const element = byElement.reduce((best, value, k) => (value > byElement[best] ? k : best), 0);
    return { element, point: points[n * count + element], value: byElement[element] };
  });
}

export function placeText({ space: { grid } }: Evolution, { element, point }: Place): string {
  return grid.describe(grid.domain.elements[element], point);
}

export const isOnBoundary = ({ space: { grid } }: Evolution, { element, point }: Place, name: string): boolean =>
  grid.domain.elements[element].faces.some(({ boundary, points }) => boundary === name && points.includes(point));

export const worstConstraints = (evolution: Evolution, snapshot: Snapshot): Place =>
  greatest(evolution, [sum(Object.values(evolution.problem.system.constraints))], snapshot)[0];

/** Why finite fields have norms that are not finite, and where. */
export function whyNotFinite(evolution: Evolution, snapshot: Snapshot): string {
  const requirements = evolution.problem.system.requirements ?? [];
  const deficits = requirements.map(({ positive }) => neg(positive));
  const places = greatest(evolution, deficits, snapshot);
  const broken = places.findIndex(({ value }) => value >= 0);
  if (broken >= 0) return `${requirements[broken].otherwise}, at ${placeText(evolution, places[broken])}`;
  return `the norms are not finite, and are worst at ${placeText(evolution, worstConstraints(evolution, snapshot))}`;
}

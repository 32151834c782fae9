// What a mesh that follows its fields must achieve, and what it may do for that.
import { isPolynomial } from "../../domains/cell.ts";
import type { Element } from "../../domains/domain.ts";
import type { FilterOptions } from "../../domains/filters.ts";
import type { Survey } from "./survey.ts";

export interface RefinementGoal {
  /** The truncation error that is allowed, relative to how much the fields vary. */
  readonly tolerance: number;
  readonly filter: FilterOptions;
  /** How many times an element may be halved along each axis. Never if omitted. */
  readonly mostSplits?: number;
  /** The least and the most points along one of an element's `spectralAxes`. */
  bounds(element: Element, axis: number): readonly [least: number, most: number];
}

/** Whether points may be taken away: `never`, if that is `worthwhile` (a fifth or more), or by `any` amount. */
export type Coarsening = "never" | "worthwhile" | "any";

/** The truncation error that is allowed in the dimensionless fields. */
export const allowedError = (tolerance: number, { scale, noise }: Survey): number => Math.max(tolerance * scale, noise);

/**
 * The cost of a derivative grows with the points along an axis, and the step falls with their square. Beyond about
 * this many, two halves are cheaper even if both need the same.
 */
const WORTHWHILE_POINTS = 32;

export const mostWorthwhile = (goal: RefinementGoal, element: Element, axis: number): number => {
  const [least, most] = goal.bounds(element, axis);
  return Math.min(most, Math.max(least, WORTHWHILE_POINTS));
};

/** Waves grow ever shorter on their way to infinity, and would be followed there for ever. */
export const maySplit = ({ mostSplits = 0 }: RefinementGoal, element: Element, axis: number): boolean =>
  isPolynomial(element.bases[axis]) && element.level[axis] < mostSplits && !(element.tags.atInfinity && axis === 0);

/** The numbers of points that an axis may have, ascending. */
export function allowedPoints(goal: RefinementGoal, element: Element, axis: number): number[] {
  const [least, bound] = goal.bounds(element, axis);
  const worthwhile = Math.max(mostWorthwhile(goal, element, axis), element.shape[axis]);
  const most = maySplit(goal, element, axis) ? Math.min(bound, worthwhile) : bound;
  const all = Array.from({ length: most - least + 1 }, (_, n) => least + n);
  return element.bases[axis].kind === "fourier" ? all.filter((size) => size % 2) : all;
}

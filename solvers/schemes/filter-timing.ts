// When an evolution applies its scheme's filter: to each step's result, or to every time derivative.

import { hasFilter } from "../stages/filtering.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { Scheme } from "./scheme.ts";

export interface FilterTiming {
  /** Whether the result of every step is filtered. */
  readonly everyStep: boolean;
  /** Whether the initial data and every time derivative are filtered instead. */
  readonly rates: boolean;
  /** Whether the result of the step with this number, counted from 1, is filtered. */
  follows(step: number): boolean;
}

/** Rounding errors in modes whose rates are filtered out would stay for ever, so they are removed this often. */
const CLEANING_INTERVAL = 256;

/** It is the same on every rank, whether or not that rank's own elements are filtered. */
export function filterTiming(
  space: Discretisation,
  { repair, boundaries }: Scheme,
  filterRates?: boolean,
): FilterTiming {
  const { filter } = repair;
  if (!filter || !hasFilter(space, filter, boundaries)) return { everyStep: false, rates: false, follows: () => false };
  // The 2/3 rule is a projection, so it can act on the rates, and then adds no rounding error to large fields.
  const onlyBoxes = space.grid.domain.elements.every((each) => each.topology === "brick" && !each.curved);
  const onlyDealiased = onlyBoxes && !filter.exponential && !filter.kreissOliger;
  const rates = filterRates ?? onlyDealiased;
  return { everyStep: !rates, rates, follows: (step) => !rates || (onlyDealiased && step % CLEANING_INTERVAL === 0) };
}

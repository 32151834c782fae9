// Bona and Massó's slicing conditions, (∂_t − β^k ∂_k) α = −α² f K, and whether a known spacetime keeps to a gauge.

import type { HyperbolicSystem } from "../solvers/systems/system.ts";
import { InputError } from "../src/errors.ts";
import { partial, withValues } from "../src/tensor/differentiate.ts";
import { evaluateAt } from "../src/tensor/evaluate.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { add, mul, sub } from "../src/tensor/expression.ts";
import type { Fields } from "../src/tensor/fields.ts";
import { flatten } from "../src/tensor/fields.ts";

/** The function f: 2/α for `one-plus-log`, 1 for `harmonic`, or `constant` + `inverse`/α. */
export type Slicing = "one-plus-log" | "harmonic" | { readonly constant: number; readonly inverse: number };

/** Refuses an f that is not positive, for which the lapse obeys no wave equation. */
export function slicingCoefficients(slicing: Slicing): Exclude<Slicing, string> {
  if (slicing === "harmonic") return { constant: 1, inverse: 0 };
  if (slicing === "one-plus-log") return { constant: 0, inverse: 2 };
  const { constant, inverse } = slicing;
  if (constant >= 0 && inverse >= 0 && constant + inverse > 0) return slicing;
  const problem = "is not strongly hyperbolic unless f = constant + inverse/α is positive for every lapse";
  throw new InputError(`${problem}. Neither number may be negative, and one must be above 0`, "system.lapse");
}

/** α f, which stays finite where the lapse collapses. */
export function lapseTimesF(slicing: Slicing, lapse: Expr): Expr {
  const { constant, inverse } = slicingCoefficients(slicing);
  return add(mul(constant, lapse), inverse);
}

export interface Span {
  readonly start: number;
  readonly direction: 1 | -1;
  readonly lengthScale: number;
}

/** Whether the known `solution` obeys the equations of the `judged` fields, at a spread of events after the start. */
export function keepsToGauge<Name extends string>(
  { fields, rates }: Pick<HyperbolicSystem<Name>, "fields" | "rates">,
  judged: readonly Name[],
  solution: Fields<Name>,
  { start, direction, lengthScale }: Span,
): boolean {
  const values = flatten(solution, fields);
  const byName = new Map(flatten(fields).map(({ name }, n) => [name, values[n]]));
  const own = judged.flatMap((name) => solution[name].components);
  const given = withValues(
    judged.flatMap((name) => rates[name].components),
    byName,
  );
  const mismatches = given.map((rate, n) => sub(rate, partial(own[n], 0)));
  const slopes = own.flatMap((value) => [0, 1, 2, 3].map((a) => partial(value, a)));
  const largestAtEvents = (roots: readonly Expr[]): number[] =>
    [0.31, 1.3, 4.1].map((multiple) => {
      const size = multiple * lengthScale;
      const event = [start + direction * size, 0.83 * size, -0.59 * size, 0.47 * size];
      return Math.max(...evaluateAt(roots, event).map(Math.abs));
    });
  const scales = largestAtEvents(slopes);
  // A linear wave obeys the equations up to terms in the square of its amplitude. A non-finite sample says nothing.
  const allowed = (slope: number): number =>
    slope * (slope * lengthScale < 1e-4 ? 100 * slope * lengthScale : 0) + 1e-9 * slope + 1e-14 / lengthScale;
  return !largestAtEvents(mismatches).some((mismatch, k) => mismatch > allowed(scales[k]));
}

export const OTHER_GAUGE = "this spacetime's coordinates do not keep to the chosen lapse and shift";

// How an evolution is to step, and which choices contradict one another.

import type { FilterOptions } from "../../domains/filters.ts";
import { InputError } from "../../src/errors.ts";
import { STEPPERS, type StepperName } from "./steppers.ts";
import type { Tableau } from "./tableau.ts";

export interface Stepping {
  readonly start?: number;
  /** −1 to go backwards in time. */
  readonly direction?: 1 | -1;
  /** `rk4` if omitted, or `dormand-prince-8` with a tolerance. */
  readonly stepper?: StepperName;
  /** A positive, fixed step. Without this or a tolerance, the step follows from the operator's spectrum. */
  readonly step?: number;
  /** Holds each step's root-mean-square error below tolerance × (1 + the fields' root mean square), both dimensionless. */
  readonly tolerance?: number;
  /** Carries each update's rounding error into the next step. */
  readonly compensated?: boolean;
  readonly filter?: FilterOptions | false;
  /** Filters the initial data and every time derivative, in place of each step's result. The 2/3 rule's default. */
  readonly filterRates?: boolean;
}

export const stepperOf = ({ stepper, tolerance }: Stepping): StepperName =>
  stepper ?? (tolerance === undefined ? "rk4" : "dormand-prince-8");

export const tableauOf = (options: Stepping): Tableau => STEPPERS[stepperOf(options)];

/** Throws an InputError for options that contradict one another. */
export function checkStepping(options: Stepping): void {
  if (!tableauOf(options)) throw new InputError(`must be one of ${Object.keys(STEPPERS).join(", ")}`, "time.stepper");
  for (const key of ["step", "tolerance"] as const) {
    if (!((options[key] ?? 1) > 0)) throw new InputError("must be positive", `time.${key}`);
  }
  if (options.tolerance === undefined) return;
  if (options.step !== undefined) throw new InputError("give a step or a tolerance, not both", "time.tolerance");
  if (!tableauOf(options).errors) {
    const advice = "Use dormand-prince-5 or dormand-prince-8";
    throw new InputError(`${options.stepper} has no estimate of its error. ${advice}`, "time.tolerance");
  }
}

// Finds a stable step, or judges a given one.
import { InputError } from "../../src/errors.ts";
import type { Snapshot } from "../storage/discretisation.ts";
import type { RungeKutta } from "./runge-kutta.ts";
import type { Spectrum } from "./spectrum.ts";
import { REFERENCE_PARTS, type StepTrial } from "./step-trial.ts";
import { stableReach } from "./steppers.ts";

/** Speeds change as the fields do, so the limit of stability is measured again: often while it falls, then seldom. */
export interface Review {
  /** The count of steps at which the next one is due, and at which the limit last fell. */
  readonly due: number;
  readonly fell: number;
  /** The limit to keep to. Once it has fallen it never rises, since the speeds may oscillate between reviews. */
  readonly limit: number;
  /** The fraction of each estimate that counts as the limit, where a trial has found the estimate too high. */
  readonly trusted?: number;
}

/**
 * The fraction of the estimated limit that an automatic step takes. The operator is far from normal at an excision
 * surface, where steps of 0.9 of the limit can grow a mode slowly.
 */
const SAFETY = 0.8;
/** A limit that comes from the spacing holds at the narrowest subcell alone, and a given step may pass it by this factor. */
const LONGEST_CROSSING = 1.3;
/** Each trial that fails lowers the limit by this factor. */
const RETREAT = 0.85;
const [SHORTEST, LONGEST] = [4, 1000];
/** A review is due when the fields may have changed by this fraction, or the limit has held for this much longer. */
const [CHANGE, PATIENCE] = [0.05, 0.1];
/** Stands for no limit; unlike infinity, it survives JSON. */
const UNLIMITED = Number.MAX_VALUE;

/**
 * Output between two steps costs a step of its own, so a step gives up as much as a tenth to divide a round time: the
 * unit if it can, else the shortest of the default intervals of output. Times are in units of the length scale.
 */
const roundStep = (limit: number): number =>
  [1, 2, 5, 10, 20, 50, 100].map((span) => span / Math.ceil(span / limit)).find((step) => step >= 0.9 * limit) ?? limit;

export class StepChoice {
  review: Review = { due: 0, fell: 0, limit: UNLIMITED };
  private readonly reach: readonly number[];

  constructor(
    private readonly spectrum: Spectrum,
    private readonly trial: StepTrial,
    private readonly stepper: RungeKutta,
    private readonly speedsVary: boolean,
    private readonly lengthScale = 1,
  ) {
    this.reach = stableReach(stepper.tableau);
  }

  get largestStep(): number {
    return SAFETY * this.review.limit;
  }

  /** Forgets the earlier limits, but not how far they were trusted, and measures the first. */
  begin(current: Snapshot, steps: number): boolean {
    this.review = { ...this.review, due: steps, fell: steps, limit: UNLIMITED };
    return this.renew(current);
  }

  /** Measures the limit, when `review.due` steps have been taken. Returns false if the equations gave no finite rates. */
  renew(current: Snapshot): boolean {
    const { due: now, limit, trusted = 1 } = this.review;
    const { radius, timeScale } = this.spectrum.measure(current, this.stepper.work);
    // Below this a step is stable, whatever the directions of the eigenvalues.
    const measured = Math.min(UNLIMITED, (trusted * Math.min(...this.reach)) / radius) || limit;
    const fell = measured < 0.98 * limit ? now : this.review.fell;
    const wanted = Math.max((CHANGE * timeScale) / measured, PATIENCE * (now - fell), SHORTEST);
    const due = now + (this.speedsVary && wanted < LONGEST ? Math.ceil(wanted) : LONGEST);
    this.review = { ...this.review, due, fell, limit: fell || now < LONGEST ? Math.min(limit, measured) : measured };
    return Number.isFinite(radius);
  }

  /** The `present` step if that is near enough to the limit, else a new one. */
  automatic(present = 0): number {
    const { limit } = this.review;
    if (limit < UNLIMITED) {
      const nearEnough = present > 0.62 * limit && present < 0.86 * limit;
      return nearEnough ? present : this.lengthScale * roundStep((SAFETY * limit) / this.lengthScale);
    }
    if (present) return present;
    throw new InputError("is needed, because nothing in these equations sets a time scale", "time.step");
  }

  /** Lowers the limit until its automatic step passes a trial, and then once more, since a trial misses slow growth. */
  confirm(current: Snapshot): void {
    const estimate = this.review;
    if (estimate.limit === UNLIMITED) return;
    const retreat = (): void => {
      const { limit, trusted = 1 } = this.review;
      this.review = { ...this.review, trusted: RETREAT * trusted, limit: RETREAT * limit };
    };
    const least = estimate.limit / REFERENCE_PARTS;
    while (this.review.limit > least && this.trial.isUnstable(current, this.automatic())) retreat();
    if (this.review !== estimate) retreat();
  }

  /** Throws an InputError if `step` is unstable. If the estimate is `doubtful`, steps below the limit are tried too. */
  check(step: number, current: Snapshot, doubtful: boolean): void {
    const { reach, spectrum } = this;
    if (step <= this.largestStep / (doubtful ? REFERENCE_PARTS : 1)) return;
    // With no faces nothing damps the fastest waves, and growth too slow for a trial to see would spoil a long run.
    const hopeless = spectrum.hasFaces ? 2 * Math.max(...reach) : 1.1 * reach[0];
    const scaled = (step / this.review.limit) * Math.min(...reach);
    if (
      spectrum.isFromCrossings
        ? step < LONGEST_CROSSING * this.review.limit
        : scaled < hopeless && !this.trial.isUnstable(current, step)
    )
      return;
    if (doubtful) this.confirm(current);
    const safe = Math.min(this.largestStep, RETREAT * step);
    const advice = `The largest safe step is about ${safe.toPrecision(2)}; without this key it is chosen for you`;
    throw new InputError(`a step of ${step} is unstable on this grid. ${advice}`, "time.step");
  }
}

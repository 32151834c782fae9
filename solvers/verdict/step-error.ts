// Estimates the error of the time steps by step doubling (Hairer, Nørsett and Wanner, II.4), now and then.
import type { Block } from "../../src/kernel/memory.ts";
import type { Evolution } from "../stepping/evolution.ts";

/** An estimate costs three steps. The first is early, and the rest are far apart. */
const FIRST_AUDIT = 4;
const AUDIT_INTERVAL = 512;
/** Two results that differ by less than this fraction of the fields differ by rounding. */
const ROUNDING = 2 * Number.EPSILON;

/** The errors of the steps up to `time`, added up, and the error per unit of time that was measured then. */
export interface StepErrorSum {
  readonly time: number;
  readonly total: number;
  readonly rate?: number;
}

export class StepAudit {
  private readonly spare: Block;

  constructor(private readonly evolution: Evolution) {
    this.spare = evolution.operator.allocate();
  }

  get isDue(): boolean {
    const { steps } = this.evolution;
    return steps === FIRST_AUDIT || steps % AUDIT_INTERVAL === AUDIT_INTERVAL / 2;
  }

  /** `sum` carried on to `time`, by the trapezoidal rule with the rate of the present step. */
  extended(sum: StepErrorSum, time = this.evolution.time): StepErrorSum {
    const span = Math.abs(time - sum.time);
    // A run may be shorter than its step.
    const size = Math.min(this.evolution.step, Math.abs(time - this.evolution.space.start));
    const rate = size && this.localError(size) / size;
    if (!Number.isFinite(rate)) return sum;
    return { time, total: sum.total + (span * (rate + (sum.rate ?? rate))) / 2, rate };
  }

  /** The error of one step from the current fields, as the root mean square over points of its dimensionless norm. */
  localError(size: number): number {
    const { evolution, spare } = this;
    const { operator, current, spectrum, order, direction } = evolution;
    const keep = (result: Block): void => operator.combine([{ target: spare, terms: [[1, result]] }]);
    const half = (direction * size) / 2;
    keep(evolution.trialStep(current, half));
    keep(evolution.trialStep({ time: current.time + half, state: spare }, half));
    const whole = evolution.trialStep(current, 2 * half);
    const difference = [[1, whole] as const, [-1, spare] as const];
    operator.combine([{ target: spare, terms: difference }]);
    operator.filter.run(spare);
    const length = Math.max(0, spectrum.length(spare) - ROUNDING * spectrum.length(current.state));
    return length / Math.sqrt(evolution.points) / (1 - 2 ** -order);
  }
}

// The times of output.
import { InputError } from "../../src/errors.ts";

export const MOST_ROWS = 10_000_000;
export const MOST_STEPS = 10_000_000_000;

export interface Span {
  readonly start: number;
  /** Infinite if it is left open. */
  readonly end: number;
}

export const directionOf = ({ start, end }: Span): 1 | -1 => (end < start ? -1 : 1);

const roundingBetween = (a: number, b: number): number =>
  8 * Number.EPSILON * Math.max(Math.abs(a), Number.isFinite(b) ? Math.abs(b) : 0);

/** Turns 0.07000000000000001 into 0.07. */
const withoutRounding = (value: number): number => Number(value.toPrecision(15));

/** 1, 2 or 5 times a power of ten times the length scale, giving between 40 and 100 intervals. */
export function defaultInterval({ start, end }: Span, lengthScale = 1): number {
  const least = withoutRounding(Math.abs(end - start) / lengthScale / 100) || 1;
  const exponent = Math.floor(Math.log10(least));
  const round = [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((every) => every >= least) as number;
  return withoutRounding(round * lengthScale);
}

/** Refuses a listed time that the run can never reach. One beyond the end waits for the run to be carried further. */
export function checkListedTimes(span: Span, times: readonly number[] = []): void {
  const early = times.findIndex((time) => directionOf(span) * (span.start - time) > roundingBetween(span.start, time));
  if (early < 0) return;
  throw new InputError(`${times[early]} comes before the start of the run, t = ${span.start}`, `output.times.${early}`);
}

/** Refuses a step with which the run would never end. `given` is whether the input sets it. */
export function checkStepCount({ start, end }: Span, step: number, given: boolean): void {
  const count = Math.abs(end - start) / step;
  const size = Number(step.toPrecision(3));
  const path = given ? "time.step" : "time.end";
  if (count > MOST_STEPS) {
    const needed = Number.isFinite(count) ? count.toExponential(1) : "countless";
    const problem = `the run would take ${needed} steps of ${size}; the limit is ${MOST_STEPS.toExponential()}`;
    const cause = given ? "" : ". The step is limited by the finest spacing of the grid, and by any damping rate";
    throw new InputError(problem + cause, path);
  }
  if (count > 1 && step <= roundingBetween(start, end)) {
    throw new InputError(`a step of ${size} is lost in the rounding of the time`, given ? path : "time.start");
  }
}

/** start + n·every, the end, and any listed times. Times that only rounding keeps apart are one time. */
export class Schedule {
  private readonly intervals: number;
  private taken = 0;
  /** The listed times that are still to come, the next one last. */
  private readonly listed: number[];

  /** `path` is the key that gave `every`. */
  constructor(
    private readonly span: Span,
    private readonly every: number,
    path: string,
    times: readonly number[] = [],
  ) {
    const { start, end } = span;
    const rounding = roundingBetween(start, end);
    this.intervals = start === end ? 0 : Math.max(1, Math.ceil((Math.abs(end - start) - rounding) / every));
    if (Number.isFinite(end) && this.intervals > MOST_ROWS) {
      throw new InputError(`this asks for ${this.intervals} rows; the limit is ${MOST_ROWS}`, path);
    }
    if (this.intervals > 1 && every <= rounding) throw new InputError("is lost in the rounding of the time", path);
    this.listed = this.betweenRegularTimes(times).reverse();
  }

  /** Undefined once the end has been passed. */
  get next(): number | undefined {
    if (this.taken > this.intervals) return undefined;
    return this.nextIsListed ? this.listed.at(-1) : this.regularTime(this.taken);
  }

  /** The next time, unless it comes after `limit`. One that only rounding puts after it does not. */
  nextUpTo(limit: number): number | undefined {
    const { next, span } = this;
    if (next === undefined) return undefined;
    return directionOf(span) * (next - limit) <= roundingBetween(span.start, limit) ? next : undefined;
  }

  /** Whether the next time is a listed one, which lies between the evenly spaced times. */
  get nextIsListed(): boolean {
    const listed = this.listed.at(-1);
    return listed !== undefined && directionOf(this.span) * (this.regularTime(this.taken) - listed) > 0;
  }

  advance(): void {
    if (this.nextIsListed) this.listed.pop();
    else this.taken++;
  }

  /** Skips the times up to the last one `observed`, and those that an evolution at time `now` has left behind. */
  skip(observed: number | undefined, now: number): void {
    const direction = directionOf(this.span);
    const rounding = roundingBetween(this.span.start, now);
    const isPast = (time: number): boolean =>
      (observed !== undefined && direction * (observed - time) >= 0) || direction * (now - time) > rounding;
    while (this.next !== undefined && isPast(this.next)) this.advance();
  }

  private regularTime(n: number): number {
    const { start, end } = this.span;
    return n >= this.intervals ? end : start + directionOf(this.span) * n * this.every;
  }

  /** Those of `times` that need a row of their own, in the order of the run. */
  private betweenRegularTimes(times: readonly number[]): number[] {
    const { start, end } = this.span;
    const direction = directionOf(this.span);
    const coincide = (time: number, other: number): boolean => Math.abs(time - other) <= roundingBetween(start, time);
    const nearestRegular = (time: number): number => this.regularTime(Math.round(Math.abs(time - start) / this.every));
    return times
      .filter((time) => direction * (time - start) > 0 && direction * (end - time) > 0)
      .filter((time) => !coincide(time, end) && !coincide(time, nearestRegular(time)))
      .sort((a, b) => direction * (a - b))
      .filter((time, n, sorted) => n === 0 || !coincide(time, sorted[n - 1]));
  }
}

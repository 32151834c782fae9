// Where steps begin and end.

/** A step is stretched by up to this fraction to land on a stop. */
const STRETCH = 1e-7;
/** Times with this relative difference are the same but for rounding. */
const ROUNDING = 8 * Number.EPSILON;

export interface ClockState {
  /** The size of the steps, unless one is cut short to land on a stop. */
  readonly step: number;
  readonly steps: number;
  /** Steps of the present size began at this time and count, so that times are not sums of rounded steps. */
  readonly origin: { readonly time: number; readonly steps: number };
}

export class Clock implements ClockState {
  step = 0;
  steps = 0;
  origin: ClockState["origin"];
  /** Steps land on start + n × each of these. */
  readonly intervals: number[] = [];
  /** And on this time, while it lies ahead. */
  stop: number | undefined;

  constructor(
    readonly start: number,
    readonly direction: 1 | -1,
  ) {
    this.origin = { time: start, steps: 0 };
  }

  get time(): number {
    return this.after(this.steps);
  }

  /** The size of the next step, which is positive, and the time at its end. */
  next(): { size: number; end: number; stops: boolean } {
    const { step, direction } = this;
    let next = { size: step, end: this.after(this.steps + 1), stops: false };
    const ends = this.intervals.map((interval) => this.start + direction * (this.passed(interval) + 1) * interval);
    if (this.stop !== undefined && direction * (this.stop - this.time) > this.rounding(this.stop)) ends.push(this.stop);
    for (const end of ends) {
      const size = direction * (end - this.time);
      if (size < next.size + STRETCH * step + this.rounding(end)) next = { size, end, stops: true };
    }
    return next;
  }

  /** The number of whole intervals since the start. */
  passed(interval: number): number {
    const elapsed = this.direction * (this.time - this.start);
    return Math.floor((elapsed + this.rounding(this.time)) / interval);
  }

  /** How far through the next step `time` lies. */
  fraction(time: number): number {
    const { size, end } = this.next();
    if (Math.abs(time - this.time) <= this.rounding(time)) return 0;
    return Math.abs(time - end) <= this.rounding(time) ? 1 : (this.direction * (time - this.time)) / size;
  }

  tick(): void {
    const { end, stops } = this.next();
    this.steps++;
    if (stops) this.origin = { time: end, steps: this.steps };
  }

  resize(step: number): void {
    this.origin = { time: this.time, steps: this.steps };
    this.step = step;
  }

  private rounding(time: number): number {
    return Number.isFinite(time) ? ROUNDING * Math.max(Math.abs(time), Math.abs(this.start)) : 0;
  }

  private after(steps: number): number {
    return this.origin.time + this.direction * (steps - this.origin.steps) * this.step;
  }
}

// Chooses steps from estimates of their error (Hairer, Nørsett and Wanner, II.4).

export interface ControlState {
  /** The last accepted step's error, as a fraction of the tolerance. */
  readonly lastError: number;
  /** Whether the present step has been tried before, at a larger size. */
  readonly retrying: boolean;
  readonly rejected: number;
}

const SAFETY = 0.9;
const [LEAST_FACTOR, GREATEST_FACTOR] = [0.2, 5];
const NEGLIGIBLE = 1e-4;

export class ErrorControl implements ControlState {
  lastError = NEGLIGIBLE;
  retrying = false;
  rejected = 0;

  constructor(
    readonly tolerance: number,
    private readonly order: number,
  ) {}

  get state(): ControlState {
    return { lastError: this.lastError, retrying: this.retrying, rejected: this.rejected };
  }

  /** The error as a fraction of what is allowed, from root mean squares. Two estimates are combined as in DOP853. */
  relativeError([fine, coarse = 0]: readonly number[], fields: number): number {
    const error = fine && fine * (fine / Math.hypot(fine, 0.1 * coarse));
    return Number.isFinite(fine + coarse + fields) ? error / (this.tolerance * (1 + fields)) : Number.POSITIVE_INFINITY;
  }

  /** The factor by which to shrink a step that was not accurate enough. */
  reject(error: number): number {
    this.retrying = true;
    this.rejected++;
    return Math.max(LEAST_FACTOR, SAFETY * error ** (-1 / this.order));
  }

  /** The factor for the next step. The last error's part in it keeps the steps from oscillating (Gustafsson). */
  accept(error: number): number {
    const factor = SAFETY * error ** (-0.85 / this.order) * this.lastError ** (0.2 / this.order);
    const greatest = this.retrying ? 1 : GREATEST_FACTOR;
    this.lastError = Math.max(error, NEGLIGIBLE);
    this.retrying = false;
    return Math.min(greatest, Math.max(LEAST_FACTOR, factor));
  }
}

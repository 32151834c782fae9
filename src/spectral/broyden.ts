// Broyden's method (Math. Comp. 19, 577) for a few unknowns, where each evaluation is costly, such as a whole elliptic
// solve. The inverse Jacobian H is updated by H += (Δx − H Δf) (Δxᵀ H) / (Δxᵀ H Δf).
import { matrix, multiply, total, vector } from "./dense.ts";

/** The unknowns are of order 1, and a longer move would leave the last solution useless as a start. */
const LONGEST_MOVE = 0.3;

export class Broyden {
  /** The inverse Jacobian of −step. It starts as 1, since a step is already an estimate of the way to the root. */
  private readonly inverse: Float64Array[];
  private last: { move: Float64Array; step: readonly number[] } | undefined;

  constructor(private readonly size: number) {
    this.inverse = matrix(size, size, (i, j) => Number(i === j));
  }

  /** The function has changed slightly, as with a new grid: its slope is kept, its last value is not. */
  restart(): void {
    this.last = undefined;
  }

  /** The next place to try, given the `step` found at the last one. */
  next(place: readonly number[], step: readonly number[]): number[] {
    if (this.last) {
      const change = this.last.step.map((before, i) => before - step[i]);
      this.updateInverse(this.last.move, change);
    }
    const whole = this.times(step);
    const fraction = Math.min(1, LONGEST_MOVE / Math.max(...whole.map(Math.abs)));
    const move = whole.map((value) => fraction * value);
    this.last = { move, step };
    return place.map((value, i) => value + move[i]);
  }

  private times(values: readonly number[]): Float64Array {
    return vector(this.size, (i) => total(this.size, (j) => this.inverse[i][j] * values[j]));
  }

  private updateInverse(move: Float64Array, change: readonly number[]): void {
    const expected = this.times(change);
    const [row] = multiply([move], this.inverse);
    const overlap = total(this.size, (i) => move[i] * expected[i]);
    if (!overlap) return;
    this.inverse.forEach((entries, i) => {
      for (let j = 0; j < this.size; j++) entries[j] += ((move[i] - expected[i]) * row[j]) / overlap;
    });
  }
}

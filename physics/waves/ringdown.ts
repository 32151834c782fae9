// Quasinormal frequencies from a waveform, by the matrix pencil method (Hua and Sarkar, IEEE Trans. ASSP 38, 814).
// Any stretch of any signal yields frequencies; only those that stay put when the stretch and the model change count.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { total } from "../../src/spectral/dense.ts";
import { resampled, type Waveform } from "./waveforms.ts";

export interface QuasinormalMode {
  /** The real and imaginary part of ω in exp(−iωt). The real part is given without its sign. */
  readonly frequency: readonly [number, number];
  /** COVERAGE times the most that ω moves when the window shifts by up to half a period, or the fit's order changes. */
  readonly uncertainty: number;
  /** The times that were fitted. */
  readonly window: readonly [number, number];
  /** At the start of the window. */
  readonly amplitude: number;
}

interface Pole {
  readonly re: number;
  readonly im: number;
  readonly amplitude: number;
  /** Its share of the signal's norm in the window. */
  readonly share: number;
}

const SAMPLES = 30;
/** The numbers of exponentials in the fits. A damped oscillation takes two. */
const ORDERS = [8, 10];
/** The lengths of the windows, in periods. The shorter serves if the longer gives nothing. */
const LENGTHS = [2.5, 1.5];
/** The step from one window to the next, in periods. */
const STEP = 0.25;
/** Neighbouring windows overlap, and so share part of their error: the truth lies further off than they scatter. */
const COVERAGE = 2;
const MOST_WINDOWS = 48;
/** A frequency whose uncertainty exceeds this share of its size is no result. */
const STEADY = 0.02;
/** Nor is one whose uncertainty exceeds this share of its damping rate. */
const STEADY_DAMPING = 0.2;
const LEAST_SHARE = 0.05;

/** The damped oscillations that all columns share between two times, for each of ORDERS. */
function polesIn(waveform: Waveform, from: number, to: number): Pole[][] {
  const step = (to - from) / (SAMPLES - 1);
  const times = Array.from({ length: SAMPLES }, (_, n) => from + n * step);
  const signal = new Matrix(resampled(waveform, times).rows.map((row) => Array.from(row)));
  const width = SAMPLES / 2;
  const hankel = signal
    .transpose()
    .to2DArray()
    .flatMap((column) => Array.from({ length: SAMPLES - width + 1 }, (_, n) => column.slice(n, n + width)));
  const { rightSingularVectors, diagonal } = new SingularValueDecomposition(hankel, {
    computeLeftSingularVectors: false,
  });
  return ORDERS.map((wanted) => {
    const order = Math.min(wanted, diagonal.filter((value) => value > 1e-11 * diagonal[0]).length);
    if (order < 2) return [];
    const [early, late] = [0, 1].map((shift) => rightSingularVectors.subMatrix(shift, width - 2 + shift, 0, order - 1));
    const { realEigenvalues: x, imaginaryEigenvalues: y } = new EigenvalueDecomposition(solve(early, late, true));
    // Of a conjugate pair, one takes the cosine and the other the sine. Growing terms are scaled to their end.
    const term = (k: number, n: number): number => {
      const size = Math.hypot(x[k], y[k]);
      return size ** (size > 1 ? n - SAMPLES : n) * (y[k] < 0 ? Math.sin : Math.cos)(n * Math.atan2(y[k], x[k]));
    };
    const terms = new Matrix(times.map((_, n) => x.map((_, k) => term(k, n))));
    const amplitudes = solve(terms, signal, true);
    return x.flatMap((_, k) => {
      if (!(y[k] > 0)) return [];
      const own = amplitudes.subMatrixRow([k, k + 1]);
      const share =
        terms
          .subMatrixColumn([k, k + 1])
          .mmul(own)
          .norm() / signal.norm();
      const re = Math.atan2(y[k], x[k]) / step;
      const im = Math.log(Math.hypot(x[k], y[k])) / step;
      return [{ re, im, amplitude: own.norm() / Math.SQRT2, share }];
    });
  });
}

/** The time of the largest swing, and the period there, from the zeros of the most active column's slope. */
function peakOf({ times, rows }: Waveform): { peak: number; period: number } | undefined {
  const change = (n: number, column: number): number => rows[n + 1][column] - rows[n][column];
  let top = 0;
  let column = 0;
  for (let n = 0; n < times.length - 1; n++) {
    for (let c = 0; c < rows[0].length; c++)
      if (Math.abs(change(n, c)) > Math.abs(change(top, column))) [top, column] = [n, c];
  }
  const turns: number[] = [];
  for (let n = top + 1; n < times.length - 1 && turns.length < 9; n++) {
    if (change(n, column) * change(n - 1, column) < 0) turns.push(times[n]);
  }
  const halves = turns.slice(1).map((time, k) => time - turns[k]);
  if (halves.length < 3) return undefined;
  return { peak: times[top], period: 2 * halves.sort((a, b) => a - b)[Math.floor(0.6 * halves.length)] };
}

const distance = (a: Pick<Pole, "re" | "im">, b: Pick<Pole, "re" | "im">): number =>
  Math.hypot(a.re - b.re, a.im - b.im);

/** The windows on each side of one that are compared with it. */
const REACH = Math.round(0.5 / STEP);

/** The frequencies that stay put over evenly spaced windows, the most certain first. */
function steadyModes(waveform: Waveform, windows: readonly (readonly [number, number])[]): QuasinormalMode[] {
  const fits = windows.map(([from, to]) => polesIn(waveform, from, to));

  const candidates = windows.slice(REACH, -REACH).flatMap((window, n) => {
    const neighbours = fits.slice(n, n + 2 * REACH + 1).flat();
    return fits[n + REACH][ORDERS.length - 1].flatMap((pole) => {
      const matches = neighbours.map((poles) => poles.toSorted((a, b) => distance(a, pole) - distance(b, pole))[0]);
      if (pole.share < LEAST_SHARE || matches.includes(undefined as never)) return [];
      const [re, im] = (["re", "im"] as const).map(
        (part) => total(matches.length, (k) => matches[k][part]) / matches.length,
      );
      const scatter = Math.max(...matches.map((match) => distance(match, { re, im })));
      const steady = scatter < Math.min(STEADY * Math.hypot(re, im), -STEADY_DAMPING * im);
      return steady ? [{ re, im, uncertainty: COVERAGE * scatter, window, amplitude: pole.amplitude }] : [];
    });
  });
  return candidates
    .sort((a, b) => a.uncertainty - b.uncertainty)
    .filter((mode, k) =>
      candidates.slice(0, k).every((better) => distance(better, mode) > 5 * STEADY * Math.hypot(mode.re, mode.im)),
    )
    .map(({ re, im, ...rest }): QuasinormalMode => ({ frequency: [re, im], ...rest }));
}

/**
 * The steady frequencies after the peak, the most certain first; or why there are none. Rows are [real, imaginary].
 * Only the times within `span` are fitted.
 */
export function fitRingdown(
  waveform: Waveform,
  [start, end]: readonly number[] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY],
): QuasinormalMode[] | string {
  const isWithin = (_: unknown, n: number): boolean => waveform.times[n] >= start && waveform.times[n] <= end;
  const times = waveform.times.filter(isWithin);
  const found = peakOf({ times, rows: waveform.rows.filter(isWithin) });
  if (!found) return "the signal does not oscillate after its peak";
  const { peak, period } = found;
  if (period < 4.5 * (times[1] - times[0])) return "there are too few rows in a period: lower output.modes.every";
  const periods = (times[times.length - 1] - peak) / period;
  const lengths = LENGTHS.filter((length) => length + 2 * REACH * STEP <= periods);
  if (!lengths.length) return `there are fewer than ${Math.min(...LENGTHS) + 2 * REACH * STEP} periods after the peak`;
  for (const length of lengths) {
    const count = Math.min(MOST_WINDOWS, Math.floor((periods - length) / STEP) + 1);
    const starts = Array.from({ length: count }, (_, n) => peak + n * STEP * period);
    const windows = starts.map((from) => [from, from + length * period] as const);
    const modes = steadyModes(waveform, windows);
    if (modes.length) return modes;
  }
  return "no frequency stays put as the fitted window moves";
}

// Series of modes in time: their energy, and their limit at infinite radius.
import { Matrix, pseudoInverse } from "ml-matrix";
import { total, vector } from "../../src/spectral/dense.ts";
import { gaussLegendre } from "../../src/spectral/polynomials.ts";
import type { SphereRecord } from "./regge-wheeler-zerilli.ts";

/** A row of values at each of a list of ascending times. */
export interface Waveform {
  readonly times: readonly number[];
  readonly rows: readonly ArrayLike<number>[];
}

/** How many samples the polynomials between samples go through. */
export const STENCIL = 10;

/** Lagrange's weights for the polynomial through the `size` samples around interval `k`, and for its slope. */
function stencilWeights(times: readonly number[], k: number, size: number, time: number) {
  const count = Math.min(size, times.length);
  const first = Math.max(0, Math.min(times.length - count, k + 1 - Math.floor(count / 2)));
  const value = vector(count, () => 1);
  const slope = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      if (j === i) continue;
      const span = times[first + i] - times[first + j];
      slope[i] = (slope[i] * (time - times[first + j]) + value[i]) / span;
      value[i] *= (time - times[first + j]) / span;
    }
  }
  return { first, value, slope };
}

const combined = (rows: Waveform["rows"], first: number, weights: ArrayLike<number>): Float64Array =>
  vector(rows[0].length, (column) => total(weights.length, (i) => weights[i] * rows[first + i][column]));

/** The same waveform at other ascending times within its span. */
export function resampled({ times, rows }: Waveform, at: readonly number[]): Waveform {
  let k = 0;
  return {
    times: at,
    rows: at.map((time) => {
      while (k < times.length - 2 && times[k + 1] < time) k++;
      const { first, value } = stencilWeights(times, k, STENCIL, time);
      return combined(rows, first, value);
    }),
  };
}

export interface RadiatedEnergy {
  readonly energy: number;
  readonly uncertainty: number;
  /** The times that were integrated over. */
  readonly window: readonly [number, number];
}

/**
 * (1/16π) ∫ Σ |∂_t (r h_ℓm)|² dt. The uncertainty is what a shorter stencil in time changes, plus the energy in the
 * first and last twentieth of the window: a wave that is cut off there has more outside.
 */
export function radiatedEnergy({ times, rows }: Waveform): RadiatedEnergy {
  const { nodes, weights } = gaussLegendre(4);
  const [parts, rougher] = [STENCIL, STENCIL - 4].map((size) =>
    vector(times.length - 1, (k) => {
      const half = (times[k + 1] - times[k]) / 2;
      return total(nodes.length, (n) => {
        const { first, slope } = stencilWeights(times, k, size, times[k] + half * (1 + nodes[n]));
        const news = combined(rows, first, slope);
        return (half * weights[n] * total(news.length, (column) => news[column] ** 2)) / (16 * Math.PI);
      });
    }),
  );
  const atEnds = total(Math.ceil(parts.length / 20), (k) => parts[k] + parts[parts.length - 1 - k]);
  return {
    energy: total(parts.length, (k) => parts[k]),
    uncertainty: Math.abs(total(parts.length, (k) => parts[k] - rougher[k])) + atEnds,
    window: [times[0], times[times.length - 1]],
  };
}

/** The history of one extraction sphere. */
export interface SphereHistory {
  readonly radius: number;
  readonly times: readonly number[];
  readonly records: readonly SphereRecord[];
}

/** The integral of `rates` from the first of the times to each. */
export function elapsedTimes(times: readonly number[], rates: readonly number[]): number[] {
  let elapsed = 0;
  return times.map((time, n) => (elapsed += n ? ((rates[n] + rates[n - 1]) * (time - times[n - 1])) / 2 : 0));
}

/** The background's Schwarzschild time on a sphere, counted from the first sample. */
export const staticTimes = ({ times, records }: SphereHistory): number[] =>
  elapsedTimes(
    times,
    records.map(({ timeRate }) => timeRate),
  );

/** Weights of the samples in the coefficients of a least-squares polynomial in `x`. */
const polynomialFit = (x: readonly number[], order: number): Matrix =>
  pseudoInverse(new Matrix(x.map((value) => Array.from({ length: order + 1 }, (_, k) => value ** k))));

export const outermostOf = (spheres: readonly SphereHistory[]): SphereHistory =>
  spheres.reduce((a, b) => (b.radius > a.radius ? b : a));

/**
 * T on each sphere less T on the outermost, at the start. A slice need not be one of constant T, as Kerr–Schild's is
 * not. The offsets come from integrating r ∂T/∂r, fitted as a polynomial in 1/r.
 */
export function slicingOffsets(spheres: readonly SphereHistory[]): number[] {
  const outermost = outermostOf(spheres);
  const x = spheres.map(({ radius }) => outermost.radius / radius);
  const slopes = Matrix.columnVector(spheres.map(({ radius, records }) => radius * records[0].timeSlope));
  const fit = polynomialFit(x, Math.min(3, spheres.length - 1))
    .mmul(slopes)
    .to1DArray();
  return x.map((ratio) => -total(fit.length, (k) => fit[k] * (k ? (ratio ** k - 1) / k : Math.log(ratio))));
}

/** u = T − R*, on each sphere. T is t on the outermost sphere at the start. */
function retardedTimes(spheres: readonly SphereHistory[]): number[][] {
  const offsets = slicingOffsets(spheres);
  const mass = Math.max(0, outermostOf(spheres).records[0].mass);
  const tortoise = (R: number): number => R + (mass && 2 * mass * Math.log(R / (2 * mass) - 1));
  return spheres.map((sphere, s) =>
    staticTimes(sphere).map((T, n) => sphere.times[0] + offsets[s] + T - tortoise(sphere.records[n].arealRadius)),
  );
}

/**
 * The limit of R × a quantity at fixed retarded time, from a polynomial of this order in 1/R (Boyle and Mroué,
 * 0905.3177), for the times that all the spheres have seen. `series` has the quantity's rows on each sphere.
 */
export function extrapolated(
  spheres: readonly SphereHistory[],
  series: readonly Waveform["rows"][],
  order: number,
): Waveform {
  const retarded = retardedTimes(spheres);
  const first = Math.max(...retarded.map((times) => times[0]));
  const last = Math.min(...retarded.map((times) => times[times.length - 1]));
  const times = retarded[0].filter((time) => time >= first && time <= last);
  const samples = spheres.map(({ records }, s) => {
    const rows = series[s].map((row, n) => [...Array.from(row), 1].map((value) => value * records[n].arealRadius));
    return resampled({ times: retarded[s], rows }, times).rows;
  });
  const rows = times.map((_, n) => {
    const row = samples.map((sample) => sample[n]);
    const radii = row.map((values) => values[values.length - 1]);
    const inverses = radii.map((R) => Math.min(...radii) / R);
    return combined(row, 0, polynomialFit(inverses, order).getRow(0)).subarray(0, -1);
  });
  return { times, rows };
}

// A shell's angular grid, for work on one surface outside the time step. Its sums are those of sphere-transform.ts, with
// the same factors, but as dense loops, which need no matrices to be built for each of the grids that a horizon search
// goes through.

import { azimuthalBasis, polarBasis } from "./bases.ts";
import { total, vector } from "./dense.ts";
import { azimuthalSign, type HarmonicPart, polarFactors } from "./harmonic-parts.ts";
import { harmonicCount } from "./harmonics.ts";
import { memoized } from "./memo.ts";
import { MERIDIAN_AZIMUTH } from "./mirrored-bases.ts";

type Vectors = readonly [Float64Array, Float64Array, Float64Array];

export class SphereGrid {
  readonly size: number;
  /** For ∫ dΩ. */
  readonly weights: Float64Array;
  /** The Cartesian components of the unit vectors along r, θ and φ. */
  readonly frame: readonly [Vectors, Vectors, Vectors];
  private readonly around: number;
  private readonly mmax: number;
  private readonly rings: readonly ((part: HarmonicPart) => Float64Array)[];
  /** cos mφ and sin mφ for m from 0 to lmax, at each φ from 0 to π; the other half of a ring mirrors them. */
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  /**
   * The points are those of a shell of this `degree`; the harmonics go up to `lmax`. A grid with `meridianOnly` has
   * one point on each ring, for what does not depend on φ, and so only the harmonics with m = 0.
   */
  constructor(
    readonly degree: number,
    readonly lmax: number,
    meridianOnly = false,
  ) {
    const polar = polarBasis(degree);
    const { nodes: phi, weights } = meridianOnly ? MERIDIAN_AZIMUTH : azimuthalBasis(degree);
    this.mmax = meridianOnly ? 0 : lmax;
    this.around = phi.length;
    this.size = polar.size * phi.length;
    const ring = (p: number): number => Math.floor(p / phi.length);
    const each = (entry: (theta: number, phi: number) => number): Float64Array =>
      vector(this.size, (p) => entry(polar.nodes[ring(p)], phi[p % phi.length]));
    const { sin, cos } = Math;
    this.weights = each(sin).map((sine, p) => sine * polar.weights[ring(p)] * weights[0]);
    this.frame = [
      [each((t, f) => sin(t) * cos(f)), each((t, f) => sin(t) * sin(f)), each(cos)],
      [each((t, f) => cos(t) * cos(f)), each((t, f) => cos(t) * sin(f)), each((t) => -sin(t))],
      [each((_, f) => -sin(f)), each((_, f) => cos(f)), each(() => 0)],
    ];
    this.rings = Array.from(polar.nodes, (theta) => polarFactors(lmax, theta));
    [this.cosines, this.sines] = [cos, sin].map((wave) =>
      vector(((phi.length >> 1) + 1) * (lmax + 1), (n) => wave((n % (lmax + 1)) * phi[Math.floor(n / (lmax + 1))])),
    );
  }

  /** Σ coefficient × that part of the harmonic, at each point. */
  synthesize(part: HarmonicPart, coefficients: Float64Array): Float64Array {
    const { lmax, mmax, around, cosines, sines } = this;
    const values = new Float64Array(this.size);
    const even = new Float64Array(lmax + 1);
    const odd = new Float64Array(lmax + 1);
    const sign = azimuthalSign(part);
    for (let j = 0; j < this.rings.length; j++) {
      const factors = this.rings[j](part);
      for (let m = 0; m <= mmax; m++) {
        let a = 0;
        let b = 0;
        for (let l = m, n = m * m + m; l <= lmax; n += 2 * ++l) {
          a += factors[n + sign * m] * coefficients[n + sign * m];
          b += factors[n - sign * m] * coefficients[n - sign * m];
        }
        even[m] = a;
        odd[m] = b;
      }
      for (let k = 0; 2 * k <= around; k++) {
        let a = 0;
        let b = 0;
        for (let m = 0, n = k * (lmax + 1); m <= lmax; m++, n++) {
          a += even[m] * cosines[n];
          b += odd[m] * sines[n];
        }
        if (k) values[(j + 1) * around - k] = a - b;
        values[j * around + k] = a + b;
      }
    }
    return values;
  }

  /** Σ over the terms of ∫ values × that part of the harmonic dΩ, for each harmonic. */
  project(...terms: (readonly [part: HarmonicPart, values: Float64Array, factor?: number])[]): Float64Array {
    const coefficients = new Float64Array(harmonicCount(this.lmax));
    for (const [part, values, factor = 1] of terms) this.addProjection(coefficients, part, values, factor);
    return coefficients;
  }

  /** ∫ dΩ. */
  integrate(value: (point: number) => number): number {
    return total(this.size, (p) => this.weights[p] * value(p));
  }

  /** The points at these distances from `center`. */
  positions(center: readonly number[], radius: (point: number) => number): Vectors {
    const radii = vector(this.size, radius);
    const [x, y, z] = this.frame[0].map((direction, i) => {
      const values = new Float64Array(this.size).fill(center[i]);
      for (let p = 0; p < values.length; p++) values[p] += radii[p] * direction[p];
      return values;
    });
    return [x, y, z];
  }

  private addProjection(coefficients: Float64Array, part: HarmonicPart, values: Float64Array, factor: number): void {
    const { lmax, mmax, around, cosines, sines } = this;
    const half = around >> 1;
    const sign = azimuthalSign(part);
    const even = new Float64Array(half + 1);
    const odd = new Float64Array(half + 1);
    for (let j = 0; j < this.rings.length; j++) {
      const factors = this.rings[j](part);
      const weight = factor * this.weights[j * around];
      for (let k = 0; k <= half; k++) {
        const paired = k > 0 && k < half;
        const mirrored = paired ? values[(j + 1) * around - k] : 0;
        even[k] = weight * (values[j * around + k] + mirrored);
        odd[k] = paired ? weight * (values[j * around + k] - mirrored) : 0;
      }
      for (let m = 0; m <= mmax; m++) {
        let a = 0;
        let b = 0;
        for (let k = 0, n = m; k <= half; k++, n += lmax + 1) {
          a += even[k] * cosines[n];
          b += odd[k] * sines[n];
        }
        for (let l = m, n = m * m + m; l <= lmax; n += 2 * ++l) {
          coefficients[n + sign * m] += a * factors[n + sign * m];
          coefficients[n - sign * m] += b * factors[n - sign * m];
        }
      }
    }
  }
}

export const sphereGrid = memoized((degree: number, lmax: number) => new SphereGrid(degree, lmax));

export const meridianGrid = memoized((degree: number, lmax: number) => new SphereGrid(degree, lmax, true));

// The real spherical harmonics and their derivatives, from which vector and tensor harmonics are made. Each is a factor
// in θ times cos mφ or sin mφ, and every transform on a sphere takes the factors from here.
import { vector } from "./dense.ts";
import { harmonicCount, harmonicDegree, harmonicIndex, legendreFactors, spinWeightedHarmonic } from "./harmonics.ts";

/**
 * A real harmonic Y and its covariant derivatives on the unit sphere, in the orthonormal frame (θ, φ): the gradient
 * (theta, phi), the trace-free Hessian [[plus, cross], [cross, −plus]], and the Laplacian.
 */
export const HARMONIC_PARTS = ["value", "theta", "phi", "plus", "cross", "laplacian"] as const;
export type HarmonicPart = (typeof HARMONIC_PARTS)[number];

/** −1 if the part has one derivative in φ, which turns the cos mφ of the harmonic m into the sin mφ of −m. Else 1. */
export const azimuthalSign = (part: HarmonicPart): 1 | -1 => (part === "phi" || part === "cross" ? -1 : 1);

/** Whether the part's factor is odd about the equator. That of Y itself is odd if ℓ + m is. */
export const isOddAboutEquator = (part: HarmonicPart, l: number, m: number): boolean =>
  (l + m + Number(part === "theta" || part === "cross")) % 2 !== 0;

/** ∫ |∇Y|² dΩ for spin 1, and ∫ (plus² + cross²) dΩ for spin 2. For spin 0 it is ∫ Y² dΩ = 1. */
export const squaredHarmonicNorm = (spin: number, l: number): number =>
  [1, l * (l + 1), ((l - 1) * l * (l + 1) * (l + 2)) / 4][spin];

/**
 * ₛY_ℓm at φ = 0 for each ℓ ≤ lmax, by the recurrence of Wigner's d (Kostelec and Rockmore, J. Fourier Anal. Appl. 14,
 * 145): c_ℓ+1 Y_ℓ+1 = (cos θ + m s / ℓ(ℓ + 1)) Y_ℓ − c_ℓ Y_ℓ−1, with c_ℓ² = (ℓ² − m²)(ℓ² − s²) / ℓ² (4ℓ² − 1).
 */
function spinWeightedFactors(spin: number, m: number, lmax: number, theta: number): Float64Array {
  const values = new Float64Array(lmax + 1);
  const lowest = Math.max(spin, Math.abs(m));
  if (lowest > lmax) return values;
  const cos = Math.cos(theta);
  const c = (l: number): number => Math.sqrt(((l * l - m * m) * (l * l - spin * spin)) / (l * l * (4 * l * l - 1)));
  values[lowest] = spinWeightedHarmonic(spin, lowest, m, theta, 0)[0];
  for (let l = lowest; l < lmax; l++) {
    values[l + 1] = ((cos + (m * spin) / (l * (l + 1))) * values[l] - c(l) * values[l - 1]) / c(l + 1);
  }
  return values;
}

/**
 * The factors of (theta, phi) for spin 1, and of (plus, cross) for spin 2. They are sums and differences of
 * spin-weighted harmonics (Goldberg et al., J. Math. Phys. 8, 2155), so nothing is divided by sin θ at a pole.
 */
function derivativeFactors(spin: 1 | 2, lmax: number, theta: number): [Float64Array, Float64Array] {
  const real = new Float64Array(harmonicCount(lmax));
  const imaginary = new Float64Array(harmonicCount(lmax));
  const sizes = vector(lmax + 1, (l) => (-1) ** spin * Math.sqrt(squaredHarmonicNorm(spin, l)));
  for (let m = 0; m <= lmax; m++) {
    const positive = spinWeightedFactors(spin, m, lmax, theta);
    const negative = spinWeightedFactors(spin, -m, lmax, theta);
    const condonShortley = m % 2 ? -1 : 1;
    for (let l = m; l <= lmax; l++) {
      const size = sizes[l] * (m ? Math.SQRT1_2 : 0.5);
      const sum = size * (condonShortley * positive[l] + negative[l]);
      const difference = size * (condonShortley * positive[l] - negative[l]);
      real[harmonicIndex(l, -m)] = sum;
      real[harmonicIndex(l, m)] = sum;
      imaginary[harmonicIndex(l, -m)] = -difference;
      imaginary[harmonicIndex(l, m)] = difference;
    }
  }
  return [real, imaginary];
}

/** The factors in θ of each part of every harmonic with ℓ ≤ lmax, by `harmonicIndex`. A part is computed when it is read. */
export function polarFactors(lmax: number, theta: number): (part: HarmonicPart) => Float64Array {
  const known: { [part in HarmonicPart]?: Float64Array } = {};
  const compute = (part: HarmonicPart): void => {
    if (part === "value") known.value = legendreFactors(lmax, theta);
    else if (part === "laplacian") {
      known.laplacian = factors("value").map((value, n) => -squaredHarmonicNorm(1, harmonicDegree(n)) * value);
    } else if (part === "theta" || part === "phi") [known.theta, known.phi] = derivativeFactors(1, lmax, theta);
    else [known.plus, known.cross] = derivativeFactors(2, lmax, theta);
  };
  const factors = (part: HarmonicPart): Float64Array => {
    if (!known[part]) compute(part);
    return known[part] as Float64Array;
  };
  return factors;
}

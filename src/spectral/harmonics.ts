// Spherical harmonics at any point.
import { vector } from "./dense.ts";
import { memoized } from "./memo.ts";
import { jacobi } from "./polynomials.ts";

/** The place of the coefficient (ℓ, m) in a list. */
export const harmonicIndex = (l: number, m: number): number => l * l + l + m;

export const harmonicCount = (lmax: number): number => (lmax + 1) ** 2;

/** The ℓ of the coefficient at this place. */
export const harmonicDegree = (index: number): number => Math.floor(Math.sqrt(index));

/** a_ℓm in the recurrence P̄_ℓ^m = a_ℓm (cos θ P̄_ℓ−1^m − P̄_ℓ−2^m / a_ℓ−1,m). */
const recurrence = memoized((lmax: number) =>
  vector(harmonicCount(lmax), (index) => {
    const l = harmonicDegree(index);
    return Math.sqrt((4 * l * l - 1) / (l * l - (index - harmonicIndex(l, 0)) ** 2));
  }),
);

/** The factors in θ of the real harmonics, which are the same for m and −m. */
export function legendreFactors(lmax: number, theta: number): Float64Array {
  const values = new Float64Array(harmonicCount(lmax));
  const cos = Math.cos(theta);
  const sin = Math.sin(theta);
  const a = recurrence(lmax);
  let diagonal = Math.sqrt(1 / (4 * Math.PI));
  for (let m = 0; m <= lmax; m++) {
    if (m) diagonal *= sin * Math.sqrt((2 * m + 1) / (m === 1 ? 1 : 2 * m));
    let before = 0;
    let value = diagonal;
    for (let l = m; l <= lmax; l++) {
      if (l > m) {
        const factor = a[harmonicIndex(l, m)];
        const next = factor * (cos * value - before);
        before = value / factor;
        value = next;
      }
      values[harmonicIndex(l, m)] = values[harmonicIndex(l, -m)] = value;
    }
  }
  return values;
}

/** The factor in φ of a real harmonic. */
export const azimuthalFactor = (m: number, phi: number): number => (m < 0 ? Math.sin(-m * phi) : Math.cos(m * phi));

/**
 * The real orthonormal harmonics with ℓ ≤ lmax. They go as cos mφ for m ≥ 0 and as sin |m|φ for m < 0, with no
 * Condon–Shortley sign: those of ℓ = 1 are positive multiples of y, z and x.
 */
export function realHarmonics(lmax: number, theta: number, phi: number): Float64Array {
  const values = legendreFactors(lmax, theta);
  for (let m = -lmax; m <= lmax; m++) {
    const factor = azimuthalFactor(m, phi);
    for (let l = Math.abs(m); l <= lmax; l++) values[harmonicIndex(l, m)] *= factor;
  }
  return values;
}

/**
 * ₛY_ℓm = (−1)^s √((2ℓ+1)/4π) d^ℓ_m,−s(θ) e^(imφ) as [real, imaginary], and 0 if ℓ is below |m| or |s|. This is the
 * convention of numerical relativity: ₀Y_ℓm has the Condon–Shortley sign, and ₋₂Y₂₂ = √(5/64π) (1 + cos θ)² e^(2iφ).
 */
export function spinWeightedHarmonic(s: number, l: number, m: number, theta: number, phi: number): [number, number] {
  const a = Math.abs(m + s);
  const b = Math.abs(m - s);
  const n = l - (a + b) / 2;
  if (n < 0) return [0, 0];
  // Wigner's d through a Jacobi polynomial, which does not cancel at high ℓ as the sum over binomials does.
  let norm = (2 * l + 1) / (4 * Math.PI);
  for (let k = 1; k <= a; k++) norm *= (n + b + k) / (n + k);
  const sign = (m + s > 0 ? m : s) % 2 ? -1 : 1;
  const halves = Math.sin(theta / 2) ** a * Math.cos(theta / 2) ** b;
  const size = sign * Math.sqrt(norm) * halves * jacobi(n, a, b, Math.cos(theta));
  return [size * Math.cos(m * phi), size * Math.sin(m * phi)];
}

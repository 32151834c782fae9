// Even and odd multipoles of vectors and tensors on a sphere, in the basis of Rinne et al., 0811.3593, eq. 12,
// and their conversion from real harmonics to complex and spin-weighted ones.
import { squaredHarmonicNorm } from "../../src/spectral/harmonic-parts.ts";
import { harmonicDegree, harmonicIndex } from "../../src/spectral/harmonics.ts";
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";

/** Coefficients of real harmonics, by `harmonicIndex`. */
export interface Parities {
  readonly even: Float64Array;
  readonly odd: Float64Array;
}

const timesDegree = (coefficients: Float64Array, factor: (l: number) => number): Float64Array =>
  coefficients.map((value, n) => value * factor(harmonicDegree(n)));

/** v_A = Σ even Y_A + odd S_A, from orthonormal components on the unit sphere. */
export function vectorMultipoles(grid: SphereGrid, theta: Float64Array, phi: Float64Array): Parities {
  const normalised = (integrals: Float64Array) => timesDegree(integrals, (l) => l && 1 / squaredHarmonicNorm(1, l));
  return {
    even: normalised(grid.project(["theta", theta], ["phi", phi])),
    odd: normalised(grid.project(["theta", phi], ["phi", theta, -1])),
  };
}

/** [[plus, cross], [cross, −plus]] = Σ even Y_AB + odd S_AB. */
export function tensorMultipoles(grid: SphereGrid, plus: Float64Array, cross: Float64Array): Parities {
  const normalised = (integrals: Float64Array) =>
    timesDegree(integrals, (l) => (l < 2 ? 0 : 1 / squaredHarmonicNorm(2, l)));
  return {
    even: normalised(grid.project(["plus", plus], ["cross", cross])),
    odd: normalised(grid.project(["plus", cross], ["cross", plus, -1])),
  };
}

/** The (ℓ, m) of a row of modes: ℓ ascending, and m from ℓ down to −ℓ. */
export function modeList(lowest: number, lmax: number): [l: number, m: number][] {
  const modes: [number, number][] = [];
  for (let l = lowest; l <= lmax; l++) for (let m = l; m >= -l; m--) modes.push([l, m]);
  return modes;
}

/** The real and imaginary part of each coefficient of Y_ℓm with ℓ ≥ `lowest`, in the order of `modeList`. */
export function complexModes(real: Float64Array, lowest: number): number[] {
  return modeList(lowest, harmonicDegree(real.length - 1)).flatMap(([l, m]) => {
    const [cosine, sine] = [Math.abs(m), -Math.abs(m)].map((order) => real[harmonicIndex(l, order)]);
    const factor = Math.SQRT1_2 * (m > 0 && m % 2 ? -1 : 1);
    return m ? [factor * cosine, -Math.sign(m) * factor * sine] : [cosine, 0];
  });
}

/** The coefficients of ₛY_ℓm in T_AB m^A m^B (s = 2) or T_AB m̄^A m̄^B (s = −2), with m = (θ + iφ)/√2. */
export function spinWeightedModes({ even, odd }: Parities, spin: 2 | -2): number[] {
  const [e, o] = [even, odd].map((part) =>
    complexModes(
      timesDegree(part, (l) => Math.sqrt(squaredHarmonicNorm(2, l))),
      2,
    ),
  );
  return e.map((value, k) => value + (spin / 2) * (k % 2 ? o[k - 1] : -o[k + 1]));
}

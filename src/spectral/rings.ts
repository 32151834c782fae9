// Points on a sphere, grouped into rings of one θ, and the sums over φ that take Fourier coefficients on the rings to
// values at the points. The coefficients are numbered by ring and then by m, from −lmax to lmax.

import { azimuthalBasis, polarBasis } from "./bases.ts";
import { azimuthalFactor } from "./harmonics.ts";
import type { SparseMatrix } from "./operators.ts";
import { gaussLegendre } from "./polynomials.ts";
import { type PutEntry, product, sparseMatrix, transpose } from "./sparse.ts";

export interface Rings {
  /** The highest ℓ and m of the harmonics. */
  readonly lmax: number;
  readonly theta: Float64Array;
  /**
   * Whether the rings are mirror images in pairs. If so, the northern ring of a pair holds the coefficients of the part
   * that is even about the equator and the southern ring those of the odd part, which halves the sums over ℓ.
   */
  readonly mirrored: boolean;
  /** The part of a point's solid angle that `fromPoints` leaves out. */
  readonly weights: Float64Array;
  /** Matrices, first to last, from the Fourier coefficients to the points. */
  toPoints(): SparseMatrix[];
  /** Matrices, first to last, for the integrals of values against cos mφ and sin mφ. */
  fromPoints(): SparseMatrix[];
}

/** The place of a Fourier coefficient. */
export const fourierIndex = (lmax: number, ring: number, m: number): number => ring * (2 * lmax + 1) + lmax + m;

/** Points along a ring that φ → φ + π and φ → −φ relate, with the signs they have in one class of Fourier modes. */
interface Orbit {
  readonly oddM: boolean;
  readonly sine: boolean;
  readonly first: number;
  readonly signs: ReadonlyMap<number, number>;
}

function orbits(lmax: number, keep: number): Orbit[] {
  const half = lmax + 1;
  const found: Orbit[] = [];
  for (const m of [0, 1, -1, -2].filter((lowest) => Math.abs(lowest) <= keep)) {
    const turn = m % 2 ? -1 : 1;
    const flip = m < 0 ? -1 : 1;
    for (let k = 0; 2 * k <= half; k++) {
      const images = [
        [k, 1],
        [k + half, turn],
        [(2 * half - k) % (2 * half), flip],
        [half - k, turn * flip],
      ] as const;
      const signs = new Map<number, number>(images);
      // A point that is its own image with the opposite sign is a zero of the whole class.
      if (images.every(([point, sign]) => signs.get(point) === sign)) {
        found.push({ oddM: turn < 0, sine: flip < 0, first: k, signs });
      }
    }
  }
  return found;
}

/** From the parts that are even and odd about the equator to the rings: north = even + odd, south = even − odd. */
function acrossEquator(rings: number, perRing: number): SparseMatrix {
  return sparseMatrix(rings * perRing, rings * perRing, (put) => {
    for (let ring = 0; ring < rings; ring++) {
      const mirror = rings - 1 - ring;
      for (let n = 0; n < perRing; n++) {
        put(ring * perRing + n, ring * perRing + n, ring > mirror ? -1 : 1);
        if (ring !== mirror) put(ring * perRing + n, mirror * perRing + n, 1);
      }
    }
  });
}

/** The Fourier sums at the first point of each orbit, and then their signed copies to all its points. */
function aroundRings(degree: number, lmax: number, rings = degree + 1): SparseMatrix[] {
  const phi = azimuthalBasis(degree).nodes;
  const folded = orbits(degree, lmax);
  const sums = (put: PutEntry): void => {
    for (const [n, { oddM, sine, first }] of folded.entries()) {
      for (let m = -lmax; m <= lmax; m++) {
        if (oddM !== (m % 2 !== 0) || sine !== m < 0) continue;
        const value = azimuthalFactor(m < 0 ? -1 : 1, phi[(Math.abs(m) * first) % phi.length]);
        for (let ring = 0; ring < rings; ring++) put(ring * folded.length + n, fourierIndex(lmax, ring, m), value);
      }
    }
  };
  const copies = (put: PutEntry): void => {
    for (const [n, { signs }] of folded.entries()) {
      for (const [k, sign] of signs) {
        for (let ring = 0; ring < rings; ring++) put(ring * phi.length + k, ring * folded.length + n, sign);
      }
    }
  };
  return [
    sparseMatrix(rings * folded.length, rings * (2 * lmax + 1), sums, 1e-14),
    sparseMatrix(rings * phi.length, rings * folded.length, copies),
  ];
}

/** The Gauss–Legendre grid of a shell of this degree. Its three reflections factorise the sums. */
export function shellRings(degree: number, lmax: number): Rings {
  if (lmax > degree) throw new RangeError(`a grid with lmax ${degree} has no harmonics of degree ${lmax}`);
  const toPoints = (): SparseMatrix[] => {
    const [sums, copies] = aroundRings(degree, lmax);
    // The sums treat all rings alike, so the rings can be paired afterwards, in the same pass as the copies.
    return [sums, product(copies, acrossEquator(degree + 1, sums.rows / (degree + 1)))];
  };
  return {
    lmax,
    theta: polarBasis(degree).nodes,
    mirrored: true,
    weights: gaussLegendre(degree + 1).weights.map((weight) => (weight * Math.PI) / (degree + 1)),
    toPoints,
    fromPoints: () => toPoints().map(transpose).reverse(),
  };
}

/** The northern rings of that grid, for the harmonics of one parity about the equator. Each also stands for its image. */
export function northernRings(degree: number, lmax: number): Rings {
  const whole = shellRings(degree, lmax);
  const count = Math.ceil((degree + 1) / 2);
  const toPoints = (): SparseMatrix[] => aroundRings(degree, lmax, count);
  return {
    lmax,
    theta: whole.theta.slice(0, count),
    mirrored: false,
    weights: whole.weights.slice(0, count).map((weight, ring) => (2 * ring === degree ? weight : 2 * weight)),
    toPoints,
    fromPoints: () => toPoints().map(transpose).reverse(),
  };
}

export interface SpherePoints {
  readonly theta: Float64Array;
  readonly phi: Float64Array;
  readonly solidAngles: Float64Array;
}

/** Angles that differ by less than this are those of one ring. */
const SAME_RING = 1e-13;

/** Any points, such as those of a cubed sphere. */
export function scatteredRings({ theta, phi, solidAngles }: SpherePoints, lmax: number): Rings {
  const angles: number[] = [];
  const ringOf = new Int32Array(theta.length);
  for (const p of [...theta.keys()].sort((a, b) => theta[a] - theta[b])) {
    if (!angles.length || theta[p] - angles[angles.length - 1] >= SAME_RING) angles.push(theta[p]);
    ringOf[p] = angles.length - 1;
  }
  const sums = (weight: (point: number) => number): SparseMatrix =>
    sparseMatrix(phi.length, angles.length * (2 * lmax + 1), (put) => {
      for (const [p, ring] of ringOf.entries()) {
        for (let m = -lmax; m <= lmax; m++) put(p, fourierIndex(lmax, ring, m), weight(p) * azimuthalFactor(m, phi[p]));
      }
    });
  return {
    lmax,
    theta: Float64Array.from(angles),
    mirrored: false,
    weights: new Float64Array(angles.length).fill(1),
    toPoints: () => [sums(() => 1)],
    fromPoints: () => [transpose(sums((p) => solidAngles[p]))],
  };
}

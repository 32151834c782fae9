// A master function Φ outside the boundary r = R, on a slice of constant retarded time u. With s = R/r and χ = ∂_s Φ,
// the equation of Regge and Wheeler, of Zerilli or of a scalar field is
//
//   2R ∂_u χ = V Φ − ∂_s [(1 − 2 M s / R) s² χ],    0 ≤ s ≤ 1.
//
// Ingoing waves move from s = 0, where their speed vanishes, to s = 1. So Φ at the boundary is all that it needs.
import { matrix, multiply, type Rows, total, vector } from "../../src/spectral/dense.ts";
import { gaussLegendre, lagrange } from "../../src/spectral/polynomials.ts";

/** The coefficients of a polynomial, lowest power first. */
type Polynomial = readonly number[];

/** V as a ratio of polynomials in M/r. */
export type Potential = readonly [numerator: Polynomial, denominator: Polynomial];

export const scalarPotential = (l: number): Potential => [[l * (l + 1), 2], [1]];
export const reggeWheelerPotential = (l: number): Potential => [[l * (l + 1), -6], [1]];
export function zerilliPotential(l: number): Potential {
  const λ = (l - 1) * (l + 2);
  return [
    [λ * λ * (λ + 2), 6 * λ * λ, 36 * λ, 72],
    [λ * λ, 12 * λ, 36],
  ];
}

/** Linear equations for `size` variables. Every row multiplies Φ at the boundary, and then the variables. */
export interface RadialEquations {
  readonly size: number;
  /** R ∂_u of each variable, for μ = M/R. */
  rates(potential: Potential, μ: number): Rows;
  /** χ at the boundary. */
  readonly slope: Float64Array;
  /** Φ at any s, if the variables tell. */
  valueAt?(s: number): Float64Array;
}

const horner = (p: Polynomial, x: number): number => p.reduceRight((value, c) => value * x + c, 0);

/** The polynomial p(μ s) in powers of s − 1. */
function aboutBoundary(p: Polynomial, μ: number): number[] {
  const q = p.map((c, k) => c * μ ** k);
  for (let k = 0; k < q.length; k++) for (let j = q.length - 2; j >= k; j--) q[j] += q[j + 1];
  return q;
}

function seriesQuotient(a: Polynomial, b: Polynomial, terms: number): number[] {
  const q: number[] = [];
  for (let k = 0; k < terms; k++) q.push(((a[k] ?? 0) - total(k, (j) => q[j] * (b[k - j] ?? 0))) / b[0]);
  return q;
}

/**
 * The condition B_L of Rinne, Buchman, Scheel and Pfeiffer, 0811.3593, eq. 6, says that Φ's Taylor series in s − 1 ends
 * at the power L. Its coefficients are (−R)^k R w_k / k!, and for M = 0 their equations are eqs. 10 and 11.
 */
export function hierarchy(order: number): RadialEquations {
  return {
    size: order,
    slope: vector(order + 1, (k) => Number(k === 1)),
    rates([numerator, denominator], μ) {
      const V = seriesQuotient(aboutBoundary(numerator, μ), aboutBoundary(denominator, μ), order);
      const speed = aboutBoundary([0, 0, 1, -2 * μ], 1);
      return matrix(order, order + 1, (row, j) => {
        const k = row + 1;
        return ((V[k - 1 - j] ?? 0) / k - j * (speed[k + 1 - j] ?? 0)) / 2;
      });
    },
  };
}

/** χ at Gauss–Legendre points in s, which reach from the boundary to null infinity. */
export function outerGrid(size: number): RadialEquations {
  const { nodes, weights } = gaussLegendre(size);
  const { derivative, interpolation } = lagrange(nodes);
  const s = nodes.map((ξ) => (1 + ξ) / 2);
  const valueAt = (at: number): Float64Array => {
    const samples = Array.from(s, (x) => interpolation(2 * (at + (1 - at) * x) - 1));
    const integral = (j: number): number => ((1 - at) / 2) * total(size, (q) => weights[q] * samples[q][j]);
    return vector(size + 1, (j) => (j ? -integral(j - 1) : 1));
  };
  const Φ = Array.from(s, valueAt);
  return {
    size,
    valueAt,
    slope: Float64Array.of(0, ...interpolation(1)),
    rates: ([numerator, denominator], μ) =>
      matrix(size, size + 1, (i, j) => {
        const x = μ * s[i];
        const advection = j ? 2 * s[i] ** 2 * (1 - 2 * x) * derivative[i][j - 1] : 0;
        const stretching = j - 1 === i ? 2 * s[i] * (1 - 3 * x) : 0;
        return ((horner(numerator, x) / horner(denominator, x)) * Φ[i][j] - advection - stretching) / 2;
      }),
  };
}

/** An upper bound on the eigenvalues of the variables' own equations: the 64th root of the norm of their 64th power. */
export function eigenvalueBound(rates: Rows): number {
  let power: Rows = rates.map((row) => row.subarray(1));
  let bound = 1;
  for (let exponent = 1; exponent <= 64 && bound > 0; exponent *= 2) {
    const norm = Math.max(0, ...power.map((row) => total(row.length, (j) => Math.abs(row[j]))));
    const unit = power.map((row) => row.map((entry) => entry / norm));
    bound *= norm ** (1 / exponent);
    power = norm ? multiply(unit, unit) : [];
  }
  return bound;
}

// Orthogonal polynomials, Gauss quadrature and Lagrange interpolation on [−1, 1].
import { matrix, type Rows, total, vector } from "./dense.ts";
import { memoized } from "./memo.ts";

export interface Quadrature {
  /** Ascending. */
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** The Jacobi polynomial P_n^(a,b)(x), by its recurrence in n (DLMF 18.9.2). */
export function jacobi(n: number, a: number, b: number, x: number): number {
  let before = 1;
  let value = n ? (a - b + (a + b + 2) * x) / 2 : 1;
  for (let k = 2; k <= n; k++) {
    const c = 2 * k + a + b;
    const next = (c - 1) * (c * (c - 2) * x + a * a - b * b) * value - 2 * (k + a - 1) * (k + b - 1) * c * before;
    before = value;
    value = next / (2 * k * (k + a + b) * (c - 2));
  }
  return value;
}

export const legendre = (n: number, x: number): number => jacobi(n, 0, 0, x);

const jacobiSlope = (n: number, a: number, b: number, x: number): number =>
  ((n + a + b + 1) / 2) * jacobi(n - 1, a + 1, b + 1, x);

/** The zeros of P_n^(a,b), ascending, by Newton's method from their asymptotic places; exactly symmetric if a = b. */
function jacobiZeros(n: number, a: number, b: number): Float64Array {
  const zeros = vector(n, (i) => {
    let x = -Math.cos((Math.PI * (i + 0.75 + b / 2)) / (n + (a + b + 1) / 2));
    for (let step = 0; step < 6; step++) x -= jacobi(n, a, b, x) / jacobiSlope(n, a, b, x);
    return x;
  });
  return a === b ? zeros.map((x, i) => (x - zeros[n - 1 - i]) / 2) : zeros;
}

/** Exact to degree 2·size − 1. */
export const gaussLegendre = memoized((size: number): Quadrature => {
  const nodes = jacobiZeros(size, 0, 0);
  return { nodes, weights: nodes.map((x) => 2 / ((1 - x) * (1 + x) * jacobiSlope(size, 0, 0, x) ** 2)) };
});

/** Includes both ends, and is exact to degree 2·size − 3. */
export function gaussLobatto(size: number): Quadrature {
  const nodes = Float64Array.of(-1, ...jacobiZeros(size - 2, 1, 1), 1);
  return { nodes, weights: nodes.map((x) => 2 / (size * (size - 1) * legendre(size - 1, x) ** 2)) };
}

/** The radial factor r^ℓ P_k^(0,ℓ+½)(2r² − 1) of a polynomial on the unit ball; orthogonal in k under ∫ r² dr. */
export const zernike = (l: number, k: number, r: number): number => r ** l * jacobi(k, 0, l + 0.5, 2 * r * r - 1);

/** The polynomial of degree ℓ + 2k that goes as r^ℓ, and is orthogonal in k under ∫₀¹ r^power dr. */
export const radialPolynomial = (power: number, l: number, k: number, r: number): number =>
  r ** l * jacobi(k, 0, l + (power - 1) / 2, 2 * r * r - 1);

/** The positive half of the 2·size Lobatto nodes for the weight |r|^power, with weights for ∫₀¹ r^power f dr of even f. */
export function halfLobatto(power: number, size: number): Quadrature {
  const nodes = Float64Array.of(...jacobiZeros(size - 1, 1, (power - 1) / 2).map((t) => Math.sqrt((1 + t) / 2)), 1);
  const christoffel = (r: number): number =>
    total(size, (k) => (4 * k + power + 1) * radialPolynomial(power, 0, k, r) ** 2);
  return { nodes, weights: nodes.map((r) => 1 / christoffel(r)) };
}

/** The extrema of a Chebyshev polynomial, with the weights for ∫ dx (Clenshaw–Curtis). */
export function clenshawCurtis(size: number): Quadrature {
  const degree = size - 1;
  const halvedAtEnds = (k: number): number => (k === 0 || k === degree ? 0.5 : 1);
  const moment = (j: number, k: number): number =>
    k % 2 ? 0 : (halvedAtEnds(k) * Math.cos((Math.PI * j * k) / degree)) / (1 - k * k);
  return {
    nodes: vector(size, (j) => Math.sin((Math.PI * (2 * j - degree)) / (2 * degree))),
    weights: vector(size, (j) => ((4 * halvedAtEnds(j)) / degree) * total(size, (k) => moment(j, k))),
  };
}

/** Scales barycentric terms to sum to 1. A term is infinite at its own node, which then takes all the weight. */
export function normalized(terms: Float64Array): Float64Array {
  let sum = 0;
  for (let j = 0; j < terms.length; j++) sum += terms[j];
  if (!Number.isFinite(sum) && !Number.isNaN(sum)) return terms.map((term) => (Number.isFinite(term) ? 0 : 1));
  for (let j = 0; j < terms.length; j++) terms[j] /= sum;
  return terms;
}

/** Barycentric interpolation and differentiation (Berrut and Trefethen, SIAM Review 46, 501). */
export function lagrange(nodes: Float64Array): { derivative: Rows; interpolation(x: number): Float64Array } {
  const size = nodes.length;
  const weights = nodes.map((x, i) => 1 / nodes.reduce((all, y, j) => (i === j ? all : all * 2 * (x - y)), 1));
  const derivative = matrix(size, size, (i, j) => (i === j ? 0 : weights[j] / weights[i] / (nodes[i] - nodes[j])));
  // Rows that sum to zero lose far less to round-off than the diagonal's own formula.
  derivative.forEach((row, i) => {
    row[i] = -row.toSorted((a, b) => Math.abs(a) - Math.abs(b)).reduce((a, b) => a + b);
  });
  return { derivative, interpolation: (x) => normalized(vector(size, (j) => weights[j] / (x - nodes[j]))) };
}

// One-dimensional bases, each known by its values at its nodes.

import { matrix, type Rows, total, vector } from "./dense.ts";
import { memoized } from "./memo.ts";
import {
  clenshawCurtis,
  gaussLegendre,
  gaussLobatto,
  halfLobatto,
  lagrange,
  legendre,
  normalized,
  type Quadrature,
  zernike,
} from "./polynomials.ts";

export type PolynomialKind = "legendre" | "chebyshev";

/**
 * The basis along one axis of an element. A `polar` line goes on through the pole and a `diameter` through the centre,
 * so their rows have 2·size entries: first for the line's own points, then for their partners on the far side.
 */
export interface Basis extends Quadrature {
  readonly kind:
    | PolynomialKind
    | "fourier"
    | "polar"
    | "azimuthal"
    | "diameter"
    | "mirrored"
    | "orbit"
    | "finite-difference";
  readonly size: number;
  readonly derivative: Rows;
  /** The weights of the nodes in the value at x. */
  interpolation(x: number): Float64Array;
  /** The strength τ of an upwind penalty at an end; 0 if the axis has no ends. */
  readonly penalty: number;
  /** For intervals and circles on [−1, 1]; for a diameter, those of the whole line from −1 to 1. */
  readonly modes?: Modes;
  /** Where an axis ends on the mirror of a symmetry, this is the basis of odd fields. See mirrored-bases.ts. */
  readonly forOdd?: Basis;
  /** On a mirrored axis: the volume element goes as this power of the distance from the mirror. */
  readonly power?: number;
  /** Finite differences have these, and no modes. */
  readonly differences?: DifferenceOptions;
  /** Of finite differences: whether the axis is a whole period, starts on the mirror of a symmetry, or neither. */
  readonly extent?: "ring" | "mirrored" | "interval";
}

export interface DifferenceOptions {
  /** Of the centred stencils: 2, 4, 6 or 8. */
  readonly order: number;
  /** The ε of Kreiss–Oliger dissipation: the shortest wave is damped at the rate ε / spacing. */
  readonly dissipation: number;
  /** Whether the advection terms of a second-order system take stencils that are shifted upwind by one point. */
  readonly lopsided: boolean;
}

export interface Modes {
  /** Each mode's polynomial degree or wave number. Fourier modes are 1, cos πξ, sin πξ, cos 2πξ … */
  readonly degrees: readonly number[];
  /** Values at the nodes to coefficients. */
  readonly analysis: Rows;
  /** Coefficients to values at the nodes. */
  readonly synthesis: Rows;
}

/** The transforms for modes that are orthogonal under the discrete `weights`. */
export function orthogonalModes(
  degrees: number[],
  weights: Float64Array,
  mode: (k: number, node: number) => number,
): Modes {
  const size = degrees.length;
  const synthesis = matrix(size, size, (j, k) => mode(k, j));
  const norms = vector(size, (k) => total(size, (j) => weights[j] * synthesis[j][k] ** 2));
  return { degrees, synthesis, analysis: matrix(size, size, (k, j) => (weights[j] * synthesis[j][k]) / norms[k]) };
}

/** Polynomials at the Gauss–Lobatto nodes of [−1, 1]. */
export const polynomialBasis = memoized((kind: PolynomialKind, size: number): Basis & { modes: Modes } => {
  const degree = size - 1;
  const degrees = Array.from({ length: size }, (_, k) => k);
  const { nodes, weights } = kind === "legendre" ? gaussLobatto(size) : clenshawCurtis(size);
  const modes =
    kind === "legendre"
      ? orthogonalModes(degrees, weights, (k, j) => legendre(k, nodes[j]))
      : orthogonalModes(
          degrees,
          vector(size, (j) => (j % degree ? 1 : 0.5)),
          (k, j) => Math.cos((Math.PI * ((k * (degree - j)) % (2 * degree))) / degree),
        );
  // Legendre's τ is the reciprocal of the end weight. Weaker penalties let modes grow at interfaces.
  const penalty = kind === "legendre" ? (degree * size) / 2 : degree * degree;
  return { kind, size, nodes, weights, penalty, modes, ...lagrange(nodes) };
});

/** Equally spaced nodes on a circle. With an even size, the highest mode is a cosine whose derivative is 0. */
function circle(size: number, start: number, period: number): Omit<Basis, "kind"> {
  const nodes = vector(size, (j) => start + (period * j) / size);
  const cardinal = (j: number, angle: number): number => (j % 2 ? -1 : 1) / (size % 2 ? Math.sin : Math.tan)(angle);
  const slope = (offset: number): number => {
    if (2 * offset > size) return -slope(size - offset);
    return offset === 0 || 2 * offset === size ? 0 : (Math.PI / period) * cardinal(offset, (Math.PI * offset) / size);
  };
  return {
    size,
    nodes,
    weights: vector(size, () => period / size),
    penalty: 0,
    derivative: matrix(size, size, (i, j) => slope((i - j + size) % size)),
    interpolation: (x) => normalized(vector(size, (j) => cardinal(j, (Math.PI * (x - nodes[j])) / period))),
  };
}

/** Periodic functions on [−1, 1), for an odd size. The first node is at −1, or at 0 if it is the only one. */
export const fourierBasis = memoized((size: number): Basis & { modes: Modes } => {
  if (size % 2 !== 1) throw new RangeError(`a Fourier basis needs an odd size, not ${size}`);
  const basis = circle(size, size === 1 ? 0 : -1, 2);
  const degrees = Array.from({ length: size }, (_, k) => Math.ceil(k / 2));
  const mode = (k: number, j: number): number =>
    (k && k % 2 === 0 ? Math.sin : Math.cos)((Math.PI * ((degrees[k] * (2 * j + size)) % (2 * size))) / size);
  return { kind: "fourier", ...basis, modes: orthogonalModes(degrees, basis.weights, mode) };
});

/** The angle φ of a sphere's grid: 2(lmax + 1) nodes from 0. */
export const azimuthalBasis = memoized(
  (lmax: number): Basis => ({ kind: "azimuthal", ...circle(2 * lmax + 2, 0, 2 * Math.PI) }),
);

/** Weights for own and partner points, from those for the parts that are even and odd under their exchange. */
const unfolded = (size: number, even: (j: number) => number, odd: (j: number) => number): Float64Array =>
  vector(2 * size, (j) => (j < size ? even(j) + odd(j) : even(j - size) - odd(j - size)) / 2);

/**
 * The angle θ of a sphere's grid: lmax + 1 Gauss–Legendre nodes in cos θ, from the north. A point's partner is at φ + π.
 * Harmonics of even m are polynomials in cos θ, and those of odd m are sin θ times polynomials. Weights are for ∫ dθ
 * of integrands that carry the sphere's factor sin θ.
 */
export const polarBasis = memoized((lmax: number): Basis => {
  const size = lmax + 1;
  const gauss = gaussLegendre(size);
  const cos = gauss.nodes.toReversed();
  const sin = cos.map((x) => Math.sqrt((1 - x) * (1 + x)));
  const { derivative, interpolation } = lagrange(cos);
  return {
    kind: "polar",
    size,
    nodes: cos.map(Math.acos),
    weights: gauss.weights.map((weight, j) => weight / sin[j]),
    penalty: 0,
    derivative: derivative.map((row, i) =>
      unfolded(
        size,
        (j) => -sin[i] * row[j],
        (j) => ((i === j ? cos[i] : 0) - sin[i] ** 2 * row[j]) / sin[j],
      ),
    ),
    interpolation(theta) {
      const row = interpolation(Math.cos(theta));
      const sine = Math.sin(theta);
      return unfolded(
        size,
        (j) => row[j],
        (j) => (row[j] * sine) / sin[j],
      );
    },
  };
});

/**
 * A ball's radius, on (0, 1]. A point's partner is its antipode. The nodes are Lobatto's for the weight r², with which
 * integration by parts is exact and penalties are stable; with Legendre's nodes, reflected waves grow. Weights are for
 * ∫ dr of integrands that carry the factor r².
 */
export const diameterBasis = memoized((size: number): Basis => {
  const { nodes, weights } = halfLobatto(2, size);
  const line = Float64Array.of(...nodes.map((r) => -r).reverse(), ...nodes);
  const { derivative, interpolation } = lagrange(line);
  const fold = (row: Float64Array): Float64Array =>
    vector(2 * size, (j) => row[j < size ? size + j : 2 * size - 1 - j]);
  return {
    kind: "diameter",
    size,
    nodes,
    weights: weights.map((weight, i) => weight / nodes[i] ** 2),
    penalty: 1 / weights[size - 1],
    modes: orthogonalModes([...line.keys()], Float64Array.of(...weights.toReversed(), ...weights), (k, j) =>
      zernike(k % 2, k >> 1, line[j]),
    ),
    derivative: derivative.slice(size).map(fold),
    interpolation: (x) => fold(interpolation(x)),
  };
});

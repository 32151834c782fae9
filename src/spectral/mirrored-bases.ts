// The bases of a mesh with a symmetry. Such a mesh holds a part of space, and beyond its mirror a field goes on as its
// own image, times its parity. So a basis that reaches the mirror has one form for even fields and one for odd.

import type { Basis } from "./bases.ts";
import { diameterBasis, fourierBasis, orthogonalModes, polarBasis } from "./bases.ts";
import { scale, vector } from "./dense.ts";
import { memoized } from "./memo.ts";
import { forBothParities } from "./operators.ts";
import { halfLobatto, lagrange, radialPolynomial } from "./polynomials.ts";

/** A basis with each row of weights changed. */
const withRows = (basis: Basis, change: (row: Float64Array) => Float64Array): Basis => ({
  ...basis,
  derivative: basis.derivative.map(change),
  interpolation: (x) => change(basis.interpolation(x)),
});

/** One point that stands for all its images under rotations. The element's volume element counts them. */
export const ORBIT_BASIS: Basis = { ...fourierBasis(1), kind: "orbit" };

/** The angle φ of an axisymmetric sphere's grid. */
export const MERIDIAN_AZIMUTH: Basis = {
  ...fourierBasis(1),
  kind: "azimuthal",
  weights: Float64Array.of(2 * Math.PI),
};

/** The angle θ of an axisymmetric sphere's grid. Beyond the pole lie the meridian's own points, after half a turn. */
export const meridianBasis = memoized((lmax: number): Basis => {
  const size = lmax + 1;
  return forBothParities((parity) =>
    withRows(polarBasis(lmax), (row) => vector(size, (j) => row[j] + parity * row[size + j])),
  );
});

/** The northern nodes of `polarBasis`, with any on the equator. */
export const hemisphereBasis = memoized((lmax: number): Basis => {
  const whole = polarBasis(lmax);
  const size = Math.ceil(whole.size / 2);
  const share = (j: number): number => (2 * j === lmax ? 0.5 : 1);
  return forBothParities((parity) => {
    const folded = withRows(whole, (row) =>
      vector(2 * size, (n) => {
        const first = n < size ? 0 : whole.size;
        const j = n % size;
        return share(j) * (row[first + j] + parity * row[first + lmax - j]);
      }),
    );
    return {
      ...folded,
      size,
      nodes: whole.nodes.slice(0, size),
      weights: vector(size, (j) => share(j) * whole.weights[j]),
      derivative: folded.derivative.slice(0, size),
    };
  });
});

/** The radius of a symmetric ball. A point's partner is the mirror image of its antipode. */
export const mirroredDiameterBasis = memoized(
  (size: number): Basis =>
    forBothParities((parity) =>
      withRows(diameterBasis(size), (row) => row.map((weight, j) => (j < size ? weight : parity * weight))),
    ),
);

/**
 * Polynomials that are even or odd about ξ = −1, where the volume element goes as the distance ρ to this `power`: 0 at
 * a plane, 1 at an axis and 2 at a centre. The nodes are the upper half of Lobatto's for that weight. None is at ρ = 0,
 * so terms in 1/ρ need no limit, and summation by parts is exact with them.
 */
export const mirroredBasis = memoized((power: number, size: number): Basis => {
  const half = halfLobatto(power, size);
  const line = lagrange(Float64Array.of(...half.nodes.map((ρ) => -ρ).reverse(), ...half.nodes));
  return forBothParities((parity) => {
    const lowest = parity > 0 ? 0 : 1;
    const fold = (row: Float64Array): Float64Array => vector(size, (j) => row[size + j] + parity * row[size - 1 - j]);
    return {
      kind: "mirrored",
      size,
      power,
      nodes: half.nodes.map((ρ) => 2 * ρ - 1),
      weights: half.weights.map((weight, j) => (2 * weight) / half.nodes[j] ** power),
      penalty: 0.5 / half.weights[size - 1],
      modes: orthogonalModes(
        Array.from({ length: size }, (_, k) => lowest + 2 * k),
        half.weights,
        (k, j) => radialPolynomial(power, lowest, k, half.nodes[j]),
      ),
      derivative: line.derivative.slice(size).map((row) => scale(fold(row), 0.5)),
      interpolation: (xi) => fold(line.interpolation((xi + 1) / 2)),
    };
  });
});

// Moving polynomials between grids whose intervals or degrees differ.
import type { Basis, Modes } from "./bases.ts";
import { matrix, multiply, type Rows } from "./dense.ts";
import { gaussLegendre, legendre, type Quadrature } from "./polynomials.ts";

/**
 * The L² projection onto a polynomial basis, from values at the nodes of a quadrature rule. The highest mode is
 * normalised as Lobatto quadrature sees it, so the projection cannot raise the discrete energy that penalties control.
 */
export function projection({ size, nodes }: Basis, rule: Quadrature): Rows {
  const inverseNorm = (k: number): number => (k === size - 1 ? k / 2 : k + 0.5);
  return multiply(
    matrix(size, size, (i, k) => legendre(k, nodes[i]) * inverseNorm(k)),
    matrix(size, rule.nodes.length, (k, q) => legendre(k, rule.nodes[q]) * rule.weights[q]),
  );
}

/** A piece of a function: a polynomial on the interval from `lower` to `upper` of the receiver's coordinate. */
export interface Piece {
  readonly lower: number;
  readonly upper: number;
}

/** Drops the waves that a coarser Fourier basis lacks. Both list their modes in one order. */
function fourierTruncation(receiver: Basis, donor: Basis): Rows {
  const { synthesis } = receiver.modes as Modes;
  return multiply(synthesis, (donor.modes as Modes).analysis.slice(0, receiver.size));
}

/** The projection onto a mirrored basis, with its own weight, and with its quadrature for the mass matrix. */
function mirroredProjection({ size, nodes, weights, power = 0, interpolation }: Basis, rule: Quadrature): Rows {
  const cardinals = Array.from(rule.nodes, interpolation);
  const measure = (i: number, q: number): number => ((1 + rule.nodes[q]) / (1 + nodes[i])) ** power;
  return matrix(size, rule.nodes.length, (i, q) => (cardinals[q][i] * rule.weights[q] * measure(i, q)) / weights[i]);
}

/** One more than the highest degree of a basis of polynomials. */
const orderOf = ({ kind, size }: Basis): number => (kind === "mirrored" ? 2 * size : size);

/**
 * The matrix by which a piece contributes to the receiver's values: interpolation where that loses nothing, and
 * otherwise the L² projection.
 */
export function pieceMatrix(receiver: Basis, donor: Basis, { lower, upper }: Piece): Rows {
  const sample = (nodes: Float64Array): Rows =>
    Array.from(nodes, (x) => donor.interpolation((2 * x - (lower + upper)) / (upper - lower)));
  if (lower <= -1 && upper >= 1 && orderOf(donor) <= orderOf(receiver)) return sample(receiver.nodes);
  if (receiver.kind === "fourier") return fourierTruncation(receiver, donor);
  const mirrored = receiver.kind === "mirrored";
  const gauss = gaussLegendre(Math.max(orderOf(receiver), orderOf(donor)) + Number(mirrored));
  const from = Math.max(lower, -1);
  const to = Math.min(upper, 1);
  const nodes = gauss.nodes.map((x) => (from + to + (to - from) * x) / 2);
  const weights = gauss.weights.map((weight) => (weight * (to - from)) / 2);
  return multiply((mirrored ? mirroredProjection : projection)(receiver, { nodes, weights }), sample(nodes));
}

// Separable models of the linearised equations, one for each element and field, which the preconditioner inverts.

import type { Basis } from "../src/spectral/bases.ts";
import { matrix, multiply, type Rows, total, vector } from "../src/spectral/dense.ts";
import { ofParity } from "../src/spectral/operators.ts";
import { COEFFICIENTS } from "./equations.ts";
import { type Metrics, sliceMeans } from "./metrics.ts";

/** Along one axis: (second/gradient) ∂ (gradient ∂u) + first ∂u + zeroth u. */
export interface Line {
  readonly basis: Basis;
  readonly gradient: Float64Array;
  readonly second: Float64Array;
  readonly first: Float64Array;
  readonly zeroth: Float64Array;
  readonly ends: End[];
}

/** Adds −penalty × (outward ∂u + impedance u) to the end's row; with no impedance, −penalty × u replaces the row. */
export interface End {
  readonly side: 1 | -1;
  readonly penalty: number;
  readonly impedance: number | undefined;
}

export interface Model {
  /** The factor at each point that brings the residual closest to the model. Not finite where that is not elliptic. */
  readonly scale: Float64Array;
  /** For each axis of a brick, or for the radius alone. */
  readonly lines: readonly Line[];
  /** The field's, under the mirror of a symmetric mesh. */
  readonly parity: number;
  /** On a shell or ball, the factor of the Laplacian of the unit sphere at each radius. */
  readonly angular?: Float64Array;
}

/** It acts on functions of this parity: in a ball under inversion, and on a mirrored axis under the mirror. */
export function derivativeMatrix(basis: Basis, parity = 1): Rows {
  const { kind, size, derivative } = basis;
  if (kind !== "diameter") return ofParity(basis, parity).derivative;
  return matrix(size, size, (i, j) => derivative[i][j] + parity * derivative[i][size + j]);
}

/** The same product of derivative matrices that the kernels apply, so that it has their aliasing too. */
export function lineMatrix({ basis, gradient, second, first, zeroth, ends }: Line, parity = 1): Float64Array[] {
  const { size } = basis;
  const once = derivativeMatrix(basis, parity);
  const scaled = matrix(size, size, (i, j) => gradient[i] * once[i][j]);
  const twice = multiply(derivativeMatrix(basis, -parity), scaled);
  const rows = matrix(
    size,
    size,
    (i, j) => (second[i] / gradient[i]) * twice[i][j] + first[i] * once[i][j] + (i === j ? zeroth[i] : 0),
  );
  for (const { side, penalty, impedance } of ends) {
    const i = side < 0 ? 0 : size - 1;
    for (let j = 0; j < size; j++) rows[i][j] = impedance === undefined ? 0 : rows[i][j] - penalty * side * once[i][j];
    rows[i][i] -= penalty * (impedance ?? 1);
  }
  return rows;
}

function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let p = 0; p < a.length; p++) result[p] = a[p] * b[p];
  return result;
}

/** `coefficient(n)` has the n-th of COEFFICIENTS at each point. */
export function sphericalModel(metrics: Metrics, coefficient: (n: number) => Float64Array, parity: number): Model {
  const { shape, size, bases } = metrics.element;
  const [gradient] = metrics.gradients;
  const radii = metrics.areas[0].map((area) => Math.sqrt(area / (4 * Math.PI)));
  const [radial, polar, azimuthal] = [0, 1, 2].map((axis) => coefficient(COEFFICIENTS.second + axis));
  const [scale, across] = [new Float64Array(size), new Float64Array(size)];
  const finite = shape[0] - (metrics.infinite ? 1 : 0);
  for (let i = 0, p = 0; i < finite; i++) {
    for (let j = 0; j < shape[1]; j++) {
      const [stretch, sine] = [(radii[i] * gradient[i]) ** 2, Math.sin(bases[1].nodes[j])];
      for (let k = 0; k < shape[2]; k++, p++) {
        across[p] = (polar[p] + sine * sine * azimuthal[p]) / 2;
        const elliptic = radial[p] * polar[p] > 0 && radial[p] * azimuthal[p] > 0;
        scale[p] = elliptic ? 3 / (radial[p] + 2 * stretch * across[p]) : Number.NaN;
      }
    }
  }
  const mean = (values: Float64Array) => sliceMeans(shape, metrics.weights, product(scale, values))[0];
  const angular = mean(across);
  const first = mean(coefficient(COEFFICIENTS.first)).map((b, i) => b + 2 * radii[i] * gradient[i] * angular[i]);
  const zeroth = mean(coefficient(COEFFICIENTS.zeroth));
  return {
    scale,
    angular,
    parity,
    lines: [{ basis: bases[0], gradient, second: mean(radial), first, zeroth, ends: [] }],
  };
}

/** Fits a_k(ξ) ≈ f_k(ξ^k)/scale(ξ) to the factors of ∂²/∂(ξ^k)², by least squares in their logarithms. */
export function brickModel(metrics: Metrics, coefficient: (n: number) => Float64Array, parity: number): Model {
  const { shape, size, bases } = metrics.element;
  const { weights } = metrics;
  const axes = [0, 1, 2].filter((axis) => shape[axis] > 1);
  const finite = size - (metrics.infinite ? size / shape[0] : 0);
  const seconds = [0, 1, 2].map((axis) => coefficient(COEFFICIENTS.second + axis));
  const logarithms = seconds.map((values) => {
    const logs = new Float64Array(size);
    for (let p = 0; p < finite; p++) logs[p] = Math.log(Math.abs(values[p]) || 1);
    return sliceMeans(shape, weights, logs);
  });
  const overall = logarithms.map((means) => total(shape[0], (i) => weights[0][i] * means[0][i]));
  const fits = shape.map((count, axis) => {
    const others = axes.filter((other) => other !== axis);
    const drift = (i: number) => total(others.length, (n) => logarithms[others[n]][axis][i] - overall[others[n]]);
    const fitted = (i: number) => Math.exp(logarithms[axis][axis][i] - drift(i) / (others.length || 1) - overall[0]);
    return vector(count, (i) => (count > 1 && weights[axis][i] ? fitted(i) : 0));
  });

  // Each axis counts as its matrix's diagonal does, so on a face the model has the true factor across it.
  const [u, v, w] = bases.map((basis) => basis.weights.map((weight) => (basis.size > 1 ? weight ** -2 : 0)));
  const [[a, b, c], [f, g, h]] = [seconds, fits];
  const scale = new Float64Array(size);
  for (let i = 0, p = 0; p < finite; i++) {
    for (let j = 0; j < shape[1]; j++) {
      for (let k = 0; k < shape[2]; k++, p++) {
        const sum = u[i] * a[p] + v[j] * b[p] + w[k] * c[p];
        const elliptic = (!u[i] || a[p] * sum > 0) && (!v[j] || b[p] * sum > 0) && (!w[k] || c[p] * sum > 0);
        scale[p] = elliptic ? (u[i] * f[i] + v[j] * g[j] + w[k] * h[k]) / sum : Number.NaN;
      }
    }
  }

  const mean = (n: number, axis: number) => sliceMeans(shape, weights, product(scale, coefficient(n)))[axis];
  const lines = bases.map((basis, axis): Line => {
    // The slices' area A adds A′/A. Its inverse root stays smooth out to infinity.
    // Beside a mirror, A has the factor ρ^power, and an odd field the centrifugal term −power/ρ².
    const { power = 0 } = basis;
    const ρ = basis.nodes.map((xi) => (power ? xi + 1 : 1));
    const roots = metrics.areas[axis].map((area, i) => (area / ρ[i] ** power) ** -0.5);
    const spread = (i: number) =>
      power / ρ[i] - (2 * total(basis.size, (j) => basis.derivative[i][j] * roots[j])) / roots[i];
    const first = mean(COEFFICIENTS.first + axis, axis).map((value, i) => value + fits[axis][i] * spread(i));
    const zeroth = axis ? new Float64Array(basis.size) : mean(COEFFICIENTS.zeroth, 0);
    if (parity < 0) for (const i of zeroth.keys()) zeroth[i] -= (power * fits[axis][i]) / ρ[i] ** 2;
    return { basis, gradient: metrics.gradients[axis], second: fits[axis], first, zeroth, ends: [] };
  });
  return { scale, lines, parity };
}

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { diameterBasis, fourierBasis, polynomialBasis } from "../../src/spectral/bases.ts";
import { matrix, multiply, transposed } from "../../src/spectral/dense.ts";
import { applyLines, lineOperator, stride } from "../../src/spectral/lines.ts";
import { gaussLegendre, legendre } from "../../src/spectral/polynomials.ts";
import { pieceMatrix } from "../../src/spectral/projection.ts";
import { applyChain, applySparse, fromRows, product, sparseMatrix, transpose } from "../../src/spectral/sparse.ts";
import { largestDifference, random, sum } from "../numbers.ts";

const dot = (a, b) => sum(a.map((value, k) => value * b[k]));
const apply = (rows, values) => Float64Array.from(rows, (row) => dot(row, values));
const monomialIntegral = (degree) => (degree % 2 ? 0 : 2 / (degree + 1));

describe.each(["legendre", "chebyshev"])("the %s basis", (kind) => {
  it.each([2, 3, 8, 19, 64, 201])("is exact on polynomials with %i points", (size) => {
    const { nodes, weights, derivative, interpolation } = polynomialBasis(kind, size);
    const degree = size - 1;
    const top = nodes.map((x) => x ** degree);
    const slope = nodes.map((x) => degree * x ** (degree - 1));
    expect(largestDifference(apply(derivative, top), slope)).toBeLessThan(2e-15 * size ** 2);
    expect(dot(interpolation(0.97), top)).toBeCloseTo(0.97 ** degree, 13);
    expect(dot(interpolation(1), top)).toBe(1);
    for (let n = 0; n <= (kind === "legendre" ? 2 * size - 3 : degree); n++) {
      const values = nodes.map((x) => x ** n);
      expect(dot(weights, values)).toBeCloseTo(monomialIntegral(n), 13);
    }
  });

  it("finds each polynomial's coefficient", () => {
    const { nodes, modes } = polynomialBasis(kind, 12);
    for (let k = 0; k < 12; k++) {
      const values = nodes.map((x) => (kind === "legendre" ? legendre(k, x) : Math.cos(k * Math.acos(x))));
      const expected = nodes.map((_, n) => (n === k ? 1 : 0));
      expect(largestDifference(apply(modes.analysis, values), expected)).toBeLessThan(1e-14);
    }
  });

  /** ∂t u = −∂x u on one element whose ends are joined by the penalty. */
  const spectrum = (size, strength) => {
    const { derivative, penalty } = polynomialBasis(kind, size);
    const rows = derivative.map((row) => Array.from(row, (value) => -value));
    rows[0][0] -= strength * penalty;
    rows[0][size - 1] += strength * penalty;
    return new EigenvalueDecomposition(new Matrix(rows));
  };

  it.each([4, 9, 16, 21, 32, 48])("bounds the growth of every mode on a periodic element of %i points", (size) => {
    // Only Legendre's penalty has an energy estimate. Chebyshev's leaves barely resolved waves a truncation error of either sign.
    expect(Math.max(...spectrum(size, 1).realEigenvalues)).toBeLessThan(kind === "legendre" ? 1e-12 : 1e-6);
  });

  it("carries waves at their true speed, and needs its penalty to be stable", () => {
    const frequencies = spectrum(21, 1).imaginaryEigenvalues;
    for (const k of [1, 2]) {
      expect(Math.min(...frequencies.map((value) => Math.abs(value - k * Math.PI)))).toBeLessThan(1e-9);
    }
    expect(Math.max(...spectrum(21, 0.25).realEigenvalues)).toBeGreaterThan(1e-3);
  });
});

it("integrates to degree 2n − 1 at the Gauss nodes", () => {
  for (const size of [1, 2, 7, 40, 256]) {
    const { nodes, weights } = gaussLegendre(size);
    for (const n of [0, 2 * size - 2, 2 * size - 1]) {
      const values = nodes.map((x) => x ** n);
      expect(dot(weights, values)).toBeCloseTo(monomialIntegral(n), 13);
    }
  }
});

it.each([2, 5, 30, 200])("integrates by parts exactly along a ball's diameter of 2 × %i points", (size) => {
  const { nodes, weights, derivative, penalty } = diameterBasis(size);
  const next = random();
  const [even, odd] = [nodes.map(next), nodes.map(next)];
  const slopeOfEven = apply(derivative, Float64Array.of(...even, ...even));
  const slopeOfOdd = apply(derivative, Float64Array.of(...odd, ...odd.map((value) => -value)));
  const divergence = nodes.map(
    (r, i) => r * r * (odd[i] * slopeOfEven[i] + even[i] * slopeOfOdd[i]) + 2 * r * even[i] * odd[i],
  );
  expect(dot(weights, divergence)).toBeCloseTo(even.at(-1) * odd.at(-1), 10);
  expect(penalty / (size * (2 * size + 1))).toBeCloseTo(1, 11);
});

it.each([1, 3, 9, 45])("is exact on the highest wave of a Fourier basis of %i points", (size) => {
  const { nodes, derivative, interpolation, modes } = fourierBasis(size);
  const k = (Math.PI * (size - 1)) / 2;
  const values = nodes.map((x) => Math.cos(k * x + 0.3));
  const slope = nodes.map((x) => -k * Math.sin(k * x + 0.3));
  expect(largestDifference(apply(derivative, values), slope)).toBeLessThan(1e-15 * size ** 2 + 1e-14);
  for (const x of [0.123, 1, nodes[0]]) expect(dot(interpolation(x), values)).toBeCloseTo(Math.cos(k * x + 0.3), 13);
  const expected = size === 1 ? [Math.cos(0.3)] : [...new Array(size - 2).fill(0), Math.cos(0.3), -Math.sin(0.3)];
  expect(largestDifference(apply(modes.analysis, values), expected)).toBeLessThan(1e-14);
});

describe("line operators", () => {
  const shape = [4, 5, 3];
  it.each([1, -1])("apply a matrix of parity %i along each axis", (sign) => {
    const next = random();
    const data = new Float64Array(2 * 60).map(next);
    shape.forEach((size, axis) => {
      const any = matrix(size, size, next);
      const rows = matrix(size, size, (i, j) => any[i][j] + sign * any[size - 1 - i][size - 1 - j]);
      const step = 2 * stride(shape, axis);
      const expected = data.map((_, n) => {
        const i = Math.floor(n / step) % size;
        return sum(rows[i].map((value, j) => value * data[n + (j - i) * step]));
      });
      expect(largestDifference(applyLines(lineOperator(rows, shape, axis), data, 2), expected)).toBeLessThan(1e-14);
    });
  });

  it("refuse a matrix without parity", () => {
    expect(() => lineOperator(matrix(4, 4, random()), shape, 0)).toThrow(/reflection/);
  });
});

it("multiplies and transposes sparse matrices as dense ones", () => {
  const next = random();
  const [a, b] = [matrix(5, 7, () => Math.max(0, next())), matrix(4, 7, next)];
  const halves = sparseMatrix(5, 7, (put) => {
    for (let n = 69; n >= 0; n--) put(n % 5, n % 7, a[n % 5][n % 7] / 2);
  });
  const data = new Float64Array(4).map(next);
  const expected = apply(multiply(a, transposed(b)), data);
  expect(halves.values.length).toBe(a.flatMap((row) => [...row]).filter(Boolean).length);
  expect(largestDifference(applySparse(product(halves, transpose(fromRows(b))), data), expected)).toBeLessThan(1e-15);
  expect(largestDifference(applyChain([transpose(fromRows(b)), halves], data), expected)).toBeLessThan(1e-15);
});

it.each([
  [6, 11, [[-1, 1]]],
  [11, 6, [[-1, 1]]],
  [8, 8, [[-1, 3]]],
  [9, 7, [[-3, 1]]],
  [
    8,
    8,
    [
      [-1, 0],
      [0, 1],
    ],
  ],
  [
    12,
    5,
    [
      [-1, 0],
      [0, 1],
    ],
  ],
])("never raises the energy in moving to %i points from %i on %j", (to, from, intervals) => {
  const [receiver, donor] = [to, from].map((size) => polynomialBasis("legendre", size));
  const pieces = intervals.map(([lower, upper]) => ({ lower, upper }));
  const matrices = pieces.map((piece) => pieceMatrix(receiver, donor, piece));
  const weighted = Array.from(receiver.weights, (weight, i) =>
    pieces.flatMap(({ lower, upper }, n) =>
      Array.from(matrices[n][i], (value, j) => value * Math.sqrt((2 * weight) / (donor.weights[j] * (upper - lower)))),
    ),
  );
  const transfer = new Matrix(weighted);
  const gains = new EigenvalueDecomposition(transfer.mmul(transfer.transpose()), { assumeSymmetric: true });
  expect(Math.max(...gains.realEigenvalues)).toBeLessThan(1 + 1e-12);
});

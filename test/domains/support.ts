import { applyLines } from "../../src/spectral/lines.ts";
import { applyChain } from "../../src/spectral/sparse.ts";
import { largest, largestDifference, sum } from "../numbers.ts";

export function sample(element, f) {
  const [x, y, z] = element.geometry().positions;
  return x.map((_, p) => f(x[p], y[p], z[p]));
}

/** A smooth function with no symmetry, and its gradient. */
export const wave = (x, y, z) => Math.sin(0.3 * x - 0.2 * y + 0.25 * z + 0.4);
const waveGradient = [0.3, -0.2, 0.25].map((k) => (x, y, z) => k * Math.cos(0.3 * x - 0.2 * y + 0.25 * z + 0.4));

export function gradient(element, values, { inverseJacobian } = element.geometry()) {
  const logical = [0, 1, 2].map((axis) => element.derivative(axis) && applyLines(element.derivative(axis), values));
  return [0, 1, 2].map((i) =>
    values.map((_, p) => logical.reduce((total, d, axis) => total + (d ? d[p] * inverseJacobian[axis][i][p] : 0), 0)),
  );
}

export const gradientError = (domain, f = wave, exact = waveGradient) =>
  largest(
    domain.elements.flatMap((element) =>
      gradient(element, sample(element, f)).map((values, i) => largestDifference(values, sample(element, exact[i]))),
    ),
  );

export const exterior = ({ donors, transfer }, fields) =>
  applyChain(
    transfer,
    Float64Array.from(donors.flatMap(({ element, points }) => Array.from(points, (p) => fields[element][p]))),
  );

export const interfaces = (domain) =>
  domain.elements.flatMap((element, number) =>
    element.faces
      .filter((face) => !face.boundary)
      .map((face) => ({ element, number, face, neighbours: domain.neighbours(number, face) })),
  );

/** The largest difference, over all interfaces, between a function's values and those the neighbours supply. */
export function jump(domain, f = wave) {
  const fields = domain.elements.map((element) => sample(element, f));
  return largest(
    interfaces(domain).map(({ number, face, neighbours }) =>
      largestDifference(
        Array.from(face.points, (p) => fields[number][p]),
        exterior(neighbours, fields),
      ),
    ),
  );
}

export const integral = (domain, f) =>
  sum(
    domain.elements.map((element) => {
      const values = sample(element, f);
      return sum(element.geometry().weights.map((weight, p) => weight * values[p]));
    }),
  );

/** Applies each degree's chain of matrices to that degree's part of one sphere's coefficients. */
export function applyByDegree(chains, coefficients) {
  const width = coefficients.length / chains.length ** 2;
  const parts = chains.map((chain, l) => applyChain(chain, coefficients.subarray(l * l * width, (l + 1) ** 2 * width)));
  return Float64Array.from(parts.flatMap((part) => [...part]));
}

/** Applies an element's filter to rows of `width` fields. */
export function applyFilter(filter, { shape }, rows, width = 1) {
  if (!filter) return rows;
  if (filter.kind === "lines")
    return filter.operators.reduce((data, op) => (op ? applyLines(op, data, width) : data), rows);
  const bySphere = (data, change) => {
    const length = data.length / shape[0];
    const parts = Array.from({ length: shape[0] }, (_, i) => change(data.subarray(i * length, (i + 1) * length)));
    const joined = new Float64Array(shape[0] * parts[0].length);
    for (const [i, part] of parts.entries()) joined.set(part, i * part.length);
    return joined;
  };
  const coefficients = bySphere(rows, (values) =>
    applyByDegree(filter.tensorStages, applyChain(filter.analysis, values, width)),
  );
  for (const operator of filter.radial ?? []) {
    const result = applyLines(operator, coefficients, width);
    for (const start of operator.lines) {
      for (let at = start * width; at < result.length; at += result.length / shape[0])
        coefficients.set(result.subarray(at, at + width), at);
    }
  }
  return bySphere(coefficients, (values) => applyChain(filter.synthesis, values, width));
}

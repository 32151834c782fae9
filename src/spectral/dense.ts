// Small dense matrices and vectors, for one-dimensional bases and for work on one surface.

/** A matrix as a list of its rows. */
export type Rows = readonly Float64Array[];

export function vector(size: number, entry: (i: number) => number): Float64Array {
  const values = new Float64Array(size);
  for (let i = 0; i < size; i++) values[i] = entry(i);
  return values;
}

export const matrix = (rows: number, columns: number, entry: (i: number, j: number) => number): Float64Array[] =>
  Array.from({ length: rows }, (_, i) => vector(columns, (j) => entry(i, j)));

export function total(count: number, term: (i: number) => number): number {
  let result = 0;
  for (let i = 0; i < count; i++) result += term(i);
  return result;
}

/** The matrix product a·b. */
export function multiply(a: Rows, b: Rows): Float64Array[] {
  return a.map((row) => {
    const result = new Float64Array(b[0].length);
    for (let k = 0; k < row.length; k++) {
      const factor = row[k];
      const other = b[k];
      for (let j = 0; j < result.length; j++) result[j] += factor * other[j];
    }
    return result;
  });
}

export function transposed(a: Rows): Float64Array[] {
  return Array.from(a[0], (_, i) => {
    const column = new Float64Array(a.length);
    for (let j = 0; j < a.length; j++) column[j] = a[j][i];
    return column;
  });
}

export const scale = (values: Float64Array, factor: number): Float64Array => values.map((value) => value * factor);

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}

export const norm = (a: Float64Array): number => Math.sqrt(inner(a, a));

/** to += factor × from. */
export function addMultiple(to: Float64Array, factor: number, from: Float64Array): void {
  for (let n = 0; n < to.length; n++) to[n] += factor * from[n];
}

/** The parts of `candidates` that are new, in turn, with unit norm under Σ measure·a·b (Gram–Schmidt). */
export function orthonormalized(candidates: Rows, measure: Float64Array): Float64Array[] {
  const dot = (a: Float64Array, b: Float64Array): number => total(a.length, (i) => measure[i] * a[i] * b[i]);
  const found: Float64Array[] = [];
  for (const candidate of candidates) {
    const rest = candidate.slice();
    for (const earlier of found) {
      const overlap = dot(rest, earlier);
      for (let i = 0; i < rest.length; i++) rest[i] -= overlap * earlier[i];
    }
    const norm = Math.sqrt(dot(rest, rest));
    if (norm > 1e-9) found.push(scale(rest, 1 / norm));
  }
  return found;
}

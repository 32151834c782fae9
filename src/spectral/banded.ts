// Gaussian elimination with partial pivoting, for matrices whose rows end soon after the diagonal.
import type { Rows } from "./dense.ts";

/** Factorises a square matrix, and returns what solves a system with it. Zeros outside the band cost next to nothing. */
export function bandedSolver(given: Rows): (right: Float64Array) => Float64Array {
  const rows = given.map((row, from) => ({
    from,
    values: row.slice(),
    first: row.findIndex(Boolean),
    last: row.findLastIndex(Boolean),
  }));
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i].values[k]) > Math.abs(rows[best].values[k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k];
    for (let i = k + 1; i < size; i++) {
      const row = rows[i];
      if (!row.values[k]) continue;
      row.values[k] /= pivot.values[k];
      for (let j = k + 1; j <= pivot.last; j++) row.values[j] -= row.values[k] * pivot.values[j];
      row.last = Math.max(row.last, pivot.last);
    }
  }
  return (right) => {
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      const { values, first, from } = rows[i];
      let rest = right[from];
      for (let j = first; j < i; j++) rest -= values[j] * x[j];
      x[i] = rest;
    }
    for (let i = size - 1; i >= 0; i--) {
      const { values, last } = rows[i];
      let rest = x[i];
      for (let j = i + 1; j <= last; j++) rest -= values[j] * x[j];
      x[i] = rest / values[i];
    }
    return x;
  };
}

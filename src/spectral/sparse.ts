// Building and applying sparse matrices at set-up time.
import type { Rows } from "./dense.ts";
import type { SparseMatrix } from "./operators.ts";

export type PutEntry = (row: number, column: number, value: number) => void;

/** For short rows, which are most, this is much faster than making a view to sort. */
function insertionSort(values: Int32Array, count: number): void {
  for (let end = 1; end < count; end++) {
    const value = values[end];
    let k = end;
    for (; k > 0 && values[k - 1] > value; k--) values[k] = values[k - 1];
    values[k] = value;
  }
}

/** Collects a matrix row by row. Terms in one column add up, and sums no larger than `negligible` are dropped. */
export class RowBuilder {
  private readonly starts = [0];
  private indices = new Int32Array(256);
  private values = new Float64Array(256);
  private readonly sums: Float64Array;
  private readonly seen: Uint8Array;
  private readonly touched: Int32Array;
  private count = 0;

  constructor(
    private readonly columns: number,
    private readonly negligible = 0,
  ) {
    this.sums = new Float64Array(columns);
    this.seen = new Uint8Array(columns);
    this.touched = new Int32Array(columns);
  }

  add(column: number, value: number): void {
    if (!this.seen[column]) this.touched[this.count++] = column;
    this.seen[column] = 1;
    this.sums[column] += value;
  }

  endRow(): void {
    const { starts, sums, seen, touched, count } = this;
    let end = starts[starts.length - 1];
    if (end + count > this.values.length) {
      const indices = new Int32Array(2 * (end + count));
      const values = new Float64Array(2 * (end + count));
      indices.set(this.indices);
      values.set(this.values);
      this.indices = indices;
      this.values = values;
    }
    if (count > 24) touched.subarray(0, count).sort();
    else insertionSort(touched, count);
    for (let k = 0; k < count; k++) {
      const column = touched[k];
      if (!(Math.abs(sums[column]) <= this.negligible)) {
        this.indices[end] = column;
        this.values[end++] = sums[column];
      }
      sums[column] = seen[column] = 0;
    }
    starts.push(end);
    this.count = 0;
  }

  finish(): SparseMatrix {
    const rows = this.starts.length - 1;
    const indices = this.indices.slice(0, this.starts[rows]);
    const values = this.values.slice(0, this.starts[rows]);
    return { rows, columns: this.columns, starts: new Int32Array(this.starts), indices, values };
  }
}

/** A matrix from entries given in any order. Repeated entries add up; those within `negligible` of 0 are dropped. */
export function sparseMatrix(
  rows: number,
  columns: number,
  entries: (put: PutEntry) => void,
  negligible = 0,
): SparseMatrix {
  // Each row is a linked list in one array of (column, value, previous entry), which spares the garbage collector.
  const latest = new Int32Array(rows).fill(-1);
  let store = new Float64Array(3 * 64);
  let used = 0;
  entries((row, column, value) => {
    if (!(row >= 0 && row < rows && column >= 0 && column < columns)) {
      throw new RangeError(`a ${rows} × ${columns} matrix has no entry (${row}, ${column})`);
    }
    if (used === store.length) {
      const larger = new Float64Array(2 * used);
      larger.set(store);
      store = larger;
    }
    store[used] = column;
    store[used + 1] = value;
    store[used + 2] = latest[row];
    latest[row] = used;
    used += 3;
  });
  const builder = new RowBuilder(columns, negligible);
  for (let row = 0; row < rows; row++) {
    for (let k = latest[row]; k >= 0; k = store[k + 2] | 0) builder.add(store[k] | 0, store[k + 1]);
    builder.endRow();
  }
  return builder.finish();
}

/** A dense matrix in the form that kernels take. */
export function fromRows(dense: Rows): SparseMatrix {
  const rows = dense.length;
  const columns = dense[0].length;
  const indices = new Int32Array(rows * columns);
  const values = new Float64Array(rows * columns);
  const every = Int32Array.from(dense[0].keys());
  dense.forEach((row, i) => {
    indices.set(every, i * columns);
    values.set(row, i * columns);
  });
  return { rows, columns, starts: new Int32Array(rows + 1).map((_, i) => i * columns), indices, values };
}

export function forEachEntry({ rows, starts, indices, values }: SparseMatrix, visit: PutEntry): void {
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) visit(row, indices[k], values[k]);
  }
}

export const transpose = (matrix: SparseMatrix): SparseMatrix =>
  sparseMatrix(matrix.columns, matrix.rows, (put) =>
    forEachEntry(matrix, (row, column, value) => put(column, row, value)),
  );

/** The matrix that applies `block` to each of several vectors that follow one another. */
export function blockDiagonal(block: SparseMatrix, copies: number): SparseMatrix {
  if (copies === 1) return block;
  return sparseMatrix(copies * block.rows, copies * block.columns, (put) => {
    for (let n = 0; n < copies; n++) {
      forEachEntry(block, (row, column, value) => put(n * block.rows + row, n * block.columns + column, value));
    }
  });
}

/** a·b + diagonal·1, without the entries that are within `negligible` of 0. */
export function product(a: SparseMatrix, b: SparseMatrix, { diagonal = 0, negligible = 0 } = {}): SparseMatrix {
  if (a.columns !== b.rows) throw new RangeError(`cannot multiply ${a.columns} columns by ${b.rows} rows`);
  const builder = new RowBuilder(b.columns, negligible);
  for (let row = 0; row < a.rows; row++) {
    for (let k = a.starts[row]; k < a.starts[row + 1]; k++) {
      const inner = a.indices[k];
      for (let n = b.starts[inner]; n < b.starts[inner + 1]; n++) builder.add(b.indices[n], a.values[k] * b.values[n]);
    }
    if (diagonal) builder.add(row, diagonal);
    builder.endRow();
  }
  return builder.finish();
}

/** Applies a matrix to data that have `width` numbers in each row. */
export function applySparse(matrix: SparseMatrix, data: Float64Array, width = 1): Float64Array {
  const { rows, columns, starts, indices, values } = matrix;
  if (data.length !== columns * width) throw new RangeError(`expected ${columns * width} values, not ${data.length}`);
  const result = new Float64Array(rows * width);
  for (let row = 0; row < rows; row++) {
    for (let field = 0; field < width; field++) {
      let total = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) total += values[k] * data[indices[k] * width + field];
      result[row * width + field] = total;
    }
  }
  return result;
}

/** Whole vectors on any processor. */
export const WIDTH_UNIT = 8;

/** `applyChain`, or a faster one whose rows are as wide as the fields' or a multiple of that or of WIDTH_UNIT. */
export type Multiply = (chain: readonly SparseMatrix[], data: Float64Array, width: number) => Float64Array;

/** Applies matrices one after another, first to last. */
export const applyChain = (chain: readonly SparseMatrix[], data: Float64Array, width = 1): Float64Array =>
  chain.reduce((values, matrix) => applySparse(matrix, values, width), data);

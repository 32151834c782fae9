// Brings the values on elements to the processes that want them, one element at a time.
import type { Block } from "../../src/kernel/memory.ts";
import type { Discretisation } from "./discretisation.ts";
import type { Grid, LocalElement } from "./grid.ts";

/** An element's number, and some values for each of its points. */
export type ElementValues = readonly [element: number, values: Float64Array];

/**
 * The values of the `wanted` elements, in ascending order. Every rank must go through to the end, whatever it wants.
 * `valuesOn` gives `width` numbers for each point of an element that this process holds.
 */
export function* gather(
  grid: Grid,
  width: number,
  valuesOn: (local: LocalElement) => Float64Array,
  wanted: (element: number) => boolean,
): Generator<ElementValues> {
  const { communicator, domain } = grid;
  const wantedElsewhere = Float64Array.from(domain.elements, (_, n) => Number(wanted(n) && !grid.find(n)));
  communicator.share(wantedElsewhere);
  for (const [number, { size }] of domain.elements.entries()) {
    if (!wanted(number) && !wantedElsewhere[number]) continue;
    const local = grid.find(number);
    const values = local ? valuesOn(local) : new Float64Array(size * width);
    if (wantedElsewhere[number]) communicator.share(values);
    if (wanted(number)) yield [number, values];
  }
}

/** A copy of an element's rows without their padding: the fields at one point after another. */
export function packedRows(
  { variables, stride }: Discretisation,
  { values }: Block,
  local: LocalElement,
): Float64Array {
  const width = variables.length;
  const rows = new Float64Array(local.element.size * width);
  for (let p = 0, from = local.row * stride; p < local.element.size; p++, from += stride) {
    for (let n = 0; n < width; n++) rows[p * width + n] = values[from + n];
  }
  return rows;
}

/** Rows of `width` numbers as one array for each column, and the reverse. */
export function toColumns(rows: Float64Array, width: number): Float64Array[] {
  return Array.from({ length: width }, (_, n) => {
    const column = new Float64Array(rows.length / width);
    for (let p = 0; p < column.length; p++) column[p] = rows[p * width + n];
    return column;
  });
}

export function toRows(columns: readonly Float64Array[]): Float64Array {
  const rows = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, n) => {
    for (let p = 0; p < column.length; p++) rows[p * columns.length + n] = column[p];
  });
  return rows;
}

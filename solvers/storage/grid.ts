// A domain's points as rows in memory, and which process holds which.
import type { Domain, Element } from "../../domains/domain.ts";
import type { Block } from "../../src/kernel/memory.ts";
import { type Communicator, SINGLE_PROCESS } from "../../src/parallel/communicator.ts";
import type { Workspace } from "../../src/parallel/workspace.ts";

/** An element that this process holds. */
export interface LocalElement {
  /** Its number in the domain. */
  readonly index: number;
  readonly element: Element;
  /** The row of its point 0. */
  readonly row: number;
}

/** Gives each rank a run of consecutive elements of nearly the same total cost, and at least one element. */
export function partition(costs: readonly number[], ranks: number): number[] {
  const total = costs.reduce((sum, cost) => sum + cost, 0);
  let done = 0;
  let rank = -1;
  return costs.map((cost, index) => {
    const even = Math.floor((ranks * (done + cost / 2)) / total);
    rank = Math.max(Math.min(even, rank + 1), rank, ranks - (costs.length - index));
    done += cost;
    return rank;
  });
}

export class Grid {
  readonly communicator: Communicator;
  readonly local: readonly LocalElement[];
  /** The rank that holds each element. */
  readonly owners: readonly number[];
  /** Points in the whole domain, and in this process. */
  readonly points: number;
  readonly rows: number;
  /** The axes that have more than one point. */
  readonly axes: readonly number[];

  constructor(
    readonly workspace: Workspace,
    readonly domain: Domain,
    /** Of each element, in any unit, and the same on every rank. */
    readonly costs: readonly number[] = domain.elements.map(({ size }) => size),
  ) {
    const { elements } = domain;
    const { communicator } = workspace.engine;
    // A domain with too few elements to share, as a solve's may be, is held whole by every rank.
    this.communicator = elements.length < communicator.size ? SINGLE_PROCESS : communicator;
    this.points = elements.reduce((total, element) => total + element.size, 0);
    this.owners = partition(costs, this.communicator.size);
    let rows = 0;
    this.local = elements.flatMap((element, index) => {
      if (this.owners[index] !== this.communicator.rank) return [];
      rows += element.size;
      return [{ index, element, row: rows - element.size }];
    });
    this.rows = rows;
    this.axes = [0, 1, 2].filter((axis) => elements[0].shape[axis] > 1);
  }

  /** The element of this number, unless another process holds it. */
  find(index: number): LocalElement | undefined {
    return this.local[index - this.local[0].index];
  }

  /** A copy of one column of an element's rows. */
  column({ values }: Block, stride: number, { element, row }: LocalElement, column: number): Float64Array {
    const copy = new Float64Array(element.size);
    for (let p = 0; p < copy.length; p++) copy[p] = values[(row + p) * stride + column];
    return copy;
  }

  /** Writes an element's rows, given column by column. */
  fill(
    { values }: Pick<Block, "values">,
    stride: number,
    { row }: LocalElement,
    columns: readonly Float64Array[],
  ): void {
    columns.forEach((column, n) => {
      for (let p = 0; p < column.length; p++) values[(row + p) * stride + n] = column[p];
    });
  }

  /** "(1.8, 0, −0.3) in shell 2", for messages. */
  describe(element: Element, point: number): string {
    const position = element.geometry().positions.map((values) => Number(values[point].toPrecision(4)) + 0);
    return `(${position.join(", ")}) in ${element.name}`;
  }
}

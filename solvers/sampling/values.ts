// Any expressions in the fields and their derivatives, at any points.

import { locateAll } from "../../domains/interpolation.ts";
import { triple } from "../../domains/vectors.ts";
import { vector } from "../../src/spectral/dense.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { topologicalOrder } from "../../src/tensor/graph.ts";
import { toColumns } from "../storage/gather.ts";
import type { FieldSource } from "./field-source.ts";
import { interpolateRows } from "./scattered.ts";

export interface Sampled {
  /** For each expression, its value at each point. */
  readonly values: Float64Array[];
  /** The numbers of the points that are outside the domain. Their values are NaN. */
  readonly outside: readonly number[];
}

/**
 * The fields and their derivatives are interpolated, and the expressions are evaluated from those. So an expression
 * need not be smooth or resolved itself, as one with a tetrad on the axis or with a puncture is not.
 */
export class ValueSampler {
  private readonly leaves: readonly Expr[];
  private readonly evaluate: (where: Where) => Float64Array[];

  constructor(private readonly expressions: readonly Expr[]) {
    const isGiven = ({ op }: Expr): boolean => op === "variable" || op === "initial";
    this.leaves = topologicalOrder(expressions, isGiven).filter(isGiven);
    this.evaluate = evaluator(expressions);
  }

  /** The result is the same on every rank. */
  async at(source: FieldSource, positions: Positions): Promise<Sampled> {
    const { engine, domain, communicator, time, parameters } = source;
    const { leaves } = this;
    const { inside, outside } = locateAll(domain, positions);
    const values = this.expressions.map(() => new Float64Array(positions[0].length));
    for (const { element, points, logical } of inside) {
      const onElement = source.whereOn(element)?.given;
      if (!onElement) continue;
      const rows = leaves.length
        ? await interpolateRows(engine, domain.elements[element], leaves.map(onElement), logical)
        : new Float64Array();
      const columns = toColumns(rows, leaves.length);
      const own = triple((i) => vector(points.length, (n) => positions[i][points[n]]));
      this.evaluate({ positions: own, time, parameters, given: (node) => columns[leaves.indexOf(node)] }).forEach(
        (column, n) => {
          // Adding 0 drops the sign of a zero, as a sum over ranks does.
          for (let k = 0; k < points.length; k++) values[n][points[k]] = column[k] + 0;
        },
      );
    }
    for (const column of values) {
      communicator.share(column);
      for (const point of outside) column[point] = Number.NaN;
    }
    return { values, outside };
  }
}

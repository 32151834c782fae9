// Any expressions in the fields and their derivatives, at any points.

import type { SpatialSymmetry } from "../../domains/domain.ts";
import { locateAll } from "../../domains/interpolation.ts";
import { seenWithParity } from "../../domains/interpolation-weights.ts";
import type { SymmetricFields } from "../../domains/symmetric-fields.ts";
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

interface Prepared {
  /** What must be interpolated. */
  readonly leaves: readonly Expr[];
  evaluate(where: Where): Float64Array[];
}

const isGiven = ({ op }: Expr): boolean => op === "variable" || op === "initial";

/**
 * The fields and their derivatives are interpolated, and the expressions are evaluated from those. So an expression
 * need not be smooth or resolved itself, as one with a tetrad on the axis or with a puncture is not.
 */
export class ValueSampler {
  /** By the symmetry of the sources. */
  private readonly prepared = new Map<SpatialSymmetry | undefined, Prepared>();

  constructor(private readonly expressions: readonly Expr[]) {}

  private preparedFor(symmetric: SymmetricFields): Prepared {
    const known = this.prepared.get(symmetric.symmetry);
    if (known) return known;
    const roots = symmetric.unfolded(this.expressions);
    const prepared = { leaves: topologicalOrder(roots, isGiven).filter(isGiven), evaluate: evaluator(roots) };
    this.prepared.set(symmetric.symmetry, prepared);
    return prepared;
  }

  /** The result is the same on every rank. */
  async at(source: FieldSource, positions: Positions): Promise<Sampled> {
    const { engine, domain, communicator, time, parameters, symmetric } = source;
    const { leaves, evaluate } = this.preparedFor(symmetric);
    const { inside, outside } = locateAll(domain, positions);
    const values = this.expressions.map(() => new Float64Array(positions[0].length));
    for (const { element, points, logical } of inside) {
      const onElement = source.whereOn(element)?.given;
      if (!onElement) continue;
      const columns = new Map<Expr, Float64Array>();
      for (const parity of [1, -1]) {
        const alike = leaves.filter((leaf) => symmetric.parity(leaf) === parity);
        if (!alike.length) continue;
        const seen = seenWithParity(domain.elements[element], parity);
        const rows = await interpolateRows(engine, seen, alike.map(onElement), logical);
        for (const [n, column] of toColumns(rows, alike.length).entries()) columns.set(alike[n], column);
      }
      const own = triple((i) => vector(points.length, (n) => positions[i][points[n]]));
      evaluate({ positions: own, time, parameters, given: (node) => columns.get(node) as Float64Array }).forEach(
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

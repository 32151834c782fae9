// Volume-averaged L² norms of the constraints and of the error.

import { partial } from "../../src/tensor/differentiate.ts";
import { div, type Expr, initial, mul, SPACE, sqrt, sum } from "../../src/tensor/expression.ts";
import { combineFields, type Fields, flatten, unflatten } from "../../src/tensor/fields.ts";
import { determinant } from "../../src/tensor/tensor.ts";
import { VolumeKernel } from "../stages/volume-kernel.ts";
import type { Evolution } from "../stepping/evolution.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { WEIGHT } from "../storage/element-data.ts";
import { inConservedFields } from "../systems/conservation-law.ts";

const squares = (values: Expr[]): Expr => sum(values.map((value) => mul(value, value)));

/** Where a solution is stationary its values are the initial ones, which need not be computed again. */
function fromStart(exact: Fields, { fields, variables, reference, frame }: Discretisation): Fields {
  const start = reference.formulas && !frame ? flatten(reference.formulas, fields) : [];
  const values = flatten(exact, fields).map((value, n) =>
    value === start[n] && value.depends === SPACE ? initial(variables[n]) : value,
  );
  return unflatten(values, fields);
}

export interface Measurement {
  readonly time: number;
  /** In the order of `names`. */
  readonly values: number[];
  readonly constraints: number;
  /** The norms of the fields' derivatives, to which the constraints are relative, and of the fields themselves. */
  readonly gradient: number;
  readonly size: number;
}

export class Norms {
  /** The proper volume element weights every norm. A layer that reaches infinity is left out: its volume has no end. */
  static async create({ space, problem }: Pick<Evolution, "space" | "problem">): Promise<Norms> {
    const { system, exact } = problem;
    const { constraints, inverseMetric } = system;
    const gradient = (): Expr[] => space.variables.flatMap((field) => [1, 2, 3].map((i) => partial(field, i)));
    const difference = exact && combineFields([1, system.fields], [-1, fromStart(exact, space)]);
    const squaredNorm = (fields: Fields): Expr => system.squaredNorm?.(fields) ?? squares(flatten(fields));
    const error = difference ? [squaredNorm(difference)] : [];
    const volume = inverseMetric ? div(WEIGHT, sqrt(determinant(inverseMetric))) : WEIGHT;
    const scales = [system.constraintScale ?? squares(gradient()), squaredNorm(system.fields)];
    const integrands = [1, ...scales, ...error, ...Object.values(constraints)];
    const elements = space.grid.domain.elements.flatMap(({ tags }, index) => (tags.atInfinity ? [] : [index]));
    // A law's leading total stands beside the norms.
    const totals = Object.entries(system.law?.totals ?? {}).slice(0, 1);
    const densities = system.law
      ? inConservedFields(
          system.law,
          totals.map(([, density]) => density),
        )
      : [];
    const kernel = await VolumeKernel.create(space, "norms", {
      sums: [...integrands.map((term) => mul(volume, term)), ...densities.map((density) => mul(WEIGHT, density))],
      elements,
    });
    const names = ["constraints", "constraintsRelative", ...(exact ? ["error"] : []), ...Object.keys(constraints)];
    return new Norms([...names, ...totals.map(([name]) => name)], kernel, error.length, totals.length);
  }

  private constructor(
    readonly names: readonly string[],
    private readonly kernel: VolumeKernel,
    private readonly errors: number,
    private readonly totals: number,
  ) {}

  measure(snapshot: Snapshot): number[] {
    return this.measurement(snapshot).values;
  }

  measurement(snapshot: Snapshot): Measurement {
    const [volume, scale, size, ...integrals] = this.kernel.run(snapshot);
    const totals = integrals.splice(integrals.length - this.totals);
    const total = integrals.slice(this.errors).reduce((a, b) => a + b, 0);
    const average = (integral: number): number => Math.sqrt(Math.max(integral, 0) / volume);
    const values = [average(total), total && Math.sqrt(total / scale), ...integrals.map(average), ...totals];
    return { time: snapshot.time, values, constraints: values[0], gradient: average(scale), size: average(size) };
  }
}

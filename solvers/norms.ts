// Volume-averaged L² norms of the constraints and of the error.
import { partial } from "../src/tensor/differentiate.ts";
import { div, type Expr, initial, mul, SPACE, sqrt, sum } from "../src/tensor/expression.ts";
import { combineFields, type Fields, flatten, unflatten } from "../src/tensor/fields.ts";
import { determinant } from "../src/tensor/tensor.ts";
import type { Snapshot } from "./discretisation.ts";
import { WEIGHT } from "./element-data.ts";
import type { Evolution } from "./evolution.ts";
import type { EvolutionProblem } from "./system.ts";
import { VolumeKernel } from "./volume-kernel.ts";

const squares = (values: Expr[]): Expr => sum(values.map((value) => mul(value, value)));

/** Where a solution is stationary its values are the initial ones, which need not be computed again. */
function fromStart(exact: Fields, { system: { fields }, initialData }: EvolutionProblem): Fields {
  const [variables, start] = [flatten(fields), flatten(initialData, fields)];
  const values = flatten(exact, fields).map((value, n) =>
    value === start[n] && value.depends === SPACE ? initial(variables[n]) : value,
  );
  return unflatten(values, fields);
}

export class Norms {
  /** The proper volume element weights every norm. A layer that reaches infinity is left out: its volume has no end. */
  static async create({ space, problem }: Pick<Evolution, "space" | "problem">): Promise<Norms> {
    const { system, exact } = problem;
    const { constraints, inverseMetric } = system;
    const gradient = (): Expr[] => space.variables.flatMap((field) => [1, 2, 3].map((i) => partial(field, i)));
    const difference = exact && combineFields([1, system.fields], [-1, fromStart(exact, problem)]);
    const error = difference ? [system.squaredNorm?.(difference) ?? squares(flatten(difference))] : [];
    const volume = inverseMetric ? div(WEIGHT, sqrt(determinant(inverseMetric))) : WEIGHT;
    const integrands = [1, system.constraintScale ?? squares(gradient()), ...error, ...Object.values(constraints)];
    const elements = space.grid.domain.elements.flatMap(({ tags }, index) => (tags.atInfinity ? [] : [index]));
    const kernel = await VolumeKernel.create(space, "norms", {
      sums: integrands.map((term) => mul(volume, term)),
      elements,
    });
    const names = ["constraints", "constraintsRelative", ...(exact ? ["error"] : []), ...Object.keys(constraints)];
    return new Norms(names, kernel, error.length);
  }

  private constructor(
    readonly names: readonly string[],
    private readonly kernel: VolumeKernel,
    private readonly errors: number,
  ) {}

  measure(snapshot: Snapshot): number[] {
    const [volume, scale, ...integrals] = this.kernel.run(snapshot);
    const total = integrals.slice(this.errors).reduce((a, b) => a + b, 0);
    const averages = [total, ...integrals].map((integral) => Math.sqrt(Math.max(integral, 0) / volume));
    return averages.toSpliced(1, 0, total && Math.sqrt(total / scale));
  }
}

// A system's norm as text, so that a comparison needs neither the run's initial data nor the code of its system.
import type { HyperbolicSystem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import {
  COORDINATES,
  constant,
  div,
  type Expr,
  mul,
  ONE,
  rebuild,
  sqrt,
  sum,
  variable,
} from "../../src/tensor/expression.ts";
import { flatten, prefixedFields } from "../../src/tensor/fields.ts";
import { topologicalOrder } from "../../src/tensor/graph.ts";
import { determinant } from "../../src/tensor/tensor.ts";

/** Stands before a component's name for its difference between two runs. */
export const DIFFERENCE = "Δ ";

/** A number, a variable's name, ["coordinate", 0 to 3], or an operation and the places of its arguments in the list. */
type Step = number | string | [operation: string, ...places: number[]];

/** JSON: the `steps`, and the places of the `results`, which are the norm's square and the volume element. */
export function normText(system: HyperbolicSystem): string {
  const difference = prefixedFields(system.fields, DIFFERENCE);
  const roots = [
    system.squaredNorm?.(difference) ?? sum(flatten(difference).map((value) => mul(value, value))),
    system.inverseMetric ? div(1, sqrt(determinant(system.inverseMetric))) : ONE,
  ];
  const places = new Map(topologicalOrder(roots).map((node, n) => [node, n]));
  const placesOf = (nodes: readonly Expr[]): number[] => nodes.map((node) => places.get(node) as number);
  const steps = [...places.keys()].map(({ op, value, name, args, derivative }): Step => {
    if (op === "initial" || op === "tabulated" || op === "parameter" || derivative.length) {
      throw new InputError("needs a system whose norm depends only on the fields and the coordinates", "output.fields");
    }
    if (op === "constant") return value;
    if (op === "variable") return name;
    return op === "coordinate" ? [op, value] : [op, ...placesOf(args)];
  });
  return JSON.stringify({ steps, results: placesOf(roots) });
}

/** The square of the norm, and the volume element. */
export function parseNorm(text: string): Expr[] {
  const { steps, results }: { steps: Step[]; results: number[] } = JSON.parse(text);
  const nodes: Expr[] = [];
  for (const step of steps) {
    if (!Array.isArray(step)) nodes.push(typeof step === "number" ? constant(step) : variable(step));
    else if (step[0] === "coordinate") nodes.push(COORDINATES[step[1]]);
    else {
      const [op, ...places] = step;
      const args = places.map((place) => nodes[place]);
      nodes.push(rebuild({ ...ONE, op: op as Expr["op"] }, args));
    }
  }
  return results.map((place) => nodes[place]);
}

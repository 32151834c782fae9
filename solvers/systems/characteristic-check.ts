// Wrong speeds would give wrong penalties, and so a run that looks plausible. This tests them against the equations.

import { withValues } from "../../src/tensor/differentiate.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, type Expr, mul } from "../../src/tensor/expression.ts";
import { combineFields, type Fields, flatten, unflatten } from "../../src/tensor/fields.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { principalSymbol } from "./characteristics.ts";
import type { HyperbolicSystem } from "./system.ts";

const DIRECTION = [0, 0.48, -0.6, 0.64];
const TOLERANCE = 1e-6;

/** Throws unless the parts of a change add up to it and each moves at its speed, for these fields at [t, x, y, z]. */
export function checkCharacteristics(system: HyperbolicSystem, values: Fields, event: readonly number[]): void {
  const { fields, inverseMetric } = system;
  const [variables, given] = [flatten(fields), flatten(values, fields)];
  const byName = new Map(variables.map(({ name }, n) => [name, given[n]]));
  const at = (roots: Expr[]): number[] => evaluateAt(withValues(roots, byName), event, (node) => at([...node.args])[0]);
  const terms = [1, 2, 3].flatMap((i) =>
    [1, 2, 3].map((j) => mul(DIRECTION[i] * DIRECTION[j], inverseMetric?.at(i, j) ?? Number(i === j))),
  );
  const length = Math.sqrt(at([add(...terms)])[0]);
  const normal = new Tensor("_i", (i) => DIRECTION[i] / length);
  const change = unflatten(
    variables.map((_, n) => Math.sin(1 + n * n)),
    fields,
  );
  const size = (difference: Fields): number => Math.hypot(...at(flatten(difference, fields)));

  const symbol = principalSymbol(system, normal);
  const parts = system.characteristics(normal).map(({ name, speed, part }) => ({ name, speed, part: part(change) }));
  if (size(combineFields([-1, change], ...parts.map(({ part }) => [1, part] as const))) > TOLERANCE * size(change)) {
    throw new Error("the parts of the characteristics do not add up to the whole");
  }
  for (const { name, speed, part } of parts) {
    if (size(combineFields([-1, symbol(part)], [speed, part])) > TOLERANCE * (size(symbol(change)) + size(part))) {
      const causes = "A speed is wrong or missing, or the system is not strongly hyperbolic";
      throw new Error(`the characteristic "${name}" does not move at its speed under these rates. ${causes}`);
    }
  }
}

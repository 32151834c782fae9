// What the formulations of Einstein's equations have in common.

import type { BoundaryCondition, EvolutionProblem } from "../solvers/systems/system.ts";
import { InputError } from "../src/errors.ts";
import { partial } from "../src/tensor/differentiate.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { mul, sum } from "../src/tensor/expression.ts";
import { type Fields, mapFields } from "../src/tensor/fields.ts";
import type { Tensor } from "../src/tensor/tensor.ts";

/** An evolution problem that lacks only its choice of boundaries: `{ ...formulation, boundaries: { … } }`. */
export interface Formulation<Name extends string, Conditions = unknown>
  extends Omit<EvolutionProblem<Name>, "boundaries"> {
  readonly conditions: CommonConditions<Name> & Conditions;
}

export interface CommonConditions<Name extends string> {
  /** No condition. Every characteristic field must leave. */
  excision(): BoundaryCondition<Name>;
  /** Incoming fields are driven to those of the exact solution. */
  analytic(): BoundaryCondition<Name>;
  /** Incoming fields keep their values. This does not preserve the constraints. */
  freezing(): BoundaryCondition<Name>;
}

/** `exact` is the exact solution, or the reason why there is none. */
export function commonConditions<Name extends string>(exact: Fields<Name> | string): CommonConditions<Name> {
  return {
    excision: () => ({}),
    analytic() {
      if (typeof exact !== "string") return { exterior: () => exact };
      throw new InputError(`an analytic boundary needs an exact solution, but ${exact}`, "boundary");
    },
    freezing: () => ({ rates: ({ rates }) => mapFields(rates, () => 0) }),
  };
}

export const NOT_EXACT = "these initial data are known at the start only";

export const sumOfSquares = (values: readonly Expr[]): Expr => sum(values.map((value) => mul(value, value)));

/** ∂_i of every independent component. */
export const gradientOf = ({ components }: Pick<Tensor, "components">): Expr[] =>
  components.flatMap((component) => [1, 2, 3].map((i) => partial(component, i)));

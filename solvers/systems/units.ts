// Measures of the fields that are the same in any unit of length. With c = G = 1 a mass and a time are lengths too.
import { partial } from "../../src/tensor/differentiate.ts";
import { type Expr, mul, sum } from "../../src/tensor/expression.ts";
import { type Fields, flatten } from "../../src/tensor/fields.ts";
import type { HyperbolicSystem } from "./system.ts";

type Dimensioned = Pick<HyperbolicSystem, "fields" | "dimensions" | "lengthScale">;

/** For each component in storage order, the factor that makes it dimensionless. */
export function componentWeights({ fields, dimensions, lengthScale = 1 }: Dimensioned): number[] {
  return Object.entries(fields).flatMap(([name, tensor]) =>
    flatten({ [name]: tensor }).map(() => lengthScale ** -(dimensions?.fields?.[name] ?? 0)),
  );
}

/** The sum of the squares of the dimensionless components. */
export function weightedSquares(system: Dimensioned, components: readonly Expr[]): Expr {
  const weights = componentWeights(system);
  const weighted = components.map((component, n) => mul(weights[n], component));
  return sum(weighted.map((value) => mul(value, value)));
}

/** The same equations, with constraints and norms that are in units of `lengthScale`, and so are pure numbers. */
export function inUnitsOf(system: HyperbolicSystem, lengthScale: number): HyperbolicSystem {
  if (lengthScale === 1) return system;
  const { fields, dimensions } = system;
  const units = { fields, dimensions, lengthScale };
  const constraintFactor = lengthScale ** (-2 * (dimensions?.constraints ?? -1));
  const normFactor = lengthScale ** (-2 * (dimensions?.norm ?? 0));
  const gradientAlong = (i: number): Expr[] => flatten(fields).map((field) => mul(lengthScale, partial(field, i)));
  const constraints = Object.entries(system.constraints).map(([name, square]) => [name, mul(constraintFactor, square)]);
  const { constraintScale } = system;
  return {
    ...system,
    lengthScale,
    constraints: Object.fromEntries(constraints),
    constraintScale: constraintScale
      ? mul(constraintFactor, constraintScale)
      : sum([1, 2, 3].map((i) => weightedSquares(units, gradientAlong(i)))),
    squaredNorm: (difference: Fields) =>
      system.squaredNorm
        ? mul(normFactor, system.squaredNorm(difference))
        : weightedSquares(units, flatten(difference, fields)),
  };
}

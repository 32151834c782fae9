// Systems that are first order in time and second order in space.

import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { add, COORDINATES, div, mul, neg, RADIUS, sub, sum, VARIABLES, variable } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten, unflatten } from "../../src/tensor/fields.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { BoundaryCondition, HyperbolicSystem, SecondOrderParts } from "./system.ts";

/** Its rates and constraints may use the second derivatives of the fields as well as the first. */
export interface SecondOrderSystem<Name extends string = string>
  extends Omit<HyperbolicSystem<Name>, "characteristics" | "secondOrder" | "projection">,
    SecondOrderParts<Name> {
  /** The coordinate speed of the fastest wave along a unit normal n_i, in either direction. It sets a boundary's penalty. */
  fastestSpeed(normal: Tensor): Expr;
}

/**
 * The system as the solvers take it. Its fields have no characteristic decomposition, so a boundary condition acts on
 * all of them: `rates` replaces every time derivative, and `exterior` drives every field.
 */
export function secondOrderSystem<Name extends string>(definition: SecondOrderSystem<Name>): HyperbolicSystem<Name> {
  const { fastestSpeed, enforced, advection, unjudged, ...rest } = definition;
  const components = enforced ? flatten(enforced, rest.fields) : [];
  if (
    components.some(({ depends }) => depends & ~VARIABLES) ||
    variablesIn(components).some((node) => node.derivative.length)
  ) {
    throw new InputError(
      "the enforced fields may depend on the fields alone, not on their derivatives or the coordinates",
      "system",
    );
  }
  const part = (change: Fields<Name>): Fields<Name> => change;
  return {
    ...rest,
    secondOrder: { enforced, advection, unjudged },
    characteristics: (normal) => [{ name: "of a second-order system", speed: neg(fastestSpeed(normal)), part }],
  };
}

export const REPEATED = "<repeated>";

/**
 * Stands for a field in second derivatives that are to be taken as two first derivatives. That changes only those along
 * one axis, on finite differences, where the usual stencil is narrower.
 */
export const repeatedly = (field: Tensor): Tensor => field.map(({ name }) => variable(REPEATED + name));

/**
 * The radiation boundary: each field's departure from `background` leaves as a spherical wave about the origin,
 * (∂_t + v ∂_r + v/r)(u − u0) = 0 (Alcubierre et al., gr-qc/0206072). `speeds` has v for the fields where it is not 1.
 */
export function radiationBoundary<Name extends string>(
  fields: Fields<Name>,
  background: Fields<Name>,
  { speeds = {}, direction = 1 }: { speeds?: { readonly [name in Name]?: Scalar }; direction?: 1 | -1 } = {},
): BoundaryCondition<Name> {
  const rate = (name: Name, field: Expr, known: Expr): Expr => {
    const departure = sub(field, known);
    const radial = sum([1, 2, 3].map((i) => mul(COORDINATES[i], partial(departure, i))));
    return sub(partial(known, 0), mul(direction, speeds[name] ?? 1, div(add(radial, departure), RADIUS)));
  };
  const rates = (Object.keys(fields) as Name[]).flatMap((name) =>
    fields[name].components.map((field, n) => rate(name, field, background[name].components[n])),
  );
  return { rates: () => unflatten(rates, fields) };
}

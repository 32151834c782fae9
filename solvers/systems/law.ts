// What a conservation law is: a system of the form ∂_t U + ∂_i F^i = S, whose solutions may have shocks.

import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";

/** Declared variables, and their values in terms of others. */
export interface Definitions<Name extends string = string> {
  /** From `declareFields`. */
  readonly fields: Fields<Name>;
  readonly values: Fields<Name>;
}

export interface Primitives<Name extends string = string, Primitive extends string = string>
  extends Definitions<Primitive> {
  /** The inverse of `values`: the conserved fields in terms of the primitive ones. */
  readonly conserved: Fields<Name>;
}

/** The primitive variables on the two sides of a face. The normal points from the left to the right. */
export type Sides<Primitive extends string = string> = readonly [left: Fields<Primitive>, right: Fields<Primitive>];

/**
 * Unless it says otherwise, an expression may contain the fields, the primitive variables, the coefficients and the
 * coordinates, but no derivative of a field. A `normal` is a one-form n_i of any length.
 */
export interface ConservationLaw<Name extends string = string, Primitive extends string = string> {
  /** The conserved densities U, from `declareFields`. */
  readonly fields: Fields<Name>;
  /** The variables that subcells reconstruct. `values` must be finite for any fields. The fields if omitted. */
  readonly primitives?: Primitives<Name, Primitive>;
  /** Smooth functions of the coordinates, such as a metric, that are stored beside the primitive variables. */
  readonly coefficients?: Definitions;
  /** For `coupleLaw`: fields of the other system, which the coefficients' values and the source may contain. */
  readonly partner?: Fields;
  /** n_i F^i for each field. */
  flux(normal: Tensor): Fields<Name>;
  readonly source?: Fields<Name>;
  /** The fastest rate at which the source damps the fields, if the step must allow for it. */
  readonly dampingRate?: Scalar;
  /** Bounds on the eigenvalues of n_i ∂F^i/∂U, which are proportional to the length of the normal. */
  speeds(normal: Tensor): readonly [slowest: Scalar, fastest: Scalar];
  /** Bounds that hold for every state, such as those of light. With them the step need not follow the flow. */
  speedLimits?(normal: Tensor): readonly [slowest: Scalar, fastest: Scalar];
  /** Solves a part of the Riemann problem exactly. The flux is that of the two states which it returns. On a moving
   * grid the face has a speed along the normal. */
  presolve?(sides: Sides<Primitive>, normal: Tensor, faceSpeed: Scalar): Sides<Primitive>;
  /** Negative if two nearby states have a shock between them that is too strong for subcells with slopes. */
  strongShock?(sides: Sides<Primitive>, normal: Tensor): Scalar;
  /** Quantities whose spectra tell where the solution is rough. The first primitive variable if omitted. */
  readonly indicators?: readonly Scalar[];
  /** An element in which this is negative anywhere uses subcells alone. */
  readonly rough?: Scalar;
  /**
   * In the fields and coefficients alone: what is positive in any valid state. A stage that would make one of these
   * negative is taken again at first order, and a state that is still invalid after the step is rebuilt from its
   * primitive variables.
   */
  readonly admissible?: readonly Scalar[];
  /** In the same terms: where this is negative a valid state is rebuilt too, as an atmosphere is. */
  readonly reset?: Scalar;
  /** Densities whose integrals are recorded, with what the repairs have added to each. */
  readonly totals?: Readonly<Record<string, Scalar>>;
  /** Components of the fields whose flow out through the inner boundary is recorded. */
  readonly drains?: Readonly<Record<string, Expr>>;
}

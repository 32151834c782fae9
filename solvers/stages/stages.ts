// The stages from which a computation over the rows of a grid is put together. A stage holds expressions only, so one
// list serves every mesh; planner.ts turns it into kernel calls for a particular one.
import type { Expr } from "../../src/tensor/expression.ts";

/** Differentiates the fields, so that the stages after it may use their first derivatives in space, and on a lattice their second. */
export interface DerivativeStage {
  readonly kind: "derivative";
  /** On a lattice: functions of the fields that the later stages see, and differentiate, in their place. */
  readonly enforced?: readonly Expr[];
}

/** Evaluates expressions at every point. The values become the result, to which face stages add. */
export interface PointwiseStage {
  readonly kind: "pointwise";
  /** The kernel's name in profiles. */
  readonly name: string;
  readonly values: readonly Expr[];
  /** Sums or maxima over the points, kept apart for each block of them. */
  readonly reductions?: readonly { readonly kind: "add" | "max"; readonly of: Expr }[];
  /** Whether to look for terms such as β^k ∂_k u, in which the direction is best contracted with the Jacobian first. */
  readonly directional?: boolean;
}

/** Adds terms to the result on the faces between elements. They may use the fields on both sides. */
export interface InterfaceStage {
  readonly kind: "interface";
  readonly terms: readonly Expr[];
  /** The variables that stand for the neighbour's fields. */
  readonly outside: readonly Expr[];
  /** The boundaries on whose edges ON_RIM is 1. */
  readonly rims: readonly string[];
}

/** Adds terms to the result on the faces of one boundary. They may use the fields and their derivatives. */
export interface BoundaryStage {
  readonly kind: "boundary";
  readonly boundary: string;
  readonly terms: readonly Expr[];
  /** The variables that stand for the result so far. */
  readonly result: readonly Expr[];
}

/**
 * On finite differences: adds to the result, for each field and along each axis, its dissipation stencil times a damping
 * and its lopsided stencil times a velocity. Those are functions of the fields, in points per unit time.
 */
export interface TransportStage {
  readonly kind: "transport";
  readonly dampings: readonly Expr[];
  readonly velocities: readonly Expr[];
}

export type Stage = TransportStage | DerivativeStage | PointwiseStage | InterfaceStage | BoundaryStage;

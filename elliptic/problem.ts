// What an elliptic problem is, and what solving one gives.
import type { Domain, Point } from "../domains/domain.ts";
import type { Block } from "../src/kernel/memory.ts";
import { type Expr, variable } from "../src/tensor/expression.ts";
import type { Fields } from "../src/tensor/fields.ts";
import type { Tensor } from "../src/tensor/tensor.ts";

export interface EllipticBoundaryPoint {
  /** The one-form n_i that points out of the domain (so into a hole), of unit length in the flat metric. It has no derivatives. */
  readonly normal: Tensor;
  /** On the excision surfaces of a binary domain, which hole's it is: 0 or 1. */
  readonly hole: number | undefined;
}

/**
 * Expressions that vanish on the boundary, in the fields and their first derivatives, shaped like the fields. Each
 * component must involve its own field component (Dirichlet) or that component's normal derivative (Neumann, Robin);
 * it may involve the others too, and be nonlinear. At infinity, which stands at r = 1e20, it may have no derivatives.
 */
export type EllipticBoundaryCondition<Name extends string = string> = (point: EllipticBoundaryPoint) => Fields<Name>;

/** The mean of one component of the unknowns over a boundary, or one hole's part of it, in the flat metric. */
export interface BoundaryMean {
  readonly field: Expr;
  readonly boundary: string;
  readonly hole?: number;
}

/** Any expression may contain the coordinates, `tabulated` data and `parameter(…)`. */
export interface EllipticProblem<Name extends string = string> {
  /** The unknowns, from `declareFields`. */
  readonly fields: Fields<Name>;
  /**
   * Expressions that vanish in the volume, with up to second derivatives of the fields. Each component must be elliptic
   * in its own field component; its sign and scale do not matter. They are not used at infinity.
   */
  readonly residuals: Fields<Name>;
  /** By the boundary's name, `inner` or `outer`. */
  readonly boundaries: Readonly<Record<string, EllipticBoundaryCondition<Name>>>;
  /** Where the first solve starts; zero if omitted. It may contain given fields, without derivatives. */
  readonly guess?: Fields<Name>;
  /** The first value of each `parameter(name)`. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** Those of the parameters that are not held fixed, but are solved for with the fields: each equals a mean. */
  readonly boundaryMeans?: Readonly<Record<string, BoundaryMean>>;
  /**
   * Known fields, from `declareFields` and with names of their own, whose rows each solve is handed, such as an
   * evolution's state. Residuals may contain their first derivatives; boundary conditions only their values.
   */
  readonly given?: Fields;
  /** Multiplies the weight of a jump in the fields between elements. Above 1, jumps are smaller and iterations more. */
  readonly continuity?: number;
}

/** A number that can change between solves, at no cost in compiling or planning. */
export const parameter = (name: string): Expr => variable(`<parameter ${name}>`);

export interface SolveOptions {
  /** The root-mean-square error allowed in the discrete solution, relative to its size. 1e-11 by default. */
  readonly tolerance?: number;
  /** The least size against which the error is measured, for fields that may be tiny beside their background. */
  readonly scale?: number;
  /** Also stop once the error has fallen to this fraction of the starting point's. */
  readonly reduction?: number;
  /** New values, which stay for later solves. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** The rows of the given fields on the solver's grid. */
  readonly given?: Block;
  /**
   * A solution on another domain, such as a coarser one, which replaces the guess wherever it reaches. Without it a
   * solve goes on from the last one, but the first, and every solve with given fields, starts from the guess.
   */
  readonly start?: EllipticSolution;
  readonly onStep?: (step: NewtonStep) => void;
}

export interface NewtonStep {
  /** The preconditioned residual, which estimates the relative error, after the step. */
  readonly residual: number;
  /** GMRES iterations. */
  readonly iterations: number;
  /** The fraction of the Newton correction that the line search took. */
  readonly damping: number;
}

export interface SolveReport {
  /** The first entry is the starting point's, with no iterations. */
  readonly history: readonly NewtonStep[];
  /** GMRES iterations in all. */
  readonly iterations: number;
}

/** A converged solution. It is whole on every rank, and outlives its solver. */
export interface EllipticSolution<Name extends string = string> extends SolveReport {
  readonly domain: Domain;
  readonly parameters: Readonly<Record<string, number>>;
  /** Each component as `tabulated` data: spectral interpolation to any point of the domain, with any derivatives. */
  readonly fields: Fields<Name>;
  /** Here and below, expressions may contain the problem's fields, their derivatives of any order, and its parameters. */
  valuesOn(element: number, expressions: readonly Expr[]): Float64Array[];
  valuesAt(point: Point, expressions: readonly Expr[]): number[];
  /** ∫ d³x of each, over the listed elements or all. Points at infinity take the integrand's extrapolated limit. */
  volumeIntegrals(integrands: readonly Expr[], elements?: readonly number[]): number[];
  /** ∮ dA of each in the flat metric, over a boundary or one hole's part of it. */
  surfaceIntegrals(boundary: string, integrands: (normal: Tensor) => readonly Expr[], hole?: number): number[];
}

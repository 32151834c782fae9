// What a first-order hyperbolic system is. The built-in systems use this interface and nothing more.

import type { Frame } from "../../domains/frame.ts";
import type { SparseMatrix } from "../../src/spectral/operators.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { ConservationLaw } from "./law.ts";
import type { Projectable } from "./projectable.ts";

/** The characteristic fields that share one speed. */
export interface Characteristic<Name extends string = string> {
  readonly name: string;
  /** The coordinate speed along the outward unit normal: negative for fields that enter. */
  readonly speed: Expr;
  /** Projects a change in the fields onto this eigenspace. The parts of all characteristics add up to the change. */
  part(change: Fields<Name>): Fields<Name>;
}

/** Powers of length, by which tolerances and norms are made the same in any unit. */
export interface Dimensions<Name extends string = string> {
  /** Of each field: −1 for a derivative of the metric, say. 0 if omitted. */
  readonly fields?: { readonly [name in Name]?: number };
  /** Of the constraints before they are squared, all alike. −1 if omitted. */
  readonly constraints?: number;
  /** Of the square root of `squaredNorm`. 0 if omitted. */
  readonly norm?: number;
}

/** What a system of second order in space has beyond one of first. */
export interface SecondOrderParts<Name extends string = string> {
  /** The fields with their algebraic constraints enforced. Each stage of a step sees these, and so does the next step. */
  readonly enforced?: Fields<Name>;
  /** A function of the fields that is negative where they need not be resolved, as around a puncture. */
  readonly unjudged?: Expr;
  /** The v^i of the term v^i ∂_i u in the rate of each field but the exceptions. Finite differences make it lopsided. */
  readonly advection?: { readonly velocity: Tensor; readonly except?: readonly string[] };
}

/**
 * Every expression may contain the fields, their first spatial derivatives, the coordinates and `initial(…)`.
 * Parts that depend on position alone, or on time alone, are taken out of the kernels and computed once.
 */
export interface HyperbolicSystem<Name extends string = string> {
  /** From `declareFields`. */
  readonly fields: Fields<Name>;
  /** ∂_t of each field. */
  readonly rates: Fields<Name>;
  /** The inverse spatial metric h^ij, which normalises normals and gives the volume element. Flat if omitted. */
  readonly inverseMetric?: Tensor;
  /** `normal` is the outward unit one-form n_i. */
  characteristics(normal: Tensor): readonly Characteristic<Name>[];
  /** The pointwise square of each constraint. The total is their sum. */
  readonly constraints: Readonly<Record<string, Expr>>;
  /** The pointwise square of the scale that makes the constraints relative. Σ (∂_i field)² if omitted. */
  readonly constraintScale?: Expr;
  /** The pointwise square of a difference between two solutions. The sum of its squared components if omitted. */
  squaredNorm?(difference: Fields<Name>): Expr;
  readonly dimensions?: Dimensions<Name>;
  /** The length M that makes the fields dimensionless, and is the unit of a step. 1 if omitted; a run sets it. */
  readonly lengthScale?: number;
  /** What a probe records, as functions of the fields without derivatives. Every component if omitted. */
  readonly probes?: Readonly<Record<string, Expr>>;
  /** Set by `secondOrderSystem`. */
  readonly secondOrder?: SecondOrderParts<Name>;
  /**
   * The system with the time derivatives at fixed points of a moving grid, and with speeds relative to the grid. Without
   * this, v^i ∂_i of each field is added to its rate, and v^i n_i is taken from each speed.
   */
  onMovingGrid?(motion: GridMotion): HyperbolicSystem<Name>;
  /** What a projection onto the constraints needs. Without it the system has none. */
  readonly projection?: Projectable<Name>;
  /** Quantities that must be positive in the initial data, each with what it means if one is not. */
  readonly requirements?: readonly { readonly positive: Expr; readonly otherwise: string }[];
  /** The same equations in flux form, from `conservationLaw`. With it they are evolved so that they may have shocks. */
  readonly law?: ConservationLaw;
}

/** What a system may want to know of a grid that moves. */
export interface GridMotion {
  /** v^i, the inertial velocity of the grid's points. */
  readonly velocity: Tensor;
  /** Whether the grid follows the solution, and is not prescribed. */
  readonly comoving: boolean;
  /**
   * `build` is given a tensor that is known at the start, as if it were carried along and turned with the grid. Its
   * result may contain first derivatives of that, in space and time.
   */
  carrying(atStart: Tensor, build: (carried: Tensor) => Fields): Fields;
}

export interface BoundaryPoint<Name extends string = string> {
  /** The outward unit one-form n_i. It has no derivatives. */
  readonly normal: Tensor;
  /** ∂_t of each field as the equations give it, before any boundary term. */
  readonly rates: Fields<Name>;
}

/** All the points of a boundary, face after face. */
export interface BoundarySurface {
  readonly positions: Positions;
  /** Quadrature weights for the flat area. */
  readonly weights: Float64Array;
}

/** Linear equations for auxiliary variables w. Each list of matrices is applied first to last. */
export interface AuxiliaryEquations {
  /** The values of w at the start. */
  readonly initial: Float64Array;
  /** The values of w from those in a checkpoint, which may hold more multipoles or fewer. */
  adopt?(saved: Float64Array): Float64Array;
  /** From the sources, numbered source × points + point, to some modes m. */
  readonly analysis: readonly SparseMatrix[];
  /** From m followed by w, to ∂_t w. */
  readonly rates: SparseMatrix;
  /** From m followed by w, to the data, numbered datum × points + point. */
  readonly synthesis: readonly SparseMatrix[];
  /** A bound on the eigenvalues of the equations for w, which the time step must resolve. */
  readonly spectralRadius: number;
}

/** Variables that live on a boundary, are driven by the fields there, and are advanced by the same stepper. */
export interface BoundaryAuxiliaries {
  /** Functions of the fields and the normal, without derivatives. */
  sources(normal: Tensor): readonly Expr[];
  /** Variables, for use in the condition's `rates` and `exterior`, whose values the equations supply. */
  readonly data: readonly Expr[];
  equations(surface: BoundarySurface): AuxiliaryEquations;
}

/** `exterior` and `rates` act on the incoming characteristic fields alone. With neither, none may enter: that is excision. */
export interface BoundaryCondition<Name extends string = string> {
  /** Values towards which a penalty drives the fields. */
  exterior?(point: BoundaryPoint<Name>): Fields<Name>;
  /** Time derivatives that replace those of the equations (Bjørhus 1995). */
  rates?(point: BoundaryPoint<Name>): Fields<Name>;
  /** Another form of the same condition, for a boundary that is made of wedges. */
  readonly onWedges?: BoundaryCondition<Name>;
  /** For a conservation law, in place of `exterior`: the primitive variables outside. `inwards` has the next node's. */
  primitives?(point: BoundaryPoint<Name> & { readonly inwards: Fields }): Fields;
  readonly auxiliaries?: BoundaryAuxiliaries;
  /** Terms added to the time derivatives all over the grid, as by a sponge layer. */
  readonly layer?: Fields<Name>;
}

export interface EvolutionProblem<Name extends string = string> {
  readonly system: HyperbolicSystem<Name>;
  /** The fields at the start, as functions of the coordinates. */
  readonly initialData: Fields<Name>;
  /** The fields at all times, where they are known. */
  readonly exact?: Fields<Name>;
  /** If the grid moves. The system and the conditions must then be those of `systemInFrame` and `conditionsInFrame`. */
  readonly frame?: Frame;
  /** By the boundary's name, `inner` or `outer`. */
  readonly boundaries: Readonly<Record<string, BoundaryCondition<Name>>>;
}

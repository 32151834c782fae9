// The stages of a scheme in flux form. They work on rows of primitive variables, which the first of them fills, and
// which elements exchange in place of the fields.

import type { Expr } from "../../src/tensor/expression.ts";
import { initial, variable } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";

const scalarOf = (name: string): Expr => variable(`<${name}>`);
const geometric = (name: string): Expr => initial(scalarOf(name));

/** The size of the step, and the share θ of the subcells in an element's fluxes. */
export const STEP = scalarOf("step");
export const BLEND = scalarOf("blend");

/** Between two subcells or on a face: the normal along which the flux is wanted. It has no particular length. */
export const FLUX_NORMAL = [0, 1, 2].map((i) => geometric(`flux normal ${i}`));
/** On a face: 1 if the derivative across it is in strong form, so that the element's own flux is to be taken off. */
export const STRONG_FORM = geometric("strong form");

/** What the flux between the nodes j and j + 1 of a line needs to know of their spacing. */
export const STENCIL = {
  /** How far the face lies from node j towards node j + 1, as a fraction. */
  place: scalarOf("place"),
  /** For each side: the factors of the central difference, and of the one behind, that carry its value to the face. */
  central: ["left", "right"].map((side) => scalarOf(`${side} central`)),
  behind: ["left", "right"].map((side) => scalarOf(`${side} behind`)),
  /** The reciprocals of the two subcells' widths. */
  inverseWidths: ["left", "right"].map((side) => scalarOf(`${side} inverse width`)),
  /** For the nodes j − 1 and j: −1 if it is an image in a symmetry's mirror, else 1. */
  signs: ["behind", "left"].map((node) => scalarOf(`${node} sign`)),
};

/** Positive at the two nodes beside a subcell face if the stage failed there, so that they may have no slopes. */
export const FAILED = ["left", "right"].map((side) => scalarOf(`${side} failed`));

/** Finds the primitive variables from the fields, and judges how rough each element is. */
export interface RecoveryStage {
  readonly kind: "recovery";
  readonly primitives: readonly Expr[];
  readonly values: readonly Expr[];
  /** Variables that follow the primitive ones in a row, and their values as functions of the coordinates. */
  readonly coefficients: readonly Expr[];
  readonly coefficientValues: readonly Expr[];
  /** The tensors whose components those two are. */
  readonly tensors: readonly Tensor[];
  readonly indicators: readonly Expr[];
  /** Where this is negative the element uses subcells alone. */
  readonly rough: Expr;
}

/** The source, less the divergence of the flux. */
export interface DivergenceStage {
  readonly kind: "divergence";
  /** What has a flux: the fields, and then whatever else `rates` needs the divergence of. */
  readonly carried: Fields;
  flux(normal: readonly Expr[]): Expr[];
  readonly source: readonly Expr[];
  /** The fields' time derivatives, from the sum of all the stages' terms for each carried quantity. */
  rates(terms: readonly Expr[]): Expr[];
}

/** The flux along FLUX_NORMAL through the faces between elements, or through those of one boundary. */
export interface FaceFluxStage {
  readonly kind: "face-flux";
  readonly boundary?: string;
  /** The variables of the neighbour's primitive row or, on a boundary, of the next node inwards. */
  readonly other: readonly Expr[];
  readonly flux: readonly Expr[];
}

/** The flux along FLUX_NORMAL between the subcells j and j + 1, and the test that has a stage taken again. */
export interface SubcellStage {
  readonly kind: "subcells";
  /** The variables of the primitive rows at the nodes j − 1 to j + 2. */
  readonly nodes: readonly (readonly Expr[])[];
  readonly flux: readonly Expr[];
  /** In the fields and the coefficients: 0 for a valid state, else 1. */
  readonly invalid: Expr;
}

export type FluxStage = RecoveryStage | DivergenceStage | FaceFluxStage | SubcellStage;

/** Replaces states that cannot stand. It follows each step. Its expressions are in the fields and the coefficients. */
export interface Floors {
  /** 1 where the fields are to be replaced, and where that is because they are invalid; else 0. */
  readonly replaced: Expr;
  readonly invalid: Expr;
  readonly values: readonly Expr[];
  /** The change in each recorded density, where the fields are replaced. */
  readonly changes: readonly Expr[];
}

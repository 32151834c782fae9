// A scheme is a way of discretising a system in space, written as stages. It holds for any mesh.

import type { Domain } from "../../domains/domain.ts";
import type { FilterOptions } from "../../domains/filters.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import type { Floors, FluxStage } from "../fluxes/stages.ts";
import type { Stage } from "../stages/stages.ts";
import type { BoundaryCondition } from "../systems/system.ts";
import type { FaceTerms } from "./face-terms.ts";

/** Removes from the fields, in place, what the grid cannot carry. It follows each step. */
export interface RepairStage {
  readonly kind: "repair";
  readonly filter: FilterOptions | false;
  /** The fields with their algebraic constraints enforced. Unlike the filter this is not linear, and is for solutions alone. */
  readonly enforced?: readonly Expr[];
  readonly floors?: Floors;
}

export interface Scheme {
  /** Their result is the time derivative of the fields. */
  readonly stages: readonly Stage[] | readonly FluxStage[];
  /** The scheme of a conservation law for some of the fields, whose result is added to that of `stages`. */
  readonly law?: Scheme;
  readonly repair: RepairStage;
  /** The conditions of the mesh's boundaries, which may bring auxiliary variables and bear on the repair. */
  readonly boundaries: Readonly<Record<string, BoundaryCondition>>;
  /** The normal and the characteristic speeds at a face, by which steps and faults are judged. */
  readonly faces: FaceTerms;
  /** How often a signal crosses the spacing at a point. Where given, this limits the step in place of the spectrum. */
  readonly crossingRate?: Expr;
}

export const isInFluxForm = (stages: Scheme["stages"]): stages is readonly FluxStage[] => stages[0].kind === "recovery";

/** The names of a domain's boundaries, each of which must have a condition, and whether its elements meet. */
export function facesOf(domain: Domain, boundaries: Scheme["boundaries"]): { names: string[]; hasInterfaces: boolean } {
  const beyond = new Set(domain.elements.flatMap(({ faces }) => faces.map((face) => face.boundary)));
  const names = [...beyond].filter((name) => name !== undefined);
  const missing = names.find((name) => !boundaries[name]);
  if (missing) throw new InputError("this boundary has no condition", `boundary.${missing}`);
  return { names, hasInterfaces: beyond.has(undefined) };
}

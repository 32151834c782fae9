// A scheme is a way of discretising a system in space, written as stages. It holds for any mesh.

import type { FilterOptions } from "../../domains/filters.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import type { Stage } from "../stages/stages.ts";
import type { BoundaryCondition } from "../systems/system.ts";
import type { FaceTerms } from "./face-terms.ts";

/** Removes from the fields, in place, what the grid cannot carry. It follows each step. */
export interface RepairStage {
  readonly kind: "repair";
  readonly filter: FilterOptions | false;
  /** The fields with their algebraic constraints enforced. Unlike the filter this is not linear, and is for solutions alone. */
  readonly enforced?: readonly Expr[];
}

export interface Scheme {
  /** Their result is the time derivative of the fields. */
  readonly stages: readonly Stage[];
  readonly repair: RepairStage;
  /** The conditions of the mesh's boundaries, which may bring auxiliary variables and bear on the repair. */
  readonly boundaries: Readonly<Record<string, BoundaryCondition>>;
  /** The normal and the characteristic speeds at a face, by which steps and faults are judged. */
  readonly faces: FaceTerms;
}

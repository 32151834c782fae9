// When a mesh follows its fields: at the start of a simulation, and every few steps after.

import { resolutionOf } from "../../domains/cell.ts";
import type { Element } from "../../domains/domain.ts";
import type { Mesh } from "../../domains/mesh.ts";
import type { FieldRows } from "../../domains/spectra.ts";
import { spectralAxes } from "../../domains/truncation.ts";
import type { Controller } from "../simulation/callbacks.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { toRows } from "../storage/gather.ts";
import type { Reference } from "../storage/reference.ts";
import type { RefinementGoal } from "./goal.ts";
import { allowedPoints } from "./goal.ts";
import { refined } from "./refine.ts";
import type { Survey, SurveySetting } from "./survey.ts";
import { survey } from "./survey.ts";

/** In steps. A signal crosses less than the finest spacing in a step, so a front cannot get far between reviews. */
const REFINE_INTERVAL = 10;
const COARSEN_INTERVAL = 100;
/** The points along each axis of the first trial, which must not miss a feature. */
const TRIAL_POINTS = 17;

/**
 * The blocks of `mesh` at a resolution on which fields can be set up and judged. For fields that come from an `earlier`
 * mesh it is as fine as that one is anywhere.
 */
export function trialMesh(mesh: Mesh, goal: RefinementGoal, earlier?: Mesh): Mesh {
  const pointsOf = (element: Element): number[] => spectralAxes(element).map((axis) => resolutionOf(element)[axis]);
  const wanted = (earlier?.elements ?? []).flatMap(pointsOf).reduce((a, b) => Math.max(a, b), TRIAL_POINTS);
  return mesh.withPoints((element) =>
    resolutionOf(element).map((present, axis) => {
      if (!spectralAxes(element).includes(axis)) return present;
      const allowed = allowedPoints(goal, element, axis);
      return allowed.find((points) => points >= wanted) ?? allowed[allowed.length - 1];
    }),
  );
}

/** Refines `trial` until it resolves the reference fields, takes away what is not needed, and checks the result again. */
export function firstMesh(
  trial: Mesh,
  reference: Reference,
  goal: RefinementGoal,
  setting: SurveySetting,
  admit: (mesh: Mesh) => void,
): Mesh {
  const { communicator } = setting;
  const surveyed = (mesh: Mesh): Survey => {
    admit(mesh);
    const rowsOf = (number: number): FieldRows | undefined => {
      if (number % communicator.size !== communicator.rank) return undefined;
      const columns = reference.columnsOn(mesh.elements[number]);
      return { values: toRows(columns), columns: columns.length, stride: columns.length };
    };
    return survey(mesh, rowsOf, setting);
  };
  const resolving = (mesh: Mesh): { mesh: Mesh; found: Survey } => {
    const found = surveyed(mesh);
    const finer = refined(mesh, found, goal, "never");
    return finer === mesh ? { mesh, found } : resolving(finer);
  };
  const fine = resolving(trial);
  const lean = refined(fine.mesh, fine.found, goal, "any");
  return lean === fine.mesh ? lean : resolving(lean).mesh;
}

export interface AdaptationHooks {
  /** Surveys the present fields. */
  survey(): Survey;
  /** Is given each new mesh beforehand, and throws an InputError if there is no room for it. */
  admit(mesh: Mesh): void;
}

/** The decisions depend on the fields at the steps of review alone, and so not on threads, output or a resume. */
export const meshAdapter = (simulation: Simulation, goal: RefinementGoal, hooks: AdaptationHooks): Controller => ({
  async steer() {
    const { steps } = simulation.evolution;
    if (steps % REFINE_INTERVAL) return;
    const mesh = refined(simulation.mesh, hooks.survey(), goal, steps % COARSEN_INTERVAL ? "never" : "worthwhile");
    if (mesh === simulation.mesh) return;
    hooks.admit(mesh);
    await simulation.regrid(mesh);
  },
});

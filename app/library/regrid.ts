// Takes a run to another domain that a script gives.

import { z } from "zod";
import { boundarySphere, facesOn } from "../../domains/faces.ts";
import type { Mesh } from "../../domains/mesh.ts";
import { trialMesh } from "../../solvers/adaptation/adapt.ts";
import { InputError } from "../../src/errors.ts";
import { validate } from "../input/validate.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { anyOf } from "../kinds/kind.ts";
import { checkGridFits } from "../machine/memory.ts";
import { refinementGoal } from "../outputs/resolution/goal.ts";
import { buildBoundaries, checkedMesh } from "../run/build.ts";
import type { PreparedRun } from "../run/prepare.ts";
import type { DomainInput } from "./script-input.ts";
import { plainSection } from "./script-input.ts";

const schema = z.strictObject({ domain: anyOf(DOMAINS) });

/** What a boundary condition may have taken from its domain. Conditions with variables of their own take more. */
const surfacesOf = (mesh: Mesh): string =>
  JSON.stringify(["inner", "outer"].map((name) => [facesOn(mesh, name).length > 0, boundarySphere(mesh, name)]));

/** Throws an InputError, and leaves the run as it was, if the domain is refused. */
export async function regridRun(run: PreparedRun, domain: DomainInput): Promise<void> {
  const { simulation, course, input, building, model, data } = run;
  const { mesh: before, evolution, engine } = simulation;
  const values: Record<string, unknown> = { ...building.values };
  const section = validate(schema, { domain: plainSection(domain, "domain", values) }).domain;
  const goal = refinementGoal(input);
  if (section.tolerance !== undefined && section.tolerance !== goal?.tolerance) {
    throw new InputError(
      "cannot change here. Give it to the domain with which the simulation begins",
      "domain.tolerance",
    );
  }
  const fieldCount = evolution.space.variables.length;
  const outline = checkedMesh(section, fieldCount, { engine, values });
  const mesh = goal && section.tolerance ? trialMesh(outline, goal, before) : outline;
  checkGridFits(mesh, fieldCount, input.time.stepper, engine.backend);

  const alike = surfacesOf(mesh) === surfacesOf(before) && !evolution.operator.auxiliaries.size;
  const boundaries = alike
    ? undefined
    : await buildBoundaries(input, { ...building, domain: mesh }, model, data, evolution.problem.frame);
  const { layout } = course;
  // An edit of the present mesh keeps its blocks, which the section in force still describes.
  if (mesh.blocks !== before.blocks) course.layout = section;
  try {
    await simulation.regrid(mesh, boundaries);
  } catch (error) {
    course.layout = layout;
    throw error;
  }
}

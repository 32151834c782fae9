// Builds what an input describes: its mesh, initial data, system, motion and boundaries.

import { facesOn } from "../../domains/faces.ts";
import type { Frame } from "../../domains/frame.ts";
import type { Mesh } from "../../domains/mesh.ts";
import { firstMesh, trialMesh } from "../../solvers/adaptation/adapt.ts";
import { directionOf } from "../../solvers/simulation/schedule.ts";
import type { State } from "../../solvers/simulation/state.ts";
import { referenceFromFormulas } from "../../solvers/storage/reference.ts";
import { conditionsInFrame, systemInFrame } from "../../solvers/systems/in-frame.ts";
import type { BoundaryCondition, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { inUnitsOf } from "../../solvers/systems/units.ts";
import { checkSymmetry } from "../../solvers/verdict/data-symmetry.ts";
import { InputError } from "../../src/errors.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import { solveErrorOf } from "../data/initial-data.ts";
import type { RunFolder } from "../folder/folder.ts";
import { BOUNDARIES } from "../kinds/boundaries/index.ts";
import { DOMAINS, outlineOf } from "../kinds/domains/index.ts";
import { INITIAL_DATA } from "../kinds/initial-data/index.ts";
import { builderFor, type Model } from "../kinds/kind.ts";
import { SYSTEMS } from "../kinds/systems/index.ts";
import { checkGridFits, checkMemory } from "../machine/memory.ts";
import { refinementGoal } from "../outputs/resolution/goal.ts";
import type { Input } from "../schema/schema.ts";
import { impliedBy, lengthScaleOf } from "../schema/schema.ts";
import { checkDataSuitDomain, checkNoPunctures } from "./data-checks.ts";
import { buildMotion, type Motion } from "./motion.ts";
import type { WarningLog } from "./warnings.ts";

export interface Setting
  extends Omit<BuildContext, "domain" | "start" | "direction" | "lengthScale" | "unit" | "warn"> {
  /** Without one the run writes nothing, and has only the outputs by which it judges itself. */
  readonly folder?: RunFolder;
  /** Whether the run may be taken to any time, whatever `time.end` says, as a script's may. */
  readonly openEnded?: boolean;
}

/** What a run that goes on from a checkpoint has already. */
export interface Earlier {
  readonly state: State;
  /** The mesh to go on on, and the `domain` section that gives its blocks. */
  readonly mesh: Mesh;
  readonly layout: Input["domain"];
  /** Whether the step must be chosen anew, even on the same mesh. */
  readonly newStep: boolean;
  readonly unit: number;
  readonly warnings: readonly string[];
}

/** Any stepper keeps at least the fields, their rates and one stage. */
const leastBytes = (points: number, fieldCount: number): number => 3 * 8 * points * fieldCount;

/** The mesh of a section, unless it is plainly too large, or too small to share among the ranks. */
export function checkedMesh(
  section: Input["domain"],
  fieldCount: number,
  { engine, values }: Pick<Setting, "engine" | "values">,
): Mesh {
  checkMemory(leastBytes(builderFor(DOMAINS, section).points(section), fieldCount), engine.backend);
  const mesh = outlineOf(section, values);
  if (mesh.elements.length >= engine.ranks) return mesh;
  const problem = `has fewer elements (${mesh.elements.length}) than there are ranks (${engine.ranks})`;
  throw new InputError(`${problem}; use threads in place of ranks, or more elements`, "domain");
}

/** The conditions for the boundaries that `context.domain` has. */
export async function buildBoundaries(
  input: Input,
  context: BuildContext,
  model: Model,
  data: InitialData,
  frame: Frame | undefined,
): Promise<Record<string, BoundaryCondition>> {
  const duration = Math.abs(input.time.end - input.time.start);
  const ofRun = {
    ...context,
    model,
    data,
    duration,
    system: input.system.kind,
    filteredDegrees: input.filter.topModes,
  };
  const conditions: Record<string, BoundaryCondition> = {};
  for (const [name, section] of Object.entries(input.boundary)) {
    if (!facesOn(context.domain, name).length) continue;
    conditions[name] = await builderFor(BOUNDARIES, section).build(section, { ...ofRun, path: `boundary.${name}` });
  }
  return frame
    ? conditionsInFrame({ ...model, boundaries: conditions }, frame, context.domain, context.start)
    : conditions;
}

export interface Start {
  readonly building: BuildContext;
  readonly data: InitialData;
  /** Its rates and speeds are inertial. Those of `evolved` are relative to the grid. */
  readonly model: Model;
  readonly evolved: HyperbolicSystem;
  readonly motion: Motion | undefined;
  readonly mesh: Mesh;
}

/** The initial data, the system, and the mesh on which to begin. */
export async function buildStart(
  input: Input,
  setting: Setting,
  warnings: WarningLog,
  given?: InitialData,
  earlier?: Earlier,
): Promise<Start> {
  const { engine } = setting;
  const { start, stepper } = input.time;
  const systemKind = builderFor(SYSTEMS, input.system);
  const goal = refinementGoal(input);
  const outline = earlier?.mesh ?? checkedMesh(input.domain, systemKind.fieldCount ?? 1, setting);
  const trial = goal && !earlier ? trialMesh(outline, goal) : outline;
  checkGridFits(trial, systemKind.fieldCount ?? 1, stepper, engine.backend);

  const implied = impliedBy(input.initialData);
  const unit = earlier?.unit ?? lengthScaleOf(input);
  const building: BuildContext = {
    ...setting,
    warn: (warning) => warnings.add(warning),
    lengthScale: implied.massless ? unit : implied.lengthScale,
    unit,
    solveTolerance: input.solve?.tolerance,
    domain: trial,
    start,
    direction: directionOf(input.time),
  };
  if (given?.solved) await (await import("../data/saved.ts")).checkCovers(given.solved, trial);
  const data = given ?? (await builderFor(INITIAL_DATA, input.initialData).build(input.initialData, building));
  if (!systemKind.holdsPunctures) checkNoPunctures(data, trial, input.system.kind);
  const built = await systemKind.build(input.system, data, building);
  const first = earlier && input.motion ? outlineOf(earlier.layout, setting.values) : trial;
  const motion = buildMotion(input, first, built, data, building);
  const evolved = inUnitsOf(motion?.frame ? systemInFrame(built.system, motion.frame) : built.system, unit);
  const model = {
    ...built,
    system: motion?.frame ? { ...inUnitsOf(built.system, unit), constraints: evolved.constraints } : evolved,
  };
  if (goal && model.system.law && trial.elements[0].topology === "brick") {
    throw new InputError(
      "cannot adapt boxes or wedges for a conservation law, whose faces must match",
      "domain.tolerance",
    );
  }
  // A solve has checked its own data, which are costly to evaluate.
  if (!earlier && !data.solved) checkDataSuitDomain(model, building);
  if (!earlier) checkSymmetry(trial, model, start, solveErrorOf(data));

  const { system } = model;
  const admit = (mesh: Mesh): void =>
    checkGridFits(mesh, componentNames(system.fields).length, stepper, engine.backend);
  if (!goal || earlier) {
    admit(trial);
    return { building, data, model, evolved, motion, mesh: trial };
  }
  const surveying = {
    system,
    filter: input.filter,
    addedNoise: input.initialData.noise?.amplitude,
    communicator: engine.communicator,
  };
  const mesh = firstMesh(trial, referenceFromFormulas(model.initialData, system.fields, start), goal, surveying, admit);
  return { building: { ...building, domain: mesh }, data, model, evolved, motion, mesh };
}

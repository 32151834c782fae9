// From a resolved input to a simulation that is ready to step. Every refusal happens here, before anything is written.

import { facesOn } from "../../domains/faces.ts";
import type { Mesh } from "../../domains/mesh.ts";
import { withNoise } from "../../physics/noise.ts";
import { firstMesh, trialMesh } from "../../solvers/adaptation/adapt.ts";
import type { Callback, Observer } from "../../solvers/simulation/callbacks.ts";
import { checkStepCount, directionOf, Schedule } from "../../solvers/simulation/schedule.ts";
import { Simulation } from "../../solvers/simulation/simulation.ts";
import type { State } from "../../solvers/simulation/state.ts";
import { referenceFromFormulas } from "../../solvers/storage/reference.ts";
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { inUnitsOf } from "../../solvers/systems/units.ts";
import { checkSymmetry } from "../../solvers/verdict/data-symmetry.ts";
import { InputError } from "../../src/errors.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import { solveErrorOf } from "../data/initial-data.ts";
import { RunFolder } from "../folder/folder.ts";
import { BOUNDARIES } from "../kinds/boundaries/index.ts";
import { DOMAINS, outlineOf } from "../kinds/domains/index.ts";
import { INITIAL_DATA } from "../kinds/initial-data/index.ts";
import type { Model } from "../kinds/kind.ts";
import { builderFor } from "../kinds/kind.ts";
import { SYSTEMS } from "../kinds/systems/index.ts";
import { readyForCheckpoints } from "../machine/checkpoints.ts";
import { checkGridFits, checkMemory } from "../machine/memory.ts";
import { JUDGING_OUTPUTS, REQUESTED_OUTPUTS } from "../outputs/index.ts";
import type { Interval, Output, OutputContext } from "../outputs/output.ts";
import { checkAdaptable, refinementGoal } from "../outputs/resolution/goal.ts";
import type { Input } from "../schema/schema.ts";
import { impliedBy, lengthScaleOf } from "../schema/schema.ts";
import { warningsAtStart } from "../verdict/verdict.ts";
import { checkDataSuitDomain, checkNoPunctures } from "./data-checks.ts";
import { projector } from "./projection.ts";
import { WarningLog } from "./warnings.ts";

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

/** What changes while a run goes on, apart from its simulation. */
export interface Course {
  layout: Input["domain"];
  /** The last time of output. An open-ended run learns it when it is closed. */
  end: number;
}

export interface PreparedRun extends OutputContext {
  readonly building: BuildContext;
  readonly course: Course;
  readonly outputs: readonly Output[];
  /** In the order in which the simulation is to call them. */
  readonly callbacks: readonly Callback[];
  readonly checkpoints: Schedule;
  readonly warnings: WarningLog;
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
  return conditions;
}

interface Start {
  readonly building: BuildContext;
  readonly data: InitialData;
  readonly model: Model;
  readonly mesh: Mesh;
}

/** The initial data, the system, and the mesh on which to begin. */
async function buildStart(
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
  const model = { ...built, system: inUnitsOf(built.system, unit) };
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
    return { building, data, model, mesh: trial };
  }
  const surveying = {
    system,
    filter: input.filter,
    addedNoise: input.initialData.noise?.amplitude,
    communicator: engine.communicator,
  };
  const mesh = firstMesh(trial, referenceFromFormulas(model.initialData, system.fields, start), goal, surveying, admit);
  return { building: { ...building, domain: mesh }, data, model, mesh };
}

/** Among several ranks a failure to write is thrown on all of them, after each output. */
function callbackOf(output: Output, schedule: Schedule, folder: RunFolder): Callback {
  const { observe } = output;
  if (!observe) return output;
  const observer: Observer = {
    ...output,
    schedule,
    async observe(...event) {
      await observe(...event);
      folder.settle();
    },
  };
  return observer;
}

/** `given` are the input's initial data, if those have been made already. */
export async function prepare(
  input: Input,
  setting: Setting,
  given?: InitialData,
  earlier?: Earlier,
): Promise<PreparedRun> {
  const { engine, folder = RunFolder.nowhere() } = setting;
  const { time, output } = input;
  const course = {
    layout: earlier?.layout ?? input.domain,
    end: setting.openEnded ? directionOf(time) * Number.POSITIVE_INFINITY : time.end,
  };
  const span = { start: time.start, end: course.end };
  const scheduleOf = ({ every, path, exclusive }: Interval = { every: output.every, path: "output.every" }): Schedule =>
    new Schedule(span, every, path, exclusive ? [] : output.times);
  // What is cheap to refuse comes before the costly part.
  if (input.domain.tolerance) checkAdaptable(input);
  if (time.step) checkStepCount(time, time.step, true);
  scheduleOf();
  const { every = Math.min(Math.abs(span.end - span.start), Number.MAX_VALUE) } = output.checkpoint || {};
  const checkpoints = scheduleOf({ every, path: "output.checkpoint.every", exclusive: true });
  if (output.checkpoint && setting.folder) await readyForCheckpoints(engine.communicator);

  const warnings = new WarningLog(setting.notice, earlier?.warnings);
  const { building, data, model, mesh } = await buildStart(input, setting, warnings, given, earlier);
  const boundaries = await buildBoundaries(input, building, model, data);
  const { noise } = input.initialData;
  const initialData = noise ? withNoise(model.initialData, noise, model.system) : model.initialData;
  const simulation = await Simulation.create(engine, {
    problem: { system: model.system, initialData, exact: model.exact, boundaries },
    mesh,
    stepping: { ...time, direction: building.direction, filter: input.filter, filterRates: input.filter.rates },
    state: earlier?.state,
    newStep: earlier?.newStep,
  });
  if (!time.step && !earlier) checkStepCount(time, simulation.evolution.step, false);

  const { start, direction, lengthScale, warn } = building;
  const context: OutputContext = {
    input,
    data,
    model,
    simulation,
    folder,
    start,
    direction,
    lengthScale,
    warn,
    layout: () => course.layout,
    isLast: (at) => at === course.end,
  };
  const outputs: Output[] = [];
  for (const make of [...JUDGING_OUTPUTS, projector, ...(setting.folder ? REQUESTED_OUTPUTS : [])]) {
    const made = await make(context);
    if (made) outputs.push(made);
  }
  if (!earlier) for (const warning of warningsAtStart(outputs, input)) warnings.add(warning);
  const callbacks = outputs.map((each) => callbackOf(each, scheduleOf(each.interval), folder));
  return { ...context, building, course, outputs, callbacks, checkpoints, warnings };
}

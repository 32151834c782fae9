// From a resolved input to a simulation that is ready to step. Every refusal happens here, before anything is written.

import { withNoise } from "../../physics/noise.ts";
import type { Callback, Observer } from "../../solvers/simulation/callbacks.ts";
import { checkStepCount, directionOf, Schedule } from "../../solvers/simulation/schedule.ts";
import { Simulation } from "../../solvers/simulation/simulation.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import { RunFolder } from "../folder/folder.ts";
import { readyForCheckpoints } from "../machine/checkpoints.ts";
import { JUDGING_OUTPUTS, REQUESTED_OUTPUTS } from "../outputs/index.ts";
import type { Interval, Output, OutputContext, OutputMaker } from "../outputs/output.ts";
import { checkAdaptable } from "../outputs/resolution/goal.ts";
import type { Input } from "../schema/schema.ts";
import { warningsAtStart } from "../verdict/verdict.ts";
import type { Earlier } from "./build.ts";
import { buildBoundaries, buildStart, type Setting } from "./build.ts";
import { controlOutput, watchFor } from "./control.ts";
import { projector } from "./projection.ts";
import { WarningLog } from "./warnings.ts";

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
  /** If the run waits for a horizon to form. */
  readonly watch?: { readonly isDone: boolean };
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
  const { building, data, model, evolved, motion, mesh } = await buildStart(input, setting, warnings, given, earlier);
  const boundaries = await buildBoundaries(input, building, model, data, motion?.frame);
  const { noise } = input.initialData;
  const initialData = noise ? withNoise(model.initialData, noise, model.system) : model.initialData;
  const simulation = await Simulation.create(engine, {
    problem: { system: evolved, initialData, exact: model.exact, boundaries, frame: motion?.frame },
    mesh,
    stepping: { ...time, direction: building.direction, filter: input.filter, filterRates: input.filter.rates },
    state: earlier?.state,
    newStep: earlier?.newStep,
  });
  if (!time.step && !earlier) checkStepCount(time, simulation.evolution.step, false);

  const { start, direction, lengthScale, warn } = building;
  const { control } = motion ?? {};
  const context: OutputContext = {
    travelled: control && ((at) => control.translationAt(at, simulation.parameters)),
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
  const watch = motion && !motion.frame ? await watchFor(context) : undefined;
  const steering: OutputMaker[] = [projector, async (of) => control && controlOutput(of, control)];
  for (const make of [...JUDGING_OUTPUTS, ...steering, ...(setting.folder ? REQUESTED_OUTPUTS : [])]) {
    const made = await make(context);
    if (made) outputs.push(made);
  }
  if (!earlier) for (const warning of warningsAtStart(outputs, input)) warnings.add(warning);
  const callbacks = outputs.map((each) => callbackOf(each, scheduleOf(each.interval), folder));
  return {
    ...context,
    building,
    course,
    outputs,
    callbacks: watch ? [...callbacks, watch] : callbacks,
    checkpoints,
    warnings,
    watch,
  };
}

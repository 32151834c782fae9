// From a resolved input to an evolution that is ready to step. Every refusal happens here, before anything is written.

import type { Domain } from "../../domains/domain.ts";
import { withNoise } from "../../physics/noise.ts";
import { checkStepCount, directionOf, Schedule } from "../../solvers/simulation/schedule.ts";
import { Evolution, type SavedEvolution } from "../../solvers/stepping/evolution.ts";
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { inUnitsOf } from "../../solvers/systems/units.ts";
import { InputError } from "../../src/errors.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import { BOUNDARIES } from "../kinds/boundaries/index.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { INITIAL_DATA } from "../kinds/initial-data/index.ts";
import { type BoundaryContext, builderFor } from "../kinds/kind.ts";
import { SYSTEMS } from "../kinds/systems/index.ts";
import { readyForCheckpoints } from "../machine/checkpoints.ts";
import { arrayBytes, checkMemory, estimateMemory } from "../machine/memory.ts";
import { OBSERVERS } from "../outputs/index.ts";
import type { Interval, Observer, ObserverContext, ObserverKind } from "../outputs/output.ts";
import { checkAdaptable, firstLayout, trialLayout } from "../outputs/resolution/adapt.ts";
import { type Input, impliedBy, lengthScaleOf } from "../schema/schema.ts";
import { warningsAtStart } from "../verdict/verdict.ts";
import { checkDataSuitDomain } from "./data-checks.ts";
import type { RunState } from "./state.ts";
import { WarningLog } from "./warnings.ts";

export interface PreparedRun extends ObserverContext {
  readonly observers: readonly { readonly observer: Observer; readonly schedule: Schedule }[];
  readonly checkpoints: Schedule;
  /** The estimate, in bytes. */
  readonly memory: number;
  readonly warnings: WarningLog;
}

export type Setting = Pick<
  ObserverContext,
  "engine" | "folder" | "directory" | "notice" | "signal" | "solveMemory" | "onSolved"
>;

/** What a run that goes on from an earlier state has already. */
export interface Earlier {
  readonly layout?: Input["domain"];
  readonly data?: InitialData;
  /** With this, no step is chosen, and the caller must `restore` the state. */
  readonly state?: RunState;
  readonly warnings?: WarningLog;
}

/** Any stepper keeps at least the fields, their rates and one stage. */
const leastBytes = (points: number, fieldCount: number): number => 3 * 8 * points * fieldCount;

async function buildBoundaries(
  { boundary }: Input,
  context: Omit<BoundaryContext, "path">,
): Promise<Record<string, BoundaryCondition>> {
  const conditions: Record<string, BoundaryCondition> = {};
  for (const [name, section] of Object.entries(boundary)) {
    if (!context.domain.elements.some(({ faces }) => faces.some((face) => face.boundary === name))) continue;
    conditions[name] = await builderFor(BOUNDARIES, section).build(section, { ...context, path: `boundary.${name}` });
  }
  return conditions;
}

/** Observers are always made at the start, so the clock stays there until the state is restored. */
const atStart = (saved: SavedEvolution, time: number): SavedEvolution => ({
  ...saved,
  steps: 0,
  origin: { time, steps: 0 },
  auxiliaries: saved.auxiliaries.map(() => []),
});

export async function prepare(input: Input, setting: Setting, earlier: Earlier = {}): Promise<PreparedRun> {
  const { state } = earlier;
  if (input.domain.tolerance) checkAdaptable(input);
  const choosesLayout = !earlier.layout && input.domain.tolerance !== undefined;
  const layout = earlier.layout ?? (choosesLayout ? trialLayout(input) : input.domain);
  const { engine } = setting;
  const { time, output } = input;
  const scheduleOf = ({ every, path, exclusive }: Interval = { every: output.every, path: "output.every" }): Schedule =>
    new Schedule(time, every, path, exclusive ? [] : output.times);
  // Too many rows or steps are refused before the costly part.
  if (time.step) checkStepCount(time, time.step, true);
  scheduleOf();
  const { every = Math.abs(time.end - time.start) } = output.checkpoint || {};
  const checkpoints = scheduleOf({ every, path: "output.checkpoint.every", exclusive: true });

  if (output.checkpoint) await readyForCheckpoints(engine.communicator);

  const [domainKind, systemKind] = [builderFor(DOMAINS, layout), builderFor(SYSTEMS, input.system)];
  const build = (section: Input["domain"]): Domain => {
    checkMemory(leastBytes(domainKind.points(section), systemKind.fieldCount ?? 1), engine.backend);
    return domainKind.build(section);
  };
  const domain = build(layout);
  if (domain.elements.length < engine.ranks) {
    const problem = `has fewer elements (${domain.elements.length}) than there are ranks (${engine.ranks})`;
    throw new InputError(`${problem}; use threads in place of ranks, or more elements`, "domain");
  }
  checkMemory(estimateMemory(domain, systemKind.fieldCount ?? 1, time.stepper), engine.backend);

  const [start, direction] = [time.start, directionOf(time)];
  const warnings = earlier.warnings ?? new WarningLog(setting.notice, state?.warnings);
  const implied = impliedBy(input.initialData);
  const unit = state ? (state.unit ?? 1) : lengthScaleOf(input);
  const context: BuildContext = {
    ...setting,
    warn: (warning) => warnings.add(warning),
    lengthScale: implied.massless ? unit : implied.lengthScale,
    unit,
    solveTolerance: input.solve?.tolerance,
    domain,
    start,
    direction,
  };
  if (earlier.data?.solved) await (await import("../data/saved.ts")).checkCovers(earlier.data.solved, domain);
  const data = earlier.data ?? (await builderFor(INITIAL_DATA, input.initialData).build(input.initialData, context));
  const built = await systemKind.build(input.system, data, context);
  const model = { ...built, system: inUnitsOf(built.system, unit) };
  // A solve has checked its own data, which are costly to evaluate.
  if (!earlier.layout && !data.solved) checkDataSuitDomain(model, context);
  if (choosesLayout) {
    const judged = { input, system: model.system, communicator: engine.communicator };
    return prepare(input, setting, { layout: firstLayout(layout, model.initialData, judged, build), data, warnings });
  }
  const fieldCount = componentNames(model.system.fields).length;
  const memory = estimateMemory(domain, fieldCount, time.stepper);
  checkMemory(memory, engine.backend, arrayBytes(domain, fieldCount));

  const boundaries = await buildBoundaries(input, {
    ...context,
    model,
    data,
    system: input.system.kind,
    duration: Math.abs(time.end - start),
    filteredDegrees: input.filter.topModes,
  });
  const { noise } = input.initialData;
  const initialData = noise ? withNoise(model.initialData, noise, model.system) : model.initialData;
  const problem = { system: model.system, initialData, exact: model.exact, boundaries };
  const stepping = { ...time, direction, filter: input.filter, filterRates: input.filter.rates };
  const resume = state && atStart(state.evolution, start);
  const evolution = await Evolution.create(engine, domain, problem, {
    ...stepping,
    begin:
      resume &&
      ((evolution) => {
        evolution.operator.fillInitial(evolution.current.state);
        evolution.restore(resume);
      }),
  });
  if (!time.step && !state) checkStepCount(time, evolution.step, false);

  const ready: ObserverContext = { ...setting, ...context, input, layout, data, model, evolution };
  const observers = [];
  for (const kind of OBSERVERS as readonly ObserverKind[]) {
    const observer = await kind.create(output, ready);
    if (observer) observers.push({ observer, schedule: scheduleOf(observer.interval) });
  }
  const witnesses = observers.map(({ observer }) => observer);
  if (!state) for (const warning of warningsAtStart(witnesses, input)) warnings.add(warning);
  return { ...ready, observers, checkpoints, memory, warnings };
}

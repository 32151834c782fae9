// resolution.csv, resolution.json and slice.json: how well the grid resolves the fields, and a picture of them.
// With `domain.tolerance` it also says when the grid must change.

import { meshAdapter } from "../../../solvers/adaptation/adapt.ts";
import { type Survey, Surveyor } from "../../../solvers/adaptation/survey.ts";
import type { Controller } from "../../../solvers/simulation/callbacks.ts";
import type { Simulation } from "../../../solvers/simulation/simulation.ts";
import type { Snapshot } from "../../../solvers/storage/discretisation.ts";
import { largestSize } from "../../../solvers/verdict/data-samples.ts";
import { type Sample, withSample } from "../../../solvers/verdict/evidence.ts";
import { InputError, RunError } from "../../../src/errors.ts";
import type { Series } from "../../folder/folder.ts";
import { checkGridFits } from "../../machine/memory.ts";
import type { Output, OutputContext } from "../output.ts";
import { refinementGoal } from "./goal.ts";
import type { KeyedAxis } from "./keys.ts";
import { keyedAxes, pathOf } from "./keys.ts";
import { sliceAt } from "./picture.ts";
import {
  type AxisRecord,
  alongText,
  axisRecords,
  filteredPart,
  warningsOf,
  whereText,
  worseOf,
  worstFirst,
} from "./record.ts";

/** A survey costs a fair part of a step, on one thread, so rows are at least this many steps apart. */
const STEPS_BETWEEN_ROWS = 50;

async function steerOrFail(adapter: Controller, simulation: Simulation): Promise<void> {
  try {
    await adapter.steer();
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const when = `At t = ${Number(simulation.time.toPrecision(6))}`;
    throw new RunError(`${when} the grid could not be changed: ${cause.message}. domain.mostPoints bounds it.`, {
      cause,
    });
  }
}

interface Memory {
  /** How much the initial data vary. Errors are never measured against less. */
  scale: number;
  /** The count of steps from which the next row is due. */
  nextRow: number;
  regrids: number;
  worst: AxisRecord[];
  history: Sample[];
  /** The keys that have columns in resolution.csv: those of the first mesh. */
  paths?: string[];
}

/** The column `points` counts the whole grid, so a binary's key of that name is written in full. */
function columnsOf(path: string): string[] {
  const name = path === "points" ? "domain.points" : path;
  return [name, `${name}.error`];
}

export async function resolutionOutput({
  simulation,
  folder,
  input,
  layout,
  start,
  isLast,
}: OutputContext): Promise<Output> {
  const goal = refinementGoal(input);
  const memory: Memory = { scale: 0, nextRow: 0, regrids: 0, worst: [], history: [] };
  const planned = await simulation.planned(async (evolution) => ({
    surveyor: await Surveyor.create(evolution, {
      filter: input.filter,
      addedNoise: input.initialData.noise?.amplitude,
    }),
    axes: keyedAxes(layout(), evolution.space.grid.domain),
  }));
  const presentPaths = (): string[] => [...new Set(planned.current.axes.map(({ key }) => pathOf(key)))];
  const seriesFor = (paths: readonly string[]): Series =>
    folder.series("resolution.csv", ["time", "points", ...paths.flatMap(columnsOf)]);
  seriesFor(presentPaths());

  const recordsOf = (found: Survey, time: number): AxisRecord[] => axisRecords(found, planned.current.axes, time, goal);
  const errorAlong = (found: Survey, { element, axis }: KeyedAxis): number =>
    found.truncations[element][axis].truncationError;
  const remember = (found: Survey, time: number): void => {
    const error = largestSize(planned.current.axes.map((axis) => errorAlong(found, axis)));
    memory.history = withSample(memory.history, { time, error, scale: found.scale });
  };
  const writeRow = (found: Survey, time: number): void => {
    memory.paths ??= presentPaths();
    const cells = memory.paths.flatMap((path) => {
      const axes = planned.current.axes.filter(({ key }) => pathOf(key) === path);
      if (!axes.length) return [Number.NaN, Number.NaN];
      const error = largestSize(axes.map((axis) => errorAlong(found, axis)));
      return [largestSize(axes.map(({ value }) => value)), error / found.scale || 0];
    });
    seriesFor(memory.paths).append([time, simulation.mesh.points, ...cells]);
  };
  /** The last look is in no checkpoint, so that a run that is carried on matches one that never stopped. */
  let final: AxisRecord[] | undefined;
  const conclude = (snapshot: Snapshot): void => {
    const found = planned.current.surveyor.of(snapshot, memory.scale);
    remember(found, snapshot.time);
    final = worseOf(memory.worst, recordsOf(found, snapshot.time));
    folder.write("resolution.json", `${JSON.stringify({ axes: final })}\n`);
    folder.write("slice.json", `${JSON.stringify(sliceAt(simulation.evolution, snapshot))}\n`);
  };
  const adapter =
    goal &&
    meshAdapter(simulation, goal, {
      survey() {
        const found = planned.current.surveyor.of(simulation.evolution.current, memory.scale);
        memory.worst = worseOf(memory.worst, recordsOf(found, simulation.time));
        return found;
      },
      admit(mesh) {
        checkGridFits(mesh, simulation.evolution.space.variables.length, input.time.stepper, simulation.engine.backend);
        memory.nextRow = 0;
        memory.regrids++;
      },
    });

  return {
    name: "resolution",
    save: () => memory,
    restore(saved: Partial<Memory>) {
      Object.assign(memory, saved);
    },
    evidenceAtStart() {
      const records = recordsOf(planned.current.surveyor.ofReference(), start);
      const [most] = records.toSorted((a, b) => filteredPart(b) - filteredPart(a));
      if (!most) return {};
      const { element, axis } = planned.current.axes[records.indexOf(most)];
      const filteredAlong = {
        where: alongText(most),
        key: most.key,
        basis: simulation.mesh.elements[element].bases[axis].kind,
      };
      return { underResolved: records.some(({ raise }) => raise), filtered: filteredPart(most), filteredAlong };
    },
    observe(snapshot, time) {
      const { steps } = simulation.evolution;
      if (steps >= memory.nextRow) {
        const { surveyor } = planned.current;
        const found = time === start ? surveyor.ofReference() : surveyor.of(snapshot, memory.scale);
        if (time === start) memory.scale = found.scale;
        remember(found, time);
        memory.nextRow = steps + STEPS_BETWEEN_ROWS;
        memory.worst = worseOf(memory.worst, recordsOf(found, time));
        writeRow(found, time);
      }
      if (isLast(time)) conclude(snapshot);
    },
    ...(adapter && { steer: () => steerOrFail(adapter, simulation) }),
    finish() {
      if (!final) conclude(simulation.evolution.current);
    },
    summary: () => ({
      resolution: final && {
        truncationError: worstFirst(final)[0]?.error ?? 0,
        warnings: warningsOf(final),
        ...(input.domain.tolerance && { regrids: memory.regrids }),
      },
    }),
    evidence() {
      const [worst] = worstFirst(final ?? memory.worst);
      const resolutionAdvice = warningsOf(final ?? memory.worst);
      const underResolved = resolutionAdvice.length > 0;
      return {
        truncation: memory.history,
        underResolved,
        resolutionAdvice,
        worstTruncation: worst && alongText(worst),
      };
    },
    describe() {
      const [worst] = worstFirst(final ?? []);
      if (!worst) return [];
      const changes = input.domain.tolerance ? `; changes of grid: ${memory.regrids}` : "";
      return [`Truncation   ${worst.error.toExponential(2)} at most, in ${whereText(worst)}${changes}`];
    },
  };
}

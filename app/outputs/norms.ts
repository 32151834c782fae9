// norms.csv: the constraints, and the error where an exact solution is known.

import { Norms } from "../../solvers/sampling/norms.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import {
  constraintSample,
  isOnBoundary,
  placeText,
  whyNotFinite,
  worstConstraints,
} from "../../solvers/verdict/constraint-watch.ts";
import { constraintsOfData } from "../../solvers/verdict/data-constraints.ts";
import { relativeError, type Sample, withSample } from "../../solvers/verdict/evidence.ts";
import { DATA_VIOLATION, weigh } from "../../solvers/verdict/weigh.ts";
import { RunError } from "../../src/errors.ts";
import type { RunEvidence } from "./evidence.ts";
import type { Output, OutputContext } from "./output.ts";

const HEADLINES = { constraints: "Constraints", constraintsRelative: "  relative", error: "Error" };
const NO_EXACT_SOLUTION =
  "The error in norms.csv is not a number, because the exact solution is not finite at all times. Correct initialData, or shorten time.end";

interface Memory {
  first: number[];
  last: number[];
  largest: number[];
  history: Sample[];
  /** The norm of the fields in the first row. */
  startSize?: number;
}

export async function normsOutput({
  simulation,
  folder,
  input,
  model,
  start,
  isLast,
  warn,
}: OutputContext): Promise<Output> {
  const norms = await simulation.planned(Norms.create);
  const { names } = norms.current;
  const series = folder.series("norms.csv", ["time", ...names]);
  const noise = input.initialData.noise?.amplitude ?? 0;
  const memory: Memory = { first: [], last: [], largest: [], history: [] };
  const constraintsForced = Object.values(simulation.evolution.problem.boundaries).some(({ layer }) => layer);
  let worst: RunEvidence["worstConstraints"];
  const locate = (snapshot: Snapshot): typeof worst => {
    const { evolution } = simulation;
    const place = worstConstraints(evolution, snapshot);
    return { place: placeText(evolution, place), onOuterBoundary: isOnBoundary(evolution, place, "outer") };
  };
  return {
    name: "norms",
    save: () => memory,
    restore(saved: Partial<Memory>) {
      Object.assign(memory, saved);
    },
    evidenceAtStart() {
      const { evolution, mesh } = simulation;
      const measured = norms.current.measurement(evolution.current);
      const sample = constraintSample(evolution, measured, measured.size, noise);
      const gridViolation = Math.min(1, relativeError(sample));
      if (!(gridViolation > DATA_VIOLATION)) return { gridViolation };
      return {
        gridViolation,
        dataViolation: Math.min(gridViolation, constraintsOfData(mesh, model, start) / sample.scale),
      };
    },
    observe(snapshot, time) {
      const { evolution } = simulation;
      const measured = norms.current.measurement(snapshot);
      const { values } = measured;
      series.append([time, ...values]);
      if (!memory.first.length) memory.first = values;
      memory.last = values;
      memory.largest = values.map((value, k) => Math.max(value, memory.largest[k] ?? value));
      if (!Number.isFinite(measured.constraints + measured.size)) {
        throw new RunError(
          `At t = ${Number(time.toPrecision(6))} the run broke down: ${whyNotFinite(evolution, snapshot)}.`,
        );
      }
      if (!Number.isFinite(values[names.indexOf("error")] ?? 0)) warn(NO_EXACT_SOLUTION);
      memory.startSize ??= measured.size;
      memory.history = withSample(memory.history, constraintSample(evolution, measured, memory.startSize, noise));
      if (isLast(time) && weigh({ constraints: memory.history }).length) worst = locate(snapshot);
    },
    evidence: () => ({ constraints: memory.history, constraintsForced, worstConstraints: worst }),
    summary: () => ({ norms: Object.fromEntries(memory.last.map((value, k) => [names[k], value])) }),
    describe: () =>
      Object.entries(HEADLINES).flatMap(([name, label]) => {
        const k = names.indexOf(name);
        if (memory.last[k] === undefined || (name !== "error" && !Object.keys(model.system.constraints).length))
          return [];
        const [from, to, peak] = [memory.first, memory.last, memory.largest].map((values) =>
          values[k].toExponential(2),
        );
        return [`${label.padEnd(12)} ${from} at the start, ${to} at the end, ${peak} at most`];
      }),
  };
}

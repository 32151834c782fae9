// Evolves a prepared run into its folder, and says how it went.

import { RunError } from "../../src/errors.ts";
import { discardKeptSolve } from "../data/kept-solve.ts";
import { saveSolvedData } from "../data/saved.ts";
import type { Status, Summary } from "../folder/summary.ts";
import { counted } from "../formats/text.ts";
import type { RunOptions } from "../machine/options.ts";
import { failedAlone } from "../machine/world.ts";
import { VERSION } from "../package.ts";
import { finishWithReport } from "../report/write.ts";
import { type Verdict, verdictOn } from "../verdict/verdict.ts";
import { storedInput } from "./checkpoint.ts";
import { type Outset, Run } from "./evolve.ts";
import type { PreparedRun } from "./prepare.ts";
import { warningLine } from "./warnings.ts";

export interface RunResult {
  readonly directory: string;
  readonly summary: Summary;
  /** A few lines that say what happened and how accurate it was. */
  readonly description: string;
}

function summarise({ prepared, history }: Run, status: Summary["status"], verdict?: Verdict): Summary {
  const { simulation, course, data } = prepared;
  const { evolution, engine } = simulation;
  const observed = status === "running" ? [] : prepared.outputs.map((output) => output.summary?.());
  const summary: Summary = {
    status,
    warnings: [...prepared.warnings.all, ...(verdict?.warnings ?? [])],
    time: status === "finished" ? course.end : evolution.time,
    steps: evolution.steps,
    step: evolution.step,
    stepError: verdict?.stepError,
    points: evolution.points,
    backend: engine.backend,
    threads: engine.threads,
    ranks: engine.ranks,
    seconds: history.seconds,
    version: VERSION,
    ...(history.changes.length && { changes: history.changes }),
  };
  return Object.assign(summary, data.summary, ...observed);
}

function describe({ outputs, folder, input }: PreparedRun, summary: Summary): string {
  const { status, time, steps, points, seconds, backend, threads, ranks } = summary;
  const cores = `${ranks > 1 ? `${ranks} ranks of ` : ""}${counted(threads, "thread")}`;
  const work = `${counted(steps, "step")} on ${counted(points, "point")} in ${seconds.toFixed(1)} s`;
  const ending = `${status === "finished" ? "Finished" : "Interrupted"} at t = ${Number(time.toPrecision(10))}`;
  return [
    `${ending}: ${work} (${backend}, ${cores})`,
    ...outputs.flatMap((output) => output.describe?.(summary) ?? []),
    ...(summary.warnings ?? []).map(warningLine),
    ...(folder.directory ? [`Output is in ${folder.directory}`] : []),
    ...(status === "interrupted" && input.output.checkpoint ? [`To go on: lobatto resume ${folder.directory}`] : []),
  ].join("\n");
}

const saveSummary = ({ folder }: PreparedRun, summary: Summary): void =>
  folder.writeDurably("summary.json", `${JSON.stringify(summary, null, 2)}\n`);

export const verdictOf = ({ outputs, input, simulation }: PreparedRun): Verdict =>
  verdictOn(outputs, { input, step: simulation.evolution.step });

/** Writes what a claimed folder needs in order to be resumed. */
export async function begin(run: Run): Promise<void> {
  const { folder, data } = run.prepared;
  folder.writeDurably("input.yaml", storedInput(run.prepared));
  await saveSolvedData(folder, data);
  if (data.solved && folder.directory) discardKeptSolve(folder.directory);
  saveSummary(run.prepared, summarise(run, "running"));
  folder.settle();
}

/** Ends a run with `lastWork`. Whatever goes wrong, the outputs finish and summary.json says what it was. */
export async function conclude(run: Run, lastWork: () => Promise<Status>): Promise<RunResult> {
  const { folder, input } = run.prepared;
  const faults: Error[] = [];
  // A rank that has failed alone can do nothing more that needs the others.
  const isAlone = (): boolean => faults.length > 0 && failedAlone();
  const attempt = async (action: () => void | Promise<void>): Promise<void> => {
    try {
      await action();
      if (!isAlone()) folder.settle();
    } catch (error) {
      faults.push(error as Error);
    }
  };

  let status = "failed" as Status;
  await attempt(async () => {
    status = await lastWork();
  });
  const { prepared } = run;
  const end = status === "finished" ? prepared.course.end : prepared.simulation.time;
  for (const output of prepared.outputs) if (!isAlone()) await attempt(() => output.finish?.(status, end));
  await attempt(() => folder.flush());
  const verdict = verdictOf(prepared);
  if (verdict.ruin && status === "finished" && input.time.ifRuined !== "warn") faults.push(new RunError(verdict.ruin));
  const summary = { ...summarise(run, faults.length ? "failed" : status, verdict), error: faults[0]?.message };
  await attempt(() => saveSummary(prepared, summary));
  await finishWithReport(folder, prepared.building.notice);
  const [cause] = faults;
  if (cause instanceof RunError) {
    const warnings = (summary.warnings ?? []).filter((warning) => warning !== cause.message).map(warningLine);
    const kept = folder.directory ? [`The output so far is kept in ${folder.directory}`] : [];
    throw new RunError([cause.message, ...warnings, ...kept].join("\n"), { cause });
  }
  if (cause) throw cause;
  return { directory: folder.directory, summary, description: describe(prepared, summary) };
}

/** Evolves to the end, into a claimed folder. */
export function record(prepared: PreparedRun, options: RunOptions, outset: Outset): Promise<RunResult> {
  const run = new Run(prepared, options, outset);
  return conclude(run, async () => {
    await begin(run);
    return run.advanceTo(prepared.course.end);
  });
}

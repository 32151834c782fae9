// Evolves a prepared run into its folder, and says how it went.

import { RunError } from "../../src/errors.ts";
import { discardKeptSolve } from "../data/kept-solve.ts";
import { saveSolvedData } from "../data/saved.ts";
import type { Status, Summary } from "../folder/summary.ts";
import { counted } from "../formats/text.ts";
import { inputText } from "../input/print.ts";
import type { RunOptions } from "../machine/options.ts";
import { failedAlone } from "../machine/world.ts";
import { VERSION } from "../package.ts";
import { finishWithReport } from "../report/write.ts";
import { type Verdict, verdictOn } from "../verdict/verdict.ts";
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
  const { evolution, engine, input, data } = prepared;
  const observed = status === "running" ? [] : prepared.observers.map(({ observer }) => observer.summary?.());
  const summary: Summary = {
    status,
    warnings: [...prepared.warnings.all, ...(verdict?.warnings ?? [])],
    time: status === "finished" ? input.time.end : evolution.time,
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

function describe({ observers, folder, input }: PreparedRun, summary: Summary): string {
  const { status, time, steps, points, seconds, backend, threads, ranks } = summary;
  const cores = `${ranks > 1 ? `${ranks} ranks of ` : ""}${counted(threads, "thread")}`;
  const work = `${counted(steps, "step")} on ${counted(points, "point")} in ${seconds.toFixed(1)} s`;
  const ending = `${status === "finished" ? "Finished" : "Interrupted"} at t = ${Number(time.toPrecision(10))}`;
  return [
    `${ending}: ${work} (${backend}, ${cores})`,
    ...observers.flatMap(({ observer }) => observer.describe?.(summary) ?? []),
    ...(summary.warnings ?? []).map(warningLine),
    `Output is in ${folder.directory}`,
    ...(status === "interrupted" && input.output.checkpoint ? [`To go on: lobatto resume ${folder.directory}`] : []),
  ].join("\n");
}

/** Evolves into a claimed folder. Whatever goes wrong, the observers finish and summary.json says what it was. */
export async function record(prepared: PreparedRun, options: RunOptions, outset: Outset): Promise<RunResult> {
  const { folder, input, data } = prepared;
  const run = new Run(prepared, options, outset);
  const save = (summary: Summary): void => folder.writeDurably("summary.json", `${JSON.stringify(summary, null, 2)}\n`);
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
    folder.writeDurably("input.yaml", inputText(input));
    await saveSolvedData(folder, data);
    if (data.solved) discardKeptSolve(folder.directory);
    save(summarise(run, "running"));
    folder.settle();
    status = await run.evolve();
  });
  for (const { observer } of run.prepared.observers) if (!isAlone()) await attempt(() => observer.finish?.(status));
  await attempt(() => folder.flush());
  const finished = run.prepared.observers.map(({ observer }) => observer);
  const verdict = verdictOn(finished, { input, step: run.prepared.evolution.step });
  if (verdict.ruin && status === "finished" && input.time.ifRuined !== "warn") faults.push(new RunError(verdict.ruin));
  const summary = { ...summarise(run, faults.length ? "failed" : status, verdict), error: faults[0]?.message };
  await attempt(() => save(summary));
  await finishWithReport(folder, options.onNotice);
  const [cause] = faults;
  if (cause instanceof RunError) {
    const warnings = (summary.warnings ?? []).filter((warning) => warning !== cause.message).map(warningLine);
    const lines = [cause.message, ...warnings, `The output so far is kept in ${folder.directory}`];
    throw new RunError(lines.join("\n"), { cause });
  }
  if (cause) throw cause;
  return { directory: folder.directory, summary, description: describe(run.prepared, summary) };
}

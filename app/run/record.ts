// Evolves a prepared run into its folder, and says how it went.

import { RunError } from "../../src/errors.ts";
import { inputText } from "../input/print.ts";
import type { Status } from "../observers/observer.ts";
import { VERSION } from "../package.ts";
import { finishWithReport } from "../report/write.ts";
import { discardKeptSolve } from "../solve/kept-solve.ts";
import { saveSolvedData } from "../solve/saved.ts";
import { type Verdict, verdictOn } from "../verdict/verdict.ts";
import type { Change } from "./checkpoint.ts";
import { type Outset, Run } from "./evolve.ts";
import type { RunOptions } from "./options.ts";
import type { PreparedRun } from "./prepare.ts";
import { warningLine } from "./warnings.ts";
import { failedAlone } from "./world.ts";

/** The contents of summary.json. Initial data and outputs add entries of their own. */
export interface Summary {
  readonly status: Status | "running";
  /** Why the run failed. */
  readonly error?: string;
  /** Every reason that the run found to distrust its results. */
  readonly warnings?: readonly string[];
  readonly time: number;
  readonly steps: number;
  readonly step: number;
  /** The errors of all the steps, relative to how much the fields vary. */
  readonly stepError?: number;
  readonly points: number;
  readonly backend: string;
  readonly threads: number;
  readonly ranks: number;
  readonly seconds: number;
  readonly version: string;
  /** Where the run was resumed with another resolution or stepping. */
  readonly changes?: readonly Change[];
  /** The last row of norms.csv. */
  readonly norms?: Readonly<Record<string, number>>;
  readonly [entry: string]: unknown;
}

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

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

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

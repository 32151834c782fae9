// Begins a simulation for a script: from an input, or from what a folder holds.

import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildLayout } from "../../physics/initial-data/layout.ts";
import type { SolvedData } from "../../physics/initial-data/solved-data.ts";
import { InputError } from "../../src/errors.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import type { InitialData, ScriptValues } from "../data/initial-data.ts";
import { rebuiltData, savedDataPath, solvedDataIn } from "../data/saved.ts";
import { LATEST_CHECKPOINT, PREVIOUS_CHECKPOINT, RunFolder } from "../folder/folder.ts";
import type { InputSource } from "../input/source.ts";
import { isSection, locatingErrors, openInput } from "../input/source.ts";
import { shown, suggestion } from "../input/spelling.ts";
import type { RunOptions } from "../machine/options.ts";
import { openEngine } from "../machine/options.ts";
import type { Setting } from "../run/build.ts";
import type { Checkpoint } from "../run/checkpoint.ts";
import { findCheckpoint } from "../run/checkpoint.ts";
import { freshOutset } from "../run/evolve.ts";
import { prepareFrom, rewindTo } from "../run/from-checkpoint.ts";
import { prepare } from "../run/prepare.ts";
import { begin } from "../run/record.ts";
import { prepareKeepingSolve } from "../run/start.ts";
import { warningLine } from "../run/warnings.ts";
import { resolveSource } from "../schema/resolve.ts";
import type { ScriptCallback } from "./callbacks.ts";
import type { SimulationInput, ValueSections } from "./script-input.ts";
import { resolveOpenEnded, withoutValues } from "./script-input.ts";
import { ScriptRun } from "./script-run.ts";
import type { Unevolved } from "./simulation.ts";
import { ScriptSimulation } from "./simulation.ts";
import { viewedSolve } from "./viewed.ts";

export interface SimulateOptions extends Omit<RunOptions, "out"> {
  /** The run folder. Without it nothing is written. */
  readonly out?: string;
}

/** The sections are those that were values when the folder was written, which a script must give again. */
export interface LoadOptions extends Omit<RunOptions, "out" | "overwrite">, ValueSections {
  /** Whether to go on writing to the folder, as `resume` does. Otherwise the folder is only read. */
  readonly write?: boolean;
  readonly callbacks?: readonly ScriptCallback[];
}

/** A script may never look at its warnings, so they are shown unless it takes the notices itself. */
function showWarning(line: string): void {
  if (line.startsWith(warningLine(""))) console.warn(line);
}

const OF_LOAD = ["write", "callbacks", "system", "initialData", "domain", "boundary"];
const OPTIONS = ["out", "overwrite", "set", "threads", "backend", "signal", "onProgress", "onNotice", ...OF_LOAD];

/** The engine belongs to the simulation, and is closed here only if there is none. */
async function withOwnEngine(
  options: RunOptions,
  make: (engine: Engine) => Promise<ScriptRun | Unevolved>,
): Promise<ScriptSimulation> {
  const stray = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (stray) throw new InputError(`unknown option ${shown(stray)}. ${suggestion(stray, OPTIONS)}`);
  const engine = await openEngine(options);
  try {
    return new ScriptSimulation(engine, await make(engine));
  } catch (error) {
    await engine.close();
    throw error;
  }
}

const settingOf = (engine: Engine, source: InputSource, options: RunOptions, values: ScriptValues): Setting => ({
  engine,
  directory: source.directory,
  notice: options.onNotice ?? showWarning,
  signal: options.signal,
  values,
  openEnded: true,
});

async function beginRun(
  engine: Engine,
  input: SimulationInput | string,
  options: SimulateOptions,
  data?: InitialData,
): Promise<ScriptRun> {
  const begun = performance.now();
  if (typeof input !== "string" && !isSection(input as unknown))
    throw new InputError(`the input must be an object or the name of a file, not ${shown(input)}`);
  const { callbacks = [], ...given }: SimulationInput = typeof input === "string" ? {} : input;
  const { sections, values } = withoutValues(given);
  const source = openInput(typeof input === "string" ? input : { ...given, ...sections }, options.set);
  return locatingErrors(source, async () => {
    const resolved = await resolveOpenEnded(source);
    const setting = settingOf(engine, source, options, values);
    const folder = options.out === undefined ? undefined : new RunFolder(options.out, options.overwrite);
    folder?.checkAvailable();
    const prepared = await (folder
      ? prepareKeepingSolve(resolved, { ...setting, folder }, options, data)
      : prepare(resolved, setting, data));
    const run = new ScriptRun(prepared, options, freshOutset(begun));
    for (const callback of callbacks) run.add(callback);
    try {
      folder?.claim();
      await begin(run.run);
      return run;
    } catch (error) {
      folder?.release();
      throw error;
    }
  });
}

/**
 * Sets up an input at its start: an object whose sections may be values, a YAML or JSON file, or the name of a shipped
 * example. Throws an InputError if it is refused. The simulation must be closed.
 */
export const simulate = (
  input: SimulationInput | (string & {}),
  options: SimulateOptions = {},
): Promise<ScriptSimulation> =>
  withOwnEngine(options, (engine) => {
    const misplaced = OF_LOAD.find((key) => key in options);
    if (misplaced)
      throw new InputError(`${misplaced} is not an option of simulate, but a part of its input or an option of load`);
    return beginRun(engine, input, options);
  });

interface StoredRun {
  readonly status?: string;
  readonly time?: number;
  readonly warnings?: readonly string[];
}

function summaryIn(directory: string): StoredRun {
  try {
    return JSON.parse(readFileSync(join(directory, "summary.json"), "utf8")) ?? {};
  } catch {
    return {};
  }
}

async function loadSolved(engine: Engine, path: string, options: LoadOptions): Promise<Unevolved> {
  const { time = 0 } = summaryIn(dirname(path));
  const data = await rebuiltData(path, { start: time });
  const { system, boundary, callbacks } = options;
  const input = { system, boundary, callbacks, initialData: { kind: "saved" as const, path }, time: { start: time } };
  return {
    viewed: viewedSolve(engine, data, time),
    mesh: buildLayout((data.solved as SolvedData).layout),
    begin: (domain) => beginRun(engine, { ...input, domain }, options, data),
  };
}

async function loadRun(
  engine: Engine,
  folder: RunFolder,
  checkpoint: Checkpoint,
  options: LoadOptions,
): Promise<ScriptRun> {
  const begun = performance.now();
  const { directory } = folder;
  const stored = summaryIn(directory);
  const source = openInput(join(directory, "input.yaml"), options.set);
  const { values } = withoutValues(options);
  const setting = { ...settingOf(engine, source, options, values), folder: options.write ? folder : undefined };
  const input = await resolveSource(source);
  const data = await solvedDataIn(folder, input.time.start, setting.notice);
  const { prepared, outset } = await prepareFrom(checkpoint, input, setting, data);
  const run = new ScriptRun(prepared, options, { ...outset, begun });
  for (const callback of options.callbacks ?? []) run.add(callback);
  if (options.write) {
    rewindTo(checkpoint, prepared);
    await begin(run.run);
  } else for (const warning of stored.warnings ?? []) setting.notice(warningLine(warning));
  // A run's last checkpoint is at its last whole step, which may lie a little before its end.
  const { time = checkpoint.data.time } = stored.status === "finished" ? stored : {};
  if (prepared.direction * (time - prepared.simulation.time) > 0) await run.advanceTo(time);
  return run;
}

/** The last state of the run in a folder, or else its solved initial data. The simulation must be closed. */
export async function load(directory: string, options: LoadOptions = {}): Promise<ScriptSimulation> {
  const solvedPath = savedDataPath(".", directory);
  if (!existsSync(directory)) throw new InputError(`there is no folder ${directory}`);
  const folder = new RunFolder(directory);
  const evolved = [LATEST_CHECKPOINT, PREVIOUS_CHECKPOINT, "norms.csv"].some((name) =>
    existsSync(join(directory, name)),
  );
  if (!evolved) {
    if (existsSync(solvedPath)) return withOwnEngine(options, (engine) => loadSolved(engine, solvedPath, options));
    throw new InputError(`${directory} holds neither a run nor solved initial data`);
  }
  if (options.write) folder.reclaim();
  let checkpoint: Checkpoint | undefined;
  try {
    const found = await findCheckpoint(folder, options.onNotice ?? console.warn);
    if (!found)
      throw new InputError(
        `the run in ${directory} left no checkpoint, so its fields are gone. Either it stopped early, or its output.checkpoint is false`,
      );
    checkpoint = found;
    const backend = options.backend ?? (found.data.backend === "wasm" ? "wasm" : "auto");
    return await withOwnEngine({ ...options, backend }, (engine) => loadRun(engine, folder, found, options));
  } catch (error) {
    folder.release();
    throw error;
  } finally {
    checkpoint?.close();
  }
}

// Goes on with the run in a folder.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/errors.ts";
import type { InitialData } from "../data/initial-data.ts";
import { keptInputPath } from "../data/kept-solve.ts";
import { solvedDataIn } from "../data/saved.ts";
import { LATEST_CHECKPOINT, RunFolder } from "../folder/folder.ts";
import { MANIFEST } from "../folder/manifest.ts";
import { type InputSource, locatingErrors, openInput } from "../input/source.ts";
import type { RunOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import { stopIfCalledOff } from "../machine/world.ts";
import { resolveSource } from "../schema/resolve.ts";
import type { Input } from "../schema/schema.ts";
import { findCheckpoint } from "./checkpoint.ts";
import { freshOutset } from "./evolve.ts";
import { differences, prepareFrom, rewindTo } from "./from-checkpoint.ts";
import { type RunResult, record } from "./record.ts";
import { run } from "./run.ts";
import { prepareKeepingSolve } from "./start.ts";

export type ResumeOptions = Omit<RunOptions, "out" | "overwrite">;

/** With no checkpoint nothing has checked the input for changes, so the saved data may no longer be what it asks for. */
function answers({ initialData, solve }: Input, { solved, summary }: InitialData): boolean {
  if (initialData.kind === "saved") return !existsSync(initialData.path);
  const { errorEstimate = 0 } = (summary?.solve ?? {}) as { errorEstimate?: number };
  const changed = differences(solved?.parameters, initialData).filter(([key]) => !key.startsWith("noise"));
  return !changed.length && errorEstimate <= (solve?.tolerance ?? 0);
}

async function goOn(folder: RunFolder, source: InputSource, options: ResumeOptions): Promise<RunResult> {
  const begun = performance.now();
  const notice = options.onNotice ?? (() => {});
  let checkpoint = await findCheckpoint(folder, notice);
  try {
    const input = await resolveSource(source);
    if (!checkpoint && !input.output.checkpoint && existsSync(join(folder.directory, "norms.csv"))) {
      throw new InputError("is false, so the run left nothing to resume from", "output.checkpoint");
    }
    const backend = options.backend ?? (checkpoint?.data.backend === "wasm" ? "wasm" : "auto");
    return await withEngine({ ...options, backend }, async (engine) => {
      const setting = { engine, folder, directory: source.directory, notice };
      const solved = await solvedDataIn(folder, input.time.start, notice);
      if (!checkpoint) {
        const data = solved && answers(input, solved) ? solved : undefined;
        const prepared = await prepareKeepingSolve(input, setting, options, data);
        notice("The run stopped before its first checkpoint, so it starts again.");
        folder.rewind({ series: {} });
        return record(prepared, options, freshOutset(begun));
      }
      const { prepared, outset } = await prepareFrom(checkpoint, input, setting, solved);
      await stopIfCalledOff(options);
      rewindTo(checkpoint, prepared);
      checkpoint = undefined;
      return record(prepared, options, { ...outset, begun });
    });
  } finally {
    checkpoint?.close();
  }
}

/** The input.yaml of an evolution names its system, and that of a solve does not. */
const isOfSolve = (directory: string, { value }: InputSource): boolean =>
  !("system" in Object(value)) && ![LATEST_CHECKPOINT, "norms.csv"].some((name) => existsSync(join(directory, name)));

function hasFinished(directory: string): boolean {
  try {
    return JSON.parse(readFileSync(join(directory, "summary.json"), "utf8")).status === "finished";
  } catch {
    return false;
  }
}

async function solveAgain(directory: string, inputPath: string, options: ResumeOptions): Promise<RunResult> {
  if (hasFinished(directory))
    throw new InputError(`${directory} holds no evolution to go on with, but a finished solve`);
  const { solve } = await import("../solve/solve.ts");
  const overwrite = existsSync(join(directory, MANIFEST));
  return (await solve(inputPath, { ...options, out: directory, overwrite })) as unknown as RunResult;
}

/**
 * Continues the run or solve in a folder from its latest whole checkpoint, with the input in its input.yaml and any
 * `set`. Throws an InputError, with the folder as it was, if that is refused.
 */
export async function resume(directory: string, options: ResumeOptions = {}): Promise<RunResult> {
  const ownInput = join(directory, "input.yaml");
  const inputPath = [ownInput, keptInputPath(directory)].find(existsSync);
  if (!inputPath) {
    const remedy = "If a run was stopped before it wrote one, give its `lobatto run` command again";
    throw new InputError(`${directory} is not a run folder: it has no input.yaml. ${remedy}`);
  }
  if (inputPath === ownInput && ![MANIFEST, "norms.csv"].some((name) => existsSync(join(directory, name)))) {
    throw new InputError(`${directory} holds no evolution to go on with`);
  }
  const source = openInput(inputPath, options.set);
  if (isOfSolve(directory, source)) return solveAgain(directory, inputPath, options);
  if (inputPath !== ownInput) return run(inputPath, { ...options, out: directory });
  const folder = new RunFolder(directory);
  try {
    return await locatingErrors(source, () => {
      folder.reclaim();
      return goOn(folder, source, options);
    });
  } finally {
    folder.release();
  }
}

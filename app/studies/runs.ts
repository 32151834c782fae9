// The runs of a study. They share one solve for the initial data, and each goes on from what its folder holds.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, RunError } from "../../src/errors.ts";
import type { Ladder } from "../convergence/ladder.ts";
import type { InitialData } from "../data/initial-data.ts";
import { saveSolvedData, solvedDataIn } from "../data/saved.ts";
import { LATEST_CHECKPOINT, RunFolder } from "../folder/folder.ts";
import type { Summary } from "../folder/summary.ts";
import type { InputSource } from "../input/source.ts";
import type { RunOptions } from "../machine/options.ts";
import { resume } from "../run/resume.ts";
import { runSource } from "../run/run.ts";

/** Holds the data of the solve's last grid but one. */
const COARSER = "coarser-data";

/** A ladder that changes the data, or their accuracy, needs a solve for each level. */
export const sharesData = ({ levels }: Ladder): boolean =>
  !Object.keys(levels[0]).some((key) => /^(initialData|solve|time\.start)\b/.test(key));

export async function saveSharedData(folder: RunFolder, data: InitialData): Promise<void> {
  if (data.coarser) {
    const inner = new RunFolder(folder.subfolder(COARSER));
    try {
      inner.claim();
      await saveSolvedData(inner, data.coarser);
    } finally {
      inner.release();
    }
  }
  await saveSolvedData(folder, data);
}

export interface SharedData {
  readonly data?: InitialData;
  readonly coarser?: InitialData;
}

/** Without them, as when their file is damaged, each run makes its own data. */
export async function sharedDataIn(folder: RunFolder, start: number, options: RunOptions): Promise<SharedData> {
  const notice = options.onNotice ?? (() => {});
  return {
    data: await solvedDataIn(folder, start, notice),
    coarser: await solvedDataIn(new RunFolder(join(folder.directory, COARSER)), start, notice),
  };
}

function finishedSummary(directory: string): Summary | undefined {
  try {
    const summary = JSON.parse(readFileSync(join(directory, "summary.json"), "utf8"));
    return summary.status === "finished" ? summary : undefined;
  } catch {
    return undefined;
  }
}

async function carriedOut(source: InputSource, out: string, options: RunOptions, data?: InitialData): Promise<Summary> {
  if (options.overwrite && existsSync(join(out, LATEST_CHECKPOINT))) {
    try {
      return (await resume(out, options)).summary;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      options.onNotice?.(`The run in ${out} cannot go on, and starts again: ${error.message}`);
    }
  }
  return (await runSource(source, { ...options, out }, data)).summary;
}

/**
 * The summary of a finished run, or why it did not finish. With `options.overwrite`, what `out` holds is this same run
 * at an earlier stage.
 */
export async function finishRun(
  source: InputSource,
  out: string,
  options: RunOptions,
  data?: InitialData,
): Promise<Summary | string> {
  try {
    const summary = (options.overwrite && finishedSummary(out)) || (await carriedOut(source, out, options, data));
    return summary.status === "finished" ? summary : "it was interrupted";
  } catch (error) {
    if (options.signal?.aborted) return "it was interrupted";
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    return error.message.split("\n")[0];
  }
}

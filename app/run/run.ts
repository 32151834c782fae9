// A whole run: input in, run folder out.

import { join } from "node:path";
import type { InitialData } from "../data/initial-data.ts";
import { RunFolder } from "../folder/folder.ts";
import { type InputSource, locatingErrors, openInput } from "../input/source.ts";
import type { RunOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import { resolveSource } from "../schema/resolve.ts";
import type { RunInput } from "../schema/schema.ts";
import { freshOutset } from "./evolve.ts";
import { type RunResult, record } from "./record.ts";
import { prepareKeepingSolve } from "./start.ts";

/**
 * Runs an input: an object, a YAML or JSON file, or the name of a shipped example.
 * Throws an InputError, with nothing written but a finished solve, if it is refused; and a RunError,
 * with the output kept, if the run fails.
 */
export async function run(input: RunInput | (string & {}), options: RunOptions = {}): Promise<RunResult> {
  return runSource(openInput(input, options.set), options);
}

/** As `run`. `data` are the input's initial data, if those have been solved for already. */
export function runSource(source: InputSource, options: RunOptions, data?: InitialData): Promise<RunResult> {
  const begun = performance.now();
  return locatingErrors(source, async () => {
    const resolved = await resolveSource(source);
    const folder = new RunFolder(options.out ?? join("runs", source.name), options.overwrite);
    folder.checkAvailable();
    return withEngine(options, async (engine) => {
      const notice = options.onNotice ?? (() => {});
      const setting = { engine, folder, directory: source.directory, notice };
      const prepared = await prepareKeepingSolve(resolved, setting, options, data);
      try {
        folder.claim();
        return await record(prepared, options, freshOutset(begun));
      } finally {
        folder.release();
      }
    });
  });
}

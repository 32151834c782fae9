// A whole run: input in, run folder out.
import { join } from "node:path";
import { resolveSource } from "../input/resolve.ts";
import type { RunInput } from "../input/schema.ts";
import { locatingErrors, openInput } from "../input/source.ts";
import { RunFolder } from "./folder.ts";
import type { RunOptions } from "./options.ts";
import { withEngine } from "./prepare.ts";
import { type RunResult, record } from "./record.ts";
import { prepareKeepingSolve } from "./start.ts";

export { counted, type RunResult, type Summary } from "./record.ts";

/**
 * Runs an input: an object, a YAML or JSON file, or the name of a shipped example.
 * Throws an InputError, with nothing written but a finished solve, if it is refused; and a RunError,
 * with the output kept, if the run fails.
 */
export async function run(input: RunInput | (string & {}), options: RunOptions = {}): Promise<RunResult> {
  const begun = performance.now();
  const source = openInput(input, options.set);
  return locatingErrors(source, async () => {
    const resolved = await resolveSource(source);
    const folder = new RunFolder(options.out ?? join("runs", source.name), options.overwrite);
    folder.checkAvailable();
    return withEngine(options, async (engine) => {
      const notice = options.onNotice ?? (() => {});
      const setting = { engine, folder, directory: source.directory, notice };
      const prepared = await prepareKeepingSolve(resolved, setting, options);
      try {
        folder.claim();
        return await record(prepared, options, { begun, seconds: 0, changes: [] });
      } finally {
        folder.release();
      }
    });
  });
}

// Prepares a run at its start, in such a way that a solve for its initial data is never lost.

import { InputError } from "../../src/errors.ts";
import type { InitialData } from "../data/initial-data.ts";
import { KeptSolve } from "../data/kept-solve.ts";
import { keepSolvedData } from "../data/saved.ts";
import type { RunFolder } from "../folder/folder.ts";
import type { RunOptions } from "../machine/options.ts";
import { stopIfCalledOff } from "../machine/world.ts";
import { type Input, impliedBy } from "../schema/schema.ts";
import type { Setting } from "./build.ts";
import { type PreparedRun, prepare } from "./prepare.ts";

/** Throws if the run is called off meanwhile, so that what its folder holds is not touched. */
export async function prepareKeepingSolve(
  input: Input,
  setting: Setting & { readonly folder: RunFolder },
  options: RunOptions,
  data?: InitialData,
): Promise<PreparedRun> {
  // Only a solve looks at the signal. Until something does, the terminal lets one end the set-up at once.
  const signal = impliedBy(input.initialData).solveTolerance ? options.signal : setting.signal;
  const solveMemory = new KeptSolve(setting.folder.directory, input, setting.notice);
  let solved: InitialData | undefined;
  const onSolved = (result: InitialData): void => {
    solved = result;
  };
  try {
    const prepared = await prepare(input, { ...setting, signal, solveMemory, onSolved }, data);
    await stopIfCalledOff(options);
    return prepared;
  } catch (error) {
    if (solved && error instanceof InputError) {
      await keepSolvedData(solveMemory, solved);
      solveMemory.explainRefusal();
    } else if (signal?.aborted) solveMemory.explainInterruption();
    throw error;
  }
}

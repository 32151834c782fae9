// A convergence study: one input, run at each level of a ladder.

import { join } from "node:path";
import { InputError } from "../../src/errors.ts";
import {
  type Changes,
  crossChanges,
  hasDifferences,
  type LadderOptions,
  planLadder,
  settings,
} from "../convergence/ladder.ts";
import { measure, samplePoints } from "../convergence/measures.ts";
import { type Outcome, type Outcomes, type Study, studyOf } from "../convergence/study.ts";
import { levelsCsv, quantitiesCsv, studyText } from "../convergence/text.ts";
import type { InitialData } from "../data/initial-data.ts";
import { RunFolder } from "../folder/folder.ts";
import { type InputSource, locatingErrors, openInput } from "../input/source.ts";
import type { RunOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import { finishWithReport } from "../report/write.ts";
import type { ResumeOptions } from "../run/resume.ts";
import { prepareKeepingSolve } from "../run/start.ts";
import { resolveSource } from "../schema/resolve.ts";
import type { Input, RunInput } from "../schema/schema.ts";
import { holdsStudy, PLAN, type Plan, planText, readPlan } from "./plan.ts";
import { finishRun, saveSharedData, sharedDataIn, sharesData } from "./runs.ts";

/** `out` is the study's folder, `runs/NAME-convergence` unless given. */
export interface ConvergeOptions extends RunOptions, LadderOptions {}

export interface ConvergeResult {
  readonly directory: string;
  /** The contents of convergence.json. */
  readonly study: Study;
  /** The table and the findings, as the command prints them. */
  readonly description: string;
}

const resolved = (source: InputSource): Promise<Input> => locatingErrors(source, () => resolveSource(source));

function writeStudy(folder: RunFolder, study: Study): void {
  folder.write("convergence.csv", levelsCsv(study));
  folder.write("quantities.csv", quantitiesCsv(study));
  folder.write("convergence.json", `${JSON.stringify(study, null, 2)}\n`);
}

/** Carries out whatever of a plan the claimed folder lacks. */
async function carryOut(plan: Plan, folder: RunFolder, options: RunOptions): Promise<ConvergeResult> {
  const { ladder, directory } = plan;
  const open = (changes: Changes): InputSource => ({ ...openInput(plan.input, settings(changes)), directory });
  const { output, time } = await resolved(open({}));
  const probes = [...output.probes, ...plan.samples];
  const { data, coarser } = await sharedDataIn(folder, time.start, options);

  /** `placed` gives the outcomes so far with this run's among them, for the study's files while it goes on. */
  const runLevel = async (name: string, changes: Changes, placed: (outcome: Outcome) => Outcomes, start = data) => {
    const level = { directory: name, changes };
    const pending = placed({ ...level, failure: "it is still running, or was killed" });
    writeStudy(folder, { ...studyOf(ladder, pending), converged: false, unfinished: true });
    options.onNotice?.(`${name}: ${settings(changes).join(", ")}`);
    const out = folder.subfolder(name);
    const summary = await finishRun(open({ ...changes, "output.probes": probes }), out, options, start);
    if (typeof summary === "string") return placed({ ...level, failure: summary });
    const { points, steps, step, seconds, warnings } = summary;
    const measured = measure({ directory: out, summary }, output.probes.length);
    return placed({ ...level, points, steps, step, seconds, warnings, measured });
  };

  let done: Outcomes = { levels: [] };
  for (const [n, changes] of ladder.levels.entries()) {
    if (done.levels.at(-1)?.failure) break;
    done = await runLevel(`level-${n + 1}`, changes, (level) => ({ levels: [...done.levels, level] }));
  }
  const { changes, failure, step = 0 } = done.levels[done.levels.length - 1];
  if (!failure) {
    const other = crossChanges(await resolved(open(changes)), ladder, step);
    done = await runLevel("cross-check", { ...changes, ...other }, (crossCheck) => ({ ...done, crossCheck }));
  }
  if (!failure && data && coarser && !options.signal?.aborted) {
    const secondFinest = ladder.levels[ladder.levels.length - 2];
    done = await runLevel("data-check", secondFinest, (dataCheck) => ({ ...done, dataCheck }), coarser);
  }

  const unfinished = options.signal?.aborted;
  const study = { ...studyOf(ladder, done), ...(unfinished && { converged: false, unfinished }) };
  writeStudy(folder, study);
  await finishWithReport(folder, options.onNotice);
  const goOn = unfinished ? `\nTo go on: lobatto resume ${folder.directory}` : "";
  const description = `${studyText(study)}\n\nOutput is in ${folder.directory}${goOn}`;
  return { directory: folder.directory, study, description };
}

/** The plan's input has any `set` in it already. */
const forRuns = (options: RunOptions, overwrite: boolean): RunOptions => ({ ...options, set: [], overwrite });

/**
 * Runs an input at rising resolution, or with falling steps, and reports how it converges. Throws an InputError, with
 * nothing written but a finished solve, if a level's input is malformed or the first cannot be run. A later failure is
 * part of the result.
 */
export async function converge(
  input: RunInput | (string & {}),
  options: ConvergeOptions = {},
): Promise<ConvergeResult> {
  const given = openInput(input, options.set);
  const { domain } = await resolved(given);
  // `auto` may stand for a box of finite differences, which is then refined like any other.
  const chosen = hasDifferences(domain) ? { domain } : {};
  const open = (changes: Changes): InputSource =>
    openInput(input, [...(options.set ?? []), ...settings({ ...chosen, ...changes })]);
  const { name, directory } = open({});
  const folder = new RunFolder(options.out ?? join("runs", `${name}-convergence`), options.overwrite);
  const tried = (changes: Changes, data?: InitialData) => {
    const source = open(changes);
    return locatingErrors(source, () =>
      withEngine(options, async (engine) => {
        const setting = {
          engine,
          folder: new RunFolder(join(folder.directory, "level-1")),
          directory,
          notice: options.onNotice ?? (() => {}),
        };
        const prepared = await prepareKeepingSolve(await resolveSource(source), setting, options, data);
        return {
          step: prepared.simulation.evolution.step,
          samples: samplePoints(prepared.simulation.mesh),
          data: prepared.data,
        };
      }),
    );
  };

  const base = await resolved(open({}));
  if (!options.overwrite && holdsStudy(folder.directory)) {
    const choices = `Go on with it by \`lobatto resume ${folder.directory}\`, choose another --out, or add --overwrite`;
    throw new InputError(`${folder.directory} already holds a study. ${choices}`);
  }
  folder.checkAvailable();
  let solved: InitialData | undefined;
  const ladder = await planLadder(base, options, async () => {
    if (base.time.step) return base.time.step;
    const { step, data } = await tried({});
    solved = data.solved && data;
    return step;
  });
  for (const changes of ladder.levels) await resolved(open(changes));
  const { samples, data } = await tried(ladder.levels[0], solved);
  // A saved path may be meant from the working folder, and the study may go on in another.
  const { value } = open(base.initialData.kind === "saved" ? { "initialData.path": base.initialData.path } : {});
  const plan = { input: value, directory, ladder, samples } as unknown as Plan;
  try {
    folder.claim();
    if (sharesData(ladder)) await saveSharedData(folder, data);
    folder.writeDurably(PLAN, planText(plan));
    return await carryOut(plan, folder, forRuns(options, false));
  } finally {
    folder.release();
  }
}

/** Goes on with a study that was stopped. Its finished runs are kept, and the next continues from its checkpoint. */
export async function resumeStudy(
  directory: string,
  options: Omit<ResumeOptions, "set"> = {},
): Promise<ConvergeResult> {
  const plan = readPlan(directory);
  const folder = new RunFolder(directory);
  try {
    folder.reclaim();
    return await carryOut(plan, folder, forRuns(options, true));
  } finally {
    folder.release();
  }
}

// Goes on with the run in a folder.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { directionOf } from "../../solvers/simulation/schedule.ts";
import { InputError } from "../../src/errors.ts";
import type { InitialData } from "../data/initial-data.ts";
import { keptInputPath } from "../data/kept-solve.ts";
import { solvedDataIn } from "../data/saved.ts";
import { LATEST_CHECKPOINT, RunFolder } from "../folder/folder.ts";
import { MANIFEST } from "../folder/manifest.ts";
import { namesText } from "../folder/output-marks.ts";
import { parseText } from "../input/document.ts";
import { type InputSource, isSection, locatingErrors, openInput } from "../input/source.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { builderFor } from "../kinds/kind.ts";
import type { RunOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import { stopIfCalledOff } from "../machine/world.ts";
import { resolveSource } from "../schema/resolve.ts";
import { type Input, resolveInput } from "../schema/schema.ts";
import { arrayName, type Checkpoint, findCheckpoint } from "./checkpoint.ts";
import type { Outset } from "./evolve.ts";
import { checkSameModule } from "./module-fingerprint.ts";
import { type PreparedRun, prepare, type Setting } from "./prepare.ts";
import { type RunResult, record } from "./record.ts";
import { run } from "./run.ts";
import { prepareKeepingSolve } from "./start.ts";
import { restore } from "./state.ts";

export type ResumeOptions = Omit<RunOptions, "out" | "overwrite">;

const RESOLUTION = /^domain\.(.*\.)?(points|radialPoints|lmax|basis|tolerance|mostPoints)$/;
const STEPPING = /^time\.(step|stepper|tolerance|compensated)$/;
/** Keys that change neither the solution nor the columns of a series. */
const FREE = /^(time\.(end|ifRuined)|output\.(every|times|checkpoint|volume|modes\.ringdown)(\..*)?)$/;

/** The keys that differ between two inputs, with their values in the first. */
function differences(before: unknown, after: unknown, path = ""): [string, unknown][] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const [from, to] = [before ?? {}, after ?? {}];
  const keys = isSection(from) && isSection(to) ? [...new Set([...Object.keys(from), ...Object.keys(to)])] : [];
  if (!keys.length) return [[path, before ?? null]];
  return keys.flatMap((key) => differences(Object(from)[key], Object(to)[key], path ? `${path}.${key}` : key));
}

function checkChanges(changed: readonly string[], input: Input, earlier: Input, { data }: Checkpoint): void {
  const fixed = changed.find((key) => ![RESOLUTION, STEPPING, FREE].some((allowed) => allowed.test(key)));
  if (fixed) {
    const allowed =
      "time.end, the stepping, the resolution, and output.every, times, checkpoint, volume and modes.ringdown";
    throw new InputError(`cannot change in the middle of a run. These can: ${allowed}`, fixed);
  }
  const direction = directionOf(earlier.time);
  const reached = direction * Math.max(direction * data.time, direction * (data.observed ?? data.time));
  if (changed.includes("time.end") && direction * (input.time.end - reached) <= 0) {
    throw new InputError(`the run has already reached t = ${Number(reached.toPrecision(10))}`, "time.end");
  }
}

async function prepareFrom(
  checkpoint: Checkpoint,
  input: Input,
  setting: Setting,
  data: InitialData | undefined,
): Promise<{ prepared: PreparedRun; outset: Omit<Outset, "begun"> }> {
  const { data: state } = checkpoint;
  const earlier = resolveInput(parseText(state.input, checkpoint.name).value);
  const before = differences(earlier, input);
  const changed = before.map(([key]) => key);
  checkChanges(changed, input, earlier, checkpoint);
  const [regrids, newStep] = [RESOLUTION, STEPPING].map((keys) => changed.some((key) => keys.test(key)));

  // Under a tolerance the input gives bounds only, and the next review of the grid applies them.
  const layout = regrids && !input.domain.tolerance ? input.domain : { ...state.layout, basis: input.domain.basis };
  const prepared = await prepare(input, setting, { layout, data, state });
  checkSameModule(prepared, state.module);
  const domain = regrids ? builderFor(DOMAINS, state.layout).build(state.layout) : prepared.domain;
  const rows = (array: number, element: number, needed: boolean): Float64Array | undefined =>
    needed ? checkpoint.array(arrayName(array, element)) : undefined;
  restore(prepared, state, { domain, rows }, newStep);

  const material = before.filter(([key]) => !FREE.test(key));
  const changes = [...state.changes];
  if (material.length) changes.push({ time: state.time, before: Object.fromEntries(material) });
  const saved = checkpoint.name === LATEST_CHECKPOINT && !material.length && !checkpoint.lost.length;
  return { prepared, outset: { seconds: state.seconds, changes, observed: state.observed, saved } };
}

function announce({ data, lost }: Checkpoint, { notice, warn, engine }: PreparedRun): void {
  const time = Number(data.time.toPrecision(10));
  notice(`Resuming from t = ${time}.`);
  if (lost.length) {
    const loss = `Output from before t = ${time} was deleted or damaged, and is missing from ${namesText(lost)}`;
    warn(`${loss}. Whatever was left is kept under a name that ends in .damaged. The solution is not affected.`);
  }
  if (engine.backend !== data.backend) {
    notice(`The run began on the ${data.backend} back end, whose rounding differs from this one's.`);
  }
}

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
        return record(prepared, options, { begun, seconds: 0, changes: [] });
      }
      const { prepared, outset } = await prepareFrom(checkpoint, input, setting, solved);
      await stopIfCalledOff(options);
      announce(checkpoint, prepared);
      const { name, data, lost, close } = checkpoint;
      checkpoint = undefined;
      close();
      // Else the next checkpoint would keep the damaged one in place of the good.
      if (name !== LATEST_CHECKPOINT) folder.remove(LATEST_CHECKPOINT);
      folder.rewind(data, lost);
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

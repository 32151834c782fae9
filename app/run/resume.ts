// Goes on with the run in a folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/errors.ts";
import { parseText } from "../input/document.ts";
import { resolveSource } from "../input/resolve.ts";
import { type Input, resolveInput } from "../input/schema.ts";
import { isSection, locatingErrors, openInput } from "../input/source.ts";
import { DOMAINS } from "../kinds/domains/index.ts";
import { builderFor, type InitialData } from "../kinds/kind.ts";
import { solvedDataIn } from "../solve/saved.ts";
import { arrayName, type Checkpoint, findCheckpoint, LATEST } from "./checkpoint.ts";
import type { Outset } from "./evolve.ts";
import { RunFolder } from "./folder.ts";
import type { RunOptions } from "./options.ts";
import { type PreparedRun, prepare, type Setting, withEngine } from "./prepare.ts";
import { type RunResult, record, stopIfCalledOff } from "./record.ts";
import { directionOf } from "./schedule.ts";
import { restore } from "./state.ts";

export type ResumeOptions = Omit<RunOptions, "out" | "overwrite">;

const RESOLUTION = /^domain\.(.*\.)?(points|radialPoints|lmax|basis|tolerance|mostPoints)$/;
const STEPPING = /^time\.(step|stepper|tolerance|compensated)$/;
/** Keys that change neither the solution nor the columns of a series. */
const FREE = /^(time\.end|output\.(every|times|checkpoint|volume|modes\.ringdown)(\..*)?)$/;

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
  const domain = regrids ? builderFor(DOMAINS, state.layout).build(state.layout) : prepared.domain;
  const rows = (array: number, element: number, needed: boolean): Float64Array | undefined =>
    needed ? checkpoint.array(arrayName(array, element)) : undefined;
  restore(prepared, state, { domain, rows }, newStep);

  const material = before.filter(([key]) => !FREE.test(key));
  const changes = [...state.changes];
  if (material.length) changes.push({ time: state.time, before: Object.fromEntries(material) });
  const saved = checkpoint.name === LATEST && !material.length;
  return { prepared, outset: { seconds: state.seconds, changes, observed: state.observed, saved } };
}

function announce({ data }: Checkpoint, { notice, engine }: PreparedRun): void {
  notice(`Resuming from t = ${Number(data.time.toPrecision(10))}.`);
  if (engine.backend !== data.backend) {
    notice(`The run began on the ${data.backend} back end, whose rounding differs from this one's.`);
  }
}

/**
 * Continues the run in a folder from its latest whole checkpoint, with the input in its input.yaml and any `set`.
 * Throws an InputError, with the folder as it was, if that is refused.
 */
export async function resume(directory: string, options: ResumeOptions = {}): Promise<RunResult> {
  const begun = performance.now();
  const inputPath = join(directory, "input.yaml");
  if (!existsSync(inputPath)) throw new InputError(`${directory} is not a run folder: it has no input.yaml`);
  const source = openInput(inputPath, options.set);
  const [folder, notice] = [new RunFolder(directory), options.onNotice ?? (() => {})];
  let checkpoint: Checkpoint | undefined;
  try {
    return await locatingErrors(source, async () => {
      folder.reclaim();
      checkpoint = await findCheckpoint(folder, notice);
      // A solve or a study leaves an input.yaml too.
      if (!checkpoint && !existsSync(join(directory, "norms.csv"))) {
        throw new InputError(`${directory} holds no evolution to go on with`);
      }
      const input = await resolveSource(source);
      if (!checkpoint && !input.output.checkpoint) {
        throw new InputError("is false, so the run left nothing to resume from", "output.checkpoint");
      }
      const backend = options.backend ?? (checkpoint?.data.backend === "wasm" ? "wasm" : "auto");
      return withEngine({ ...options, backend }, async (engine) => {
        const setting = { engine, folder, directory: source.directory, notice };
        const solved = await solvedDataIn(folder, input.time.start, notice);
        const { prepared, outset } = checkpoint
          ? await prepareFrom(checkpoint, input, setting, solved)
          : { prepared: await prepare(input, setting, { data: solved }), outset: { seconds: 0, changes: [] } };
        await stopIfCalledOff(options);
        if (checkpoint) announce(checkpoint, prepared);
        else notice("The run stopped before its first checkpoint, so it starts again.");
        const { name, data, close } = checkpoint ?? {};
        checkpoint = undefined;
        close?.();
        // Else the next checkpoint would keep the damaged one in place of the good.
        if (name !== LATEST) folder.remove(LATEST);
        folder.rewind(data?.series ?? {});
        return record(prepared, options, { ...outset, begun });
      });
    });
  } finally {
    checkpoint?.close();
    folder.release();
  }
}

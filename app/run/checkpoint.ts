// Writes checkpoints, and finds the one to resume from.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/errors.ts";
import { LATEST_CHECKPOINT, PREVIOUS_CHECKPOINT, type RunFolder } from "../folder/folder.ts";
import { lostOutput, namesText, type OutputMarks } from "../folder/output-marks.ts";
import type { Change } from "../folder/summary.ts";
import { type Archive, type Format, isIntact, openArchive, writeArchive } from "../formats/archive.ts";
import { type Hdf5, loadHdf5, type NamedDataset } from "../formats/hdf5.ts";
import { inputText } from "../input/print.ts";
import { foundByFirst } from "../machine/world.ts";
import { type ModuleFingerprint, moduleFingerprint } from "./module-fingerprint.ts";
import type { PreparedRun } from "./prepare.ts";
import { capture, gatherRows, type RunState } from "./state.ts";

const FORMAT: Format = { name: "lobatto-checkpoint", version: 1 };
/** The groups that hold the evolution's arrays. */
const GROUPS = ["fields", "compensation"];

/** What summary.json carries over from the earlier parts of a run. */
export interface History {
  readonly seconds: number;
  readonly changes: readonly Change[];
}

export interface CheckpointData extends RunState, History, OutputMarks {
  /** As YAML. */
  readonly input: string;
  readonly time: number;
  readonly backend: string;
  /** For a system from a module. Checkpoints of version 0.1.0 have none. */
  readonly module?: ModuleFingerprint;
}

export interface Checkpoint extends Archive<CheckpointData> {
  readonly name: string;
  /** The files of output that no longer hold what they held at this checkpoint. */
  readonly lost: readonly string[];
}

export const arrayName = (array: number, element: number): string => `${GROUPS[array]}/${element}`;

function* arraysOf({ evolution, domain }: PreparedRun): Generator<NamedDataset> {
  for (const array of evolution.arrays.keys()) {
    for (const [element, { shape }] of domain.elements.entries()) {
      const values = gatherRows(evolution, array, element);
      yield [arrayName(array, element), { values, shape: [...shape, evolution.space.variables.length] }];
    }
  }
}

/** Every rank takes part. If the writing fails, the checkpoints that were there stay as they were. */
export async function writeCheckpoint(run: PreparedRun, observed: number | undefined, history: History): Promise<void> {
  const { folder, evolution, engine } = run;
  const { time, steps, space } = evolution;
  const input = inputText(run.input);
  const setting = { input, time, backend: engine.backend, module: moduleFingerprint(run) };
  const data: CheckpointData = { ...capture(run, observed), ...history, ...folder.marks(), ...setting };
  const attributes = { time, steps, components: space.variables.map(({ name }) => name) };
  const arrays = arraysOf(run);
  const hdf5 = folder.writes ? await loadHdf5() : undefined;
  folder.replaceCheckpoint((path) => writeArchive(hdf5 as Hdf5, path, { format: FORMAT, data, attributes, arrays }));
  // The ranks that write nothing, or whose writing has failed, must still join in the gathering.
  while (!arrays.next().done);
  folder.settle();
}

/** A checkpoint's file, with the reason why it cannot be used or else the output that has been lost since. */
interface Candidate {
  readonly path: string;
  readonly fault?: "is missing" | "is damaged";
  readonly lost: readonly string[];
}

function inspect(hdf5: Hdf5, directory: string, name: string): Candidate {
  const path = join(directory, name);
  if (!isIntact(path)) return { path, fault: existsSync(path) ? "is damaged" : "is missing", lost: [] };
  const { data, close } = openArchive<CheckpointData>(hdf5, path, FORMAT);
  close();
  return { path, lost: lostOutput(directory, data) };
}

function complaintOf({ path, fault, lost }: Candidate): string {
  if (fault) return `${path} ${fault}`;
  const [first] = lost;
  const what = first.endsWith(".csv") ? "no longer has the rows that it had" : "is no longer as it was";
  return `${first} ${what} when ${path} was written${lost.length > 1 ? ` (also ${namesText(lost.slice(1))})` : ""}`;
}

/** The previous checkpoint is taken if the latest is unusable, or if going back to it writes lost output again. */
function choose(
  hdf5: Hdf5,
  folder: RunFolder,
  notice: (line: string) => void,
): { name: string; lost: readonly string[] } | undefined {
  const { directory } = folder;
  const latest = inspect(hdf5, directory, LATEST_CHECKPOINT);
  if (!latest.fault && !latest.lost.length) return { name: LATEST_CHECKPOINT, lost: [] };
  const previous = inspect(hdf5, directory, PREVIOUS_CHECKPOINT);
  if (!previous.fault && (latest.fault || previous.lost.length < latest.lost.length)) {
    notice(`${complaintOf(latest)}; using ${PREVIOUS_CHECKPOINT} instead.`);
    return { name: PREVIOUS_CHECKPOINT, lost: previous.lost };
  }
  if (!latest.fault) return { name: LATEST_CHECKPOINT, lost: latest.lost };
  const faulty = previous.fault === "is missing" ? [latest] : [latest, previous];
  if (faulty.every(({ fault }) => fault === "is missing") && !folder.hasWritten(LATEST_CHECKPOINT)) return undefined;
  const remedy = `To start again: lobatto run ${join(directory, "input.yaml")} --out ANOTHER_FOLDER`;
  throw new InputError(`no checkpoint can be used: ${faulty.map(complaintOf).join("; ")}. ${remedy}`);
}

/** The checkpoint to go on from. Undefined if the run never wrote one. */
export async function findCheckpoint(
  folder: RunFolder,
  notice: (line: string) => void,
): Promise<Checkpoint | undefined> {
  const hdf5 = await loadHdf5();
  const chosen = foundByFirst(() => choose(hdf5, folder, notice));
  return chosen && { ...openArchive<CheckpointData>(hdf5, join(folder.directory, chosen.name), FORMAT), ...chosen };
}

// Writes checkpoints, and finds the one to resume from.

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Mesh, SavedElement } from "../../domains/mesh.ts";
import type { MeshFields } from "../../solvers/simulation/carry.ts";
import type { PlainState, State } from "../../solvers/simulation/state.ts";
import { InputError } from "../../src/errors.ts";
import { LATEST_CHECKPOINT, PREVIOUS_CHECKPOINT, type RunFolder } from "../folder/folder.ts";
import { lostOutput, namesText, type OutputMarks } from "../folder/output-marks.ts";
import type { Change } from "../folder/summary.ts";
import { type Archive, type Format, isIntact, openArchive, writeArchive } from "../formats/archive.ts";
import { type Hdf5, loadHdf5, type NamedDataset } from "../formats/hdf5.ts";
import { inputText } from "../input/print.ts";
import { foundByFirst } from "../machine/world.ts";
import type { Input } from "../schema/schema.ts";
import { type ModuleFingerprint, moduleFingerprint } from "./module-fingerprint.ts";
import type { PreparedRun } from "./prepare.ts";

const FORMAT: Format = { name: "lobatto-checkpoint", version: 2 };

/** What summary.json carries over from the earlier parts of a run. */
export interface History {
  readonly seconds: number;
  readonly changes: readonly Change[];
}

export interface CheckpointData extends PlainState, History, OutputMarks {
  /** The `domain` section that gives the mesh's blocks, and its elements. In version 1 the section gives those too. */
  readonly layout: Input["domain"];
  readonly elements?: readonly SavedElement[];
  /** The time of the reference fields, if those are stored, and are not the initial data. */
  readonly referenceTime?: number;
  /** The unit of norms and tolerances. Version 1 has none, and took 1. */
  readonly unit?: number;
  /** Those given so far. Version 1 has none. */
  readonly warnings?: readonly string[];
  /** As YAML. */
  readonly input: string;
  readonly time: number;
  readonly backend: string;
  /** For a system from a module. Version 1 has none. */
  readonly module?: ModuleFingerprint;
}

export interface Checkpoint extends Archive<CheckpointData> {
  readonly name: string;
  /** The files of output that no longer hold what they held at this checkpoint. */
  readonly lost: readonly string[];
}

/** The sets of fields in a state, by the names of the groups that hold them. */
function* arraysOf(
  { fields, compensation, reference }: State,
  width: number,
  wanted: boolean,
): Generator<NamedDataset> {
  for (const [group, set] of Object.entries({ fields, compensation, reference: reference?.fields })) {
    for (const [element, values] of set?.rowsOf(() => wanted) ?? []) {
      yield [`${group}/${element}`, { values, shape: [...fields.mesh.elements[element].shape, width] }];
    }
  }
}

/** The state in a checkpoint, on its own mesh. Its fields are read when they are asked for. */
export function stateIn({ data, array }: Checkpoint, mesh: Mesh): State {
  const group = (name: string): MeshFields => ({
    mesh,
    *rowsOf(wanted) {
      for (const element of mesh.elements.keys()) {
        if (wanted(element)) yield [element, array(`${name}/${element}`) as Float64Array];
      }
    },
  });
  const { evolution, observed, observers, parameters, referenceTime } = data;
  return {
    evolution,
    observed,
    observers,
    parameters,
    fields: group("fields"),
    compensation: array("compensation/0") && group("compensation"),
    reference: referenceTime === undefined ? undefined : { time: referenceTime, fields: group("reference") },
  };
}

/** The input as a folder keeps it. That of an open-ended run ends where the run has got to. */
export function storedInput({ input, course, simulation, direction }: PreparedRun): string {
  if (course.end === input.time.end) return inputText(input);
  const end = direction * Math.max(direction * input.time.end, direction * simulation.time);
  return inputText({ ...input, time: { ...input.time, end } });
}

/** Every rank takes part. If the writing fails, the checkpoints that were there stay as they were. */
export async function writeCheckpoint(run: PreparedRun, history: History): Promise<void> {
  const { folder, simulation } = run;
  const { time, steps, space } = simulation.evolution;
  const state = simulation.state();
  const { evolution, observed, observers, parameters } = state;
  const data: CheckpointData = {
    evolution,
    observed,
    observers,
    parameters,
    layout: run.layout(),
    elements: simulation.mesh.save(),
    referenceTime: state.reference?.time,
    unit: run.building.unit,
    warnings: run.warnings.all,
    ...history,
    ...folder.marks(),
    input: storedInput(run),
    time,
    backend: simulation.engine.backend,
    module: moduleFingerprint(run),
  };
  const attributes = { time, steps, components: space.variables.map(({ name }) => name) };
  const arrays = arraysOf(state, space.variables.length, folder.writes);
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

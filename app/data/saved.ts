// initial-data.h5: solved initial data, kept for other runs and for resuming this one.

import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Domain } from "../../domains/domain.ts";
import type { SolvedData } from "../../physics/initial-data/solved-data.ts";
import { InputError } from "../../src/errors.ts";
import type { RunFolder } from "../folder/folder.ts";
import type { SummaryEntries } from "../folder/summary.ts";
import { type Format, isIntact, openArchive, writeArchive } from "../formats/archive.ts";
import { loadHdf5 } from "../formats/hdf5.ts";
import { decidedByFirst } from "../machine/world.ts";
import type { BuildContext, InitialData } from "./initial-data.ts";
import type { KeptSolve } from "./kept-solve.ts";

const FORMAT: Format = { name: "lobatto-initial-data", version: 1 };
const FILE = "initial-data.h5";
const KEY = "initialData.path";

interface Stored {
  readonly solved: SolvedData;
  readonly summary?: SummaryEntries;
}

async function writerOf(solved: SolvedData, summary: SummaryEntries | undefined): Promise<(path: string) => void> {
  const hdf5 = await loadHdf5();
  const data: Stored = { solved, summary };
  return (path) => writeArchive(hdf5, path, { format: FORMAT, data, attributes: { kind: solved.parameters.kind } });
}

/** Saves the data with the history of their solve. Does nothing for data that needed no solve. */
export async function saveSolvedData(folder: RunFolder, { solved, summary, files }: InitialData): Promise<void> {
  if (!solved) return;
  for (const [name, text] of Object.entries(files ?? {})) folder.write(name, text);
  folder.flush();
  if (folder.writes) folder.replace(FILE, await writerOf(solved, summary));
  folder.flush();
  folder.settle();
}

/** For a run that was refused after its solve: lets any other run start from the data too. */
export async function keepSolvedData(kept: KeptSolve, { solved, summary }: InitialData): Promise<void> {
  if (solved) kept.write(FILE, await writerOf(solved, summary));
}

/** A path from `--set` is meant from the working folder, so that is tried after the input's. */
export function savedDataPath(directory: string, given: string): string {
  const places = [resolve(directory, given), resolve(given)];
  const path = places.find(existsSync) ?? places[0];
  return existsSync(path) && statSync(path).isDirectory() ? join(path, FILE) : path;
}

export async function readSolvedData(path: string): Promise<Stored> {
  if (!existsSync(path)) throw new InputError(`there is no file ${path}. \`lobatto solve\` writes one`, KEY);
  if (!isIntact(path)) throw new InputError(`${path} is damaged, or does not hold solved initial data`, KEY);
  const { data, close } = openArchive<Stored>(await loadHdf5(), path, FORMAT);
  close();
  return data;
}

/** Refuses a domain that reaches where the data are not. */
export async function checkCovers({ parameters, controls }: SolvedData, domain: BuildContext["domain"]): Promise<void> {
  const { construct } = await import("../../physics/initial-data/solved-data.ts");
  const { checkCovered } = await import("../../physics/initial-data/coverage.ts");
  checkCovered(domain, construct(parameters, controls));
}

/** With a `domain`, data that do not cover it are refused. */
export async function rebuiltData(
  path: string,
  { start, domain }: { start: number; domain?: Domain },
): Promise<InitialData> {
  const { solved, summary } = await readSolvedData(path);
  const { construct, spacetimeOf } = await import("../../physics/initial-data/solved-data.ts");
  const construction = construct(solved.parameters, solved.controls);
  if (domain) await checkCovers(solved, domain);
  return { spacetime: spacetimeOf(solved, start), solved, summary, horizonGuesses: construction.horizonGuesses };
}

export const savedData = (path: string, context: BuildContext): Promise<InitialData> =>
  rebuiltData(savedDataPath(context.directory, path), context);

/** The data that the folder's own run began with, if they were solved for and are whole. */
export async function solvedDataIn(
  folder: RunFolder,
  start: number,
  notice: (line: string) => void,
): Promise<InitialData | undefined> {
  const path = join(folder.directory, FILE);
  const usable = decidedByFirst(() => {
    if (!existsSync(path) && !folder.hasWritten(FILE)) return 0;
    if (isIntact(path)) return 1;
    notice(`${path} is damaged or missing, so the initial data are made again.`);
    return 0;
  });
  return usable ? rebuiltData(path, { start }) : undefined;
}

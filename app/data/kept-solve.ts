// kept-solve/: the elliptic solves that are done, until the run or solve has saved its initial data. A kill, a signal
// or a refusal of the rest of the input then costs only the solve that was under way. These files are not listed as a
// run's, so they neither block a folder nor are removed by --overwrite.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { FinishedSolve, SolveMemory } from "../../physics/initial-data/attempt.ts";
import { cannotWrite, codeOf, flushFile, renameOver } from "../folder/disk.ts";
import { type Format, isIntact, openArchive, writeArchive } from "../formats/archive.ts";
import { loadHdf5 } from "../formats/hdf5.ts";
import { inputText } from "../input/print.ts";
import { decidedByFirst, world } from "../machine/world.ts";
import { VERSION } from "../package.ts";

const FOLDER = "kept-solve";
const FORMAT: Format = { name: "lobatto-kept-solve", version: 1 };
const OWN_FILE = /^([0-9a-f]{32}\.h5|input\.yaml|initial-data\.h5)(\.\d+\.partial)?$/;

/** The input of a run or solve that stopped before it had taken its folder. */
export const keptInputPath = (directory: string): string => join(directory, FOLDER, "input.yaml");

export function discardKeptSolve(directory: string): void {
  const path = join(directory, FOLDER);
  if (world().rank > 0 || !existsSync(path)) return;
  try {
    for (const name of readdirSync(path)) if (OWN_FILE.test(name)) rmSync(join(path, name), { force: true });
    rmdirSync(path);
  } catch {
    // What stays does no harm, and may be the user's.
  }
}

export class KeptSolve implements SolveMemory {
  private readonly path: string;
  /** The solves of this search that are on the disk. */
  private count = 0;
  private asked = 0;
  private failed = false;

  /** `input` is the whole resolved input, and `directory` the run folder. */
  constructor(
    directory: string,
    private readonly input: { readonly initialData: object },
    private readonly notice: (line: string) => void,
  ) {
    this.path = join(directory, FOLDER);
  }

  async recall(question: object): Promise<FinishedSolve | undefined> {
    this.asked++;
    const path = join(this.path, this.nameOf(question));
    if (!decidedByFirst(() => Number(isIntact(path)))) return undefined;
    if (this.asked === 1) this.notice(`Going on from the solve that is kept in ${this.path}.`);
    const { data, close } = openArchive<FinishedSolve>(await loadHdf5(), path, FORMAT);
    close();
    this.noteKept();
    return data;
  }

  async keep(question: object, solve: FinishedSolve): Promise<void> {
    const hdf5 = await loadHdf5();
    this.write(this.nameOf(question), (path) => writeArchive(hdf5, path, { format: FORMAT, data: solve }));
    this.noteKept();
  }

  /** A file that cannot be written costs a notice, and the solve goes on. */
  write(name: string, produce: (path: string) => void): void {
    if (world().rank > 0 || this.failed) return;
    const path = join(this.path, name);
    const partial = `${path}.${process.pid}.partial`;
    try {
      mkdirSync(this.path, { recursive: true });
      try {
        produce(partial);
        renameOver(partial, path);
      } finally {
        rmSync(partial, { force: true });
      }
    } catch (error) {
      if (!codeOf(error)) throw error;
      this.failed = true;
      this.notice(`The solve goes on, but is not kept: ${cannotWrite(path, error)}`);
    }
  }

  explainRefusal(): void {
    if (this.failed) return;
    const elsewhere = `any other run can with initialData: { kind: saved, path: ${this.path} }`;
    this.notice(`The solve is kept. A corrected input with the same --out uses it, and ${elsewhere}`);
  }

  explainInterruption(): void {
    if (this.count) this.notice(`The solve so far is kept in ${this.path}. The same command goes on from it.`);
  }

  private noteKept(): void {
    if (!this.count) {
      this.write("input.yaml", (path) => {
        writeFileSync(path, inputText(this.input));
        flushFile(path);
      });
    }
    if (!this.failed) this.count++;
  }

  /** The name holds all that a solve depends on, so one for other data is never mistaken for it. */
  private nameOf(question: object): string {
    const { noise: _, ...parameters } = this.input.initialData as { noise?: unknown };
    const identity = JSON.stringify([VERSION, parameters, this.asked, question]);
    return `${createHash("sha256").update(identity).digest("hex").slice(0, 32)}.h5`;
  }
}

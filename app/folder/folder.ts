// The run folder. Nothing is written to it, and it is not even created, until it is claimed. Under MPI every rank has
// one, but only that of rank 0 touches the disk.
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, RunError } from "../../src/errors.ts";
import { throwTogether } from "../../src/parallel/communicator.ts";
import { type Hdf5Group, loadHdf5 } from "../formats/hdf5.ts";
import { together, world } from "../machine/world.ts";
import { cannotWrite, checkWritable, codeOf, flushFile, flushFolder, renameOver } from "./disk.ts";
import { checkUnlocked, lock } from "./lock.ts";
import { holdsListedFiles, MANIFEST, Manifest, removeListed } from "./manifest.ts";
import { type OutputMarks, sizeOf } from "./output-marks.ts";
import { SeriesFile } from "./series.ts";

export const LATEST_CHECKPOINT = "checkpoint.h5";
export const PREVIOUS_CHECKPOINT = "checkpoint-previous.h5";

/** What a run, solve or study may write besides its series. A user's own file of such a name is not replaced unasked. */
const USUAL_NAMES = [
  ...["input.yaml", "summary.json", "report.html", "resolution.json", "slice.json"],
  ...[LATEST_CHECKPOINT, PREVIOUS_CHECKPOINT, "initial-data.h5", "solve/newton.csv", "solve/levels.json"],
  ...["volume.pvd", "volume", "Horizons.h5", "rPsi4_FiniteRadii_CodeUnits.h5", "rh_FiniteRadii_CodeUnits.h5"],
  ...["convergence.json", "convergence.csv", "quantities.csv"],
];

export interface Series {
  append(row: readonly number[]): void;
}

export class RunFolder {
  private readonly manifest: Manifest;
  private readonly plannedSeries = new Set<string>();
  private readonly openSeries = new Map<string, SeriesFile>();
  private readonly snapshots = new Map<string, number>();
  /** The files whose latest contents a power cut could still lose. */
  private readonly unflushed = new Set<string>();
  private unlock: (() => void) | undefined;
  private fault: RunError | undefined;

  /** A folder that is never made, and takes whatever is written to it without a trace. */
  static nowhere(): RunFolder {
    return new RunFolder("", false, false);
  }

  constructor(
    readonly directory: string,
    private readonly overwrite = false,
    /** False on the ranks that leave the files to rank 0. */
    readonly writes = world().rank === 0,
  ) {
    this.manifest = new Manifest(directory);
  }

  /** Refuses a folder that is in use, or in which this run would replace something unasked. */
  checkAvailable(): void {
    together(() => {
      if (!this.writes) return;
      checkWritable(this.directory);
      if (!existsSync(this.directory)) return;
      checkUnlocked(this.directory);
      this.checkNothingReplaced();
    });
  }

  /** Takes the folder for a new run. */
  claim(): void {
    together(() => {
      if (!this.writes) return;
      this.lock();
      this.checkNothingReplaced();
      this.writing(".", () => removeListed(this.directory));
      // A kill can leave the first checkpoint unlisted.
      this.remove(LATEST_CHECKPOINT);
    });
  }

  /** Takes the folder as it is, to go on with its run. */
  reclaim(): void {
    together(() => {
      if (!this.writes) return;
      this.lock();
      this.manifest.load();
    });
  }

  release(): void {
    for (const series of this.openSeries.values()) series.close();
    this.openSeries.clear();
    this.unlock?.();
    this.unlock = undefined;
  }

  /** Whether a run has written `name` here, even if it has gone since. */
  hasWritten(name: string): boolean {
    return this.manifest.has(name);
  }

  /** Replaces a whole file at once: a reader sees the old contents or the new. */
  write(name: string, contents: string | Uint8Array): void {
    this.replace(name, (path) => writeFileSync(path, contents));
  }

  /** As `write`, for a file without which the folder is useless: not even a power cut leaves it empty. */
  writeDurably(name: string, contents: string): void {
    this.replace(name, (path) => {
      writeFileSync(path, contents);
      flushFile(path);
    });
    this.unflushed.delete(name);
  }

  async writeHdf5(name: string, root: Hdf5Group): Promise<void> {
    if (!this.writes) return;
    const hdf5 = await loadHdf5();
    this.replace(name, (path) => hdf5.write(path, root));
  }

  /** As `write`, for a file that `produce` writes at the path it is given. */
  replace(name: string, produce: (path: string) => void): void {
    this.staged(name, produce, (partial) => renameOver(partial, this.pathFor(name)));
  }

  /** The latest checkpoint becomes the previous one. `produce` must flush the new one. */
  replaceCheckpoint(produce: (path: string) => void): void {
    const latest = join(this.directory, LATEST_CHECKPOINT);
    this.staged(LATEST_CHECKPOINT, produce, (partial) => {
      if (existsSync(latest)) renameOver(latest, this.pathFor(PREVIOUS_CHECKPOINT));
      renameOver(partial, latest);
      flushFolder(this.directory);
      // Only now, since a checkpoint that is listed and not there counts as deleted.
      this.manifest.add(LATEST_CHECKPOINT);
    });
  }

  /** Notes a file that holds the fields at one time and is never written again, so that `resume` can check it. */
  noteSnapshot(name: string): void {
    this.writing(name, () => this.snapshots.set(name, statSync(join(this.directory, name)).size));
  }

  /** All that has been written is on the disk when this returns. */
  flush(): void {
    const names = [...this.unflushed, MANIFEST].filter((name) => existsSync(join(this.directory, name)));
    for (const name of names) this.writing(name, () => flushFile(join(this.directory, name)));
    for (const name of new Set(names.map(dirname))) this.writing(name, () => flushFolder(join(this.directory, name)));
    this.unflushed.clear();
  }

  /** A run folder within this one. What its own run writes there counts as this one's. */
  subfolder(name: string): string {
    this.writing(name, () => this.pathFor(`${name}/${MANIFEST}`));
    return join(this.directory, name);
  }

  remove(name: string): void {
    this.writing(name, () => rmSync(join(this.directory, name), { recursive: true, force: true }));
  }

  /** Whether `name` has been asked for as a series. */
  hasSeries(name: string): boolean {
    return this.plannedSeries.has(name);
  }

  /** A CSV file, created with its first row. Asked for again, it is the same file. */
  series(name: string, columns: readonly string[]): Series {
    const repeated = columns.find((column, n) => columns.indexOf(column) < n);
    if (repeated !== undefined) {
      throw new InputError(`${name} would have two columns named ${JSON.stringify(repeated)}; rename yours`, "system");
    }
    this.plannedSeries.add(name);
    return {
      append: (row) =>
        this.writing(name, () => {
          this.seriesFile(name).append(columns, row);
          this.unflushed.add(name);
        }),
    };
  }

  /** How far the output has got. All of it is safely on the disk. */
  marks(): OutputMarks {
    this.flush();
    const series = Object.fromEntries([...this.openSeries].map(([name, file]) => [name, file.mark]));
    return { series, snapshots: Object.fromEntries(this.snapshots) };
  }

  /** Cuts each series back to its mark, whether or not it goes on, and removes those that had not begun. What is left of `lost` files is set aside. */
  rewind({ series, snapshots = {} }: OutputMarks, lost: readonly string[] = []): void {
    for (const name of lost) this.setAside(name);
    const isLost = new Set(lost);
    for (const name of new Set([...this.plannedSeries, ...Object.keys(series)])) {
      if (series[name] && !isLost.has(name)) this.writing(name, () => this.seriesFile(name, series[name].bytes));
      else this.remove(name);
    }
    for (const [name, bytes] of Object.entries(snapshots)) if (!isLost.has(name)) this.snapshots.set(name, bytes);
  }

  /** Among several ranks a failure to write waits for this call, which throws it on all of them. */
  settle(): void {
    const { fault } = this;
    this.fault = undefined;
    throwTogether(world(), fault);
  }

  /** Has `produce` write under another name, from which `publish` moves the file. */
  private staged(name: string, produce: (path: string) => void, publish: (partial: string) => void): void {
    this.writing(name, () => {
      const partial = join(this.directory, `.${basename(name)}.partial`);
      try {
        produce(partial);
        publish(partial);
      } finally {
        rmSync(partial, { force: true });
      }
    });
  }

  private setAside(name: string): void {
    if (!this.manifest.has(name)) return;
    this.writing(name, () => {
      const path = join(this.directory, name);
      let kept = `${name}.damaged`;
      for (let n = 2; existsSync(join(this.directory, kept)); n++) kept = `${name}.damaged-${n}`;
      if (sizeOf(path)) renameOver(path, this.pathFor(kept));
      else rmSync(path, { force: true });
    });
  }

  private seriesFile(name: string, bytes = 0): SeriesFile {
    const file = this.openSeries.get(name) ?? new SeriesFile(this.pathFor(name), bytes);
    this.openSeries.set(name, file);
    return file;
  }

  /** Where to write `name`, such as `modes/psi4-R30.csv`. Its folder is created, and it is noted as the run's. */
  private pathFor(name: string): string {
    const path = join(this.directory, name);
    mkdirSync(dirname(path), { recursive: true });
    this.manifest.add(name);
    this.unflushed.add(name);
    return path;
  }

  private lock(): void {
    checkWritable(this.directory);
    try {
      mkdirSync(this.directory, { recursive: true });
      this.unlock = lock(this.directory);
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(cannotWrite(this.directory, error));
    }
  }

  private checkNothingReplaced(): void {
    if (this.overwrite) return;
    const clash = holdsListedFiles(this.directory)
      ? "a run"
      : [...USUAL_NAMES, ...this.plannedSeries].find((name) => existsSync(join(this.directory, name)));
    if (!clash) return;
    throw new InputError(`${this.directory} already holds ${clash}. Choose another --out, or add --overwrite`);
  }

  private writing(name: string, write: () => void): void {
    if (!this.writes || this.fault) return;
    if (!this.unlock) throw new Error(`${name} is written before the run folder is claimed`);
    try {
      write();
    } catch (error) {
      if (!codeOf(error)) throw error;
      const fault = new RunError(cannotWrite(join(this.directory, name), error));
      if (world().size === 1) throw fault;
      this.fault = fault;
    }
  }
}

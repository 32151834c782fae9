// What a checkpoint notes of the output so far, and which of that output has been lost since.
import { statSync } from "node:fs";
import { join } from "node:path";
import { hashOfStart } from "../formats/checksum.ts";
import type { SeriesMark } from "./series.ts";

/** By the files' names in the run folder. */
export interface OutputMarks {
  readonly series: Readonly<Record<string, SeriesMark>>;
  /** The sizes in bytes of the files of volume/ and fields/. Checkpoints of version 0.1.0 have none. */
  readonly snapshots?: Readonly<Record<string, number>>;
}

/** Undefined if there is no such file. */
export const sizeOf = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.size;

/** The names of the files that no longer hold what they held when the marks were taken. */
export function lostOutput(directory: string, { series, snapshots = {} }: OutputMarks): string[] {
  const beginsAsMarked = (path: string, { bytes, sha256 }: SeriesMark): boolean =>
    sizeOf(path) !== undefined && hashOfStart(path, bytes).digest("hex") === sha256;
  return [
    ...Object.keys(series).filter((name) => !beginsAsMarked(join(directory, name), series[name])),
    ...Object.keys(snapshots).filter((name) => sizeOf(join(directory, name)) !== snapshots[name]),
  ];
}

const MOST_NAMED = 3;

export function namesText(names: readonly string[]): string {
  const others = names.length - MOST_NAMED;
  return `${names.slice(0, MOST_NAMED).join(", ")}${others > 0 ? ` and ${others} more` : ""}`;
}

// CSV series on disk.
import { createHash, type Hash } from "node:crypto";
import { hashOfStart } from "../formats/checksum.ts";
import { headerLine } from "../formats/csv.ts";
import { GrowingFile } from "./disk.ts";

/** How far a series had got at a checkpoint. */
export interface SeriesMark {
  readonly bytes: number;
  readonly sha256: string;
}

/** Each row goes to the file at once, and whole or not at all. */
export class SeriesFile {
  private readonly file: GrowingFile;
  private readonly hash: Hash;

  /** Keeps the first `bytes` of the file, and carries on from there. */
  constructor(path: string, bytes = 0) {
    this.hash = bytes ? hashOfStart(path, bytes) : createHash("sha256");
    this.file = new GrowingFile(path, bytes);
  }

  get mark(): SeriesMark {
    return { bytes: this.file.bytes, sha256: this.hash.copy().digest("hex") };
  }

  append(columns: readonly string[], row: readonly number[]): void {
    const text = `${this.file.bytes ? "" : headerLine(columns)}${row.join(",")}\n`;
    this.file.append(text);
    this.hash.update(text);
  }

  close(): void {
    this.file.close();
  }
}

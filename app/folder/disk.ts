// File operations that must outlast a crash, and behave alike on every platform.

import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, RunError } from "../../src/errors.ts";

const REASONS: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk is full",
  EROFS: "the file system is read-only",
  EACCES: "permission is denied",
  EFBIG: "the file has reached the largest size that is allowed here",
};

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

export const cannotWrite = (path: string, error: unknown): string =>
  `cannot write ${path}: ${REASONS[codeOf(error) ?? ""] ?? (error as Error).message}`;

/** Refuses a folder that could not be made or written to. It writes nothing itself. */
export function checkWritable(directory: string): void {
  let existing = resolve(directory);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  if (!statSync(existing, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`cannot write ${directory}: ${existing} is a file, not a folder`);
  }
  try {
    accessSync(existing, constants.W_OK | constants.X_OK);
  } catch (error) {
    throw new InputError(`${cannotWrite(directory, error)} at ${existing}. Use a folder that you can write to`);
  }
}

function flush(path: string, mode: string): void {
  const file = openSync(path, mode);
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** The file's contents are on the disk when this returns. Windows flushes only a file that is open for writing. */
export const flushFile = (path: string): void => flush(path, "r+");

/** Puts the names in a folder on the disk. Windows and some network file systems have no such operation. */
export function flushFolder(path: string): void {
  try {
    flush(path, "r");
  } catch (error) {
    if (!["EPERM", "EACCES", "EISDIR", "EINVAL", "ENOTSUP", "EBADF"].includes(codeOf(error) ?? "")) throw error;
  }
}

/** In milliseconds. */
const RENAME_PAUSES = [10, 50, 200, 1000, 3000];

/** Windows refuses while another program, such as a viewer or a virus scanner, has either file open. So it is retried. */
export function renameOver(from: string, to: string): void {
  for (const pause of process.platform === "win32" ? RENAME_PAUSES : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
}

/** A file that grows at its end, by pieces that are written whole or not at all. */
export class GrowingFile {
  private readonly file: number;

  /** Keeps the first `bytes` of the file. It is not opened for appending, since Windows could then not cut it back. */
  constructor(
    path: string,
    public bytes = 0,
  ) {
    this.file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
    try {
      ftruncateSync(this.file, bytes);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  append(text: string): void {
    const piece = Buffer.from(text);
    try {
      for (let done = 0; done < piece.length; ) {
        done += writeSync(this.file, piece, done, piece.length - done, this.bytes + done);
      }
    } catch (error) {
      ftruncateSync(this.file, this.bytes);
      throw error;
    }
    this.bytes += piece.length;
  }

  close(): void {
    closeSync(this.file);
  }
}

/** Has `produce` write under another name, and then puts that file in place, so that a failure leaves the old one. */
export function writeWhole(path: string, produce: (partial: string) => void): void {
  const partial = join(dirname(path), `.${basename(path)}.${process.pid}`);
  try {
    produce(partial);
    renameOver(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw codeOf(error) ? new RunError(cannotWrite(path, error)) : error;
  }
}

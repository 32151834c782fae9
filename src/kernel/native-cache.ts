// The cache of compiled libraries. Each entry is a folder, in which a library is named by a digest of its own bytes, so
// that damage is seen before it is loaded. No library is ever replaced or removed: another process may have it loaded,
// and on NFS it would then crash.
import { createHash, randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { RunError } from "../errors.ts";

export const digestOf = (contents: string | Buffer): string =>
  createHash("sha256").update(contents).digest("hex").slice(0, 32);

/** Libraries in the cache are executed, so nobody else may be able to write there. */
function isPrivateFolder(path: string): boolean {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    accessSync(path, constants.W_OK);
    const { uid, mode } = statSync(path);
    return !process.getuid || (uid === process.getuid() && !(mode & 0o022));
  } catch {
    return false;
  }
}

function isWhole(library: string): boolean {
  try {
    return library.endsWith(".so") && basename(library).startsWith(digestOf(readFileSync(library)));
  } catch {
    return false;
  }
}

/** Gives the file `partial` a name in `entry`. Processes that publish the same bytes share one file. */
function publish(partial: string, entry: string, digest: string): string {
  for (let copy = 0; ; copy++) {
    const path = join(entry, `${digest}-${copy}.so`);
    try {
      linkSync(partial, path);
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") break;
      if (isWhole(path)) return path;
    }
  }
  // Some file systems have no hard links.
  const unique = join(entry, `${digest}-${randomUUID()}.so`);
  renameSync(partial, unique);
  return unique;
}

function store(entry: string, library: Buffer): string {
  mkdirSync(entry, { recursive: true, mode: 0o700 });
  const partial = join(entry, `${randomUUID()}.part`);
  try {
    writeFileSync(partial, library, { mode: 0o700 });
    return publish(partial, entry, digestOf(library));
  } finally {
    rmSync(partial, { force: true });
  }
}

export class KernelCache {
  private folder: string;
  private temporary = false;

  constructor(private readonly notice: (line: string) => void) {
    const { LOBATTO_CACHE, XDG_CACHE_HOME } = process.env;
    this.folder = LOBATTO_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "lobatto");
    if (!isPrivateFolder(this.folder)) this.useTemporaryFolder("is not a private, writable folder");
  }

  /** The path of an undamaged library that was kept under `key`. */
  find(key: string): string | undefined {
    const entry = join(this.folder, key);
    try {
      const paths = readdirSync(entry).map((name) => join(entry, name));
      return paths.find(isWhole);
    } catch {
      return undefined;
    }
  }

  /** Returns the path from which `library` can be loaded. */
  keep(key: string, library: Buffer): string {
    try {
      return store(join(this.folder, key), library);
    } catch (error) {
      const problem = `cannot be written to (${(error as NodeJS.ErrnoException).code})`;
      if (this.temporary) throw new RunError(`the folder for compiled kernels, ${this.folder}, ${problem}`);
      this.useTemporaryFolder(problem);
      return this.keep(key, library);
    }
  }

  /** A new folder for a compiler's output, which the caller removes. A full cache must not stop the compiler. */
  workFolder(): string {
    try {
      return mkdtempSync(join(tmpdir(), "lobatto-"));
    } catch {
      return mkdtempSync(join(this.folder, "work-"));
    }
  }

  private useTemporaryFolder(problem: string): void {
    this.notice(`${this.folder} ${problem}, so compiled kernels will not be kept.`);
    const folder = mkdtempSync(join(tmpdir(), "lobatto-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    this.folder = folder;
    this.temporary = true;
  }
}

// The list of the files that runs have put in a folder, so that overwriting removes those and nothing else.
import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { GrowingFile } from "./disk.ts";

export const MANIFEST = ".files";

/** A name, or a folder and a name. No line of a list may lead out of its folder. */
const ENTRY = /^[^./\\][^/\\]*(\/([^./\\][^/\\]*|\.files))?$/;

/** A last line without its ending was cut short by a crash, and could name another file. */
function wholeLinesIn(directory: string): string {
  const path = join(directory, MANIFEST);
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  return text.slice(0, text.lastIndexOf("\n") + 1);
}

const listedIn = (directory: string): string[] =>
  wholeLinesIn(directory)
    .split("\n")
    .filter((name) => ENTRY.test(name));

/** False for a folder whose run was stopped before it had written anything. */
export const holdsListedFiles = (directory: string): boolean =>
  listedIn(directory).some((name) => existsSync(join(directory, name)));

/** Links are not followed. Lists of the first release name whole folders, such as `modes`. */
export function removeListed(directory: string): void {
  const names = listedIn(directory);
  const folders = new Set(names.map(dirname).filter((folder) => folder !== "."));
  for (const folder of folders) {
    if (!lstatSync(join(directory, folder), { throwIfNoEntry: false })?.isDirectory()) folders.delete(folder);
  }
  for (const name of names.filter((each) => each === basename(each) || folders.has(dirname(each)))) {
    if (basename(name) === MANIFEST) removeListed(join(directory, dirname(name)));
    rmSync(join(directory, name), { recursive: true, force: true });
  }
  for (const path of [...folders].map((folder) => join(directory, folder))) {
    if (existsSync(path) && !readdirSync(path).length) rmdirSync(path);
  }
}

export class Manifest {
  private readonly names = new Set<string>();
  private bytes = 0;

  constructor(private readonly directory: string) {}

  /** Goes on with the list that the folder has. Without this, the first `add` begins a new one. */
  load(): void {
    for (const name of listedIn(this.directory)) this.names.add(name);
    this.bytes = Buffer.byteLength(wholeLinesIn(this.directory));
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  add(name: string): void {
    if (this.names.has(name)) return;
    const file = new GrowingFile(join(this.directory, MANIFEST), this.bytes);
    try {
      file.append(`${name}\n`);
    } finally {
      file.close();
    }
    this.bytes = file.bytes;
    this.names.add(name);
  }
}

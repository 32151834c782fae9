// The HDF5 files that Lobatto reads back: checkpoints and solved initial data. They go to the disk an array at a time,
// and end in a checksum, so that damage is found before the HDF5 library meets it.
// docs/guides/checkpoints.md has the layout.
import { appendFileSync, closeSync, fsyncSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../../src/errors.ts";
import { VERSION } from "../package.ts";
import { hashOfStart } from "./checksum.ts";
import type { Attributes, Hdf5, NamedDataset } from "./hdf5.ts";
import { pack, unpack } from "./plain.ts";

export interface Format {
  readonly name: string;
  /** Every later release must read this version and those before it. */
  readonly version: number;
}

export interface ArchiveContents {
  readonly format: Format;
  /** Plain data. */
  readonly data: unknown;
  /** For people who open the file themselves; never read back. */
  readonly attributes?: Attributes;
  readonly arrays?: Iterator<NamedDataset>;
}

export interface Archive<Data> {
  readonly data: Data;
  /** Undefined if there is no such array. */
  array(name: string): Float64Array | undefined;
  close(): void;
}

const CHECKSUM_BYTES = 32;

/** Whether the file is just as it was written. */
export function isIntact(path: string): boolean {
  try {
    const bytes = statSync(path).size - CHECKSUM_BYTES;
    const [stored, file] = [Buffer.alloc(CHECKSUM_BYTES), openSync(path, "r")];
    try {
      readSync(file, stored, 0, CHECKSUM_BYTES, Math.max(0, bytes));
    } finally {
      closeSync(file);
    }
    return bytes > 0 && hashOfStart(path, bytes).digest().equals(stored);
  } catch {
    return false;
  }
}

/** The file is on the disk when this returns. */
export function writeArchive(hdf5: Hdf5, path: string, { format, data, attributes, arrays }: ArchiveContents): void {
  const { json, doubles } = pack(data);
  const root = {
    attributes: { format: format.name, version: format.version, lobatto: VERSION, ...attributes },
    members: {
      json: { values: new TextEncoder().encode(json) },
      ...(doubles.length && { doubles: { values: doubles } }),
    },
  };
  const file = openSync(path, "w");
  try {
    hdf5.write(path, root, arrays);
    appendFileSync(path, hashOfStart(path).digest());
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** For a file that `isIntact`. */
export function openArchive<Data>(hdf5: Hdf5, path: string, format: Format): Archive<Data> {
  const { attributes, values, close } = hdf5.open(path);
  const array = (name: string): Float64Array | undefined => values(name) as Float64Array | undefined;
  try {
    if (attributes.format !== format.name)
      throw new InputError(`${path} is a ${attributes.format} file, not ${format.name}`);
    if (Number(attributes.version) > format.version) {
      throw new InputError(`${path} has the format version ${attributes.version}, which needs a newer Lobatto`);
    }
    const json = new TextDecoder().decode(values("json"));
    return { data: unpack({ json, doubles: array("doubles") ?? new Float64Array() }) as Data, array, close };
  } catch (error) {
    close();
    throw error;
  }
}

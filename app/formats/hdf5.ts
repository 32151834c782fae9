// HDF5 files on disk. h5wasm is loaded on first use.
import { resolve } from "node:path";
import type { Dataset, File, Group } from "h5wasm";
import { addressLimit } from "../../src/parallel/allowance.ts";
import { noAddressesFor } from "../../src/parallel/choose-backend.ts";

export type Attribute = string | number | readonly string[] | Float64Array;
export type Attributes = Readonly<Record<string, Attribute>>;
export type Values = Float64Array | Float32Array | Int32Array | Uint8Array;

export interface Hdf5Dataset {
  readonly values: Values;
  /** One-dimensional if omitted. */
  readonly shape?: readonly number[];
  readonly attributes?: Attributes;
}

export interface Hdf5Group {
  readonly members: Readonly<Record<string, Hdf5Group | Hdf5Dataset>>;
  readonly attributes?: Attributes;
}

/** `GROUP/NAME` and its dataset. */
export type NamedDataset = readonly [string, Hdf5Dataset];

export interface Hdf5File {
  readonly attributes: Attributes;
  /** Undefined if there is no such dataset. */
  values(name: string): Values | undefined;
  contents(): Hdf5Group;
  close(): void;
}

export interface Hdf5 {
  /** Numbers in attributes are stored as doubles. The datasets of `more` are made, and held in memory, one at a time. */
  write(path: string, root: Hdf5Group, more?: Iterator<NamedDataset>): void;
  /** Throws if the file is not HDF5. */
  open(path: string): Hdf5File;
}

function annotate(target: Group | Dataset, attributes: Attributes = {}): void {
  for (const [name, value] of Object.entries(attributes)) {
    target.create_attribute(name, value as string[], null, typeof value === "number" ? "<d" : null);
  }
}

function fill(group: Group, { members, attributes }: Hdf5Group): void {
  annotate(group, attributes);
  for (const [name, member] of Object.entries(members)) {
    if ("members" in member) fill(group.create_group(name), member);
    else {
      const shape = [...(member.shape ?? [member.values.length])];
      annotate(group.create_dataset({ name, data: member.values, shape }), member.attributes);
    }
  }
}

const attributesOf = ({ attrs }: Group | Dataset): Attributes =>
  Object.fromEntries(Object.entries(attrs).map(([name, { value }]) => [name, value as Attribute]));

function contents(node: Group | Dataset): Hdf5Group | Hdf5Dataset {
  const annotated = { attributes: attributesOf(node) };
  if (!("keys" in node)) return { ...annotated, values: node.value as Values, shape: node.shape ?? [] };
  const members = node.keys().map((name) => [name, contents(node.get(name) as Group | Dataset)]);
  return { ...annotated, members: Object.fromEntries(members) };
}

/** The library reports a failed write in prose, which holds the system's description of it. */
function asSystemError(error: unknown): unknown {
  const cause = /error message = '([^']*)'/.exec((error as Error).message)?.[1];
  if (!cause) return error;
  return Object.assign(new Error(cause), { code: /space|quota/i.test(cause) ? "ENOSPC" : "EIO" });
}

function write(file: File, root: Hdf5Group, more?: Iterator<NamedDataset>): void {
  try {
    fill(file, root);
    for (let next = more?.next(); next && !next.done; next = more?.next()) {
      const [name, dataset] = next.value;
      const [group] = name.split("/");
      if (!file.keys().includes(group)) file.create_group(group);
      fill(file, { members: { [name]: dataset } });
    }
  } finally {
    file.close();
  }
}

export async function loadHdf5(): Promise<Hdf5> {
  const h5 = await import("h5wasm/node");
  const library = await h5.ready.catch((error) => {
    // h5wasm's own error does not say that its memory could not be made.
    throw addressLimit() < Infinity ? noAddressesFor("HDF5") : error;
  });
  library.activate_throwing_error_handler();
  return {
    write(path, root, more) {
      try {
        write(new h5.File(resolve(path), "w"), root, more);
      } catch (error) {
        throw asSystemError(error);
      }
    },
    open(path) {
      let file: File;
      try {
        file = new h5.File(resolve(path), "r");
      } catch (cause) {
        throw new Error("it is damaged, or not an HDF5 file", { cause });
      }
      let open = true;
      return {
        attributes: attributesOf(file),
        values: (name) =>
          file.keys().includes(name.split("/")[0]) ? ((file.get(name) as Dataset).value as Values) : undefined,
        contents: () => contents(file) as Hdf5Group,
        close() {
          if (open) file.close();
          open = false;
        },
      };
    },
  };
}

/** The whole contents of a file. */
export function readHdf5(hdf5: Hdf5, path: string): Hdf5Group {
  const file = hdf5.open(path);
  try {
    return file.contents();
  } finally {
    file.close();
  }
}

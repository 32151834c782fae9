// fields/: all of a run's fields, in one HDF5 file for each time. docs/guides/boundaries.md describes the format.

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Element } from "../../domains/domain.ts";
import { InputError } from "../../src/errors.ts";
import { readSeries } from "./csv.ts";
import { type Hdf5Dataset, type Hdf5Group, loadHdf5, readHdf5 } from "./hdf5.ts";

const FORMAT = "lobatto-fields";
const VERSION = 2;

export const FIELD_TIMES = { file: "fields/times.csv", columns: ["time", "number"] } as const;
export const fieldFile = (number: number): string => `fields/${String(number).padStart(6, "0")}.h5`;

export interface StoredFields {
  readonly time: number;
  /** The run's input as YAML, from which its domain can be built again. */
  readonly input: string;
  /** The elements and their points, as JSON of `Mesh.save`. Version 1 has none: they are those of the input. */
  readonly mesh?: string;
  /** From `normText`. */
  readonly norm: string;
  readonly components: readonly string[];
  /** The indices of each field, as JSON. Older files, none of which has a symmetry, lack them. */
  readonly indices?: string;
  /** By the element's number: its values, component after component. */
  readonly elements: ReadonlyMap<number, Float64Array>;
}

/** Radii that agree to this fraction are one radius. */
export const SAME_RADIUS = 1e-9;

export function radiiOf(element: Element): Float64Array {
  const [x, y, z] = element.geometry().positions;
  return x.map((_, p) => Math.hypot(x[p], y[p], z[p]));
}

/** An element that only touches the sphere does not. */
export const reachesWithin = (element: Element, radius: number): boolean =>
  radiiOf(element).some((r) => r < radius * (1 - SAME_RADIUS));

export function fieldsFile({ elements, ...about }: Required<StoredFields>): Hdf5Group {
  const { components } = about;
  const datasets = [...elements].map(([number, values]) => {
    return [number, { values, shape: [components.length, values.length / components.length] }];
  });
  return {
    attributes: { format: FORMAT, version: VERSION, ...about },
    members: Object.fromEntries(datasets),
  };
}

export async function readFields(path: string): Promise<StoredFields> {
  try {
    if (!existsSync(path)) throw new Error("there is no such file");
    const { attributes = {}, members } = readHdf5(await loadHdf5(), path);
    const { format, version, ...about } = attributes;
    if (format !== FORMAT) throw new Error("it does not hold a run's fields");
    if (Number(version) > VERSION)
      throw new Error(`its format has the version ${version}, which needs a newer Lobatto`);
    const elements = Object.entries(members).map(([name, member]) => [Number(name), (member as Hdf5Dataset).values]);
    return { ...about, elements: new Map(elements as [number, Float64Array][]) } as unknown as StoredFields;
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${(error as Error).message}`);
  }
}

/** The files of a run folder, in the order in which they were written. */
export function storedTimes(directory: string): { time: number; path: string }[] {
  if (!existsSync(join(directory, "input.yaml"))) throw new InputError(`${directory} is not a run folder`);
  const list = join(directory, FIELD_TIMES.file);
  const { time, number } = existsSync(list) ? readSeries(list) : { time: undefined, number: undefined };
  if (!time?.length || !number) {
    throw new InputError(`the run in ${directory} stored no fields. Run it again with --set "output.fields={}"`);
  }
  return time.map((at, n) => ({ time: at, path: join(directory, fieldFile(number[n])) }));
}

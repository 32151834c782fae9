// `lobatto sample`: quantities of a run or of solved data at chosen points, as a table or an HDF5 file.

import { existsSync, mkdirSync } from "node:fs";
import { dirname, extname } from "node:path";
import { pointAt, triple } from "../../domains/vectors.ts";
import type { Sampled } from "../../solvers/sampling/values.ts";
import { ValueSampler } from "../../solvers/sampling/values.ts";
import { InputError } from "../../src/errors.ts";
import { split } from "../../src/parallel/row-calls.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import { checkWritable, GrowingFile, writeWhole } from "../folder/disk.ts";
import { headerLine } from "../formats/csv.ts";
import type { Hdf5Group } from "../formats/hdf5.ts";
import { loadHdf5 } from "../formats/hdf5.ts";
import { counted } from "../formats/text.ts";
import { checkMemory } from "../machine/memory.ts";
import type { EngineOptions } from "../machine/options.ts";
import { withGroupsExpanded } from "../outputs/quantities.ts";
import { VERSION } from "../package.ts";
import { warningLine } from "../run/warnings.ts";
import type { SamplePoints } from "./points.ts";
import { gridPoints, listedPoints } from "./points.ts";
import { load } from "./simulate.ts";
import type { Viewed } from "./view.ts";
import { viewedBy } from "./view.ts";

export interface SampleRequest extends EngineOptions {
  readonly points?: string;
  readonly grid?: string;
  /** Names or formulas, with commas between them. */
  readonly quantities?: string;
  /** A file that ends in .csv, .h5 or .hdf5. */
  readonly out: string;
  readonly overwrite?: boolean;
}

const CAUCHY_DATA = ["g_ij", "K_ij", "lapse", "shift"];
/** So many points are sampled at once, which bounds the memory for their intermediate values. */
const CHUNK = 2 ** 17;

/** A comma within brackets belongs to a formula. */
function listedQuantities(text: string): string[] {
  const names = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === "(") - Number(character === ")");
    if (character === "," && !depth) names.push("");
    else names[names.length - 1] += character;
  }
  return names.map((name) => name.trim()).filter(Boolean);
}

function writeTable(
  path: string,
  { positions }: SamplePoints,
  names: readonly string[],
  values: readonly Float64Array[],
): void {
  const columns = [...positions, ...values];
  const file = new GrowingFile(path);
  try {
    file.append(headerLine(["x", "y", "z", ...names]));
    for (const [first, end] of split([0, positions[0].length], 4096)) {
      file.append(
        Array.from({ length: end - first }, (_, n) => `${columns.map((column) => column[first + n]).join(",")}\n`).join(
          "",
        ),
      );
    }
  } finally {
    file.close();
  }
}

/** A formula may hold a slash, which HDF5 would take for a group. */
function hdf5Contents(
  { positions, axes }: SamplePoints,
  names: readonly string[],
  values: readonly Float64Array[],
  time: number,
): Hdf5Group {
  const shape = axes?.map(({ length }) => length);
  const coordinates = (axes ?? positions).map((column, axis) => ["xyz"[axis], { values: column }]);
  const quantities = names.map((name, n) => [
    /^\w+$/.test(name) && !/^[xyz]$/.test(name) ? name : `formula${n}`,
    { values: values[n], shape, attributes: { quantity: name } },
  ]);
  return { attributes: { time, lobatto: VERSION }, members: Object.fromEntries([...coordinates, ...quantities]) };
}

async function sampleAll(viewed: Viewed, names: readonly string[], positions: Positions): Promise<Sampled> {
  const sampler = new ValueSampler(viewed.quantities.expressions(names, "--quantities"));
  const source = viewed.source();
  const values = names.map(() => new Float64Array(positions[0].length));
  const outside: (readonly number[])[] = [];
  for (const [first, end] of split([0, positions[0].length], CHUNK)) {
    const part = await sampler.at(
      source,
      triple((i) => positions[i].subarray(first, end)),
    );
    for (const [n, column] of part.values.entries()) values[n].set(column, first);
    outside.push(part.outside.map((point) => first + point));
  }
  return { values, outside: outside.flat() };
}

function remarksOn({ values, outside }: Sampled, positions: Positions): string[] {
  const place = (point: number): string => `(${pointAt(positions, point).join(", ")})`;
  const isOutside = new Set(outside);
  const singular: number[] = [];
  for (let p = 0; p < positions[0].length; p++) {
    if (values.some((column) => !Number.isFinite(column[p])) && !isOutside.has(p)) singular.push(p);
  }
  return [
    ...(outside.length
      ? [`Outside the domain, with NaN for values: ${counted(outside.length, "point")}, such as ${place(outside[0])}`]
      : []),
    ...(singular.length
      ? [`With a quantity that is not finite: ${counted(singular.length, "point")}, such as ${place(singular[0])}`]
      : []),
  ].map(warningLine);
}

/** Returns what to tell the user. Nothing is written if the request is refused. */
export async function sampleFolder(directory: string, request: SampleRequest): Promise<string> {
  const { out, points: file, grid } = request;
  if ((file === undefined) === (grid === undefined)) throw new InputError("give either --points or --grid");
  const format = extname(out).toLowerCase();
  if (![".csv", ".h5", ".hdf5"].includes(format)) throw new InputError("--out must end in .csv, .h5 or .hdf5");
  if (existsSync(out) && !request.overwrite)
    throw new InputError(`${out} exists. Choose another --out, or add --overwrite`);
  checkWritable(dirname(out));
  const points = file === undefined ? gridPoints(grid as string) : listedPoints(file);

  const { backend, threads, onNotice } = request;
  const simulation = await load(directory, { backend, threads, onNotice });
  try {
    const viewed = viewedBy(simulation);
    const usual = viewed.quantities.names.includes("K_xx") ? CAUCHY_DATA : componentNames(simulation.fields);
    const names = withGroupsExpanded(request.quantities === undefined ? usual : listedQuantities(request.quantities));
    if (!names.length) throw new InputError("--quantities lists nothing");
    const count = points.positions[0].length;
    checkMemory(2 * 8 * count * (names.length + 3), "native");
    const sampled = await sampleAll(viewed, names, points.positions);
    if (sampled.outside.length === count) throw new InputError("none of the points is within the domain");
    const hdf5 = format === ".csv" ? undefined : await loadHdf5();
    mkdirSync(dirname(out), { recursive: true });
    writeWhole(out, (path) =>
      hdf5
        ? hdf5.write(path, hdf5Contents(points, names, sampled.values, viewed.time))
        : writeTable(path, points, names, sampled.values),
    );
    const done = `Wrote ${names.length} ${names.length === 1 ? "quantity" : "quantities"} at ${counted(count, "point")}, at t = ${viewed.time}, to ${out}`;
    return [...remarksOn(sampled, points.positions), done].join("\n");
  } finally {
    await simulation.close();
  }
}

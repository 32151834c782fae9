// The points at which `lobatto sample` is asked for values: listed in a file, or on a Cartesian grid.

import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import type { Point } from "../../domains/domain.ts";
import { tensorGrid } from "../../domains/element.ts";
import { positionsOf, triple } from "../../domains/vectors.ts";
import { InputError } from "../../src/errors.ts";
import { vector } from "../../src/spectral/dense.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import { counted } from "../formats/text.ts";
import { decode } from "../input/document.ts";
import { readNumber, shown } from "../input/spelling.ts";

const MOST_POINTS = 2 ** 27;

export interface SamplePoints {
  readonly positions: Positions;
  /** For a grid, its coordinates along x, y and z. Then z varies fastest among the points. */
  readonly axes?: readonly Float64Array[];
}

/** Tables may be aligned with blanks, which the parser then takes for its delimiter. */
function recordsOf(text: string): { record: string[]; info: { lines: number } }[] {
  const body = text.replace(/^sep=.\r?\n/i, "\n").replace(/^ *# *(?=x\b[\s,;]+y\b)/im, "");
  const first = body.replace(/"[^"]*"/g, "").match(/^[^#\r\n]*[^#\s].*$/m)?.[0] ?? "";
  const delimiter = [";", "\t", ","].find((each) => first.includes(each));
  const table = delimiter ? body : body.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "");
  const options = {
    delimiter: delimiter ?? " ",
    comment: "#",
    comment_no_infix: true,
    trim: Boolean(delimiter),
    info: true,
  };
  return parse(table, {
    ...options,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    skip_records_with_empty_values: true,
  }) as never;
}

/** A table with the columns x, y and z, in any order and among any others; or, with no heading, of just those three. */
export function listedPoints(path: string): SamplePoints {
  let records: ReturnType<typeof recordsOf>;
  try {
    records = recordsOf(decode(readFileSync(path)));
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${(error as Error).message}`);
  }
  const heading = records[0]?.record ?? [];
  const hasHeading = heading.every((cell) => readNumber(cell) === undefined);
  // A unit may follow the name, as in "x (M)".
  const places = [..."xyz"].map((name, axis) =>
    hasHeading ? heading.findIndex((cell) => cell.toLowerCase().replace(/\s*[([].*/, "") === name) : axis,
  );
  if (records.length && places.includes(-1)) {
    throw new InputError(`${path}: the heading must name the columns x, y and z, but is ${shown(heading.join(", "))}`);
  }
  const points = records.slice(Number(hasHeading)).map(({ record, info }) => {
    const point = places.map((place) => readNumber(record[place] ?? ""));
    if (record.length === (hasHeading ? heading.length : 3) && point.every(Number.isFinite))
      return point as unknown as Point;
    const rule = "Each line needs one cell for each column, and numbers with a decimal point under x, y and z";
    throw new InputError(`${path}, line ${info.lines}: cannot read a point from ${shown(record.join(" | "))}. ${rule}`);
  });
  if (!points.length) throw new InputError(`${path} lists no points`);
  return { positions: positionsOf(points) };
}

function axisOf(range: string): { from: number; to: number; count: number } {
  const numbers = range.split(":").map((part) => readNumber(part.trim()) ?? Number.NaN);
  const [from, to = from, count = 1] = numbers;
  const wellFormed = numbers.length !== 2 && numbers.length <= 3 && numbers.every(Number.isFinite);
  if (wellFormed && Number.isInteger(count) && (count > 1 ? to > from : count === 1 && to === from))
    return { from, to, count };
  throw new InputError(`--grid needs FIRST:LAST:COUNT, rising, or one coordinate for each axis, not ${shown(range)}`);
}

/** `text` is FIRST:LAST:COUNT for all the axes, or one such range or one coordinate for each, with commas between. */
export function gridPoints(text: string): SamplePoints {
  const ranges = text.split(",").map(axisOf);
  if (ranges.length !== 1 && ranges.length !== 3)
    throw new InputError(`--grid needs one range or three, not ${ranges.length}`);
  const all = triple((axis) => ranges[axis] ?? ranges[0]);
  const total = all.reduce((product, { count }) => product * count, 1);
  if (total > MOST_POINTS) throw new InputError(`--grid asks for ${counted(total, "point")}; the limit is 512³`);
  const axes = all.map(({ from, to, count }) =>
    vector(count, (n) => (n ? ((count - 1 - n) * from + n * to) / (count - 1) : from)),
  );
  return { positions: tensorGrid(axes), axes };
}

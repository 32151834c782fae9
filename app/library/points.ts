// The points at which `lobatto sample` is asked for values: listed in a file, or on a Cartesian grid.
import { readFileSync } from "node:fs";
import { tensorGrid } from "../../domains/element.ts";
import { triple } from "../../domains/vectors.ts";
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

const cellsOf = (line: string): string[] =>
  line
    .split(/[;\t]/.test(line) ? /[;\t]/ : line.includes(",") ? "," : /\s+/)
    .map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));

/** A table with the columns x, y and z, in any order and among any others; or, with no heading, of just those three. */
export function listedPoints(path: string): SamplePoints {
  let text: string;
  try {
    text = decode(readFileSync(path));
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${(error as Error).message}`);
  }
  const columns: number[][] = [[], [], []];
  let places: number[] | undefined;
  let width = 3;
  for (const [n, whole] of text.split(/\r\n|\r|\n/).entries()) {
    const line = whole.trimEnd();
    const cells = cellsOf(line.replace(/^ *#? */, ""));
    const named = ["x", "y", "z"].map((name) => cells.findIndex((cell) => cell.toLowerCase() === name));
    if (!places && !named.includes(-1)) {
      places = named;
      width = cells.length;
      continue;
    }
    if (/^\s*#/.test(line) || !cells.some(Boolean)) continue;
    places ??= [0, 1, 2];
    const point = places.map((place) => readNumber(cells[place] ?? ""));
    if (cells.length !== width || !point.every(Number.isFinite)) {
      const rule = "Each line needs a number under each of the columns x, y and z, with a decimal point";
      throw new InputError(`${path}, line ${n + 1}: cannot read a point from ${shown(line)}. ${rule}`);
    }
    for (const [axis, value] of point.entries()) columns[axis].push(value as number);
  }
  if (!columns[0].length) throw new InputError(`${path} lists no points`);
  return { positions: triple((axis) => Float64Array.from(columns[axis])) };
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

// A comparison for the terminal, and as a file.

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/errors.ts";
import { counted } from "../formats/text.ts";
import type { Comparison } from "./compare.ts";

export function comparisonText({ time, maximum, rms, points, grid }: Comparison): string {
  const line = (...cells: string[]): string => cells.map((cell) => cell.padStart(12)).join("");
  const label = (n: number): string => String(Number(time[n].toPrecision(10)));
  const peak = maximum.reduce((best, value, n) => (value > maximum[best] ? n : best), 0);
  return [
    line("time", "maximum", "rms"),
    ...time.map((_, n) => line(label(n), maximum[n].toExponential(3), rms[n].toExponential(3))),
    `The largest difference is ${maximum[peak].toExponential(3)}, at t = ${label(peak)}, on ${counted(points, "point")} of ${grid}`,
  ].join("\n");
}

/** Adds one file to a folder, which may well be a run's: nothing else there is touched. */
export function writeComparison(
  { time, maximum, rms }: Comparison,
  directory: string,
  name: string,
  overwrite = false,
): void {
  const path = join(directory, name);
  if (existsSync(path) && !overwrite) throw new InputError(`${path} exists. Choose another --out, or add --overwrite`);
  try {
    mkdirSync(directory, { recursive: true });
    writeFileSync(path, `time,maximum,rms\n${time.map((t, n) => `${t},${maximum[n]},${rms[n]}\n`).join("")}`);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${(error as Error).message}`);
  }
}

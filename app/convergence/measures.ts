// What a study reads from its runs.

import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import type { Domain, Point } from "../../domains/domain.ts";
import { scatteredPoints } from "../../domains/scattered-points.ts";
import type { Summary, SummaryEntries } from "../folder/summary.ts";
import { readSeries } from "../formats/csv.ts";
import type { AxisRecord } from "../outputs/resolution/record.ts";

/** Runs are compared at this many points besides the input's own probes. */
const SAMPLES = 32;
/** Entries of summary.json, and series, that describe the run and not its result. */
const BOOKKEEPING =
  /^(time|steps?|points|threads|ranks|seconds|norms|solve|projections|resolution|fields|horizonsNotFound)\b/;

export const samplePoints = (domain: Domain): Point[] => scatteredPoints(domain, SAMPLES);

export interface Measured {
  readonly norms: Readonly<Record<string, number[]>>;
  /** Each field at each of the sample points, over time. */
  readonly samples: readonly number[][];
  readonly summary: Summary;
  /** The entries of the summary that are not about the run itself. */
  readonly results: SummaryEntries;
  /** The last value of each column of each series, by `file:column`. */
  readonly lastRows: ReadonlyMap<string, number>;
  /** The largest truncation error along each axis. */
  readonly axes: readonly AxisRecord[];
}

/** The probes from number `ownProbes` on are the study's sample points. */
export function measure({ directory, summary }: { directory: string; summary: Summary }, ownProbes: number): Measured {
  const results = Object.fromEntries(Object.entries(summary).filter(([key]) => !BOOKKEEPING.test(key)));
  const lastRows = new Map<string, number>();
  const samples: number[][] = [];
  const files = readdirSync(directory, { recursive: true, encoding: "utf8" }).sort();
  for (const file of files.filter((name) => name.endsWith(".csv") && !BOOKKEEPING.test(name))) {
    const { time, ...columns } = readSeries(join(directory, file));
    for (const [name, values] of time ? Object.entries(columns) : []) {
      if (file === "probes.csv" && Number.parseInt(name.slice(1), 10) >= ownProbes) samples.push(values);
      else lastRows.set(`${file.slice(0, -4).replaceAll(sep, "/")}:${name}`, values[values.length - 1]);
    }
  }
  const { axes } = JSON.parse(readFileSync(join(directory, "resolution.json"), "utf8"));
  return { norms: readSeries(join(directory, "norms.csv")), samples, summary, results, lastRows, axes };
}

export const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** At each time, the root mean square over the sample points of the length of the fields, less those of `other`. */
export function distance({ samples }: Measured, other?: Measured): number[] {
  return samples[0].map((_, row) => {
    const squares = samples.map((values, n) => (values[row] - (other?.samples[n][row] ?? 0)) ** 2);
    return Math.sqrt(squares.reduce((a, b) => a + b) / SAMPLES);
  });
}

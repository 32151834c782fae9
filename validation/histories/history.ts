// The norms of runs that may break down, and what is read from them.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fitted } from "../../app/convergence/analysis.ts";
import { type Changes, settings } from "../../app/convergence/ladder.ts";
import type { Curve, Plot } from "../../app/report/plot.ts";
import { RunError, readSeries } from "../../index.ts";
import { evolve, runFolder } from "../support.ts";

export interface History {
  readonly label: string;
  readonly norms: Record<string, number[]>;
  readonly end: number;
  readonly failed: boolean;
}

export async function followed(label: string, example: string, changes: Changes): Promise<History> {
  await evolve(example, example, settings({ ...changes, "time.ifRuined": "warn" })).catch((error) => {
    if (!(error instanceof RunError)) throw error;
  });
  const { time, status } = JSON.parse(readFileSync(join(runFolder(example), "summary.json"), "utf8"));
  return { label, norms: readSeries(join(runFolder(example), "norms.csv")), end: time, failed: status === "failed" };
}

export const ended = ({ end, failed }: History): string => (failed ? `breaks down at ${end.toPrecision(3)}` : `${end}`);

export const at = ({ norms }: History, name: string, time: number): number =>
  norms[name][norms.time.findIndex((t) => Math.abs(t - time) < 1e-9)] ?? Number.NaN;

export const largest = ({ norms }: History, name: string): number => Math.max(...norms[name]);

/** The exponential rate, fitted between two fractions of the run. */
export function growthRate({ norms }: History, name: string, from: number, to: number): number {
  const [first, last] = [from, to].map((fraction) => Math.round(fraction * (norms.time.length - 1)));
  return -fitted({ law: "exponential", sizes: norms.time, errors: norms[name], roundOff: 0 }, first, last).rate;
}

/** Values above 100 say only that a run is lost, and would squash the rest of a plot. */
export const curve = ({ label, norms }: History, name: string): Curve => ({
  label,
  x: norms.time.slice(1),
  y: norms[name].slice(1).map((value) => (value < 100 ? value : Number.NaN)),
});

export const overTime = (title: string, name: string, runs: readonly History[]): Plot => ({
  title,
  x: { label: "t" },
  y: { label: name, log: true },
  curves: runs.map((run) => curve(run, name)),
});

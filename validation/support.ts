// What the validation runs share.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { RunInput, Summary } from "../index.ts";
import { readSeries, run } from "../index.ts";
import { type Cell, tableText } from "./pages.ts";

export { figure, page } from "./pages.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Unless the environment sets it, runs choose their own number of threads. */
export const THREADS = Number(process.env.THREADS) || undefined;

/** Runs the parts named on the command line, or all of them. */
export async function parts(all: Record<string, () => Promise<void>>): Promise<void> {
  const asked = process.argv.slice(3);
  const unknown = asked.find((name) => !Object.hasOwn(all, name));
  if (unknown) throw new Error(`there is no part ${unknown}; there are ${Object.keys(all).join(", ")}`);
  for (const name of asked.length ? asked : Object.keys(all)) {
    console.log(`\n## ${name}\n`);
    await all[name]();
  }
}

/** Like `map`, but one at a time. */
export async function inTurn<T, R>(values: readonly T[], work: (value: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const value of values) results.push(await work(value));
  return results;
}

export const fallsBy = (factor: number, values: readonly number[]): boolean =>
  values.slice(1).every((value, k) => value * factor < values[k]);

export interface Finished {
  readonly directory: string;
  readonly summary: Summary;
  series(file?: string): Record<string, number[]>;
}

export const runFolder = (name: string): string => join(ROOT, "runs", "validation", name);

/** Runs an input into runs/validation/NAME. */
export async function evolve(name: string, input: RunInput | string, set: string[] = []): Promise<Finished> {
  const { directory, summary } = await run(input, { out: runFolder(name), overwrite: true, threads: THREADS, set });
  return { directory, summary, series: (file = "norms.csv") => readSeries(join(directory, file)) };
}

/** Prints a Markdown table that no page shows. */
export function table(head: readonly string[], rows: readonly (readonly Cell[])[]): void {
  console.log(`${tableText(head, rows)}\n`);
}

/** Prints whether a claim in the docs holds. If it does not, the command fails. */
export function claim(text: string, holds: boolean): void {
  console.log(`${holds ? "holds" : "FAILS"}: ${text}`);
  if (!holds) process.exitCode = 1;
}

// How often the truth lies within a stated error bar: the figures of docs/validation/error-bars.md. Each case's result is saved,
// so a validation that is stopped goes on where it was, unless the code has changed since.

import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CASES, type Case, type Trial } from "./error-bars/cases.ts";
import { page } from "./pages.ts";
import { claim, inTurn, runFolder } from "./support.ts";

/** The digest of the sources, which the build keeps. */
const sources = readFileSync(new URL("../dist/.sources", import.meta.url), "utf8");

async function trialOf({ name, carryOut }: Case): Promise<Trial> {
  const folder = join("error-bars", name.toLowerCase().replace(/[^a-z\d.-]+/g, "_"));
  const path = `${runFolder(folder)}.json`;
  const saved = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
  if (saved?.sources === sources) return saved.trial;
  const trial = await carryOut(folder);
  writeFileSync(`${path}.partial`, JSON.stringify({ sources, trial }));
  renameSync(`${path}.partial`, path);
  console.error(`${name}: off by ${(trial.error / trial.bar).toPrecision(2)} bars`);
  return trial;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

const tally = (trials: readonly Trial[]) => ({
  covered: trials.filter(({ error, bar }) => error <= bar).length,
  worst: Math.max(...trials.map(({ error, bar }) => error / bar)),
  slack: median(trials.map(({ error, bar }) => bar / error)),
});

const trials = await inTurn(CASES, trialOf);
page("error-bars").table(
  "cases",
  ["Case", "Error", "Bar", "Error / bar"],
  trials.map(({ error, bar }, n) => [CASES[n].name, error, bar, error / bar]),
);
page("error-bars").table(
  "tally",
  ["Quantity", "Cases", "Within the bar", "Largest error / bar", "Median bar / error"],
  ["frequency", "mass", "energy", "all"].map((kind) => {
    const some = trials.filter((_, n) => kind === "all" || CASES[n].kind === kind);
    const { covered, worst, slack } = tally(some);
    return [kind, some.length, covered, worst, slack];
  }),
);
const { covered, worst, slack } = tally(trials);
claim(
  "the truth lies within the bar in 90% of at least 30 cases",
  trials.length >= 30 && covered >= 0.9 * trials.length,
);
claim("no result is off by three bars", worst < 3);
claim("the median bar is at most 30 times the error", slack <= 30);

// report.html, from the files in a folder alone.

import { join } from "node:path";
import { InputError } from "../../src/errors.ts";
import { Files, type Section } from "./content.ts";
import { convergenceSection } from "./convergence.ts";
import { reportHtml } from "./html.ts";
import { inputOf, overviewOf } from "./overview.ts";
import { resolutionSection } from "./resolution.ts";
import { balanceSection, controlSection, horizonsSection, normsSection, probesSection } from "./series.ts";
import { sliceSection } from "./slices.ts";
import { solveSection } from "./solve.ts";
import { ringdownSection, wavesSection } from "./waves.ts";

const listed = (title: string, listing: string | undefined, folded = false): Section | undefined =>
  listing === undefined ? undefined : { title, listing, folded };

/** By what each is made from, in the order of the page. */
const SECTIONS: Readonly<Record<string, (files: Files) => Section | undefined>> = {
  "convergence.json": convergenceSection,
  "norms.csv": normsSection,
  "balance.csv": balanceSection,
  "The ringdown": ringdownSection,
  "modes/": wavesSection,
  "horizons.csv": horizonsSection,
  "control.csv": controlSection,
  "probes.csv": probesSection,
  "slice.json": sliceSection,
  "resolution.json": resolutionSection,
  "solve/": solveSection,
  "input.yaml": (files) => listed("Input", inputOf(files)),
  "summary.json": (files) => listed("Summary", files.text("summary.json"), true),
};

function longSeriesSection({ strides }: Files): Section[] {
  if (!strides.size) return [];
  const shares = [...strides].map(([name, stride]) => `one row in ${stride} of ${name}`);
  return [{ title: "Long series", text: `The charts are drawn from ${shares.join(", ")}. The files hold every row.` }];
}

/** The entries without which no report can be made, and their types. */
const NEEDED: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "convergence.json": { levels: "object" },
  "summary.json": { status: "string", time: "number", points: "number", seconds: "number", threads: "number" },
};

function checkMainFile(files: Files, name: string): void {
  const damaged = (why: string): InputError => {
    const remedy = name === "summary.json" ? `. \`lobatto resume ${files.directory}\` writes it again` : "";
    return new InputError(`${join(files.directory, name)} is damaged: ${why}${remedy}`);
  };
  let contents: Record<string, unknown>;
  try {
    contents = Object(files.json(name));
  } catch (error) {
    throw damaged(error instanceof SyntaxError ? "it is not valid JSON" : (error as Error).message);
  }
  const missing = Object.entries(NEEDED[name]).find(([key, type]) => typeof contents[key] !== type);
  if (missing) throw damaged(`it has no ${missing[0]}`);
}

/** A damaged file costs its own section only. */
export function reportOf(directory: string): string {
  const files = new Files(directory);
  const main = ["convergence.json", "summary.json"].find((name) => files.has(name));
  if (!main) throw new InputError(`${directory} holds no run, solve or convergence study: it has no summary.json`);
  checkMainFile(files, main);
  const sections = Object.entries(SECTIONS).flatMap(([source, make]) => {
    try {
      return make(files) ?? [];
    } catch (error) {
      return { title: source, text: `This cannot be shown, because a file is damaged: ${(error as Error).message}` };
    }
  });
  let overview: ReturnType<typeof overviewOf>;
  try {
    overview = overviewOf(files);
  } catch (error) {
    const why = error instanceof TypeError ? "an entry is missing, or is of the wrong kind" : (error as Error).message;
    throw new InputError(`${join(directory, main)} or the input beside it is damaged: ${why}`);
  }
  return reportHtml(overview, [...sections, ...longSeriesSection(files)]);
}

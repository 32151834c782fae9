// The tables and plots of the standard testbeds, with the formulations side by side.

import { brief, plotted, type Section } from "./content.ts";
import { reportHtml } from "./html.ts";

/** One formulation on one test. The series end early if the run did. */
export interface Outcome {
  readonly test: string;
  readonly title: string;
  readonly system: string;
  readonly elapsed: readonly number[];
  readonly error: readonly number[];
  readonly constraints: readonly number[];
  readonly failure?: string;
}

const MEASURES = {
  error: "The largest error of the metric, relative to the size of the wave or of the noise",
  constraints: "The norm of each formulation's own constraints at the end",
};

type Measure = keyof typeof MEASURES;

const distinct = (names: readonly string[]): string[] => [...new Set(names)];

const figureOf = (outcome: Outcome, measure: Measure): number =>
  measure === "error" ? Math.max(...outcome.error) : (outcome.constraints.at(-1) ?? Number.NaN);

function tableOf(outcomes: readonly Outcome[], measure: Measure): { head: string[]; rows: string[][] } {
  const titles = distinct(outcomes.map(({ title }) => title));
  const cell = (outcome?: Outcome): string => {
    if (!outcome) return "not run";
    return outcome.failure
      ? `ends at ${(outcome.elapsed.at(-1) ?? 0).toPrecision(3)}`
      : brief(figureOf(outcome, measure));
  };
  const rows = distinct(outcomes.map(({ system }) => system)).map((system) => [
    system,
    ...titles.map((title) => cell(outcomes.find((each) => each.system === system && each.title === title))),
  ]);
  return { head: ["Formulation", ...titles], rows };
}

/** By the names of their files. */
export function testbedFiles(outcomes: readonly Outcome[], subtitle: string): Record<string, string> {
  const measures = Object.keys(MEASURES) as Measure[];
  const tables = measures.map((measure) => ({ text: `${MEASURES[measure]}.`, ...tableOf(outcomes, measure) }));
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const markdown = tables.map(({ text, head, rows }) =>
    [text, "", line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n"),
  );
  const summaries = tables.map(
    ({ text, head, rows }, n): Section => ({
      title: n ? "Constraints" : "Errors",
      text,
      table: { head, rows: rows.map((cells) => ({ cells })) },
    }),
  );
  const histories = distinct(outcomes.map(({ title }) => title)).map((title): Section => {
    const own = outcomes.filter((outcome) => outcome.title === title);
    const charts = measures.flatMap((measure) =>
      plotted({
        title: `${title}: ${measure}`,
        x: { label: "time since the start" },
        y: { label: measure, log: true },
        curves: own.map((outcome) => ({ label: outcome.system, x: outcome.elapsed, y: outcome[measure] })),
      }),
    );
    return { title, charts };
  });
  const warnings = outcomes.flatMap(({ title, system, failure }) =>
    failure ? [`${title} with ${system}: ${failure}`] : [],
  );
  const overview = { title: "Testbeds", subtitle, status: "finished", succeeded: true, warnings, facts: [] };
  const rows = outcomes.map((outcome) => [
    outcome.test,
    outcome.system,
    !outcome.failure,
    outcome.elapsed.at(-1) ?? 0,
    ...measures.map((measure) => figureOf(outcome, measure)),
  ]);
  return {
    "testbeds.md": `${[subtitle, ...markdown].join("\n\n")}\n`,
    "testbeds.csv": `${[["test", "system", "finished", "elapsed", ...measures], ...rows].map((row) => row.join()).join("\n")}\n`,
    "report.html": reportHtml(overview, [...summaries, ...histories]),
  };
}

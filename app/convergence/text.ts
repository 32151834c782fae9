// A study in words, and as CSV.
import { fitted } from "./analysis.ts";
import { settings } from "./ladder.ts";
import { type ErrorParts, isResult, type Quantity } from "./quantities.ts";
import type { Measure, Study } from "./study.ts";

const MOST_QUANTITIES_SHOWN = 12;

const brief = (value: number | undefined): string => value?.toExponential(2) ?? "";

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  return rows.map((row) =>
    row
      .map((cell, k) => cell.padEnd(widths[k]))
      .join("  ")
      .trimEnd(),
  );
}

function levelTable({ levels, measures, law, sizes, unfinished }: Study): string[] {
  const rate = ({ values }: Measure, n: number): string => {
    return n && values[n] && values[n - 1]
      ? fitted({ law, sizes, errors: values, roundOff: 0 }, n - 1, n).rate.toFixed(2)
      : "";
  };
  return aligned([
    [
      ...Object.keys(levels[0].changes),
      "steps",
      ...measures.flatMap(({ name }) => [name, law === "power" ? "order" : "rate"]),
    ],
    ...levels.map(({ changes, steps }, n) => [
      ...Object.values(changes).map((value) => JSON.stringify(value)),
      `${steps ?? (unfinished ? "unfinished" : "failed")}`,
      ...measures.flatMap((measure) => [brief(measure.values[n]), rate(measure, n)]),
    ]),
  ]);
}

/** What the cross-check refines: how to speak of each part, and how to make its error smaller. */
function heldFixed({ levels, crossCheck, varies }: Study): { parts: string; remedy: string } {
  const finest = levels[levels.length - 1].changes;
  const keys = Object.keys(crossCheck?.changes ?? {}).filter((key) => !Object.hasOwn(finest, key));
  const grid = varies === "time" ? [] : keys.filter((key) => key.startsWith("domain."));
  const all = [
    varies === "time"
      ? ["the grid", "Use a finer grid"]
      : ["the time step", "Use a smaller step, or a stepper of higher order"],
    ...grid.map((key) => [key, `refine ${key}`]),
    // Studies of the first release solved again for their cross-check.
    ...(keys.includes("solve.tolerance") ? [["the initial data", "lower solve.tolerance"]] : []),
  ];
  return { parts: all.map(([part]) => part).join(" or "), remedy: all.map(([, cure]) => cure).join("; or else ") };
}

function finding(study: Study, { name, verdict, fit, best, values, crossChecked, causes = [] }: Measure): string {
  const { law, key, sizes } = study;
  const rate =
    fit && `${fit.rate.toPrecision(3)}${fit.uncertainty === undefined ? "" : ` ± ${fit.uncertainty.toPrecision(1)}`}`;
  const falls =
    rate && (law === "power" ? `converges at order ${rate}` : `falls as exp(−rate × ${key}), with rate ${rate}`);
  const [level, last] = [`${key} = ${sizes[best]}`, brief(values.at(-1))];
  const ending = {
    converges: "round-off is not reached",
    "round-off": fit ? `round-off takes over after ${level}, at about ${last}` : "it is at round-off on every level",
    limited: `it is held at ${last} by ${heldFixed(study).parts}; refining that gives ${brief(crossChecked)}`,
    stalls: fit ? `it stops falling after ${level}, far above round-off` : "it does not fall",
  }[verdict];
  const reasons = causes.map((cause) => `\n  Likely cause: ${cause}.`).join("");
  return `${name}: ${falls ? `${falls}; ` : ""}${ending}.${reasons}`;
}

/** The largest part of an error bar, in words. */
function mainSource(study: Study, parts: ErrorParts): string {
  const sources: Record<keyof ErrorParts, string> = {
    levels: Object.keys(study.levels[0].changes).join(" or "),
    heldFixed: heldFixed(study).parts,
    analysis: "the run's own fit or integral",
    initialData: "the initial data: solve.tolerance",
  };
  const [[part]] = Object.entries(parts).sort(([, a], [, b]) => b - a);
  return `mostly from ${sources[part as keyof ErrorParts]}`;
}

function withErrorBar(study: Study, { name, value, errorBar, parts }: Quantity): string[] {
  // JSON has null for NaN.
  if (!Number.isFinite(errorBar)) return [name, `${value}`, "", "not found in every run"];
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(errorBar)) + 2;
  return [
    name,
    value.toPrecision(Math.min(17, Math.max(2, digits || 2))),
    `± ${errorBar.toExponential(1)}`,
    parts ? mainSource(study, parts) : "",
  ];
}

/** Whether the only trouble is the error of what was held fixed, which the error bars include. */
const isLimited = ({ levels, measures, varies }: Study): boolean =>
  !levels.at(-1)?.failure && measures.slice(0, varies === "time" ? 1 : 2).every(({ verdict }) => verdict !== "stalls");

function conclusion(study: Study): string {
  if (study.converged) return "The study converges.";
  if (study.unfinished) return "The study is NOT FINISHED. If it was stopped, `lobatto resume` goes on with it.";
  if (!isLimited(study)) return "The study DOES NOT CONVERGE.";
  return `The study DOES NOT CONVERGE on its finest levels. ${heldFixed(study).remedy}.`;
}

function quantityLines(study: Study): string[] {
  const { crossCheck, dataCheck, quantities } = study;
  const results = quantities.filter((quantity) => isResult(quantity) && (quantity.value || quantity.errorBar));
  const shown = results.slice(0, MOST_QUANTITIES_SHOWN);
  if (!shown.length) return [];
  const hidden = quantities.length - shown.length;
  const unchecked = dataCheck?.steps === undefined && quantities.some(({ parts }) => parts?.initialData);
  const bars = isLimited(study) ? "error bars" : "the spread of the levels, which need not bound the error";
  return [
    "",
    `At the end of the finest run, with ${bars}:`,
    ...aligned(shown.map((quantity) => withErrorBar(study, quantity))).map((line) => `  ${line}`),
    ...(hidden > 0 ? [`  and ${hidden} more in quantities.csv`] : []),
    ...(crossCheck?.steps === undefined ? [`These leave out the error of ${heldFixed(study).parts}.`] : []),
    ...(unchecked ? ["The error of the solve for the initial data is in the bars of masses and areas only."] : []),
  ];
}

export function studyText(study: Study): string {
  const { levels, crossCheck, dataCheck, measures, reference } = study;
  const failed = [...levels, crossCheck ?? [], dataCheck ?? []].flat().filter(({ failure }) => failure);
  const { directory: finest, warnings = [] } = levels.findLast(({ failure }) => !failure) ?? {};
  const source = reference === "exact" ? "the exact solution" : "the finest run";
  return [
    ...levelTable(study),
    "",
    ...(measures.length ? [`Values are the largest over each run. The error is the distance from ${source}.`] : []),
    ...measures.map((measure) => finding(study, measure)),
    ...failed.map(({ changes, failure }) => `The run with ${settings(changes).join(", ")} did not finish: ${failure}`),
    ...warnings.map((warning) => `WARNING in ${finest}: ${warning}`),
    conclusion(study),
    ...quantityLines(study),
  ].join("\n");
}

const csv = (rows: readonly (readonly unknown[])[]): string => {
  const cell = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => `${row.map((value) => cell(`${value ?? Number.NaN}`)).join(",")}\n`).join("");
};

export const levelsCsv = ({ key, sizes, levels, measures }: Study): string =>
  csv([
    [key, "points", "steps", "step", "seconds", ...measures.map(({ name }) => name)],
    ...levels.map(({ points, steps, step, seconds }, n) => [
      sizes[n],
      points,
      steps,
      step,
      seconds,
      ...measures.map(({ values }) => values[n]),
    ]),
  ]);

export const quantitiesCsv = ({ quantities, levels }: Study): string =>
  csv([
    ["quantity", "value", "errorBar", ...levels.filter(({ failure }) => !failure).map(({ directory }) => directory)],
    ...quantities.map(({ name, value, errorBar, values }) => [name, value, errorBar, ...values]),
  ]);

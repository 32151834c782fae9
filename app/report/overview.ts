// The head of a report: what was computed, how it ended, and the main results.

import { basename, resolve } from "node:path";
import { parse } from "yaml";
import type { Energy } from "../../physics/waves/analysis.ts";
import type { Ringdown } from "../../physics/waves/ringing.ts";
import type { Study } from "../convergence/study.ts";
import { counted, durationText } from "../formats/text.ts";
import { frequencyText } from "../outputs/wave-results.ts";
import { brief, type Files } from "./content.ts";

export interface Overview {
  readonly title: string;
  readonly subtitle: string;
  readonly status: string;
  readonly succeeded: boolean;
  readonly warnings: readonly string[];
  readonly facts: readonly (readonly [label: string, value: string, note?: string])[];
}

/** What is shown of summary.json. A solve, or a run that failed or goes on, has only some of it. */
interface Shown {
  readonly status: string;
  readonly error?: string;
  readonly warnings?: readonly string[];
  readonly stepError?: number;
  readonly time: number;
  readonly steps: number;
  readonly points: number;
  readonly seconds: number;
  readonly backend: string;
  readonly threads: number;
  readonly ranks: number;
  readonly version: string;
  readonly norms?: { readonly constraints?: number; readonly error?: number };
  readonly resolution?: { readonly truncationError: number; readonly warnings: readonly string[] };
  readonly admMass?: number;
  readonly punctureMasses?: readonly number[];
  readonly solve?: { readonly errorEstimate?: number };
  readonly horizons?: readonly { readonly name: string; readonly mass: number; readonly spin: readonly number[] }[];
  readonly ringdown?: Ringdown;
  readonly radiatedEnergy?: readonly Energy[];
}

/** A study's own input is that of its first level. */
export const inputOf = (files: Files): string | undefined =>
  files.text("input.yaml") ?? files.text("level-1/input.yaml");

function subtitleOf(files: Files): string {
  const input = parse(inputOf(files) ?? "", { logLevel: "silent" }) ?? {};
  const kinds = ["initialData", "system", "domain"].map((section) => input[section]?.kind ?? input[section]);
  return kinds.filter((kind) => typeof kind === "string").join(" · ");
}

function factsOf(summary: Shown): Overview["facts"] {
  const { time, steps, points, seconds, backend, threads, ranks, norms, resolution, admMass, solve } = summary;
  const facts: [string, string, string?][] = [];
  const within = (error: number | undefined): string | undefined => (error === undefined ? error : `± ${brief(error)}`);
  if (norms || steps) facts.push(["Time reached", `${Number(time.toPrecision(8))}`, counted(steps, "step")]);
  const machine = [backend, counted(threads, "thread"), ...(ranks > 1 ? [counted(ranks, "rank")] : [])].join(", ");
  facts.push(["Wall time", durationText(seconds), `${counted(points, "point")}; ${machine}`]);
  if (norms?.constraints !== undefined) facts.push(["Constraints", brief(norms.constraints), "in the last row"]);
  if (norms?.error !== undefined) facts.push(["Error", brief(norms.error), "in the last row"]);
  if (resolution) facts.push(["Truncation error", brief(resolution.truncationError), "relative, at most"]);
  if (summary.stepError !== undefined) facts.push(["Error of the steps", brief(summary.stepError), "relative, in all"]);
  const decimals = Math.max(3, Math.min(12, 1 - Math.floor(Math.log10(solve?.errorEstimate ?? 1e-7))));
  const mass = (value: number): string => value.toFixed(decimals);
  if (admMass !== undefined) facts.push(["ADM mass", mass(admMass), within(solve?.errorEstimate)]);
  if (summary.punctureMasses) facts.push(["Puncture masses", summary.punctureMasses.map(mass).join(", ")]);
  for (const horizon of summary.horizons ?? []) {
    facts.push([
      `Mass of horizon ${horizon.name}`,
      horizon.mass.toPrecision(8),
      `spin ${Math.hypot(...horizon.spin).toFixed(6)}`,
    ]);
  }
  const [mode, radiated] = [summary.ringdown?.modes[0], summary.radiatedEnergy?.at(-1)];
  if (mode) facts.push(["Ringdown ω", frequencyText(mode), within(mode.uncertainty)]);
  if (radiated) {
    const note = `${within(radiated.uncertainty)}, at R = ${radiated.radius}`;
    facts.push(["Radiated energy", radiated.energy.toExponential(4).replaceAll("-", "−"), note]);
  }
  return facts;
}

export function overviewOf(files: Files): Overview {
  const [title, subtitle] = [basename(resolve(files.directory)), subtitleOf(files)];
  const study = files.json<Study>("convergence.json");
  if (study) {
    const { converged, levels, unfinished } = study;
    const warnings = levels.flatMap(({ directory, failure }) =>
      failure ? `${directory} did not finish: ${failure}` : [],
    );
    return {
      title,
      subtitle,
      status: unfinished ? "running, or stopped" : converged ? "converges" : "does not converge",
      succeeded: converged,
      warnings,
      facts: [],
    };
  }
  const summary = files.json<Shown>("summary.json") as Shown;
  const { status, error, resolution, version } = summary;
  const warned = status === "finished" && Boolean(summary.warnings?.length);
  return {
    title,
    subtitle: `${subtitle} · Lobatto ${version}`,
    status: status === "running" ? "running, or killed" : `${status}${warned ? ", with warnings" : ""}`,
    succeeded: status === "finished",
    warnings: [...new Set([...(error ? [error] : []), ...(summary.warnings ?? resolution?.warnings ?? [])])],
    facts: factsOf(summary),
  };
}

// The findings of Rinne, Lindblom and Scheel, 0704.0782, on their test problem.

import type { Axis } from "../../app/report/plot.ts";
import { page } from "../pages.ts";
import { claim, figure } from "../support.ts";
import {
  COARSE,
  END,
  EVERY,
  EXTRACTION,
  FINE,
  layers,
  type Outcome,
  outcome,
  perturbation,
  R,
  type Treatment,
} from "./runs.ts";
import { fourierMagnitude, largest, type Series } from "./series.ts";

const TREATMENTS: Record<string, Treatment> = {
  "constraint-preserving": {},
  "frozen gauge": { outer: { kind: "constraint-preserving", gauge: "frozen" } },
  "anchored gauge": { outer: { kind: "constraint-preserving", gauge: "anchored" } },
  "kreiss-winicour": { outer: "kreiss-winicour" },
  absorbing: { outer: { kind: "absorbing", order: 2 } },
  "perturbative-matching": { outer: "perturbative-matching" },
  sommerfeld: { outer: "sommerfeld" },
  freezing: { outer: "freezing" },
  // Its rate is round-off within R. It breaks the constraints where it acts, so they are watched there.
  sponge: { outer: { kind: "sponge", width: 7.5, gauge: "sommerfeld" }, radii: layers(9), watched: 77.9 },
};
const VIOLATING = ["sommerfeld", "freezing", "sponge"];

const during = ({ time, values }: Series, from: number, to: number): number =>
  largest(values.filter((_, n) => time[n] > from && time[n] <= to));

const peak = ({ values }: Series): number => largest(values);
/** The first reflection has converged on the hole by t = 2R + 20 M. */
const early = (series: Series): number => during(series, 0, 2 * R + 20);
const late = (series: Series): number => during(series, 150, END);

/** The largest value in each interval of this length, at its middle. */
function envelope(series: Series, length: number): Series {
  const time = Array.from({ length: END / length }, (_, n) => (n + 0.5) * length);
  return { time, values: time.map((t) => during(series, t - length / 2, t + length / 2)) };
}

type Runs<T = Series> = Record<string, T>;

function plot(name: string, title: string, y: Axis, curves: Runs): void {
  figure(`boundaries-${name}`, {
    title,
    x: { label: "t / M" },
    y: { ...y, log: true },
    // There are eight colours.
    curves: Object.entries(curves).map(([label, { time, values }], n) => ({
      label,
      x: time,
      y: values,
      ...(n >= 8 && { style: "dashed" as const }),
    })),
  });
}

const DIFFERENCE_AXIS = { label: "max ΔU / max ΔU₀", min: 1e-6 };

/** A series of every treatment: at the coarse resolution, then at the fine. */
async function forAll(series: (found: Outcome) => Series): Promise<Runs[]> {
  const both: Runs[] = [{}, {}];
  for (const [k, resolution] of [COARSE, FINE].entries()) {
    for (const [name, treatment] of Object.entries(TREATMENTS)) {
      both[k][name] = series(await outcome(name, treatment, resolution));
    }
  }
  return both;
}

/** Each column has a measure of a series, from the coarse resolution to the fine. */
function tabulate(region: string, columns: Record<string, [both: Runs[], measure: (series: Series) => number]>): void {
  page("boundary-comparison").table(
    region,
    ["Treatment", ...Object.keys(columns)],
    Object.keys(TREATMENTS).map((name) => [
      name,
      ...Object.values(columns).map(([both, measure]) =>
        both.map((runs) => measure(runs[name]).toExponential(1)).join(" → "),
      ),
    ]),
  );
}

/** Figs. 2, 4, 5, 6 and 9. Near the hole the grid's error hides most of what a boundary adds, so one shell is watched. */
export async function constraints(): Promise<void> {
  const [shell, everywhere] = [await forAll((run) => run.constraints), await forAll((run) => run.everywhere)];
  tabulate("constraints", {
    "Peak, in the shell": [shell, peak],
    "Late, in the shell": [shell, late],
    "Late, everywhere": [everywhere, late],
  });
  const [coarse, fine] = shell;
  const axis = { label: "‖C‖ M²" };
  plot("constraints-coarse", `Constraints in one shell, ${COARSE.points} points`, axis, coarse);
  plot("constraints-fine", `Constraints in one shell, ${FINE.points} points`, axis, fine);
  for (const name of Object.keys(TREATMENTS).filter((each) => !VIOLATING.includes(each))) {
    const [before, after] = [coarse, fine].map((runs) => envelope(runs[name], 20).values);
    claim(
      `${name}: in every 20 M the constraints fall at least 5 times with resolution`,
      after.every((value, n) => value < before[n] / 5),
    );
  }
  for (const name of VIOLATING) {
    claim(`${name}: the late constraints do not fall`, late(fine[name]) > late(coarse[name]) / 1.5);
  }
}

/** The same figures, and fig. 10. */
export async function differences(): Promise<void> {
  const [fields, waves] = [await forAll((run) => run.difference), await forAll((run) => run.waveError)];
  const { psi4 } = await outcome("constraint-preserving", {}, FINE);
  page("boundary-comparison").table("perturbation", ["max ΔU₀", "Peak Ψ4"], [[await perturbation(), largest(psi4)]]);
  tabulate("differences", {
    "First reflection": [fields, early],
    "Late ΔU": [fields, late],
    "Peak ΔΨ4": [waves, peak],
    "Late ΔΨ4": [waves, late],
  });
  const fine = fields[1];
  plot("difference", `Difference from the reference, ${FINE.points} points`, DIFFERENCE_AXIS, fine);
  const envelopes = Object.entries(waves[1]).map(([name, series]) => [name, envelope(series, 10)]);
  const axis = { label: "|ΔΨ4| / max |Ψ4|" };
  plot("psi4", `Error of Ψ4 at r = ${EXTRACTION} M, ${FINE.points} points`, axis, Object.fromEntries(envelopes));
  for (const [name, expected] of Object.entries({ freezing: 1000, "frozen gauge": R })) {
    const ratio = early(fine[name]) / early(fine["constraint-preserving"]);
    const text = `${name} reflects ${Number(ratio.toPrecision(2))} times more than constraint-preserving`;
    claim(`${text}, within a factor 2 of ${expected}`, Math.abs(Math.log(ratio / expected)) < Math.log(2));
  }
}

/** Fig. 11. Ψ0 is frozen at R, so further in its outgoing part and its reflection interfere. */
export async function weyl(): Promise<void> {
  const { psi4, psi0 } = await outcome("constraint-preserving", {}, FINE);
  const k = Array.from({ length: 81 }, (_, n) => (10 + n) / 50);
  const measured = k.map(
    (at) => fourierMagnitude(psi0, EVERY.modes, at, 140) / fourierMagnitude(psi4, EVERY.modes, at, 140),
  );
  const predicted = k.map((at) => 1.5 / (at * R) ** 4);
  const tortoise = R - EXTRACTION + 2 * Math.log((R - 2) / (EXTRACTION - 2));
  const interfering = k.map((at, n) => predicted[n] * 2 * Math.abs(Math.sin(at * tortoise)));
  figure("boundaries-weyl", {
    title: `Ψ0 / Ψ4 at r = ${EXTRACTION} M, constraint-preserving`,
    x: { label: "k M" },
    y: { label: "|Ψ0| / |Ψ4|", log: true },
    curves: [
      { label: "measured", x: k, y: measured, style: "points" },
      { label: "(3/2) (kR)⁻⁴", x: k, y: predicted },
      { label: "the same, times 2 |sin k Δr*|", x: k, y: interfering, style: "dashed" },
    ],
  });
  const shown = [0, 10, 20, 30, 40, 50, 60];
  page("boundary-comparison").table(
    "weyl",
    ["k M", "Ψ0 / Ψ4", "(3/2) (kR)⁻⁴", "With interference"],
    shown.map((n) => [k[n], measured[n], predicted[n], interfering[n]]),
  );
  claim(
    "Ψ0/Ψ4 is within a factor 2 of (3/2) (kR)⁻⁴ for kM from 0.2 to 1.4",
    measured.every((value, n) => k[n] > 1.4 || Math.abs(Math.log(value / predicted[n])) < Math.log(2)),
  );
}

/** Fig. 7 and table 1. Two more shells reach from R to infinity. */
export async function compactification(): Promise<void> {
  const radii = [...layers(4), 2 * R, Number.POSITIVE_INFINITY];
  const tan = { radii, radialMap: () => ({ tan: R }) };
  const inverse = { radii, radialMap: (radius: number) => (radius > R ? "inverse" : "linear") };
  const exponential = { strength: 0.76 ** -13, order: 13 };
  const treatments: Record<string, Treatment> = {
    "constraint-preserving": {},
    "Tan, filter 1": { ...tan, filter: { kreissOliger: 0.25, rates: true } },
    "Tan, filter 2": { ...tan, filter: { kreissOliger: 0.25 } },
    "Tan, filter 3": { ...tan, filter: { exponential, rates: true } },
    "Tan, filter 4": { ...tan, filter: { exponential } },
    "Inverse, filter 4": { ...inverse, filter: { exponential } },
  };
  const runs: Runs<Outcome> = {};
  for (const [name, treatment] of Object.entries(treatments)) runs[name] = await outcome(name, treatment, COARSE);
  // Fig. 8
  runs[`Tan, filter 4, ${FINE.points} points`] = await outcome("Tan, filter 4", treatments["Tan, filter 4"], FINE);
  page("boundary-comparison").table(
    "compactification",
    ["Treatment", "ΔU, 10 to 30 M", "ΔU after", "Peak ΔΨ4", "Late constraints"],
    Object.entries(runs).map(([name, { difference, waveError, constraints }]) => [
      name,
      ...[during(difference, 10, 30), during(difference, 30, END), peak(waveError), late(constraints)].map((value) =>
        value.toExponential(1),
      ),
    ]),
  );
  const curves = Object.fromEntries(Object.entries(runs).map(([name, { difference }]) => [name, difference]));
  plot("compactification", `Compactification, ${COARSE.points} points`, DIFFERENCE_AXIS, curves);
  const [finite, ...compact] = Object.values(curves).map(late);
  claim("every compactification does worse than a constraint-preserving boundary at R", Math.min(...compact) > finite);
}

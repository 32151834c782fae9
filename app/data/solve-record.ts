// What is kept of a solve: its files in the run folder, its entries in summary.json and its lines on the terminal.

import type { NewtonStep } from "../../elliptic/problem.ts";
import type { DataSolution, Level } from "../../physics/initial-data/solve.ts";
import type { SummaryEntries } from "../folder/summary.ts";

const iterationsOf = ({ solves }: Level): number => solves.flat().reduce((all, step) => all + step.iterations, 0);

/** Grows as the solve goes on, so that one that fails leaves its history too. */
export class SolveRecord {
  readonly levels: Level[] = [];
  private readonly rows = ["level,solve,step,residual,iterations,damping"];
  private last = { solve: "", step: 0 };

  addStep({ residual, iterations, damping }: NewtonStep, level: number, number: number): void {
    const solve = `${level},${number}`;
    this.last = { solve, step: solve === this.last.solve ? this.last.step + 1 : 0 };
    this.rows.push([solve, this.last.step, residual, iterations, damping].join());
  }

  /** By their names in the run folder. */
  files(): Record<string, string> {
    const levels = this.levels.map(({ layout, solves: _, ...level }) => ({ domain: layout, ...level }));
    const infinite = (_: string, value: unknown): unknown => (value === Infinity ? ".inf" : value);
    return {
      "solve/newton.csv": `${this.rows.join("\n")}\n`,
      "solve/levels.json": `${JSON.stringify(levels, infinite)}\n`,
    };
  }
}

export function levelLine(level: Level, number: number): string {
  const { points, solves, admMass, truncationError } = level;
  const work = `${solves.length > 1 ? `${solves.length} solves, ` : ""}${iterationsOf(level)} iterations`;
  const result = `ADM mass ${admMass.toPrecision(12)}, truncation error ${truncationError.toExponential(1)}`;
  return `Grid ${number}: ${points.toLocaleString("en")} points, ${work}; ${result}`;
}

export function summaryEntries({ adm, report, constraints, levels }: DataSolution): SummaryEntries {
  const { points, errorEstimate, truncationError } = levels[levels.length - 1];
  const iterations = levels.reduce((all, level) => all + iterationsOf(level), 0);
  return {
    ...adm,
    ...report,
    solve: { errorEstimate, truncationError, constraints, points, levels: levels.length, iterations },
  };
}

const LABELS: Readonly<Record<string, string>> = {
  admMomentum: "ADM momentum",
  admAngularMomentum: "ADM angular momentum",
  komarMass: "Komar mass",
};

const spelledOut = (key: string): string => key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
const labelOf = (key: string): string => LABELS[key] ?? key[0].toUpperCase() + spelledOut(key.slice(1));

export function describeSolution({ adm, report, constraints, levels, construction }: DataSolution): string[] {
  const { errorEstimate, truncationError } = levels[levels.length - 1];
  const { scale } = construction;
  // One decimal beyond those that can be trusted.
  const error = Math.max(errorEstimate ?? 0, truncationError * scale, 1e-12 * scale);
  const decimals = Math.max(3, Math.min(20, 1 - Math.floor(Math.log10(error))));
  const text = (value: unknown): string => {
    if (typeof value === "number") return `${Number(value.toFixed(decimals)) + 0}`;
    if (Array.isArray(value)) return `(${value.map(text).join(", ")})`;
    return Object.entries(value as object)
      .map(([key, part]) => `${spelledOut(key)} ${text(part)}`)
      .join(", ");
  };
  const { admMass, ...momenta } = adm;
  const { holes = [], ...others } = report as { holes?: object[] };
  const accuracy =
    errorEstimate === undefined ? " (one grid gives no error estimate)" : ` ± ${errorEstimate.toExponential(0)}`;
  const rows = [
    ["ADM mass", text(admMass) + accuracy],
    ...Object.entries({ ...momenta, ...others }).map(([key, value]) => [labelOf(key), text(value)]),
    ...holes.map((hole, k) => [`Hole ${k}`, text(hole)]),
    ...Object.entries(constraints).map(([key, { rms, largest }]) => [
      `${labelOf(key)} constraint`,
      `${rms.toExponential(1)} rms, ${largest.toExponential(1)} at most`,
    ]),
  ];
  return rows.map(([label, value]) => `${`${label}:`.padEnd(24)}${value}`);
}

// The section on an elliptic solve.
import type { Level } from "../../physics/initial-data/solve.ts";
import type { Slice } from "../formats/slice.ts";
import { axisLabel } from "../outputs/resolution/record.ts";
import type { Curve } from "./chart.ts";
import { brief, type Files, plotted, type Section } from "./content.ts";
import { decayCharts } from "./resolution.ts";
import { sliceCharts } from "./slices.ts";

function newtonCurves(files: Files): Curve[] {
  const { level = [], step = [], residual = [] } = files.series("solve/newton.csv") ?? {};
  const starts = [...step.keys()].filter((n) => step[n] === 0);
  return starts.map((first, k) => {
    const y = residual.slice(first, starts[k + 1]);
    return { label: `grid ${level[first]}`, x: y.map((_, n) => first + n), y, style: "line-points" };
  });
}

export function solveSection(files: Files): Section | undefined {
  const levels = files.json<Omit<Level, "layout" | "solves">[]>("solve/levels.json");
  if (!levels) return undefined;
  const spectra = (levels.at(-1)?.spectra ?? []).flatMap((element) =>
    element.axes.map(({ amplitudes, truncationError: error }, axis) => {
      return { element: element.name, axis: axisLabel(element, axis), amplitudes, error };
    }),
  );
  const against = (label: string, y: number[]): Curve => {
    return { label, x: levels.map(({ points }) => Math.cbrt(points)), y, style: "line-points" };
  };
  const errors = [
    against(
      "truncation error",
      levels.map((level) => level.truncationError),
    ),
    against(
      "estimated error of the masses",
      levels.map((level) => level.errorEstimate ?? Number.NaN),
    ),
  ];
  const slice = files.json<Slice>("solve/slice.json");
  const [residual, error] = ["residual", "error"].map((label) => ({ label, log: true }));
  return {
    title: "Initial data",
    text: "Each run of points in the Newton history is one solve. The coefficients and slices are those of the last grid.",
    charts: [
      ...plotted({
        title: "Newton history",
        x: { label: "iterate", whole: true },
        y: residual,
        curves: newtonCurves(files),
      }),
      ...plotted({ title: "Refinement", x: { label: "cube root of the number of points" }, y: error, curves: errors }),
      ...decayCharts(spectra, "amplitude"),
      ...(slice ? sliceCharts(slice, true) : []),
    ],
    table: {
      head: ["Grid", "Points", "ADM mass", "Estimated error", "Truncation error"],
      rows: levels.map(({ points, admMass, errorEstimate, truncationError }, n) => ({
        cells: [
          `${n}`,
          points.toLocaleString("en"),
          admMass.toPrecision(12),
          errorEstimate === undefined ? "" : brief(errorEstimate),
          brief(truncationError),
        ],
      })),
    },
  };
}

// What a report is made of, and how its sections read the folder. Every string here is text, never markup.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { readEveryNthRow } from "../formats/csv.ts";
import { type Axis, type Chart, type Curve, chartOf, type Plot } from "./chart.ts";

export interface Table {
  readonly head: readonly string[];
  readonly rows: readonly { readonly cells: readonly string[]; readonly marked?: boolean }[];
}

export interface Section {
  readonly title: string;
  readonly text?: string;
  readonly charts?: readonly Chart[];
  readonly table?: Table;
  /** Shown as it is, in a fixed font. */
  readonly listing?: string;
  /** Whether it is folded away until it is asked for. */
  readonly folded?: boolean;
}

export type Columns = Record<string, number[]>;

/** A chart shows a few thousand points, so a larger series is read only in part, which bounds the report's memory. */
const MOST_SERIES_BYTES = 2 ** 26;

/** The files of one folder. What is not there is undefined. */
export class Files {
  /** The series of which only every n-th row was read, with n. */
  readonly strides = new Map<string, number>();

  constructor(
    readonly directory: string,
    private readonly mostSeriesBytes = MOST_SERIES_BYTES,
  ) {}

  text(name: string): string | undefined {
    return this.has(name) ? readFileSync(join(this.directory, name), "utf8") : undefined;
  }

  /** JSON has no NaN, and writes null for it. */
  json<T>(name: string): T | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : JSON.parse(text, (_, value) => value ?? Number.NaN);
  }

  series(name: string): Columns | undefined {
    if (!this.has(name)) return undefined;
    // The series in one subfolder are read side by side, so they keep the same rows.
    const folder = dirname(name);
    const alike = folder === "." ? [name] : this.list(folder).map((each) => join(folder, each));
    const sizes = alike
      .filter((each) => each.endsWith(".csv"))
      .map((each) => statSync(join(this.directory, each)).size);
    const stride = Math.max(1, Math.ceil(Math.max(...sizes) / this.mostSeriesBytes));
    if (stride > 1) this.strides.set(name, stride);
    return readEveryNthRow(join(this.directory, name), stride);
  }

  list(folder: string): string[] {
    return this.has(folder) ? readdirSync(join(this.directory, folder)).sort() : [];
  }

  has(name: string): boolean {
    return existsSync(join(this.directory, name));
  }
}

export const CHART_WIDTH = 560;

/** Nothing if no curve has a point to show. */
export function plotted(plot: Plot): Chart[] {
  const curves = plot.curves.filter(({ y }) =>
    y.some((value) => Number.isFinite(value) && !(plot.y.log && value <= 0)),
  );
  return curves.length ? [chartOf({ ...plot, curves }, CHART_WIDTH)] : [];
}

export function timeAxis(times: readonly number[], label = "t"): Axis {
  const ends = [times[0], times[times.length - 1]].map((time) => Number(time?.toPrecision(12)));
  return Math.abs(ends[1] - ends[0]) > 0 ? { label, min: Math.min(...ends), max: Math.max(...ends) } : { label };
}

export const curvesOf = (series: Columns, names: readonly string[]): Curve[] =>
  names.filter((name) => Object.hasOwn(series, name)).map((label) => ({ label, x: series.time, y: series[label] }));

/** The largest magnitude among the finite values. */
export const peak = (values: readonly number[]): number =>
  values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);

/** The `count` curves that reach farthest from zero, in their own order. */
export function strongest(curves: readonly Curve[], count: number): Curve[] {
  const ranked = curves.map((curve) => ({ curve, size: peak(curve.y) })).sort((a, b) => b.size - a.size);
  const kept = new Set(ranked.slice(0, count).map(({ curve }) => curve));
  return curves.filter((curve) => kept.has(curve));
}

export function sinceStart(values: readonly number[]): number[] {
  const first = values.find(Number.isFinite) ?? 0;
  return values.map((value) => value - first);
}

export const brief = (value: number): string => value.toExponential(1).replaceAll("-", "−");

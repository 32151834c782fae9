// The section on coefficient decay.
import { type AxisRecord, worstFirst } from "../outputs/resolution/record.ts";
import { type Chart, type Curve, MOST_CURVES } from "./chart.ts";
import {
  brief,
  curvesOf,
  type Files,
  peak,
  plotted,
  type Section,
  sinceStart,
  strongest,
  timeAxis,
} from "./content.ts";

const [MOST_SPECTRA, MOST_ROWS] = [48, 8];
const LEAST_AMPLITUDE = 1e-17;

export type Spectrum = Pick<AxisRecord, "element" | "axis" | "error" | "amplitudes" | "raise">;

/** The largest amplitude from each degree on, which hides the degrees that a symmetry leaves empty. */
function envelope(amplitudes: readonly number[]): number[] {
  let most = LEAST_AMPLITUDE;
  return amplitudes
    .toReversed()
    .map((amplitude) => (most = Math.max(most, amplitude)))
    .reverse();
}

/** Radial spectra, and the others. The elements of one layer share a colour; of many, the worst are drawn. */
export function decayCharts(spectra: readonly Spectrum[], label: string): Chart[] {
  const layerOf = ({ element }: Spectrum): string => element.split(",")[0];
  const layers = new Set([...new Set(worstFirst(spectra).map(layerOf))].slice(0, MOST_CURVES));
  const chart = (title: string, all: readonly Spectrum[]): Chart[] => {
    const drawn = new Set(worstFirst(all.filter((each) => layers.has(layerOf(each)))).slice(0, MOST_SPECTRA));
    const curves = all
      .filter((each) => drawn.has(each))
      .map((each): Curve => {
        const marked = each.raise && { label: `${each.element}: under-resolved`, style: "bold" as const };
        const like = layerOf(each);
        const own = each === worstFirst(all.filter((other) => drawn.has(other) && layerOf(other) === like))[0];
        return { label: like, like, x: [...each.amplitudes.keys()], y: envelope(each.amplitudes), ...(own && marked) };
      });
    return plotted({ title, x: { label: "degree", whole: true }, y: { label, log: true }, curves });
  };
  const radial = spectra.filter(({ axis }) => axis === "radius");
  const rest = spectra.filter(({ axis }) => axis !== "radius");
  return [
    ...chart("Radial coefficients", radial),
    ...chart(radial.length ? "Angular coefficients" : "Coefficients", rest),
  ];
}

function historyCharts(files: Files): Chart[] {
  const series = files.series("resolution.csv");
  if (!series || series.time.length < 2) return [];
  const x = timeAxis(series.time);
  const keys = Object.keys(series).filter((name) => Object.hasOwn(series, `${name}.error`));
  const errors = keys.map((label) => ({ label, x: series.time, y: series[`${label}.error`] }));
  const changing = curvesOf(series, keys).filter(({ y }) => peak(sinceStart(y)));
  const steps = strongest(changing, MOST_CURVES).map((curve): Curve => ({ ...curve, style: "steps" }));
  return [
    ...plotted({
      title: "Truncation error",
      x,
      y: { label: "relative error", log: true },
      curves: strongest(errors, MOST_CURVES),
    }),
    ...plotted({ title: "Resolution", x, y: { label: "value of the key", whole: true }, curves: steps }),
  ];
}

export function resolutionSection(files: Files): Section | undefined {
  const records = files.json<{ axes: AxisRecord[] }>("resolution.json")?.axes ?? [];
  const history = historyCharts(files);
  if (!records.length) return history.length ? { title: "Resolution", charts: history } : undefined;
  const kept = records.map((record) => ({ ...record, amplitudes: record.amplitudes.slice(0, record.unfiltered + 1) }));
  const rows = worstFirst(records)
    .slice(0, MOST_ROWS)
    .map(({ element, axis, error, time, key, value, raise }) => ({
      cells: [
        element,
        axis,
        brief(error),
        `${Number(time.toPrecision(6))}`,
        `${key}: ${value}`,
        raise ? `raise ${raise}` : "",
      ],
      marked: Boolean(raise),
    }));
  return {
    title: "Resolution",
    text: "Each element at the time of its largest truncation error. A curve is the largest coefficient from each degree on, over all fields, relative to how much the fields vary; filtered degrees are left out. A resolved element's curve falls steadily, or to round-off.",
    charts: [...decayCharts(kept, "relative amplitude"), ...history],
    table: { head: ["Worst elements", "Along", "Truncation error", "At t", "Set by", ""], rows },
  };
}

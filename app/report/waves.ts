// The sections on the extracted waves and their ringdown.

import type { QuasinormalMode } from "../../physics/waves/ringdown.ts";
import type { Ringdown } from "../../physics/waves/ringing.ts";
import { elapsedTimes } from "../../physics/waves/waveforms.ts";
import { orthonormalized, total } from "../../src/spectral/dense.ts";
import { frequencyText } from "../outputs/wave-results.ts";
import type { Chart, Curve } from "./chart.ts";
import { brief, type Columns, type Files, peak, plotted, type Section, timeAxis } from "./content.ts";

const NAMES: Readonly<Record<string, string>> = { psi4: "Ψ₄", psi0: "Ψ₀", psi: "ψ", strain: "h" };
const nameOf = (quantity: string): string => (Object.hasOwn(NAMES, quantity) ? NAMES[quantity] : quantity);

const MOST_MODES = 5;

/** The stronger of a mode's real and imaginary part. */
function mainPart(series: Columns, mode: string): Curve {
  const part = peak(series[`im_${mode}`]) > 1.5 * peak(series[`re_${mode}`]) ? "Im" : "Re";
  const y = series[`${part.toLowerCase()}_${mode}`];
  return { label: `${part} (${mode.replace("_", ", ")})`, x: series.time, y };
}

function modeCharts(series: Columns, name: string, where: string, time: string): Chart[] {
  const all = Object.keys(series).flatMap((column) => {
    const [, mode] = /^re_(.*)$/.exec(column) ?? [];
    if (!mode) return [];
    const y = series[column].map((re, n) => Math.hypot(re, series[`im_${mode}`][n]));
    // Modes of opposite m are often equal, and the positive one then comes first.
    return [{ mode, y, size: peak(y) * (mode.includes("-") ? 0.999 : 1) }];
  });
  all.sort((a, b) => b.size - a.size);
  const modes = all.slice(0, MOST_MODES).filter(({ size }) => size >= 1e-8 * all[0].size);
  const x = timeAxis(series.time, time);
  const amplitudes = modes.map(({ mode, y }) => ({ label: `(${mode.replace("_", ", ")})`, x: series.time, y }));
  const parts = modes.filter(({ size }) => size >= 0.01 * all[0].size).map(({ mode }) => mainPart(series, mode));
  return [
    ...plotted({ title: `${name} ${where}`, x, y: { label: name }, curves: parts }),
    ...plotted({ title: `|${name}| ${where}`, x, y: { label: `|${name}|`, log: true }, curves: amplitudes }),
  ];
}

export function wavesSection(files: Files): Section | undefined {
  const outermost = new Map<string, { file: string; radius: number }>();
  const limits: Chart[] = [];
  for (const file of files.list("modes")) {
    const [, quantity, radius] = /^(.+)-R([\d.e+-]+)\.csv$/.exec(file) ?? [];
    if (quantity && quantity !== "sphere" && !(Number(radius) < (outermost.get(quantity)?.radius ?? 0))) {
      outermost.set(quantity, { file, radius: Number(radius) });
    }
    const [, limit] = /^r-(.+)-infinity\.csv$/.exec(file) ?? [];
    const series = limit && files.series(`modes/${file}`);
    if (series) limits.push(...modeCharts(series, `r ${nameOf(limit)}`, "at infinity", "retarded time"));
  }
  if (!outermost.size) return undefined;
  const finite = [...outermost].flatMap(([quantity, { file, radius }]) =>
    modeCharts(files.series(`modes/${file}`) as Columns, nameOf(quantity), `at R = ${radius}`, "t"),
  );
  const text = `The strongest modes (ℓ, m), up to ${MOST_MODES}, on the outermost sphere.`;
  return { title: "Waves", text, charts: [...finite, ...limits] };
}

/** The sum of the modes that is nearest to the curve within the first one's window, from the start of that on. */
export function ringdownFit({ x, y }: Curve, modes: readonly QuasinormalMode[]): Curve {
  const [from, to] = modes[0].window;
  const first = x.findIndex((time) => time >= from);
  const times = Float64Array.from(x.slice(first));
  const inWindow = times.map((time) => Number(time <= to));
  const terms = modes.flatMap(({ frequency: [re, im] }) =>
    [Math.cos, Math.sin].map((wave) => times.map((time) => Math.exp(im * (time - from)) * wave(re * (time - from)))),
  );
  const basis = orthonormalized(terms, inWindow);
  const weights = basis.map((term) => total(times.length, (n) => inWindow[n] * term[n] * y[first + n]));
  const fit = Array.from(times, (_, n) => total(basis.length, (k) => weights[k] * basis[k][n]));
  return { label: "fit", x: [...times], y: fit, style: "dashed" };
}

/** The fit is made against the time of a static observer, where the sphere has one. */
function staticTimes(times: readonly number[], rates: readonly number[] | undefined): readonly number[] {
  if (!rates?.every((rate) => rate > 0)) return times;
  return elapsedTimes(times, rates).map((elapsed) => times[0] + elapsed);
}

export function ringdownSection(files: Files): Section | undefined {
  const ringdown = files.json<{ ringdown?: Ringdown & { reason?: string } }>("summary.json")?.ringdown;
  if (!ringdown) return undefined;
  const { quantity, radius, l, m, modes, reason } = ringdown;
  if (!modes.length) return { title: "Ringdown", text: `No ringdown was fitted: ${reason}.` };
  const series = files.series(`modes/${quantity}-R${radius}.csv`) as Columns;
  const times = staticTimes(series.time, files.series(`modes/sphere-R${radius}.csv`)?.timeRate);
  const signal = { ...mainPart(series, `${l}_${m}`), x: times };
  const fit = ringdownFit(signal, modes);
  const skipped = times.length - fit.x.length;
  const residual = { label: "difference", x: fit.x, y: fit.y.map((value, n) => value - signal.y[skipped + n]) };
  const [name, band] = [nameOf(quantity), modes[0].window];
  const title = `${name} at R = ${radius}, and the fit`;
  const x = timeAxis(times);
  const sizes = [signal, fit, residual].map((curve) => ({ ...curve, y: curve.y.map(Math.abs) }));
  const floor = 10 ** Math.floor(Math.log10(peak(sizes[2].y.slice(-Math.ceil(fit.x.length / 4))) / 100 || 1e-16));
  return {
    title: "Ringdown",
    text: "Frequencies are those of exp(−iωt), and the uncertainty is twice how far one moves with the window and the model, plus the error of the time steps. The dashed curve has these frequencies, with amplitudes and phases fitted in the shaded window.",
    charts: [
      ...plotted({ title, x, y: { label: name }, curves: [signal, fit], band }),
      ...plotted({
        title: `|${name}| at R = ${radius}`,
        x,
        y: { label: `|${name}|`, log: true, min: floor },
        curves: sizes,
        band,
      }),
    ],
    table: {
      head: ["Mode (ℓ, m)", "ω", "Uncertainty", "Amplitude", "Window"],
      rows: modes.map((mode) => ({
        cells: [
          `(${l}, ${m})`,
          frequencyText(mode),
          brief(mode.uncertainty),
          brief(mode.amplitude),
          mode.window.map((time) => Number(time.toPrecision(4))).join(" to "),
        ],
      })),
    },
  };
}

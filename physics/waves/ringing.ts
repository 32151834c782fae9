// The ringdown of a run: which mode is fitted, on which sphere, and over which times.
import { total } from "../../src/spectral/dense.ts";
import { sphereHistory } from "./analysis.ts";
import { arrivalOf, type Echo, type Reflector, turningTime } from "./echo.ts";
import { lowestDegree, type WaveQuantity } from "./extraction.ts";
import type { ModeHistory } from "./history.ts";
import { modeList } from "./multipoles.ts";
import { fitRingdown, type QuasinormalMode } from "./ringdown.ts";
import { staticTimes, type Waveform } from "./waveforms.ts";

export interface RingdownChoice {
  /** The loudest mode of these is fitted, among those with the `l` and `m` that are given. */
  readonly quantities: readonly WaveQuantity[];
  readonly l?: number;
  readonly m?: number;
  readonly radius?: number;
  /** In place of the times before the first echo. */
  readonly window?: readonly number[];
}

/** The boundaries that reflect waves of degree ℓ back to the sphere of this radius. */
export type Reflectors = (radius: number, l: number) => readonly Reflector[];

interface Signal {
  readonly quantity: WaveQuantity;
  readonly radius: number;
  readonly l: number;
  readonly m: number;
  /** The first that can reach the sphere, if that is before the run ends. */
  readonly echo?: Echo;
}

export interface Ringdown extends Signal {
  readonly modes: readonly QuasinormalMode[];
}

export interface NoRingdown extends Signal {
  readonly reason: string;
}

function firstEcho(
  history: ModeHistory,
  k: number,
  quantity: WaveQuantity,
  arrival: number,
  all: readonly Reflector[],
) {
  const echoes = all.map(({ boundary, delay, earliest, holdsPsi0 }): Echo => {
    // Such a boundary reflects (ωR)⁻⁴ of a wave, and Ψ4 sees (ωr)⁻⁴ of what goes in. It sees the echo on its way out.
    const turning = holdsPsi0 && quantity === "psi4" ? turningTime(history.records(k)[0]) : 0;
    return { boundary, time: Math.min(arrival + delay, earliest) + turning };
  });
  return echoes.sort((a, b) => a.time - b.time).at(0);
}

/** Every mode on the k-th sphere that the choice allows, against the time of a static observer where there is one. */
function signalsOn(history: ModeHistory, k: number, choice: RingdownChoice, reflectors: Reflectors) {
  const radius = history.radii[k];
  const sphere = sphereHistory(history, k);
  const times = sphere ? staticTimes(sphere).map((time) => history.times[0] + time) : history.times;
  return choice.quantities.flatMap((quantity) => {
    const all = history.rows(k, quantity);
    const arrival = arrivalOf({ times, rows: all });
    return modeList(lowestDegree(quantity), history.lmax).flatMap(([l, m], n) => {
      if (l !== (choice.l ?? l) || m !== (choice.m ?? m)) return [];
      const first = firstEcho(history, k, quantity, arrival, reflectors(radius, l));
      const echo = first && first.time < times[times.length - 1] ? first : undefined;
      const signal: Signal = { quantity, radius, l, m, echo };
      const span = choice.window ?? [times[0], echo?.time ?? times[times.length - 1]];
      return [{ signal, span, waveform: { times, rows: all.map((row) => row.subarray(2 * n, 2 * n + 2)) } }];
    });
  });
}

/** How much a mode changes over the second half of a span, when the ringing has set in. */
function loudness({ times, rows }: Waveform, [start, end]: readonly number[]): number {
  const middle = (Math.max(start, times[0]) + Math.min(end, times[times.length - 1])) / 2;
  return total(times.length - 1, (n) =>
    times[n] >= middle && times[n] < end ? Math.hypot(rows[n + 1][0] - rows[n][0], rows[n + 1][1] - rows[n][1]) : 0,
  );
}

/** Fits the loudest mode on every sphere and keeps the most certain fit; or says why there is none. */
export function ringdown(history: ModeHistory, choice: RingdownChoice, reflectors: Reflectors): Ringdown | NoRingdown {
  const fits = history.radii.flatMap((radius, k): (Ringdown | NoRingdown)[] => {
    if (radius !== (choice.radius ?? radius)) return [];
    const { signal, span, waveform } = signalsOn(history, k, choice, reflectors)
      .map((each) => ({ ...each, size: loudness(each.waveform, each.span) }))
      // Modes of opposite m are often equal but for round-off; the first listed then wins.
      .reduce((best, next) => (next.size > 1.001 * best.size ? next : best));
    const modes = fitRingdown(waveform, span);
    return [typeof modes === "string" ? { ...signal, reason: modes } : { ...signal, modes }];
  });
  const found = fits.filter((fit) => "modes" in fit);
  return found.sort((a, b) => a.modes[0].uncertainty - b.modes[0].uncertainty)[0] ?? fits[0];
}

/** Adds the error in ω of a stepper of order p: a step misses exp(−iωΔt) by up to the term |ωΔt|^(p+1) / (p+1)!. */
export function withSteppingError(mode: QuasinormalMode, step: number, order: number): QuasinormalMode {
  const angle = Math.hypot(...mode.frequency) * Math.abs(step);
  let term = 1;
  for (let k = 1; k <= order + 1; k++) term *= angle / k;
  return { ...mode, uncertainty: mode.uncertainty + (step && term / Math.abs(step)) };
}

export interface Plateau extends Signal {
  /** The mode's size at the end. */
  readonly size: number;
}

/**
 * A scalar mode that has settled, after an echo, at a value that it did not start from. In open space it would die
 * away, as t^−(2ℓ+3) around a hole (Price, Phys. Rev. D 5, 2419), and so lose a quarter or more in the last tenth of a run.
 */
export function plateauOf(history: ModeHistory, reflectors: Reflectors): Plateau | undefined {
  const signals = history.radii.flatMap((_, k) => signalsOn(history, k, { quantities: ["psi"] }, reflectors));
  const distance = (a: ArrayLike<number>, b: ArrayLike<number> = [0, 0]): number =>
    Math.hypot(a[0] - b[0], a[1] - b[1]);
  const swings = signals.map(({ waveform: { rows } }) =>
    rows.reduce((most, row) => Math.max(most, distance(row, rows[0])), 0),
  );
  const least = 1e-3 * swings.reduce((a, b) => Math.max(a, b));
  for (const { signal, waveform } of signals) {
    const { times, rows } = waveform;
    const last = rows[rows.length - 1];
    const settling = Math.floor(0.9 * rows.length) - 1;
    const offset = Math.min(distance(last), distance(last, rows[0]));
    if (!signal.echo || settling < 0 || times[settling] < signal.echo.time || !(offset > least)) continue;
    if (rows.slice(settling).every((row) => distance(row, last) < 0.03 * offset))
      return { ...signal, size: distance(last) };
  }
  return undefined;
}

// What the extracted modes come to at the end of a run: its entries in summary.json, its lines and its warnings.

import type { Point } from "../../domains/domain.ts";
import { type Energy, energies, exceedsMass, farthest, isIllConditioned } from "../../physics/waves/analysis.ts";
import type { Echo } from "../../physics/waves/echo.ts";
import type { WaveQuantity } from "../../physics/waves/extraction.ts";
import type { ModeHistory } from "../../physics/waves/history.ts";
import type { QuasinormalMode } from "../../physics/waves/ringdown.ts";
import {
  type NoRingdown,
  type Plateau,
  plateauOf,
  type Ringdown,
  type RingdownChoice,
  ringdown,
  withSteppingError,
} from "../../physics/waves/ringing.ts";
import { tableauOf } from "../../solvers/stepping/options.ts";
import type { SummaryEntries } from "../folder/summary.ts";
import type { OutputContext } from "./output.ts";
import { reflectorsOf } from "./reflectors.ts";

export interface WaveResults {
  readonly summary: SummaryEntries;
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
}

interface Asked {
  readonly center: Point;
  readonly quantities: readonly WaveQuantity[];
  readonly order: number;
  readonly ringdown?: Omit<RingdownChoice, "quantities"> & { readonly quantity?: WaveQuantity };
}

const short = (value: number): number => Number(value.toPrecision(3));
const spanText = (times: readonly number[]): string => times.map(short).join(" to ");

export function frequencyText({ frequency: [re, im], uncertainty }: QuasinormalMode): string {
  const digits = Math.max(0, Math.min(12, 1 - Math.floor(Math.log10(uncertainty))));
  return `${re.toFixed(digits)} − ${(-im).toFixed(digits)} i`;
}

const energyText = ({ energy, uncertainty }: Energy): string =>
  `${energy.toExponential(4)} ± ${uncertainty.toExponential(1)}`;

function energyLines(far: Energy, { lmax }: ModeHistory, order: number): string[] {
  const where = far.radius === "infinity" ? "at infinity, u" : `at radius ${far.radius}, T`;
  const remark = "Waves        not extrapolated: the spheres share too few retarded times, or one is inside a horizon";
  return [
    ...(order && far.radius !== "infinity" ? [remark] : []),
    `Radiated     ${energyText(far)} in ℓ ≤ ${lmax} ${where} = ${spanText(far.window)}`,
  ];
}

function energyWarnings(all: readonly Energy[], far: Energy, admMass: unknown): string[] {
  const warnings: string[] = [];
  const onSpheres = all.flatMap(({ radius, energy }) => (radius === "infinity" ? [] : energy));
  const radii = all.flatMap(({ radius }) => (radius === "infinity" ? [] : radius));
  // The energy of a wave whose amplitude h is at round-off is about h² R.
  if (isIllConditioned(far) && far.energy > 1e-16 * Math.max(...radii)) {
    warnings.push(
      `The extrapolation to infinity is ill-conditioned: it gives an energy of ${energyText(far)}, where the spheres ` +
        `give ${spanText([Math.min(...onSpheres), Math.max(...onSpheres)])}. Do not use the waves at infinity. Spread ` +
        "output.modes.radii over a factor of two or more, outside the initial wave and beyond a wavelength, and let " +
        "the wave pass them all; or lower output.modes.extrapolationOrder.",
    );
  }
  if (typeof admMass === "number" && admMass > 0 && exceedsMass(far, admMass)) {
    warnings.push(
      `The radiated energy, ${energyText(far)}, exceeds the ADM mass, ${short(admMass)}, which is impossible. The ` +
        "spheres are likely too near the source, or count waves that go inwards: move output.modes.radii outwards.",
    );
  }
  return warnings;
}

const ECHO_REMEDIES: Readonly<Record<Echo["boundary"], string>> = {
  outer: "Move that boundary outwards, or set boundary.outer to perturbative-matching",
  inner: "Put that boundary inside a horizon, with boundary.inner set to excision",
};

const echoText = ({ boundary, time }: Echo, radius: number): string =>
  `t = ${short(time)}, when an echo from the ${boundary} boundary can reach radius ${radius}`;

function reasonText({ reason, echo, radius }: NoRingdown, { ringdown: { window } = {} }: Asked): string {
  if (window) return `from t = ${spanText(window)}, the output.modes.ringdown.window, ${reason}`;
  return echo ? `until ${echoText(echo, radius)}, ${reason}. ${ECHO_REMEDIES[echo.boundary]}` : reason;
}

function ringdownLines({ quantity, radius, l, m, modes }: Ringdown): string[] {
  return modes.map((mode) => {
    const source = `${quantity} (${l}, ${m}) at radius ${radius}, t = ${spanText(mode.window)}`;
    return `Ringdown     ω = ${frequencyText(mode)} ± ${mode.uncertainty.toExponential(1)}, from ${source}`;
  });
}

/** Only a window that the user chose can pass an echo. */
function windowWarnings({ echo, radius, modes }: Ringdown): string[] {
  if (!echo || modes.every(({ window }) => window[1] <= echo.time)) return [];
  return [
    `The ringdown was fitted past ${echoText(echo, radius)}, so its frequency may be the domain's and not the ` +
      `hole's. End output.modes.ringdown.window sooner. Or else: ${ECHO_REMEDIES[echo.boundary].toLowerCase()}.`,
  ];
}

const plateauWarning = ({ l, m, radius, size, echo }: Plateau): string[] =>
  echo
    ? [
        `The mode (${l}, ${m}) of psi settles to a constant of size ${short(size)}, where in open space it would decay ` +
          `in a tail. The field is the boundary's doing after ${echoText(echo, radius)}. ${ECHO_REMEDIES[echo.boundary]}.`,
      ]
    : [];

function fittedQuantities({ quantities, ringdown: { quantity } = {} }: Asked): WaveQuantity[] {
  const alone = quantity ?? (["psi", "psi4"] as const).find((each) => quantities.includes(each));
  return alone ? [alone] : ["regge-wheeler", "zerilli"];
}

export function waveResults(history: ModeHistory, asked: Asked, context: OutputContext): WaveResults {
  const { data, simulation, input } = context;
  const radiated = energies(history, asked.order);
  const far = farthest(radiated);
  const reflectors = reflectorsOf(context, asked.center, history.radii);
  const plateau = asked.quantities.includes("psi") ? plateauOf(history, reflectors) : undefined;
  const summary = { radiatedEnergy: far && radiated };
  const lines = far ? energyLines(far, history, asked.order) : [];
  const warnings = [
    ...(far ? energyWarnings(radiated, far, data.summary?.admMass) : []),
    ...(plateau ? plateauWarning(plateau) : []),
  ];

  const fit = ringdown(history, { ...asked.ringdown, quantities: fittedQuantities(asked) }, reflectors);
  if ("reason" in fit) {
    const reason = reasonText(fit, asked);
    return {
      summary: { ...summary, ringdown: { modes: [], reason } },
      lines: [...lines, `Ringdown     none fitted: ${reason}`],
      warnings,
    };
  }
  const { order } = tableauOf(input.time);
  const found = { ...fit, modes: fit.modes.map((mode) => withSteppingError(mode, simulation.evolution.step, order)) };
  return {
    summary: { ...summary, ringdown: found },
    lines: [...lines, ...ringdownLines(found)],
    warnings: [...warnings, ...windowWarnings(found)],
  };
}

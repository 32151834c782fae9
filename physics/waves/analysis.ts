// The extracted waves at infinity, and their energy.
import { total } from "../../src/spectral/dense.ts";
import type { WaveQuantity } from "./extraction.ts";
import type { ModeHistory } from "./history.ts";
import { modeList } from "./multipoles.ts";
import {
  extrapolated,
  type RadiatedEnergy,
  radiatedEnergy,
  type SphereHistory,
  STENCIL,
  staticTimes,
  type Waveform,
} from "./waveforms.ts";

export interface Energy extends RadiatedEnergy {
  /** "infinity" for the energy of the extrapolated strain. */
  readonly radius: number | "infinity";
  /** At infinity, the part of the uncertainty that comes from changing the order of the extrapolation. */
  readonly extrapolationError?: number;
}

/** Undefined unless the sphere has a static background all along: the waves are gravitational, and outside any horizon. */
export function sphereHistory(history: ModeHistory, k: number): SphereHistory | undefined {
  const { radii, times } = history;
  const records = history.records(k);
  const usable = records.every((record) => record.timeRate > 0 && record.arealRadius > 2 * record.mass);
  return usable && records.length >= STENCIL ? { radius: radii[k], times, records } : undefined;
}

/** R × a quantity at infinity, against retarded time. Undefined if the spheres have too few times in common. */
export function atInfinity(history: ModeHistory, quantity: WaveQuantity, order: number): Waveform | undefined {
  const spheres = history.radii.flatMap((_, k) => sphereHistory(history, k) ?? []);
  if (spheres.length < Math.max(2, history.radii.length)) return undefined;
  const series = spheres.map((_, k) => history.rows(k, quantity));
  const waveform = extrapolated(spheres, series, order);
  return waveform.times.length >= STENCIL ? waveform : undefined;
}

/**
 * How far the energy through a sphere may be from that at infinity. The near field adds ℓ(ℓ+1)/2(ωR)² of each
 * frequency's energy, which sums to the integral of ℓ(ℓ+1) |R h|² / 32πR². Twice that allows for the later terms.
 */
function nearField({ times, rows }: Waveform, lmax: number, arealRadius: number): number {
  const squares = modeList(2, lmax).flatMap(([l], n) =>
    [2 * n, 2 * n + 1].map((column) => {
      // A static field carries no energy.
      const mean = total(rows.length, (k) => rows[k][column]) / rows.length;
      return (l * (l + 1) * total(rows.length, (k) => (rows[k][column] - mean) ** 2)) / (rows.length - 1);
    }),
  );
  const duration = times[times.length - 1] - times[0];
  return (duration * total(squares.length, (k) => squares[k])) / (16 * Math.PI * arealRadius ** 2);
}

/** Through each sphere, and at infinity, where the uncertainty includes what the next order changes, or the last. */
export function energies(history: ModeHistory, order: number): Energy[] {
  const finite = history.radii.flatMap((radius, k) => {
    const sphere = sphereHistory(history, k);
    if (!sphere) return [];
    const rows = history.rows(k, "strain").map((row, n) => row.map((h) => h * sphere.records[n].arealRadius));
    const waveform = { times: staticTimes(sphere), rows };
    const { energy, uncertainty, window } = radiatedEnergy(waveform);
    const near = nearField(waveform, history.lmax, sphere.records[0].arealRadius);
    return [{ radius, energy, uncertainty: uncertainty + near, window }];
  });
  const limit = atInfinity(history, "strain", order);
  if (!limit) return finite;
  const otherOrder = order + 1 < history.radii.length ? order + 1 : order - 1;
  const [best, other] = [limit, atInfinity(history, "strain", otherOrder) as Waveform].map(radiatedEnergy);
  const extrapolationError = Math.abs(best.energy - other.energy);
  const uncertainty = best.uncertainty + extrapolationError;
  return [...finite, { radius: "infinity", ...best, uncertainty, extrapolationError }];
}

/** The energy that stands for the run's: at infinity, or else through the outermost sphere. */
export function farthest(all: readonly Energy[]): Energy | undefined {
  const distance = ({ radius }: Energy): number => (radius === "infinity" ? Number.POSITIVE_INFINITY : radius);
  return all.toSorted((a, b) => distance(b) - distance(a))[0];
}

/** Whether the order of the extrapolation decides more than a quarter of the energy. */
export const isIllConditioned = ({ energy, extrapolationError = 0 }: Energy): boolean =>
  extrapolationError > 0.25 * energy;

/** A wave that disperses carries off the whole mass, so an excess within the uncertainty, up to 5%, is no fault. */
export const exceedsMass = ({ energy, uncertainty }: Energy, admMass: number): boolean =>
  energy - Math.min(uncertainty, 0.05 * admMass) > admMass;

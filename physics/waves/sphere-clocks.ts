// The times and lapses from which other codes find the retarded time of an extraction sphere. They take it to be
//   u = t₀ + ∫ N / √(1 − 2E/R) dt − R − 2E log(R/2E − 1),
// for the lapse N, areal radius R and ADM energy E (Boyle and Mroué, 0905.3177). That holds on slices of Schwarzschild
// time. On others, such as Kerr–Schild's, each sphere needs its own t₀, and N must be the rate of a static clock.
import type { SphereRecord } from "./regge-wheeler-zerilli.ts";
import { outermostOf, type SphereHistory, slicingOffsets } from "./waveforms.ts";

export interface SphereClock {
  /** The coordinate times, shifted so that equal first times on two spheres mean equal Schwarzschild times. */
  readonly times: readonly number[];
  /** (∂T/∂t) √(1 − 2E/R). NaN where the sphere has no Schwarzschild time T, as inside a horizon. */
  readonly lapses: readonly number[];
}

/** E/R in flat space. It changes no digit of u, which is undefined at E = 0. */
const NEGLIGIBLE_ENERGY = 1e-20;

/** The `known` ADM energy, or else the outermost sphere's Misner–Sharp mass at the start. It is always positive. */
export function backgroundEnergy(spheres: readonly SphereHistory[], known: number | undefined): number {
  const outermost = outermostOf(spheres);
  return Math.max(known ?? outermost.records[0].mass, NEGLIGIBLE_ENERGY * outermost.radius);
}

const isStatic = ({ timeRate, arealRadius, mass }: SphereRecord): boolean => timeRate > 0 && arealRadius > 2 * mass;

export function sphereClocks(spheres: readonly SphereHistory[], energy: number): SphereClock[] {
  const outside = spheres.filter(({ records }) => isStatic(records[0]));
  const offsets = outside.length ? slicingOffsets(outside) : [];
  const lapse = (record: SphereRecord): number =>
    isStatic(record) ? record.timeRate * Math.sqrt(1 - (2 * energy) / record.arealRadius) : Number.NaN;
  return spheres.map((sphere) => {
    const offset = offsets[outside.indexOf(sphere)] ?? 0;
    return { times: sphere.times.map((time) => time + offset), lapses: sphere.records.map(lapse) };
  });
}

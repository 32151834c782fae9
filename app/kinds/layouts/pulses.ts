// What a layout needs to know of a pulse of waves.
import type { Point } from "../../../domains/domain.ts";
import { TOP_MODES } from "../../../domains/filters.ts";
import type { MultipoleWaveOptions } from "../../../physics/initial-data/multipole-wave.ts";
import type { LayoutRequest } from "./layout.ts";
import { observedReach } from "./layout.ts";

export interface Pulse {
  /** The radius of its peak, and its Gaussian width. */
  readonly center: number;
  readonly width: number;
  /** Its multipole. */
  readonly l: number;
  /** Its size beside the fields' own variation: below 1 for a weak wave on a hole. */
  readonly strength: number;
}

/** A Gaussian has fallen below 1e-6 this many widths from its peak. */
const TAIL_WIDTHS = 3.8;

export const reachOfPulse = ({ center, width }: Pulse): number => center + TAIL_WIDTHS * width;

/** The metric of a multipole wave is about ℓ derivatives of its mode function over r, and two more if it is even. */
export function multipolePulse(wave: MultipoleWaveOptions): Pulse {
  const { l, parity, amplitude, center, width } = wave;
  const strength = Math.abs(amplitude) / (Math.max(center, width) * width ** (l + (parity === "odd" ? 1 : 2)));
  return { center, width, l, strength: Math.min(1, 10 * 3 ** l * strength) };
}

/** The outer radius at most, as a multiple of the least that would hold the pulse and the outputs. */
const MOST_ROOM = 2;

/** Beyond the pulse and the outputs; and if that costs little, so far that no echo of the pulse reaches those in time. */
export function outerRadiusAround(request: LayoutRequest, pulse: Pulse, center: Point, least: number): number {
  const observed = observedReach(request, center);
  const near = Math.max(least, 1.2 * observed, 1.2 * reachOfPulse(pulse));
  const causal = observed ? (request.duration + observed + reachOfPulse(pulse)) / 2 : 0;
  return Math.max(near, Math.min(causal, MOST_ROOM * near));
}

/** Layers of this many widths take 15 to 25 points, which is where the cost of a point and that of a step balance. */
export const LAYER_WIDTHS = 6;

/** A shell's least lmax, so that the filter leaves the pulse's multipole and its gradient alone. */
export const lmaxHolding = ({ l }: Pulse): number => l + TOP_MODES;

/**
 * The radial points with which each layer carries a pulse to a relative error `accuracy`. A tolerance alone would
 * measure a weak wave against the hole. A polynomial needs nearly one degree for each radian of the shortest wave in
 * half the layer, and a hole of this `mass` shortens the waves beside it.
 */
export function pointsCarrying({ width }: Pulse, radii: readonly number[], accuracy: number, mass: number): number[] {
  const waveNumber = (2 * Math.sqrt(Math.log(1 / Math.min(accuracy, 0.1)))) / width;
  return radii
    .slice(1)
    .map((outer, k) => Math.ceil(5 + 0.4 * (outer - radii[k]) * waveNumber * (1 + (2 * mass) / radii[k])));
}

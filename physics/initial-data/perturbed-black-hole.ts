// A multipole wave on a Kerr–Schild black hole, made to satisfy the constraints by the extended conformal thin-sandwich
// equations (after Pfeiffer, Kidder, Scheel and Shoemaker).

import { ORIGIN } from "../../domains/vectors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { add, ifNegative, RADIUS, sub } from "../../src/tensor/expression.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { KerrCoordinates } from "../spacetimes/kerr-schild.ts";
import { excisionRange, kerrSchild } from "../spacetimes/kerr-schild.ts";
import { atTime, type Vector3 } from "../spacetimes/spacetime.ts";
import { extrinsicCurvature, split } from "../spacetimes/split.ts";
import { type Construction, refuse } from "./construction.ts";
import { radiiUpTo } from "./layout.ts";
import { type MultipoleWaveOptions, multipolePerturbation } from "./multipole-wave.ts";
import { NO_CURVATURE } from "./slice.ts";
import { type FreeData, unchanged, XCTS_FIELDS, xctsEnergy, xctsEquations, xctsScope, xctsSlice } from "./xcts.ts";

export interface PerturbedBlackHoleOptions {
  readonly mass: number;
  /** Dimensionless. */
  readonly spin: Vector3;
  readonly coordinates?: KerrCoordinates;
  readonly wave: MultipoleWaveOptions;
  /** The sphere on which ψ, N and β^i keep their unperturbed values. */
  readonly innerRadius?: number;
}

/** The free data with which the Kerr–Schild hole solves the equations, at ψ = 1. */
export function kerrSchildFreeData(mass: number, spin: Vector3, coordinates?: KerrCoordinates): FreeData {
  const { scope } = split(kerrSchild({ mass, spin, coordinates }).metric);
  return {
    metric: scope.tensor("g_ij"),
    metricRate: NO_CURVATURE,
    meanCurvature: scope.with({ K: extrinsicCurvature(scope) }).scalar("h^ij K_ij"),
    lapse: scope.scalar("N"),
    shift: scope.tensor("β^i"),
  };
}

/** The distance from its centre, in widths, at which the pulse stops needing fine layers. */
const PULSE = 5;
/** The distance at which it is zero to round-off. */
const VANISHED = 12;

function layerRadii(inner: number, mass: number, { center, width }: MultipoleWaveOptions): number[] {
  const from = center - PULSE * width;
  const to = center + PULSE * width;
  const radii = [inner, ...(from > 1.5 * inner ? radiiUpTo(inner, from, 2.5) : [])];
  for (let r = radii[radii.length - 1]; r < to; r = radii[radii.length - 1])
    radii.push(r + Math.min(1.5 * r, 2 * width));
  // The solution has terms in log(r) / r², which the last shell resolves slowly, so that starts far out.
  const last = radii[radii.length - 1];
  return [...radii, last + 3 * width, ...radiiUpTo(last + 3 * width, 30 * Math.max(last, 10 * mass), 6), Infinity];
}

export function perturbedBlackHole({
  mass,
  spin,
  coordinates,
  wave,
  innerRadius,
}: PerturbedBlackHoleOptions): Construction {
  const background = kerrSchildFreeData(mass, spin, coordinates);
  const { least: ring, most: horizon } = excisionRange(mass, spin, coordinates);
  if (ring >= horizon)
    refuse("coordinates", `${coordinates} leaves no sphere inside the horizon at this spin; use spherical`);
  const inner = innerRadius ?? ring + 0.7 * (horizon - ring);
  if (!(inner > ring && inner < horizon)) {
    const range = `the singularity, at ${ring.toPrecision(4)}, and the horizon, at ${horizon.toPrecision(4)}`;
    refuse("innerRadius", `must lie between ${range}, but is ${inner}`);
  }

  const beyondPulse = sub(wave.center + VANISHED * wave.width, RADIUS);
  const atStart = (h: Tensor): Tensor => atTime(h, 0).map((value) => ifNegative(beyondPulse, 0, value));
  const perturbation = multipolePerturbation(wave, "initialData.wave");
  const h = atStart(perturbation);
  const scope = xctsScope({
    ...background,
    metric: new Tensor("_(ij)", (i, j) => add(background.metric.at(i, j), h.at(i, j))),
    metricRate: atStart(perturbation.map((value) => partial(value, 0))),
  });
  return {
    scale: mass,
    controls: [],
    problem: {
      fields: XCTS_FIELDS,
      residuals: xctsEquations(scope),
      boundaries: { inner: unchanged, outer: unchanged },
    },
    slice: xctsSlice(scope),
    conformalFactor: scope.scalar("ψ"),
    adm: { known: { admMass: mass }, energy: xctsEnergy(scope) },
    excisions: [{ center: ORIGIN, radius: inner, continuedTo: inner }],
    punctures: [],
    horizonGuesses: [{ center: ORIGIN, radius: coordinates === "spherical" ? horizon : Math.hypot(horizon, ring) }],
    advice: "The equations have no solution above a critical amplitude; lower initialData.wave.amplitude.",
    layout: () => ({ kind: "shells", radii: layerRadii(inner, mass, wave), radialPoints: 10, lmax: wave.l + 4 }),
  };
}

// One Kerr hole, alone or with a pulse of gravitational or scalar waves: shells around an excision.

import type { Point } from "../../../domains/domain.ts";
import { finitePoint } from "../../../domains/options.ts";
import { ORIGIN } from "../../../domains/vectors.ts";
import { checkHole, type KerrCoordinates } from "../../../physics/spacetimes/kerr-schild.ts";
import type { AutomaticLayout, Choices, LayoutRequest } from "./layout.ts";
import { DEFAULT_TRUNCATION, layersUpTo, observedReach, outerRadiusOf, steppingFor, threeDigits } from "./layout.ts";
import type { Pulse } from "./pulses.ts";
import { LAYER_WIDTHS, lmaxHolding, multipolePulse, outerRadiusAround, pointsCarrying } from "./pulses.ts";

interface Hole {
  readonly mass: number;
  readonly spin: Point;
  readonly center?: readonly number[];
  readonly velocity?: Point;
  readonly coordinates?: KerrCoordinates;
  /** Where solved data end, if that was given. */
  readonly innerRadius?: number;
}

/** Above this spin the spheres that are pure outflow lie too close to the ring singularity of Kerr–Schild coordinates. */
const ROUND_UP_TO_SPIN = 0.8;

/** In masses: the outer radius of a hole with no waves, and the least with them. */
const OUTER_RADIUS = { quiet: 30, struck: 40 };

function holeAndPulse({ initialData, system }: LayoutRequest): { hole: Hole; pulse?: Pulse } | undefined {
  if (initialData.kind === "kerr-schild") return { hole: initialData };
  if (initialData.kind === "perturbed-black-hole")
    return { hole: initialData, pulse: multipolePulse(initialData.wave) };
  if (initialData.kind !== "scalar-pulse" || system.kind !== "scalar-wave") return undefined;
  return system.background.kind === "kerr-schild"
    ? { hole: system.background, pulse: { ...initialData, strength: 1 } }
    : undefined;
}

/** The excision surface lies this far down from the outer horizon to the inner. One that follows needs room to lag. */
const DEPTH = { still: 0.08, following: 0.12, fastSpin: 0.2 };

/** The inner radius of the shells, and their flattening if no sphere will do. */
function excisionOf(hole: Hole, follows: boolean): { inner: number; spheroid?: number[] } {
  const { mass, spin, velocity = ORIGIN, coordinates, innerRadius = 0 } = hole;
  const spinSize = Math.hypot(...spin);
  const root = Math.sqrt(1 - spinSize ** 2);
  const isFast = spinSize > ROUND_UP_TO_SPIN;
  const flattened = coordinates !== "spherical" && (isFast || (coordinates === "harmonic" && spinSize > 0));
  const outerHorizon = mass * (1 + root);
  // A sphere must lie within the horizon's poles, at r₊, and outside the inner horizon's equator, at √(2M r₋).
  const innerHorizon = mass * (flattened || coordinates === "spherical" ? 1 - root : Math.sqrt(2 * (1 - root)));
  const depth = DEPTH[isFast ? "fastSpin" : follows ? "following" : "still"];
  const shifted = coordinates === "harmonic" ? mass : 0;
  const radius = outerHorizon - shifted - depth * (outerHorizon - Math.max(innerHorizon, shifted));
  const contraction = Math.sqrt(1 - Math.hypot(...velocity) ** 2);
  return {
    inner: Math.max(innerRadius, threeDigits(contraction * radius)),
    ...(flattened && { spheroid: spin.map((component) => mass * component) }),
  };
}

/** What the other sections need for the hole to keep its place on the grid. */
function keepingInPlace({ system }: LayoutRequest, moves: boolean): Omit<Choices, "domain"> {
  const motion = { kind: "follow-horizons" };
  // A moving hole solves the equations in its own gauge only, and its field sweeps over the outer boundary.
  if (moves)
    return { motion, system: { kind: "generalized-harmonic", gauge: "analytic" }, boundary: { outer: "analytic" } };
  return system.kind === "generalized-harmonic" && system.gauge.kind === "damped-harmonic" ? { motion } : {};
}

export const singleHole: AutomaticLayout = (request) => {
  const found = holeAndPulse(request);
  if (!found) return undefined;
  const { pulse } = found;
  const { mass, spin, velocity = ORIGIN } = found.hole;
  const speed = Math.hypot(...velocity);
  const spinSize = Math.hypot(...spin);
  checkHole(found.hole);
  if (speed && request.system.kind !== "generalized-harmonic") return undefined;
  // Solved data end on a sphere, so their horizon must be one.
  const { kind } = request.initialData;
  const rounded = kind === "perturbed-black-hole" && spinSize > ROUND_UP_TO_SPIN && !found.hole.coordinates;
  const hole: Hole = rounded ? { ...found.hole, coordinates: "spherical" } : found.hole;
  const sections = keepingInPlace(request, speed > 0);
  const center = finitePoint("center", hole.center ?? ORIGIN);
  const { inner, spheroid } = excisionOf(hole, "motion" in sections);
  const preferred = pulse
    ? outerRadiusAround(request, pulse, center, OUTER_RADIUS.struck * mass)
    : Math.max(OUTER_RADIUS.quiet * mass, 1.2 * (observedReach(request, center) + speed * request.duration));
  const outer = outerRadiusOf(request, (spheroid ? 3 : 1.2) * inner, preferred);
  // The hole's own field wants equal ratios, and a wave equal thicknesses. Its ringing has a wavelength of 17 M.
  const thickest = pulse ? LAYER_WIDTHS * Math.min(pulse.width, 4 * mass) : Number.POSITIVE_INFINITY;
  const radii = [inner, ...layersUpTo(inner, outer, (radius) => Math.min(3 * radius, thickest))];
  const strength = pulse?.strength ?? 1;
  const { symmetry, tolerance = threeDigits(Math.max(1e-11, Math.min(DEFAULT_TRUNCATION, 1e-4 * strength))) } = request;
  return {
    ...sections,
    ...(rounded && { initialData: { kind, coordinates: "spherical" } }),
    domain: {
      kind: "shells",
      radii,
      radialMap: radii.slice(1).map((radius, k) => (pulse && k && radius < 4 * radii[k] ? "linear" : "logarithmic")),
      ...(pulse && {
        lmax: lmaxHolding(pulse),
        radialPoints: pointsCarrying(pulse, radii, tolerance / strength, mass),
      }),
      ...(spheroid && { spheroid }),
      center,
      symmetry,
      tolerance,
    },
    time: pulse ? steppingFor(tolerance, strength, "besideHole") : {},
  };
};

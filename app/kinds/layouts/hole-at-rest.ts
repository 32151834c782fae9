// One Kerr–Schild hole at rest, alone or with a pulse of gravitational or scalar waves: shells around an excision.

import { finitePoint } from "../../../domains/options.ts";
import { ORIGIN } from "../../../domains/vectors.ts";
import type { AutomaticLayout, LayoutRequest } from "./layout.ts";
import { DEFAULT_TRUNCATION, layersUpTo, observedReach, outerRadiusOf, steppingFor, threeDigits } from "./layout.ts";
import type { Pulse } from "./pulses.ts";
import { LAYER_WIDTHS, lmaxHolding, multipolePulse, outerRadiusAround } from "./pulses.ts";

interface Hole {
  readonly mass: number;
  readonly spin: readonly number[];
  readonly center?: readonly number[];
  readonly velocity?: readonly number[];
  /** Where solved data end, if that was given. */
  readonly innerRadius?: number;
}

/** Above this spin the spheres that are pure outflow lie too close to the ring singularity. */
const HIGHEST_SPIN = 0.95;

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

/** A sphere must lie within the horizon's poles, at r₊, and outside the inner horizon's equator, at √(2M r₋). */
function excisionRadius({ mass, spin, innerRadius = 0 }: Hole): number {
  const root = Math.sqrt(1 - Math.hypot(...spin) ** 2);
  const highest = mass * (1 + root);
  const lowest = mass * Math.sqrt(2 * (1 - root));
  return Math.max(innerRadius, threeDigits(highest - 0.08 * (highest - lowest)));
}

export const holeAtRest: AutomaticLayout = (request) => {
  const found = holeAndPulse(request);
  if (!found) return undefined;
  const { hole, pulse } = found;
  const { mass } = hole;
  if (hole.velocity?.some(Boolean) || !(Math.hypot(...hole.spin) <= HIGHEST_SPIN)) return undefined;
  const center = finitePoint("center", hole.center ?? ORIGIN);
  const inner = excisionRadius(hole);
  const preferred = pulse
    ? outerRadiusAround(request, pulse, center, OUTER_RADIUS.struck * mass)
    : Math.max(OUTER_RADIUS.quiet * mass, 1.2 * observedReach(request, center));
  const outer = outerRadiusOf(request, 1.2 * inner, preferred);
  // The hole's own field wants equal ratios, and a wave equal thicknesses. Its ringing has a wavelength of 17 M.
  const thickest = pulse ? LAYER_WIDTHS * Math.min(pulse.width, 4 * mass) : Number.POSITIVE_INFINITY;
  const radii = [inner, ...layersUpTo(inner, outer, (radius) => Math.min(3 * radius, thickest))];
  const strength = pulse?.strength ?? 1;
  const { symmetry, tolerance = threeDigits(Math.max(1e-11, Math.min(DEFAULT_TRUNCATION, 1e-4 * strength))) } = request;
  return {
    domain: {
      kind: "shells",
      radii,
      radialMap: radii.slice(1).map((radius, k) => (pulse && k && radius < 3 * radii[k] ? "linear" : "logarithmic")),
      ...(pulse && { lmax: lmaxHolding(pulse) }),
      center,
      symmetry,
      tolerance,
    },
    time: pulse ? steppingFor(tolerance, strength, "besideHole") : {},
  };
};

// Moving punctures: one box of finite differences, fine at the holes and stretched towards its faces.

import { unstretched } from "../../../domains/difference-box.ts";
import type { Point } from "../../../domains/domain.ts";
import { leastPoints } from "../../../domains/lattice.ts";
import { MISSING_DIRECTIONS } from "../../../domains/symmetry.ts";
import { length, ORIGIN, plus } from "../../../domains/vectors.ts";
import { builderFor } from "../kind.ts";
import { SYSTEMS } from "../systems/index.ts";
import { type AutomaticLayout, observedReach, outerRadiusOf, threeDigits } from "./layout.ts";

const ORDER = 6;
/** The spacing follows the fourth root of the tolerance, since the punctures keep the order below that of the stencils. */
const DEFAULT_TOLERANCE = 1e-3;
/** Points across the smallest hole's mass at that tolerance. A line of points costs so little that it has more. */
const POINTS_PER_MASS = { spherical: 20, other: 9 };
/** In units of the total mass: the least scale of the fisheye, and the least distance to a face. */
const LEAST_FISHEYE = 1.5;
const LEAST_RADIUS = 50;
/** Along each axis of a grid with no rotational symmetry, so that ranks can share it. */
const ELEMENTS = 3;

export const movingPunctures: AutomaticLayout = (request) => {
  const { initialData, system, symmetry, duration, tolerance = DEFAULT_TOLERANCE } = request;
  if (initialData.kind !== "punctures" || !builderFor(SYSTEMS, system).holdsPunctures) return undefined;
  const { holes } = initialData;
  const masses = holes.map(({ bareMass, mass }) => bareMass ?? mass ?? 1);
  const total = masses.reduce((a, b) => a + b);
  const momentum = length(holes.map((hole): Point => hole.momentum).reduce(plus));
  const travel = (duration * momentum) / Math.hypot(total, momentum);
  const farthest = travel + Math.max(...holes.map(({ position }) => length(position)));
  const fisheye = threeDigits(Math.max(LEAST_FISHEYE * total, farthest));

  // What leaves the holes at the speed of the lapse, √2, is not back from the faces until well after the end.
  const observed = observedReach(request, ORIGIN);
  const causal = 0.6 * (Math.SQRT2 * duration + observed);
  const preferred = Math.max(causal, 2 * observed, 4 * farthest, LEAST_RADIUS * total);
  const radius = outerRadiusOf(request, Math.max(2 * farthest, 2 * total), preferred);
  const perMass =
    POINTS_PER_MASS[symmetry === "spherical" ? symmetry : "other"] * (DEFAULT_TOLERANCE / tolerance) ** 0.25;
  const spacing = Math.min(...masses) / perMass / Math.hypot(1, farthest / fisheye);
  const half = Math.ceil(unstretched(radius, fisheye) / spacing);

  const elements = symmetry === undefined || symmetry === "equatorial" ? ELEMENTS : 1;
  const mirrored = symmetry && (symmetry === "equatorial" ? 2 : 0);
  const points = [0, 1, 2].map((axis) => {
    if (symmetry && MISSING_DIRECTIONS[symmetry].includes(axis + 1)) return 1;
    return (axis === mirrored ? 1 : 2) * Math.max(Math.ceil(half / elements), leastPoints(ORDER));
  });
  const domain = {
    kind: "box",
    lower: [0, 1, 2].map((axis) => (axis === mirrored ? 0 : -radius)),
    upper: [radius, radius, radius],
    points,
    elements,
    basis: { kind: "finite-difference", order: ORDER },
    fisheye,
    ...(symmetry && { symmetry }),
  };
  return { domain };
};

// A Brill wave that disperses. It implodes to about a tenth of its width first, so the layers are thin at the centre.

import { ORIGIN } from "../../../domains/vectors.ts";
import type { AutomaticLayout } from "./layout.ts";
import { layersUpTo, observedReach, outerRadiusOf, threeDigits } from "./layout.ts";

/** In units of the narrower width. */
const BALL_RADIUS = 0.8;
const THICKEST_LAYER = 4;
/** In units of the wider. */
const LEAST_OUTER_RADIUS = 20;

export const dispersingBrillWave: AutomaticLayout = (request) => {
  const { initialData, symmetry, tolerance = 1e-5 } = request;
  if (initialData.kind !== "brill-wave") return undefined;
  const narrow = Math.min(initialData.sigmaRho, initialData.sigmaZ);
  const wide = Math.max(initialData.sigmaRho, initialData.sigmaZ);
  const outer = outerRadiusOf(
    request,
    5 * wide,
    Math.max(LEAST_OUTER_RADIUS * wide, 1.2 * observedReach(request, ORIGIN)),
  );
  const thickness = (radius: number): number => Math.min(THICKEST_LAYER * narrow, 1.5 * radius || BALL_RADIUS * narrow);
  const radii = [0, ...layersUpTo(0, outer, thickness)];
  // A damping that goes as log(√h / N)² vanishes just where the coordinates are squeezed, and they then break down.
  // It must start at once, and if that changed the gauge at the boundary too, a sharp pulse would come in from there.
  const gauge = {
    kind: "damped-harmonic",
    amplitude: 4 / wide,
    width: 6 * wide,
    rollOnTime: 0.2 * narrow,
    power: 0,
    local: true,
  };
  return {
    domain: {
      kind: "shells",
      radii,
      radialMap: "linear",
      symmetry,
      tolerance,
      mostPoints: symmetry === "axial" ? 96 : undefined,
    },
    system: { kind: "generalized-harmonic", gamma0: 1 / wide, gamma2: 3 / wide, gauge },
    time: { tolerance: threeDigits(tolerance / 1000) },
    solve: { tolerance: threeDigits(Math.max(1e-11, Math.min(1e-8, tolerance / 1000)) * wide) },
  };
};

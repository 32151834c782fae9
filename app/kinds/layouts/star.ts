// A star: bricks, whose subcells carry its surface, with a face at the radius of its equator.
import { roughStar } from "../../../physics/stars/solve.ts";
import { InputError } from "../../../src/errors.ts";
import { type AutomaticLayout, layersUpTo, observedReach, outerRadiusOf, threeDigits } from "./layout.ts";

/** In units of the star's radius. The layers at the surface use subcells, which are of second order, so they are thin. */
const LAYERS = {
  round: [0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.92, 0.96, 1, 1.04],
  other: [0.4, 0.6, 0.75, 0.88, 1, 1.12],
};

export const star: AutomaticLayout = (request) => {
  const { initialData, system, symmetry, tolerance } = request;
  if (initialData.kind !== "tov" && initialData.kind !== "rotating-star") return undefined;
  if (tolerance) {
    const problem = "cannot be met for a star, whose grid does not adapt. `lobatto converge` tells its error";
    throw new InputError(problem, "domain.tolerance");
  }
  const { coordinateRadius } = roughStar(initialData);
  const fractions = symmetry === "spherical" ? LAYERS.round : LAYERS.other;
  const inner = fractions.map((fraction) => Number((fraction * coordinateRadius).toPrecision(5)));
  const last = inner[inner.length - 1];
  const reach = (system.kind === "fluid" || system.kind === "mhd" ? 1.5 : 30) * coordinateRadius;
  const outer = outerRadiusOf(request, 1.1 * last, Math.max(reach, 1.1 * observedReach(request, [0, 0, 0])));
  const outside = layersUpTo(last, outer, (radius) =>
    threeDigits(Math.min(radius / 2, radius - 0.9 * coordinateRadius)),
  );
  const resolution = symmetry === "spherical" ? { points: 7 } : { points: 6, refinement: symmetry === "axial" ? 1 : 0 };
  return {
    domain: { kind: "cubed-sphere", radii: [0, ...inner, ...outside], radialMap: "linear", ...resolution, symmetry },
  };
};

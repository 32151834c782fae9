// A star: bricks, whose subcells carry its surface, with a face at the radius of its equator.
import { dustBallMeasures } from "../../../physics/stars/dust-ball.ts";
import { roughStar } from "../../../physics/stars/solve.ts";
import { InputError } from "../../../src/errors.ts";
import { type AutomaticLayout, layersUpTo, observedReach, outerRadiusOf } from "./layout.ts";

/** In units of the star's radius. The layers at the surface use subcells, which are of second order, so they are thin. */
const LAYERS = {
  roundAndFixed: [0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.92, 0.96, 1, 1.04],
  round: [0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 1, 1.1],
  other: [0.4, 0.6, 0.75, 0.88, 1, 1.12],
};

/** A fixed metric needs room only for the surface to move. */
const OUTER_RADIUS = { fixed: 1.5, live: 30 };

export const star: AutomaticLayout = (request) => {
  const { initialData, system, symmetry, tolerance } = request;
  if (initialData.kind !== "tov" && initialData.kind !== "rotating-star" && initialData.kind !== "dust-ball")
    return undefined;
  if (tolerance) {
    const problem = "cannot be met for a star, whose grid does not adapt. `lobatto converge` tells its error";
    throw new InputError(problem, "domain.tolerance");
  }
  const { coordinateRadius } =
    initialData.kind === "dust-ball" ? dustBallMeasures(initialData) : roughStar(initialData);
  const isFixed = system.kind === "fluid" || system.kind === "mhd";
  // Only the cheapest kind of run can afford the short steps of the finest grid.
  const isFinest = isFixed && symmetry === "spherical";
  const fractions = isFinest ? LAYERS.roundAndFixed : LAYERS[symmetry === "spherical" ? "round" : "other"];
  const inner = fractions.map((fraction) => Number((fraction * coordinateRadius).toPrecision(5)));
  const last = inner[inner.length - 1];
  const reach = OUTER_RADIUS[isFixed ? "fixed" : "live"] * coordinateRadius;
  const outer = outerRadiusOf(request, 1.1 * last, Math.max(reach, 1.1 * observedReach(request, [0, 0, 0])));
  const outside = layersUpTo(last, outer, (radius) => Math.min(radius / 2, radius - 0.9 * coordinateRadius));
  const radii = [0, ...inner, ...outside];
  const refinement = symmetry === "axial" ? 1 : 0;
  return {
    domain: { kind: "cubed-sphere", radii, radialMap: "linear", points: isFinest ? 7 : 6, refinement, symmetry },
  };
};

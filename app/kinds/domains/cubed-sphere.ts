import { cubedSphere } from "../../../domains/cubed-sphere.ts";
import { oneOrEach } from "../../input/values.ts";
import { defineDomain } from "../kind.ts";
import {
  adaptation,
  given,
  layerOptions,
  nth,
  pointCount,
  radii,
  saving,
  sumOverLayers,
  wholeNumber,
} from "./options.ts";

export default defineDomain({
  kind: "cubed-sphere",
  help: "Layers of six equiangular wedges.",
  options: {
    radii,
    points: oneOrEach(pointCount)
      .optional()
      .describe("Points along each direction of an element, for all layers or for each."),
    radialPoints: oneOrEach(pointCount).optional().describe("Points along the radius, if not `points`."),
    refinement: oneOrEach(wholeNumber([0, 8]))
      .default(0)
      .describe("How many times each wedge is halved in both angles."),
    ...layerOptions,
    ...adaptation("cubed-sphere"),
  },
  points: ({ radii, points = 0, radialPoints = points, refinement, symmetry }) =>
    sumOverLayers(
      radii,
      (k) =>
        (6 * 4 ** nth(refinement, k) * nth(points, k) ** 2 * nth(radialPoints, k)) /
        saving(symmetry, 4 * 2 ** nth(refinement, k) * (nth(points, k) || 1)),
    ),
  build: (options) =>
    cubedSphere({
      ...options,
      points: given(options.points ?? (options.symmetry === "spherical" ? options.radialPoints : undefined), "points"),
    }),
});

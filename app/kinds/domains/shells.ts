import { shells } from "../../../domains/shells.ts";
import { oneOrEach, vector } from "../../input/values.ts";
import { defineDomain } from "../kind.ts";
import { adaptation, degree, given, layerOptions, nth, pointCount, radii, saving, sumOverLayers } from "./options.ts";

export default defineDomain({
  kind: "shells",
  help: "Nested spherical shells: polynomials in radius times spherical harmonics.",
  options: {
    radii,
    radialPoints: oneOrEach(pointCount).optional().describe("Points along the radius, for all layers or for each."),
    lmax: oneOrEach(degree).optional().describe("The grid's highest ℓ, before filtering, for all layers or for each."),
    spheroid: vector
      .optional()
      .describe(
        "For a hole that spins fast: its mass times its spin. The layers are then flattened as its horizon is, and `radii` are their polar semi-axes. The outer boundary stays a sphere.",
      ),
    ...layerOptions,
    ...adaptation("shells"),
  },
  points: ({ radii, radialPoints = 0, lmax = 0, symmetry }) =>
    sumOverLayers(
      radii,
      (k) =>
        (nth(radialPoints, k) * (nth(lmax, k) + 1) * (2 * nth(lmax, k) + 1)) / saving(symmetry, 2 * nth(lmax, k) + 2),
    ),
  build: ({ radialPoints, lmax, ...rest }) =>
    shells({
      ...rest,
      radialPoints: given(radialPoints, "radialPoints"),
      lmax: rest.symmetry === "spherical" ? undefined : given(lmax, "lmax"),
    }),
});

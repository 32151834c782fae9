import { z } from "zod";
import { box } from "../../../domains/box.ts";
import { DIFFERENCE_DEFAULTS, DIFFERENCE_POINTS, differenceBox } from "../../../domains/difference-box.ts";
import { MOST_ELEMENTS, refuse } from "../../../domains/options.ts";
import { MISSING_DIRECTIONS } from "../../../domains/symmetry.ts";
import { oneOrEach, vector } from "../../input/values.ts";
import { defineDomain, kindSchema } from "../kind.ts";
import { adaptation, basis, nth, symmetry, wholeNumber } from "./options.ts";

const differences = kindSchema("finite-difference", "Centred stencils on points at the centres of equal cells.", {
  order: z.literal([2, 4, 6, 8]).default(4).describe("The order of accuracy."),
  dissipation: z
    .number()
    .min(0)
    .max(2)
    .default(DIFFERENCE_DEFAULTS.dissipation)
    .describe("Kreiss–Oliger dissipation damps the shortest wave at this rate over the spacing."),
  lopsided: z
    .boolean()
    .default(DIFFERENCE_DEFAULTS.lopsided)
    .describe("Shifts the stencils of a second-order system's advection terms upwind by one point."),
});

export default defineDomain({
  kind: "box",
  help: "A Cartesian box. Its faces that are not periodic are the outer boundary.",
  options: {
    lower: vector.default([-0.5, -0.5, -0.5]).describe("The least x, y and z."),
    upper: vector.default([0.5, 0.5, 0.5]).describe("The greatest x, y and z."),
    points: oneOrEach(wholeNumber(DIFFERENCE_POINTS)).describe(
      "Points of one element, for all directions or for each. Nothing varies along a direction with one point.",
    ),
    periodic: oneOrEach(z.boolean())
      .default(false)
      .describe("A periodic direction with one element is a Fourier series, and needs an odd number of points."),
    elements: oneOrEach(wholeNumber([1, MOST_ELEMENTS]))
      .default(1)
      .describe("Elements along all directions, or along each."),
    basis: z
      .union([basis.unwrap(), differences])
      .default("legendre")
      .describe("The polynomials' Lobatto grid, or finite differences on evenly spaced points of any number."),
    fisheye: z
      .number()
      .positive()
      .optional()
      .describe(
        "For finite differences: the spacing along each axis that is not periodic grows as √(1 + x²/fisheye²).",
      ),
    symmetry,
    ...adaptation("box"),
  },
  points({ points, elements, symmetry }) {
    const axes = [0, 1, 2].filter(
      (k) => nth(points, k) > 1 && !(symmetry && MISSING_DIRECTIONS[symmetry].includes(k + 1)),
    );
    return axes.reduce((total, k) => total * nth(points, k) * nth(elements, k), symmetry ? 0.5 : 1);
  },
  build({ basis, ...options }) {
    if (typeof basis === "string") {
      return options.fisheye
        ? refuse("fisheye", "needs basis: { kind: finite-difference }")
        : box({ ...options, basis });
    }
    if (options.tolerance)
      refuse("tolerance", "follows the decay of modes, and finite differences have none. Set domain.points");
    return differenceBox({ ...options, basis });
  },
});

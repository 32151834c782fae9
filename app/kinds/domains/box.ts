import { z } from "zod";
import { box } from "../../../domains/box.ts";
import { FOURIER_POINTS, MOST_ELEMENTS } from "../../../domains/options.ts";
import { MISSING_DIRECTIONS } from "../../../domains/symmetry.ts";
import { oneOrEach, vector } from "../../input/values.ts";
import { defineDomain } from "../kind.ts";
import { adaptation, basis, nth, symmetry, wholeNumber } from "./options.ts";

export default defineDomain({
  kind: "box",
  help: "A Cartesian box. Its faces that are not periodic are the outer boundary.",
  options: {
    lower: vector.default([-0.5, -0.5, -0.5]).describe("The least x, y and z."),
    upper: vector.default([0.5, 0.5, 0.5]).describe("The greatest x, y and z."),
    points: oneOrEach(wholeNumber(FOURIER_POINTS)).describe(
      "Points of one element, for all directions or for each. Nothing varies along a direction with one point.",
    ),
    periodic: oneOrEach(z.boolean())
      .default(false)
      .describe("A periodic direction with one element is a Fourier series, and needs an odd number of points."),
    elements: oneOrEach(wholeNumber([1, MOST_ELEMENTS]))
      .default(1)
      .describe("Elements along all directions, or along each."),
    basis,
    symmetry,
    ...adaptation("box"),
  },
  points({ points, elements, symmetry }) {
    const axes = [0, 1, 2].filter(
      (k) => nth(points, k) > 1 && !(symmetry && MISSING_DIRECTIONS[symmetry].includes(k + 1)),
    );
    return axes.reduce((total, k) => total * nth(points, k) * nth(elements, k), symmetry ? 0.5 : 1);
  },
  build: box,
});

// Options that several kinds of domain share.

import { z } from "zod";
import type { SpatialSymmetry } from "../../../domains/domain.ts";
import { LMAX, type OneOrEach, POINTS, type Range, refuse } from "../../../domains/options.ts";
import { SYMMETRIES } from "../../../domains/symmetry.ts";
import { oneOrEach, vectorOrZero } from "../../input/values.ts";
import { LIMITS } from "../../limits.ts";

export const wholeNumber = ([least, most]: Range): z.ZodInt => z.int().min(least).max(most);
export const pointCount = wholeNumber(POINTS);
export const degree = wholeNumber(LMAX);

export const basis = z.enum(["legendre", "chebyshev"]).default("legendre").describe("The polynomials' Lobatto grid.");

export const symmetry = z
  .enum(SYMMETRIES)
  .optional()
  .describe("What the fields are assumed to keep: rotations about z, all rotations about the origin, or z → −z.");

/** By about how much a symmetry divides the points of a layer that has `around` points along a great circle. */
export const saving = (symmetry: SpatialSymmetry | undefined, around: number): number =>
  symmetry ? { axial: around, spherical: around ** 2, equatorial: 2 }[symmetry] : 1;

/** The default of `mostPoints`, by the kind of domain. */
export const MOST_POINTS = { shells: 48, "cubed-sphere": 24, box: 65, binary: 24, script: 24 };

export const MOST_SPLITS = 3;

export const tolerance = z.number().min(1e-12).max(0.1).optional();

export const adaptation = (kind: keyof typeof MOST_POINTS) => ({
  tolerance: tolerance.describe(
    "The relative truncation error allowed. The resolution then follows the fields, and any that is given is the least.",
  ),
  mostPoints: pointCount
    .optional()
    .describe(
      `With a tolerance: the most points along an axis, and lmax + 1 at most; ${MOST_POINTS[kind]} unless given.`,
    ),
  mostSplits: wholeNumber([0, 24])
    .optional()
    .describe(
      `With a tolerance: how many times an element may be halved along each axis; ${MOST_SPLITS} unless given.`,
    ),
});

/** A resolution that only a tolerance can stand in for. */
export const given = <T>(value: T | undefined, key: string): T =>
  value ?? refuse(key, "is required, unless there is a domain.tolerance");

export const radii = z
  .array(z.union([z.number().nonnegative(), z.literal(Number.POSITIVE_INFINITY)]))
  .min(2)
  .max(LIMITS.layers + 1)
  .describe("The spheres that bound the layers, ascending. A first 0 fills the centre; a last .inf reaches infinity.");

const tanMap = z.strictObject({
  tan: z.number().positive().describe("The scale R of the compactification r = R tan(πx/4R)."),
});

export const layerOptions = {
  radialMap: oneOrEach(z.union([z.enum(["linear", "logarithmic", "inverse"]), tanMap]))
    .default("logarithmic")
    .describe("Whether the grid is laid out in r, log r, 1/r or arctan(r/R), for all layers or for each."),
  center: vectorOrZero.describe("The centre of the spheres."),
  basis,
  symmetry,
};

/** The k-th of `OneOrEach`. A list that is too short is refused when the domain is built. */
export const nth = (value: OneOrEach<number>, k: number): number =>
  typeof value === "number" ? value : (value[k] ?? 0);

export const sumOverLayers = (radii: readonly number[], size: (layer: number) => number): number =>
  radii.slice(1).reduce((total, _, k) => total + size(k), 0);

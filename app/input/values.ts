// Schemas for values that several kinds take.
import { z } from "zod";

export const vector = z.tuple([z.number(), z.number(), z.number()]);
export const vectorOrZero = vector.default([0, 0, 0]);

/** For `parseFormula`. */
export const formula = z.union([z.number(), z.string()]).meta({ title: "formula" });

export const formulaParameters = z
  .record(z.string(), z.number())
  .default({})
  .describe("Named numbers for the formulas.");

export const formulasAreExact = z
  .boolean()
  .default(false)
  .describe("Whether the formulas hold at all times. They then give the error, and analytic boundaries.");

/** One value for all, or a list with one for each. */
export const oneOrEach = <T extends z.ZodType>(value: T): z.ZodUnion<readonly [T, z.ZodArray<T>]> =>
  z.union([value, z.array(value)]);

export const positiveOrInfinite = z.union([z.number().positive(), z.literal(Number.POSITIVE_INFINITY)]);

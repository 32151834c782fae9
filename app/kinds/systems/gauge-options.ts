// Options that the Z4 family and BSSN share.

import { z } from "zod";
import { scaledDefault } from "../../input/scaled.ts";

export const lapse = z
  .union([
    z.enum(["one-plus-log", "harmonic"]),
    z.strictObject({
      constant: z.number().default(0).describe("The constant term of f."),
      inverse: z.number().default(0).describe("The coefficient of 1/α in f."),
    }),
  ])
  .default("one-plus-log")
  .describe("The slicing (∂_t − β^k ∂_k) α = −α² f K, with f = 2/α, f = 1, or f = constant + inverse/α.");

export const kappa1 = (timesM: number) =>
  scaledDefault(z.number().nonnegative(), timesM, -1, "The damping rate of Θ and Z_i. The default is in units of 1/M.");

export const kappa2 = z.number().gt(-1).default(0).describe("Weights the damping of Θ against that of Z_i.");

export const eta = (timesM: number) =>
  scaledDefault(
    z.number().nonnegative(),
    timesM,
    -1,
    "The damping rate of the gamma-driver shift, by default in units of 1/M.",
  );

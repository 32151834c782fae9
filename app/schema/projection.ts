// The section that says when the constraints are projected away.
import { z } from "zod";
import { DEFAULT_TOLERANCE } from "../../elliptic/projection-options.ts";
import { positiveOrInfinite } from "../input/values.ts";

export const projection = z
  .strictObject({
    every: z.number().positive().optional().describe("The time between projections. Steps land on these times."),
    threshold: z
      .number()
      .nonnegative()
      .optional()
      .describe(
        "Projects only when the norm of the projected constraints, in units of M, is above this. It is checked at the times that `every` sets, or else after each step.",
      ),
    lambda: positiveOrInfinite
      .optional()
      .describe(
        "The weight Λ of ψ or g_ab in the distance, above |γ2|. Unless given it is √2 |γ2|, or 2/M where γ2 = 0. `.inf` is the simple projection.",
      ),
    tolerance: z
      .number()
      .min(1e-12)
      .max(0.5)
      .default(DEFAULT_TOLERANCE)
      .describe("The relative error allowed in the change that a projection makes."),
  })
  .optional()
  .describe(
    "Moves the fields to the nearest ones that satisfy the reduction constraints (Holst et al., gr-qc/0407011).",
  );

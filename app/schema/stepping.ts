// The sections that say how the fields are stepped.
import { z } from "zod";
import { TOP_MODES } from "../../domains/filters.ts";
import { STEPPERS, type StepperName } from "../../solvers/stepping/steppers.ts";

export const time = z
  .strictObject({
    start: z.number().optional().describe("The time of the initial data: 0 unless given, or unless the data say."),
    end: z.number().describe("Time runs backwards if this is before the start."),
    stepper: z
      .enum(Object.keys(STEPPERS) as StepperName[])
      .optional()
      .describe("The method: `rk4` unless given, or `dormand-prince-8` with a tolerance."),
    step: z.number().positive().optional().describe("The size of a step. Unless it is given, a stable one is found."),
    tolerance: z
      .number()
      .min(1e-18)
      .max(0.1)
      .optional()
      .describe("In place of a step: the error allowed in each, relative to 1 + the size of the fields in units of M."),
    compensated: z.boolean().default(false).describe("Carries the rounding error of each update into the next."),
    ifRuined: z
      .enum(["fail", "warn"])
      .optional()
      .describe(
        "A run whose errors have outgrown its solution fails, unless this is `warn`, as for studying an instability.",
      ),
  })
  .describe("The span of the evolution and its steps.");

const exponential = z.strictObject({
  strength: z.number().positive().default(36).describe("Mode k of N is multiplied by exp(−strength (k/N)^order)."),
  order: z.number().positive().optional().describe("A higher order spares more modes. Unless given it is 32."),
});

export const filter = z
  .strictObject({
    exponential: z
      .union([z.literal(false), exponential])
      .optional()
      .describe("Damps the highest modes. Unless given, curved bricks have it with its defaults, and nothing else."),
    kreissOliger: z
      .number()
      .positive()
      .max(1)
      .optional()
      .describe("The ε of Kreiss–Oliger dissipation, which multiplies mode k of N by 1 − ε sin⁴(πk/2N)."),
    dealias: z
      .boolean()
      .default(true)
      .describe("Applies the 2/3 rule along Fourier directions of more than three points."),
    topModes: z
      .int()
      .min(0)
      .default(TOP_MODES)
      .describe("How many of the highest tensor-harmonic degrees a shell loses."),
    rates: z
      .boolean()
      .optional()
      .describe(
        "Filters the initial data and each time derivative, in place of each step's result. Unless given, that is so when the 2/3 rule is the only filter.",
      ),
  })
  .prefault({})
  .describe("What is filtered out after each step.");

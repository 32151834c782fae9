// What the kinds of data that have no mass share.
import { z } from "zod";
import type { Implied } from "../kind.ts";

export const lengthScale = z
  .number()
  .positive()
  .optional()
  .describe("The length M to which defaults, norms and tolerances are scaled; see [units](#units).");

export const withoutMass = (options: { lengthScale?: number }): Partial<Implied> => ({
  massless: true,
  ...(options.lengthScale && { lengthScale: options.lengthScale }),
});

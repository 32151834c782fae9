// Options that the periodic waves share.
import { z } from "zod";
import type { Implied } from "../kind.ts";
import { withoutMass } from "./massless.ts";

export const planeWaveOptions = (amplitude: number) => ({
  amplitude: z.number().gt(-1).lt(1).default(amplitude).describe("The amplitude A."),
  direction: z.enum(["x", "diagonal"]).default("x").describe("Along x, or along the diagonal x − y."),
  wavelength: z.number().positive().optional().describe("One period across the unit box unless given."),
});

/** The length scale is the period along x, which is 1 with the default wavelength. */
export const planeWaveScale = ({
  direction,
  wavelength,
}: {
  direction: string;
  wavelength?: number;
}): Partial<Implied> => withoutMass({ lengthScale: wavelength && wavelength / (direction === "x" ? 1 : Math.SQRT1_2) });

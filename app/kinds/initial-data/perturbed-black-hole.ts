import { z } from "zod";
import { vectorOrZero } from "../../input/values.ts";
import { defineInitialData } from "../kind.ts";
import { kerrCoordinates } from "./kerr-schild.ts";
import { multipoleWaveOptions } from "./multipole-wave.ts";
import { buildSolved, solvedAtScale } from "./solved.ts";

export default defineInitialData({
  kind: "perturbed-black-hole",
  help: "A multipole wave on a Kerr–Schild hole, with the extended conformal thin-sandwich equations solved.",
  options: {
    mass: z.number().positive().default(1).describe("The mass M of the unperturbed hole."),
    spin: vectorOrZero.describe("Its dimensionless spin J/M², less than 1 in size."),
    coordinates: kerrCoordinates,
    wave: z.strictObject(multipoleWaveOptions).describe("The wave that is added to the conformal metric."),
    innerRadius: z
      .number()
      .positive()
      .optional()
      .describe("Where the data end: unless given, 70% of the way from the singularity to the horizon, so 1.4 M."),
  },
  implies: ({ mass }) => solvedAtScale(mass),
  build: buildSolved("perturbed-black-hole"),
});

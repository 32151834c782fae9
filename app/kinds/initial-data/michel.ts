import { z } from "zod";
import { michelFlow, michelSolution } from "../../../physics/fluids/michel.ts";
import { defineInitialData } from "../kind.ts";
import type { FluidInitialData } from "./fluid-data.ts";
export default defineInitialData({
  kind: "michel",
  help: "For fluids: stationary spherical accretion onto the black hole of system.background, which may move or be a trumpet.",
  options: {
    sonicRadius: z.number().positive().describe("The areal radius at which the flow passes the speed of sound."),
    accretionRate: z.number().positive().describe("The rest mass that falls in per unit of time."),
    magneticField: z.number().default(0).describe("The B₀ of a radial field, √γ B^i = B₀ x^i/r³."),
  },
  implies: () => ({ massless: true, background: "kerr-schild", outerBoundary: "analytic" }),
  build: (options): FluidInitialData => ({
    fluid: {
      polytropicConstant: (adiabaticIndex, hole) => michelSolution(hole().mass, adiabaticIndex, options).K,
      build: ({ hole, eos }) => michelFlow(hole(), eos, options),
    },
  }),
});

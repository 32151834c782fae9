import { z } from "zod";
import { stiffFlow } from "../../../physics/fluids/stiff-flow.ts";
import { defineInitialData } from "../kind.ts";
import type { FluidInitialData } from "./fluid-data.ts";
export default defineInitialData({
  kind: "stiff-flow",
  help: "For the stiff fluid: its exact accretion onto the black hole of system.background, which may have any spin.",
  options: {
    rho: z.number().positive().default(1).describe("The rest-mass density at infinity."),
    pressure: z.number().positive().default(1).describe("The pressure at infinity, which is also the energy density."),
  },
  implies: () => ({ massless: true, background: "kerr-schild", outerBoundary: "analytic" }),
  build: (options): FluidInitialData => ({ fluid: { build: ({ hole, eos }) => stiffFlow(hole(), eos, options) } }),
});

import { z } from "zod";
import { TRUMPET_SLICINGS, trumpet } from "../../../physics/spacetimes/trumpet.ts";
import { defineInitialData } from "../kind.ts";
export default defineInitialData({
  kind: "trumpet",
  help: "A Schwarzschild black hole on stationary trumpet slices, in isotropic coordinates.",
  options: {
    mass: z.number().positive().default(1).describe("The mass M."),
    slicing: z
      .enum(TRUMPET_SLICINGS)
      .default("maximal")
      .describe("The horizon is at r = 0.779 M if `maximal`, and at r = M if `analytic`."),
  },
  implies: ({ mass }) => ({ lengthScale: mass }),
  build: ({ mass, slicing }) => ({ spacetime: trumpet(mass, slicing) }),
});

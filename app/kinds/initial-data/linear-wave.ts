import { z } from "zod";
import { linearWave } from "../../../physics/spacetimes/testbeds.ts";
import { defineInitialData } from "../kind.ts";
import { planeWaveOptions, planeWaveScale } from "./plane-wave.ts";

export default defineInitialData({
  kind: "linear-wave",
  help: "A transverse traceless plane wave, which solves Einstein's equations to first order in its amplitude.",
  options: {
    ...planeWaveOptions(1e-8),
    profile: z.enum(["sine", "gaussian"]).default("sine").describe("A sine, or a periodic train of Gaussians."),
    width: z.number().min(0.005).default(0.05).describe("The Gaussian's standard deviation, in wavelengths."),
  },
  implies: planeWaveScale,
  build: (options) => ({ spacetime: linearWave(options) }),
});

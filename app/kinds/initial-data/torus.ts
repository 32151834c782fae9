import { z } from "zod";
import { torus } from "../../../physics/fluids/torus.ts";
import { defineInitialData } from "../kind.ts";
import type { FluidInitialData } from "./fluid-data.ts";
export default defineInitialData({
  kind: "torus",
  help: "For fluids: a torus of constant specific angular momentum around the black hole of system.background.",
  options: {
    angularMomentum: z.number().describe("l = −u_φ/u_t, about the z axis."),
    innerEdge: z.number().positive().describe("The areal radius at which the torus begins."),
    K: z.number().positive().default(0.01).describe("The K of p = Kρ^Γ, which sets the density."),
    magneticField: z.number().default(0).describe("The A of poloidal loops with A_φ = A max(ρ/ρ_max − 0.2, 0)²."),
  },
  implies: () => ({ massless: true, background: "kerr-schild" }),
  build: (options): FluidInitialData => ({
    fluid: { polytropicConstant: () => options.K, build: ({ hole, eos }) => torus(hole(), eos, options) },
  }),
});

import { z } from "zod";
import { riemannProblem } from "../../../physics/fluids/data.ts";
import { vector, vectorOrZero } from "../../input/values.ts";
import { defineInitialData } from "../kind.ts";
import type { FluidInitialData } from "./fluid-data.ts";
import { lengthScale, withoutMass } from "./massless.ts";

const side = z.strictObject({
  rho: z.number().describe("The rest-mass density."),
  pressure: z.number().default(0).describe("The pressure. A polytrope has its own."),
  velocity: vectorOrZero.describe("The normal observer's v^i."),
  B: vectorOrZero.describe("The magnetic field B^i, in Heaviside units."),
});

export default defineInitialData({
  kind: "riemann",
  help: "For fluids: two uniform states that meet on a plane.",
  options: {
    left: side.describe("The state behind the plane."),
    right: side.describe("The state to which the normal points."),
    normal: vector.default([1, 0, 0]).describe("The plane's normal."),
    offset: z.number().default(0).describe("The plane's distance from the origin, along the normal."),
    lengthScale,
  },
  implies: withoutMass,
  build: ({ left, right, normal, offset }): FluidInitialData => ({
    fluid: { build: ({ slice }) => riemannProblem(slice, left, right, normal, offset) },
  }),
});

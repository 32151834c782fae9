import { z } from "zod";
import { defineInitialData } from "../kind.ts";
import { STAR_OPTIONS, starBuilder } from "./stars.ts";

export default defineInitialData({
  kind: "rotating-star",
  help: "A polytropic star that rotates about the z axis, with its own spacetime in quasi-isotropic coordinates; see stars.md.",
  options: {
    ...STAR_OPTIONS,
    axisRatio: z.number().min(0.1).max(1).describe("The coordinate radius of the pole over that of the equator, r_e."),
    differentialRotation: z
      .number()
      .min(0)
      .max(10)
      .default(0)
      .describe("1/Â in the rotation law u^t u_φ = (Â r_e)² (Ω_c − Ω). With 0 the rotation is uniform."),
  },
  ...starBuilder(1e-4),
});

import { z } from "zod";
import { scalarWave } from "../../../physics/scalar-wave/system.ts";
import { scalarDataOf } from "../initial-data/scalar-data.ts";
import { anyOf, defineSystem } from "../kind.ts";
import { BACKGROUNDS, buildBackground, impliedByBackground } from "./backgrounds.ts";
import { spacetimeOf } from "./spacetime-of.ts";

export default defineSystem({
  kind: "scalar-wave",
  help: "The wave equation on a fixed spacetime, in the first-order form of Holst et al., gr-qc/0407011.",
  options: {
    gamma1: z.number().default(0).describe("The multiple of β^i C_i in ∂_t ψ. One of gamma1 and gamma2 must be 0."),
    gamma2: z.number().default(0).describe("The damping rate of the constraints. If it is negative they grow."),
    background: anyOf(BACKGROUNDS)
      .prefault({ kind: "minkowski" })
      .describe("The spacetime: an exact solution, with the keys that it has as initial data."),
  },
  fieldCount: 5,
  dampingKeys: ["gamma2"],
  lengthScale: ({ background }) => impliedByBackground(background).lengthScale,
  async build({ gamma1, gamma2, background }, data, context) {
    const { massless, lengthScale } = impliedByBackground(background);
    return scalarWave({
      data: scalarDataOf(data),
      background: spacetimeOf(await buildBackground(background, context), "scalar-wave"),
      gamma1,
      gamma2,
      start: context.start,
      direction: context.direction,
      lengthScale: massless ? context.lengthScale : lengthScale,
    });
  },
});

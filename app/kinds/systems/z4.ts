import { z } from "zod";
import { z4 } from "../../../physics/z4/system.ts";
import { defineSystem } from "../kind.ts";
import { eta, kappa1, kappa2, lapse } from "./gauge-options.ts";
import { spacetimeOf } from "./spacetime-of.ts";

export default defineSystem({
  kind: "z4",
  help: "The first-order Z4 system (Alic, Bona and Bona-Casas, arXiv:0811.1691).",
  options: {
    lapse,
    shift: z
      .enum(["zero", "analytic", "gamma-driver"])
      .default("zero")
      .describe("None; that of the initial data's spacetime; or a driver after the paper's condition S3."),
    m: z.number().default(2).describe("The slicing is driven by K − mΘ."),
    xi: z
      .number()
      .min(-1)
      .max(1)
      .default(-1)
      .describe("The ordering of the Ricci tensor: 1 is Ricci's, −1 De Donder's."),
    mu: z.number().default(1).describe("The multiple of the shift's ordering constraint in ∂_t Z_i."),
    kappa1: kappa1(0),
    kappa2,
    eta: eta(0),
  },
  fieldCount: 38,
  dampingKeys: ["kappa1"],
  build: (options, data, { start, direction, unit }) =>
    z4({ ...options, spacetime: spacetimeOf(data, "z4"), start, direction, lengthScale: unit }),
});

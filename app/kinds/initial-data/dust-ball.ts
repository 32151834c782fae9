import { z } from "zod";
import type { FluidData } from "../../../physics/fluids/system.ts";
import { dustBall, dustBallMeasures } from "../../../physics/stars/dust-ball.ts";
import { InputError } from "../../../src/errors.ts";
import { defineInitialData } from "../kind.ts";
import type { FluidInitialData, FluidSetting } from "./fluid-data.ts";

export default defineInitialData({
  kind: "dust-ball",
  help: "A uniform ball of dust at rest, with its own spacetime in isotropic coordinates; see stars.md.",
  options: {
    mass: z.number().positive().default(1).describe("The ADM mass."),
    radius: z.number().positive().describe("The areal radius. It must be above twice the mass."),
  },
  implies({ mass, radius }) {
    if (radius <= 2 * mass) throw new InputError(`must be above twice the mass, not ${radius}`, "initialData.radius");
    return { lengthScale: mass, selfGravitating: true };
  },
  build(options): FluidInitialData {
    const { spacetime, fluid } = dustBall(options);
    const { density: _, ...summary } = dustBallMeasures(options);
    const build = ({ eos }: FluidSetting): FluidData => {
      // An ideal gas with no pressure may have no more momentum than its energy allows, and so would never start to fall.
      if (eos.polytropicConstant === 0) return fluid;
      throw new InputError("must be polytrope for dust, with a K of 0 or none", "system.equationOfState");
    };
    return { spacetime, summary, fluid: { polytropicConstant: () => 0, build } };
  },
});

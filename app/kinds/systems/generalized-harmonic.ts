import { z } from "zod";
import { withMatter } from "../../../physics/generalized-harmonic/matter.ts";
import { generalizedHarmonic } from "../../../physics/generalized-harmonic/system.ts";
import { scaledDefault } from "../../input/scaled.ts";
import { defineSystem, kindSchema } from "../kind.ts";
import { buildProfile, profile } from "../profile.ts";
import { FLUID_DEFAULTS } from "./fluid-options.ts";
import { buildMatter, matterSchema } from "./matter.ts";
import { spacetimeOf } from "./spacetime-of.ts";

const gaugeSchema = z.discriminatedUnion("kind", [
  kindSchema("frozen", "H_a keeps its initial value.", {}),
  kindSchema("harmonic", "H_a = 0.", {}),
  kindSchema("analytic", "H_a is that of the exact solution at each time.", {}),
  kindSchema("damped-harmonic", "The gauge of Szilágyi, Lindblom and Scheel, arXiv:0909.3557.", {
    amplitude: scaledDefault(z.number().nonnegative(), 1, -1, "The damping rate μ0. The default is in units of 1/M."),
    width: scaledDefault(
      z.number().positive(),
      17,
      1,
      "The damping falls off as exp(−r² / width²). The default is in units of M.",
    ),
    rollOnTime: scaledDefault(
      z.number().positive(),
      10,
      1,
      "The time over which it takes over from the initial H_a. The default is in units of M.",
    ),
    power: z
      .union([z.literal(0), z.literal(2)])
      .optional()
      .describe("The damping is μ0 log(√h / N) to this power: 2 unless given. Strong waves with no hole need 0."),
    local: z.boolean().optional().describe("Keeps the initial H_a where the damping has fallen off."),
  }),
]);

const UNLESS_GIVEN = "1/M unless given.";

export default defineSystem({
  kind: "generalized-harmonic",
  help: "Einstein's equations in first-order generalized harmonic form (Lindblom et al., gr-qc/0512093).",
  options: {
    gamma0: profile
      .optional()
      .describe(`The damping rate of the gauge constraint; ${UNLESS_GIVEN} For a star it is 0.1/M.`),
    gamma2: profile.optional().describe(`The damping rate of the three-index constraint; ${UNLESS_GIVEN}`),
    gauge: gaugeSchema.prefault({ kind: "frozen" }).describe("The gauge source function H_a."),
    matter: matterSchema.optional().describe("What is evolved with the metric, and curves it; see stars.md."),
  },
  fieldCount: 50,
  dampingKeys: ["gamma0", "gamma2"],
  // Within a star, a gauge constraint that is damped as fast as beside a hole has a mode that grows.
  scaledDefaults: (length, { selfGravitating }) => ({
    gamma0: (selfGravitating ? 0.1 : 1) / length,
    gamma2: 1 / length,
  }),
  stepper: ({ matter }) => matter && FLUID_DEFAULTS.stepper(),
  async build({ gamma0 = 1, gamma2 = 1, gauge, matter }, data, context) {
    const { start, direction, lengthScale } = context;
    const options = {
      gamma0: buildProfile(gamma0, "system.gamma0"),
      gamma2: buildProfile(gamma2, "system.gamma2"),
      gauge: gauge.kind === "damped-harmonic" ? gauge : gauge.kind,
      start,
      direction,
      lengthScale,
    };
    if (!matter) return generalizedHarmonic({ ...options, spacetime: spacetimeOf(data, "generalized-harmonic") });
    const { spacetime, make } = await buildMatter(matter, data, context);
    return withMatter({ ...options, spacetime }, make);
  },
});

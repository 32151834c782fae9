import { z } from "zod";
import { scalarWave } from "../../../physics/scalar-wave/system.ts";
import { InputError } from "../../../src/errors.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";
import gaugeWave from "../initial-data/gauge-wave.ts";
import gowdy from "../initial-data/gowdy.ts";
import kerrSchild from "../initial-data/kerr-schild.ts";
import linearWave from "../initial-data/linear-wave.ts";
import metric from "../initial-data/metric.ts";
import minkowski from "../initial-data/minkowski.ts";
import { scalarDataOf } from "../initial-data/scalar-data.ts";
import shiftedGaugeWave from "../initial-data/shifted-gauge-wave.ts";
import { anyOf, builderFor, defineSystem, type Implied } from "../kind.ts";
import { spacetimeOf } from "./spacetime-of.ts";

const EXACT_SOLUTIONS = [minkowski, kerrSchild, metric, gaugeWave, shiftedGaugeWave, linearWave, gowdy];

/** Noise is added to evolved fields, and a background has none. */
const BACKGROUNDS = EXACT_SOLUTIONS.map(({ schema, builder }) => {
  const quiet = (schema as z.ZodObject).omit({ noise: true }).describe(schema.description as string);
  return { schema: quiet as unknown as typeof schema, builder };
});

/** The kinds name their keys as if they were the initial data. */
async function buildBackground(section: { kind: string }, context: BuildContext): Promise<InitialData> {
  try {
    return await builderFor(BACKGROUNDS, section).build(section, context);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problem, error.path?.replace(/^initialData/, "system.background"));
  }
}

const impliedBy = (background: { kind: string }): Partial<Implied> =>
  builderFor(BACKGROUNDS, background).implies?.(background) ?? {};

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
  lengthScale: ({ background }) => impliedBy(background).lengthScale,
  async build({ gamma1, gamma2, background }, data, context) {
    const { massless, lengthScale } = impliedBy(background);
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

// The exact spacetimes on which a system of matter may evolve.

import type { z } from "zod";
import { InputError } from "../../../src/errors.ts";
import type { BuildContext, InitialData } from "../../data/initial-data.ts";
import gaugeWave from "../initial-data/gauge-wave.ts";
import gowdy from "../initial-data/gowdy.ts";
import kerrSchild from "../initial-data/kerr-schild.ts";
import linearWave from "../initial-data/linear-wave.ts";
import metric from "../initial-data/metric.ts";
import minkowski from "../initial-data/minkowski.ts";
import shiftedGaugeWave from "../initial-data/shifted-gauge-wave.ts";
import trumpet from "../initial-data/trumpet.ts";
import type { Implied } from "../kind.ts";
import { builderFor } from "../kind.ts";

const EXACT_SOLUTIONS = [minkowski, kerrSchild, trumpet, metric, gaugeWave, shiftedGaugeWave, linearWave, gowdy];

/** Noise is added to evolved fields, and a background has none. */
export const BACKGROUNDS = EXACT_SOLUTIONS.map(({ schema, builder }) => {
  const quiet = (schema as z.ZodObject).omit({ noise: true }).describe(schema.description as string);
  return { schema: quiet as unknown as typeof schema, builder };
});

/** The kinds name their keys as if they were the initial data. */
export async function buildBackground(section: { kind: string }, context: BuildContext): Promise<InitialData> {
  try {
    return await builderFor(BACKGROUNDS, section).build(section, context);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problem, error.path?.replace(/^initialData/, "system.background"));
  }
}

export const impliedByBackground = (background: { kind: string }): Partial<Implied> =>
  builderFor(BACKGROUNDS, background).implies?.(background) ?? {};

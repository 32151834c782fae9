// The `matter` of a formulation of Einstein's equations.

import { z } from "zod";
import { fluidMatter } from "../../../physics/fluids/self-gravitating.ts";
import type { MatterMaker } from "../../../physics/matter.ts";
import type { Spacetime } from "../../../physics/spacetimes/spacetime.ts";
import { InputError } from "../../../src/errors.ts";
import type { BuildContext } from "../../data/initial-data.ts";
import type { FluidInitialData } from "../initial-data/fluid-data.ts";
import { kindSchema } from "../kind.ts";
import { FLUID_OPTIONS, fluidSetting } from "./fluid-options.ts";

const { background: _, ...ON_LIVE_METRIC } = FLUID_OPTIONS;

export const matterSchema = z.discriminatedUnion("kind", [
  kindSchema("fluid", "A perfect fluid, with the keys of the system `fluid` but for `background`.", ON_LIVE_METRIC),
]);

export async function buildMatter(
  section: z.output<typeof matterSchema>,
  data: FluidInitialData,
  context: BuildContext,
): Promise<{ spacetime: Spacetime; make: MatterMaker }> {
  if (!data.fluid || !data.spacetime) {
    const problem = "must be matter that obeys the constraints with its own spacetime, for system.matter";
    throw new InputError(`${problem}: use tov, rotating-star or dust-ball`, "initialData");
  }
  try {
    const { options, spacetime, state } = await fluidSetting(section, data, context);
    return { spacetime, make: fluidMatter(options, state) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problem, error.path?.replace(/^system/, "system.matter"));
  }
}

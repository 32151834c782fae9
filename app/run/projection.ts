// Starts the projections that the `projection` section asks for, and counts them for summary.json.

import { InputError } from "../../src/errors.ts";
import type { Output, OutputContext } from "../outputs/output.ts";

/** Each projection ends a step, so a far shorter interval would stall the run. */
const MOST_PER_STEP = 1000;

export async function projector({ input: { projection }, simulation }: OutputContext): Promise<Output | undefined> {
  const { step } = simulation.evolution;
  if (!projection) return undefined;
  const { every, threshold } = projection;
  if (every === undefined && threshold === undefined) {
    throw new InputError("needs every, threshold or both, to say when to project", "projection");
  }
  if (every !== undefined && every * MOST_PER_STEP < step) {
    const advice = "to project after every step, give threshold: 0 in its place";
    throw new InputError(`is far below the step, ${step.toPrecision(3)}; ${advice}`, "projection.every");
  }
  const { keepProjecting } = await import("../../elliptic/projection.ts");
  let projections = 0;
  await simulation.planned((evolution) => keepProjecting(evolution, projection, () => projections++));
  return {
    name: "projection",
    save: () => projections,
    restore(saved: number) {
      projections = saved;
    },
    summary: () => ({ projections }),
    describe: () => [`Projections  ${projections}`],
  };
}

import type { Spacetime } from "../../../physics/spacetimes/spacetime.ts";
import { InputError } from "../../../src/errors.ts";
import type { InitialData } from "../../data/initial-data.ts";

export function spacetimeOf(data: InitialData, system: string): Spacetime {
  const { spacetime } = data;
  if ("fluid" in data && spacetime) {
    const problem = `${system} would leave out the matter of these initial data. Use generalized-harmonic with system.matter, or fluid, which holds the metric fixed`;
    throw new InputError(problem, "system");
  }
  if (spacetime) return spacetime;
  throw new InputError(`the system ${system} evolves a spacetime, and these data describe none`, "initialData");
}

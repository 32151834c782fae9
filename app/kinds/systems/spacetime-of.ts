import type { Spacetime } from "../../../physics/spacetimes/spacetime.ts";
import { InputError } from "../../../src/errors.ts";
import type { InitialData } from "../../data/initial-data.ts";

export function spacetimeOf({ spacetime }: InitialData, system: string): Spacetime {
  if (spacetime) return spacetime;
  throw new InputError(`the system ${system} evolves a spacetime, and these data describe none`, "initialData");
}

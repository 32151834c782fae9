import type { ScalarData } from "../../../physics/scalar-wave/system.ts";
import { InputError } from "../../../src/errors.ts";
import type { InitialData } from "../../data/initial-data.ts";

export interface ScalarInitialData extends InitialData {
  readonly scalar?: ScalarData;
}

export function scalarDataOf({ scalar }: ScalarInitialData): ScalarData {
  if (scalar) return scalar;
  const advice = "use scalar-pulse or scalar-field here, and give the spacetime as system.background";
  throw new InputError(`the system scalar-wave needs a scalar field: ${advice}`, "initialData");
}

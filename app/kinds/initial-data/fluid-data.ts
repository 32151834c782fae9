// A fluid's data depend on its spacetime and its equation of state, so the system completes them.

import type { EquationOfState } from "../../../physics/fluids/equation-of-state.ts";
import type { BlackHole } from "../../../physics/fluids/holes.ts";
import type { FluidData } from "../../../physics/fluids/system.ts";
import { InputError } from "../../../src/errors.ts";
import type { Scope } from "../../../src/tensor/notation.ts";
import type { InitialData } from "../../data/initial-data.ts";

export interface FluidSetting {
  readonly eos: EquationOfState;
  /** A `geometryScope` of the background. */
  readonly slice: Scope;
  /** Refuses a background that is no black hole. */
  hole(): BlackHole;
}

export interface FluidInitialData extends InitialData {
  readonly fluid?: {
    /** The K of data that are isentropic. */
    polytropicConstant?(adiabaticIndex: number, hole: FluidSetting["hole"]): number;
    build(setting: FluidSetting): FluidData;
  };
}

export function fluidDataOf({ fluid }: FluidInitialData, system: string): NonNullable<FluidInitialData["fluid"]> {
  if (fluid) return fluid;
  const advice =
    "use riemann, fluid-field, michel, stiff-flow, torus or a star here, and give the spacetime as system.background";
  throw new InputError(`the system ${system} needs a fluid: ${advice}`, "initialData");
}

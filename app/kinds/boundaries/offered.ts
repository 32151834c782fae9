import type { GaugeBoundaryOptions } from "../../../physics/generalized-harmonic/gauge-boundary.ts";
import type { BoundaryCondition } from "../../../solvers/systems/system.ts";
import { InputError } from "../../../src/errors.ts";
import type { BoundaryContext } from "../kind.ts";
import { gaugeOptions } from "./gauge.ts";

/** Builds the boundary condition that the system has under `name` in its `conditions`. */
export const offered =
  (name: string) =>
  (options: object, { model, system, path }: BoundaryContext): BoundaryCondition => {
    const make: unknown = Reflect.get(model.conditions, name);
    if (typeof make === "function") return make(options);
    throw new InputError(`the system ${system} has no ${Reflect.get(options, "kind")} boundary`, path);
  };

function checkOuter(options: object, { path }: BoundaryContext): void {
  if (path === "boundary.outer") return;
  throw new InputError(`${Reflect.get(options, "kind")} is a treatment of the outer boundary only`, path);
}

/** The same for a treatment of the outer sphere, which the system finds in the domain. */
export const offeredOutside =
  (name: string) =>
  (options: GaugeBoundaryOptions, context: BoundaryContext): BoundaryCondition => {
    checkOuter(options, context);
    const gauge = options.gauge && gaugeOptions(options.gauge, context);
    const { domain, filteredDegrees } = context;
    return offered(name)({ ...options, ...gauge, domain, filteredDegrees }, context);
  };

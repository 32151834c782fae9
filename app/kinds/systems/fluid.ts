import { defineSystem } from "../kind.ts";
import { buildFluid, FLUID_DEFAULTS, FLUID_OPTIONS } from "./fluid-options.ts";
export default defineSystem({
  kind: "fluid",
  help: "A relativistic perfect fluid on a fixed spacetime, with shocks; see fluids.md.",
  options: FLUID_OPTIONS,
  fieldCount: 5,
  ...FLUID_DEFAULTS,
  build: (options, data, context) => buildFluid(options, data, context),
});

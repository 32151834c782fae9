import type { ScalarData } from "../../../physics/scalar-wave/system.ts";
import type { Spacetime } from "../../../physics/spacetimes/spacetime.ts";
import { InputError } from "../../../src/errors.ts";
import { defineInitialData } from "../kind.ts";
import { SCRIPT_HELP, scriptValue } from "../script.ts";
import { lengthScale, withoutMass } from "./massless.ts";
import type { ScalarInitialData } from "./scalar-data.ts";
export default defineInitialData({
  kind: "script",
  help: SCRIPT_HELP,
  options: { lengthScale },
  implies: withoutMass,
  build(_, { values }): ScalarInitialData {
    // A system that is a value may bring its own data.
    if (values?.system && !values.initialData) return {};
    const value = scriptValue<Spacetime | ScalarData>(values, "initialData");
    if ("metric" in value) return { spacetime: value };
    if ("psi" in value) return { scalar: value };
    throw new InputError("must be a section of the input, a spacetime, or scalar data with psi", "initialData");
  },
});

import { z } from "zod";
import { checkParameterNames, parseFormula } from "../../input/formula.ts";
import { formula, formulaParameters, formulasAreExact } from "../../input/values.ts";
import { defineInitialData } from "../kind.ts";
import { lengthScale, withoutMass } from "./massless.ts";
import type { ScalarInitialData } from "./scalar-data.ts";

export default defineInitialData({
  kind: "scalar-field",
  help: "For the scalar wave: any field, from formulas in t, x, y, z and r.",
  options: {
    psi: formula.default(0).describe("The field ψ."),
    Pi: formula.optional().describe("Π = −t^a ∂_a ψ. Unless given, it is found from the formula for ψ."),
    Phi: z
      .tuple([formula, formula, formula])
      .optional()
      .describe("Φ_i. Unless given it is ∂_i ψ; anything else violates the constraints."),
    exact: formulasAreExact,
    parameters: formulaParameters,
    lengthScale,
  },
  implies: withoutMass,
  build({ psi, Pi, Phi, exact, parameters }): ScalarInitialData {
    checkParameterNames(parameters, "initialData.parameters");
    const parsed = (text: string | number, key: string) => parseFormula(text, `initialData.${key}`, parameters);
    return {
      scalar: {
        psi: parsed(psi, "psi"),
        Pi: Pi === undefined ? undefined : parsed(Pi, "Pi"),
        Phi: Phi?.map((text, i) => parsed(text, `Phi.${i}`)),
        exact,
      },
    };
  },
});

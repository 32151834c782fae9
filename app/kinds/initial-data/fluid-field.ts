import { z } from "zod";
import { fluidField } from "../../../physics/fluids/data.ts";
import type { Expr } from "../../../src/tensor/expression.ts";
import { checkParameterNames, parseFormula } from "../../input/formula.ts";
import { formula, formulaParameters, formulasAreExact } from "../../input/values.ts";
import { defineInitialData } from "../kind.ts";
import type { FluidInitialData } from "./fluid-data.ts";
import { lengthScale, withoutMass } from "./massless.ts";

const formulas = z.tuple([formula, formula, formula]);

export default defineInitialData({
  kind: "fluid-field",
  help: "For fluids: any state, from formulas in t, x, y, z and r.",
  options: {
    rho: formula.describe("The rest-mass density."),
    pressure: formula.default(0).describe("The pressure. A polytrope has its own."),
    velocity: formulas.default([0, 0, 0]).describe("The normal observer's v^i."),
    B: formulas.default([0, 0, 0]).describe("The magnetic field B^i, in Heaviside units. It must have no divergence."),
    vectorPotential: formulas.optional().describe("A_i, whose curl is added to B."),
    allowDivergence: z.boolean().default(false).describe("Accepts a field with a divergence, to test its cleaning."),
    exact: formulasAreExact,
    parameters: formulaParameters,
    lengthScale,
  },
  implies: withoutMass,
  build(options): FluidInitialData {
    const { parameters } = options;
    checkParameterNames(parameters, "initialData.parameters");
    const parsed = (text: string | number, key: string): Expr => parseFormula(text, `initialData.${key}`, parameters);
    const components = (key: "velocity" | "B" | "vectorPotential"): Expr[] =>
      (options[key] ?? [0, 0, 0]).map((text, i) => parsed(text, `${key}.${i}`));
    const given = {
      rho: parsed(options.rho, "rho"),
      pressure: parsed(options.pressure, "pressure"),
      velocity: components("velocity"),
      B: components("B"),
    };
    const potential = components("vectorPotential");
    return { fluid: { build: ({ slice }) => fluidField(slice, given, { ...options, potential }) } };
  },
});

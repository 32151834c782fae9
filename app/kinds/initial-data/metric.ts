import { z } from "zod";
import { type MetricComponent, metricFromComponents } from "../../../physics/spacetimes/spacetime.ts";
import { checkParameterNames, parseFormula } from "../../input/formula.ts";
import { formula, formulaParameters } from "../../input/values.ts";
import { defineInitialData } from "../kind.ts";
import { lengthScale, withoutMass } from "./massless.ts";

const MINKOWSKI = { tt: -1, tx: 0, ty: 0, tz: 0, xx: 1, xy: 0, xz: 0, yy: 1, yz: 0, zz: 1 };
const shape = Object.fromEntries(
  Object.entries(MINKOWSKI).map(([name, flat]) => [name, formula.default(flat).describe(`g_${name}.`)]),
) as Record<MetricComponent, z.ZodDefault<typeof formula>>;

export default defineInitialData({
  kind: "metric",
  help: "Any spacetime, from the components of its metric. It is taken as the exact solution at all times.",
  options: {
    components: z.strictObject(shape).describe("Formulas in t, x, y, z and r."),
    parameters: formulaParameters,
    lengthScale,
  },
  implies: withoutMass,
  build({ components, parameters }) {
    checkParameterNames(parameters, "initialData.parameters");
    const parsed = Object.entries(components).map(([name, text]) => [
      name,
      parseFormula(text, `initialData.components.${name}`, parameters),
    ]);
    return { spacetime: metricFromComponents(Object.fromEntries(parsed)) };
  },
});

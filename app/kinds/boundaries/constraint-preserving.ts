import { z } from "zod";
import { InputError } from "../../../src/errors.ts";
import { defineBoundary } from "../kind.ts";
import { gauge, gaugeOptions } from "./gauge.ts";
import { offered } from "./offered.ts";

const coefficient = (mode: string) => z.number().min(1).max(2).default(1).describe(`That of the ${mode}.`);

const coupling = z
  .strictObject({
    energy: z.number().min(1).lt(2).default(1).describe("That of the energy mode. At 2 the boundary is ill posed."),
    normal: coefficient("normal momentum mode"),
    tangent: coefficient("tangent momentum modes"),
  })
  .optional()
  .describe("For z4: the coefficients a of Bona and Bona-Casas, arXiv:1003.3328, eqs. 39 and 49.");

export default defineBoundary({
  kind: "constraint-preserving",
  help: "No constraint violation enters, and Ψ0 keeps its initial value (Rinne, Lindblom and Scheel, arXiv:0704.0782).",
  options: { gauge, coupling },
  build: (options, context) => {
    if (options.coupling && context.system !== "z4") {
      throw new InputError(`is for the system z4, not ${context.system}`, `${context.path}.coupling`);
    }
    const { axes = [], differences } = context.domain.lattice ?? {};
    if (
      differences &&
      !context.model.system.secondOrder &&
      axes.filter(({ points, ends }) => points > 1 && ends[1] === "open").length > 1
    ) {
      const problem = `for ${context.system} on finite differences, a constraint-preserving boundary is unstable at corners`;
      throw new InputError(
        `${problem}. Use freezing or analytic, or make all directions but one periodic`,
        context.path,
      );
    }
    return offered("constraintPreserving")({ ...options, ...gaugeOptions(options.gauge, context) }, context);
  },
});

// What `tov` and `rotating-star` share.
import { z } from "zod";
import type { StarOptions } from "../../../physics/stars/equilibrium.ts";
import { roughStar, type SolvedStar, type StarMeasures, solveStar } from "../../../physics/stars/solve.ts";
import { starData } from "../../../physics/stars/star.ts";
import { InputError, RunError } from "../../../src/errors.ts";
import type { InitialDataBuilder } from "../kind.ts";
import type { FluidInitialData } from "./fluid-data.ts";
import { solvedAtScale } from "./solved.ts";

export const STAR_OPTIONS = {
  K: z.number().positive().describe("The K of p = Kρ^Γ."),
  centralDensity: z.number().positive().describe("The rest-mass density at the centre."),
  adiabaticIndex: z.number().gt(1.2).max(3).default(2).describe("Γ. A star with 6/5 or less has no surface."),
  pressureDeficit: z
    .number()
    .min(0)
    .max(0.99)
    .default(0)
    .describe("The fraction of the pressure that is removed, at fixed densities of energy and momentum."),
};

/** A star that does not exist is a fault of the input. */
function orRefusal<T>(solve: () => T): T {
  try {
    return solve();
  } catch (error) {
    throw error instanceof RunError ? new InputError(error.message, "initialData") : error;
  }
}

const LABELS: Readonly<Record<keyof StarMeasures, string>> = {
  admMass: "ADM mass",
  restMass: "Rest mass",
  arealRadius: "Areal radius",
  coordinateRadius: "Coordinate radius",
  centralLapse: "Central lapse",
  angularMomentum: "ADM angular momentum",
  centralAngularVelocity: "Ω at the centre",
  equatorialAngularVelocity: "Ω at the equator",
  kineticOverBinding: "T/|W|",
};

function described({ measures, errors, solution }: SolvedStar): string[] {
  const rows = (Object.keys(LABELS) as (keyof StarMeasures)[])
    .filter((name) => measures[name])
    .map((name) => {
      // One digit beyond those that can be trusted.
      const digits = Math.max(3, Math.ceil(Math.log10(Math.abs(measures[name]) / errors[name])) + 1);
      return [LABELS[name], `${measures[name].toPrecision(digits)} ± ${errors[name].toExponential(0)}`];
    });
  return [...rows, ["Virial error", solution.virialError.toExponential(1)]].map(
    ([label, value]) => `${`${label}:`.padEnd(24)}${value}`,
  );
}

function summaryOf({ measures, errors, solution, levels }: SolvedStar): FluidInitialData["summary"] {
  const { angularMomentum, ...others } = measures;
  const { angularMomentum: admAngularMomentum, ...otherErrors } = errors;
  return {
    ...others,
    admAngularMomentum: [0, 0, angularMomentum],
    solve: {
      errorEstimate: Math.max(errors.admMass, errors.restMass),
      errors: { ...otherErrors, admAngularMomentum },
      virialError: solution.virialError,
      points: solution.ν.length,
      levels,
      iterations: solution.sweeps,
    },
  };
}

function solved(options: StarOptions, tolerance: number): { data: FluidInitialData; lines: string[] } {
  const star = orRefusal(() => solveStar(options, tolerance));
  const { spacetime, state } = starData(star);
  const fluid: FluidInitialData["fluid"] = {
    polytropicConstant: () => options.K,
    build({ eos }) {
      if (eos.adiabaticIndex !== options.adiabaticIndex || !eos.restEnergy) {
        const problem = `is ${options.adiabaticIndex}, and the system's fluid must be a gas with the same adiabaticIndex`;
        throw new InputError(problem, "initialData.adiabaticIndex");
      }
      if (eos.polytropicConstant === undefined) return { states: [state] };
      if (eos.polytropicConstant !== options.K)
        throw new InputError("must be the K of the system's polytrope", "initialData.K");
      if (options.pressureDeficit) {
        const problem = "needs equationOfState: ideal-gas, because a polytrope's density fixes its pressure";
        throw new InputError(problem, "initialData.pressureDeficit");
      }
      return { states: [state] };
    },
  };
  return { data: { spacetime, fluid, summary: summaryOf(star) }, lines: described(star) };
}

/** `relativeTolerance` is the default of `solve.tolerance`, over the star's mass. */
export const starBuilder = (relativeTolerance: number): InitialDataBuilder<StarOptions> => ({
  implies: (options) => ({
    ...solvedAtScale(Number(orRefusal(() => roughStar(options)).admMass.toPrecision(3)), relativeTolerance),
    selfGravitating: true,
  }),
  solve: solved,
  build(options, { solveTolerance, notice }) {
    const { data, lines } = solved(options, solveTolerance as number);
    for (const line of lines) notice(line);
    return data;
  },
});

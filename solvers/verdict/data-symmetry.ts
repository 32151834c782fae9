// Whether initial data, and the equations that evolve them, have the symmetry that a mesh assumes.

import type { AsymmetryWording, Violation } from "../../domains/covariance.ts";
import { asymmetryError, SYMMETRIC_TO_ROUND_OFF, SymmetryTest } from "../../domains/covariance.ts";
import type { Domain } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { triple } from "../../domains/vectors.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { EvolutionProblem } from "../systems/system.ts";
import { componentWeights } from "../systems/units.ts";
import { scattered } from "./data-samples.ts";

/** Spread over the elements. */
const SAMPLES = 96;

function samplesIn({ elements }: Domain): Positions {
  const count = Math.max(4, Math.ceil(SAMPLES / elements.length));
  const samples = elements.map((element) => scattered(element, count).positions);
  return triple((i) => Float64Array.from(samples.flatMap((positions) => [...positions[i]])));
}

/** Throws an InputError if they do not. `dataError` is the relative error that the data may have. */
export function checkSymmetry(
  domain: Domain,
  { system, initialData, exact }: Pick<EvolutionProblem, "system" | "initialData" | "exact">,
  time: number,
  dataError = 0,
): void {
  const symmetry = symmetryOf(domain);
  if (!symmetry) return;
  const { fields, lengthScale = 1 } = system;
  const positions = samplesIn(domain);
  const symmetric = new SymmetricFields(symmetry, Object.values(fields));
  const test = new SymmetryTest(symmetric, fields, positions, componentWeights(system));
  const refuseIfLarge = (violation: Violation, wording: AsymmetryWording): void => {
    if (violation.size > SYMMETRIC_TO_ROUND_OFF + dataError) throw asymmetryError(symmetry, violation, wording);
  };

  const data = flatten(initialData, fields);
  const values = evaluate(data, { positions, time });
  const near = (variable: Expr): Float64Array | undefined => values[flatten(fields).indexOf(variable)];
  const ofEquations = test.ofEquations(flatten(system.rates, fields), time, near);
  const pseudo = symmetry === "equatorial" ? ', and one like the magnetic field as "pseudo ^i"' : "";
  const declare = `declare each tensor with its indices${pseudo}`;
  const advice = `Turn or centre the data${ofEquations.size > 0.01 ? `, ${declare}` : ""}`;

  refuseIfLarge(test.ofValues(data, time), { subject: "the initial data are", advice });
  const later = exact && test.ofValues(flatten(exact, fields), time + 0.01 * lengthScale);
  if (later) refuseIfLarge(later, { subject: "the exact solution is", advice });
  refuseIfLarge(ofEquations, {
    subject: "the system's equations are",
    quantity: "the rate of ",
    advice: `Check the background and the coefficients, ${declare}`,
  });
}

// A conservation law coupled to a smooth system. Each keeps its own scheme on the same nodes, and their rates are added.
import type { Domain } from "../../domains/domain.ts";
import type { FilterOptions } from "../../domains/filters.ts";
import { mapFields } from "../../src/tensor/fields.ts";
import type { ConservationLaw } from "../systems/law.ts";
import type { BoundaryCondition, EvolutionProblem } from "../systems/system.ts";
import { discontinuousGalerkin } from "./discontinuous-galerkin.ts";
import { penaltyCollocation } from "./penalty-collocation.ts";
import type { Scheme } from "./scheme.ts";

/** A boundary's `primitives` are for the law, and the rest of its condition is for the other system. */
export function coupledLawScheme(
  problem: EvolutionProblem,
  domain: Domain,
  options: { direction?: 1 | -1; filter?: FilterOptions | false },
): Scheme {
  const { system, boundaries } = problem;
  const { fields } = system.law as ConservationLaw;
  const ofLaw = Object.fromEntries(
    Object.entries(boundaries).map(([name, { primitives }]): [string, BoundaryCondition] => [name, { primitives }]),
  );
  // The law's faces cannot see the other system's metric, and their normals may have any length.
  const unnormalised = { ...system, inverseMetric: undefined };
  const law = discontinuousGalerkin({ ...problem, system: unnormalised, boundaries: ofLaw }, domain, options);
  const rates = { ...system.rates, ...mapFields(fields, () => 0) };
  const smooth = penaltyCollocation({ ...problem, system: { ...system, rates } }, domain, options);
  return { ...smooth, law, repair: law.repair, crossingRate: law.crossingRate };
}

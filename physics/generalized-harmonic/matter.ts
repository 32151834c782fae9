// The generalized harmonic system coupled to matter.

import {
  couple,
  coupleConditions,
  coupleLaw,
  coupleLawConditions,
  mappedCondition,
} from "../../solvers/systems/couple.ts";
import type { BoundaryCondition, EvolutionProblem, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { add } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { commonConditions, NOT_EXACT } from "../formulation.ts";
import type { MatterMaker } from "../matter.ts";
import type { Slice } from "../slice.ts";
import { split } from "../spacetimes/split.ts";
import { FIELDS } from "./equations.ts";
import { reduced } from "./gauges.ts";
import type { GeneralizedHarmonicOptions } from "./system.ts";
import { generalizedHarmonic } from "./system.ts";

type Conditions = Readonly<Record<string, (options: never) => BoundaryCondition>>;

export interface HarmonicWithMatter extends Omit<EvolutionProblem, "boundaries"> {
  readonly conditions: Conditions;
  readonly scope: Scope;
  readonly slice: Slice;
}

export function withMatter(options: GeneralizedHarmonicOptions, make: MatterMaker): HarmonicWithMatter {
  const { spacetime, start = 0, direction = 1, lengthScale = 1 } = options;
  const matter = make({ scope: split(FIELDS.g).scope, spacetime, start, direction, lengthScale });
  const metric = generalizedHarmonic(options, matter.stressEnergy);
  // The matter's equations take the metric's derivatives from Π and Φ, which keeps them out of the principal part.
  const inFields = (values: Fields): Fields =>
    Object.fromEntries(Object.entries(values).map(([name, tensor]) => [name, reduced(tensor, metric.scope)]));
  const { law } = matter.system;
  const system: HyperbolicSystem = {
    ...matter.system,
    rates: inFields(matter.system.rates),
    // The law chooses the step, which must allow for the metric's damping too.
    law: law && {
      ...law,
      source: law.source && inFields(law.source),
      dampingRate: add(law.dampingRate ?? 0, metric.scope.scalar("abs(γ0) + abs(γ2)")),
    },
  };
  const offered: Conditions = { ...commonConditions(matter.exact ?? NOT_EXACT), ...matter.conditions };
  const conditionFor = (name: string, choices: never): BoundaryCondition =>
    mappedCondition(
      (offered[name] ?? offered.constraintPreserving ?? offered.freezing)(choices),
      inFields,
      (rates) => rates,
    );
  const conditions = Object.entries(metric.conditions as unknown as Conditions).map(([name, ofMetric]) => [
    name,
    (choices: never) =>
      law
        ? coupleLawConditions([system, offered.outflow(choices)], [metric.system, ofMetric(choices)])
        : coupleConditions([metric.system, ofMetric(choices)], [system, conditionFor(name, choices)]),
  ]);
  return {
    system: law ? coupleLaw(system, metric.system) : couple(metric.system, system),
    initialData: { ...metric.initialData, ...matter.initialData },
    exact: metric.exact && matter.exact && { ...metric.exact, ...matter.exact },
    conditions: Object.fromEntries(conditions),
    scope: metric.scope.with(system.fields),
    slice: metric.slice,
  };
}

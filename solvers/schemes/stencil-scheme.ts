// Stencils on a lattice: finite differences, and Fourier series for a second-order system. The elements are joined by
// their stencils, so only the boundaries add terms at faces.

import type { Domain, Lattice } from "../../domains/domain.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { abs, add, mul, sum, ZERO } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { differenceOf } from "../stages/differences.ts";
import type { Stage } from "../stages/stages.ts";
import type { EvolutionProblem, HyperbolicSystem } from "../systems/system.ts";
import { discontinuousGalerkin } from "./discontinuous-galerkin.ts";
import { penaltyCollocation } from "./penalty-collocation.ts";
import type { Scheme } from "./scheme.ts";

type Options = Parameters<typeof penaltyCollocation>[2];

/** Kreiss–Oliger dissipation, and what turns centred advection into lopsided (Zlochower et al., gr-qc/0505055). */
function addedTerms(
  { fields, secondOrder }: HyperbolicSystem,
  { axes, differences }: Lattice,
  direction: 1 | -1,
): Expr[] {
  const advection = differences?.lopsided ? secondOrder?.advection : undefined;
  const along = (name: string, field: Expr, axis: number): Expr => {
    const { points, density, stencils } = axes[axis];
    if (points === 1 || !differences) return ZERO;
    const velocity = advection && !advection.except?.includes(name) ? advection.velocity.at(axis + 1) : ZERO;
    const damping = add(differences.dissipation, mul(stencils.upwinding, abs(velocity)));
    return add(
      mul(mul(direction, density, damping), differenceOf(field, { stencil: "dissipation", axis })),
      mul(mul(density, velocity), differenceOf(field, { stencil: "lopsided", axis })),
    );
  };
  return Object.entries(fields).flatMap(([name, { components }]) =>
    components.map((field) => sum([0, 1, 2].map((axis) => along(name, field, axis)))),
  );
}

function stencilScheme(problem: EvolutionProblem, domain: Domain, lattice: Lattice, options: Options): Scheme {
  const { system } = problem;
  const { filter, direction = 1 } = options;
  if (lattice.differences && filter && (filter.exponential || filter.kreissOliger)) {
    throw new InputError("acts on modes, and finite differences have none. Use domain.basis.dissipation", "filter");
  }
  const collocation = penaltyCollocation(problem, domain, options);
  const added = addedTerms(system, lattice, direction);
  const enforced = system.secondOrder?.enforced && flatten(system.secondOrder.enforced, system.fields);
  const stages = collocation.stages.map((stage): Stage => {
    if (stage.kind === "derivative") return { ...stage, enforced };
    return stage.kind === "pointwise"
      ? { ...stage, values: stage.values.map((rate, n) => add(rate, added[n])) }
      : stage;
  });
  return { ...collocation, stages, repair: { ...collocation.repair, enforced } };
}

/** The scheme that suits a system on a domain. Refuses a pair that has none. */
export function schemeFor(problem: EvolutionProblem, domain: Domain, options: Options): Scheme {
  const { lattice } = domain;
  const { secondOrder, law } = problem.system;
  if (law) return discontinuousGalerkin(problem, domain, options);
  if (lattice && (lattice.differences || secondOrder)) return stencilScheme(problem, domain, lattice, options);
  if (!secondOrder) return penaltyCollocation(problem, domain, options);
  throw new InputError(
    "a system of second order in space has no characteristic fields by which to join polynomial elements. Use a box " +
      "with basis: { kind: finite-difference }, or a periodic box of one element",
    "domain",
  );
}

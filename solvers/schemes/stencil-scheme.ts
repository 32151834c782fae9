// Stencils on a lattice: finite differences, and Fourier series for a second-order system. The elements are joined by
// their stencils, so only the boundaries add terms at faces.

import type { Domain, Lattice } from "../../domains/domain.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { abs, add, mul, neg, sum, ZERO } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import { differenceOf } from "../stages/differences.ts";
import type { Stage, TransportStage } from "../stages/stages.ts";
import type { EvolutionProblem, HyperbolicSystem } from "../systems/system.ts";
import { coupledLawScheme } from "./coupled-law.ts";
import { discontinuousGalerkin } from "./discontinuous-galerkin.ts";
import { penaltyCollocation } from "./penalty-collocation.ts";
import type { Scheme } from "./scheme.ts";

type Options = Parameters<typeof penaltyCollocation>[2];

/** Kreiss–Oliger dissipation, and what turns centred advection into lopsided (Zlochower et al., gr-qc/0505055). */
function transportOf({ axes }: Lattice, dissipation: number, direction: 1 | -1, velocity?: Tensor): TransportStage {
  const speeds = axes.map((_, axis) => velocity?.at(axis + 1) ?? ZERO);
  return {
    kind: "transport",
    dampings: axes.map(({ density, stencils }, axis) =>
      mul(direction, density, add(dissipation, mul(stencils.upwinding, abs(speeds[axis])))),
    ),
    velocities: axes.map(({ density }, axis) => mul(density, speeds[axis])),
  };
}

/** For each component, what takes the `upwinding` back out of a field that is not advected. */
function exemptions(
  { fields, secondOrder }: HyperbolicSystem,
  upwinding: TransportStage,
  axes: readonly number[],
): Expr[] {
  const along = (field: Expr, axis: number): Expr =>
    add(
      mul(upwinding.dampings[axis], differenceOf(field, { stencil: "dissipation", axis })),
      mul(upwinding.velocities[axis], differenceOf(field, { stencil: "lopsided", axis })),
    );
  return Object.entries(fields).flatMap(([name, { components }]) =>
    components.map((field) =>
      secondOrder?.advection?.except?.includes(name) ? neg(sum(axes.map((axis) => along(field, axis)))) : ZERO,
    ),
  );
}

function stencilScheme(problem: EvolutionProblem, domain: Domain, lattice: Lattice, options: Options): Scheme {
  const { system } = problem;
  const { filter, direction = 1 } = options;
  if (lattice.differences && filter && (filter.exponential || filter.kreissOliger)) {
    throw new InputError("acts on modes, and finite differences have none. Use domain.basis.dissipation", "filter");
  }
  const collocation = penaltyCollocation(problem, domain, options);
  const { differences } = lattice;
  const axes = [0, 1, 2].filter((axis) => lattice.axes[axis].points > 1);
  const velocity = differences?.lopsided ? system.secondOrder?.advection?.velocity : undefined;
  const transport =
    differences && (differences.dissipation || velocity)
      ? [transportOf(lattice, differences.dissipation, direction, velocity)]
      : [];
  const exempt = exemptions(system, transportOf(lattice, 0, direction, velocity), axes);
  const enforced = system.secondOrder?.enforced && flatten(system.secondOrder.enforced, system.fields);
  const stages = collocation.stages.flatMap((stage): Stage[] => {
    if (stage.kind === "derivative") return [{ ...stage, enforced }];
    if (stage.kind !== "pointwise") return [stage];
    return [{ ...stage, values: stage.values.map((rate, n) => add(rate, exempt[n])) }, ...transport];
  });
  return { ...collocation, stages, repair: { ...collocation.repair, enforced } };
}

/** The scheme that suits a system on a domain. Refuses a pair that has none. */
export function schemeFor(problem: EvolutionProblem, domain: Domain, options: Options): Scheme {
  const { lattice } = domain;
  const { secondOrder, law } = problem.system;
  if (law?.partner) return coupledLawScheme(problem, domain, options);
  if (law) return discontinuousGalerkin(problem, domain, options);
  if (lattice && (lattice.differences || secondOrder)) return stencilScheme(problem, domain, lattice, options);
  if (!secondOrder) return penaltyCollocation(problem, domain, options);
  throw new InputError(
    "a system of second order in space has no characteristic fields by which to join polynomial elements. Use a box " +
      "with basis: { kind: finite-difference }, or a periodic box of one element",
    "domain",
  );
}

// Refuses initial data that no resolution of their domain could hold.

import type { Domain } from "../../domains/domain.ts";
import { axisFaults } from "../../solvers/verdict/data-axes.ts";
import { findSingularity } from "../../solvers/verdict/singularities.ts";
import { InputError } from "../../src/errors.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import type { Model } from "../kinds/kind.ts";

export function checkDataSuitDomain(model: Model, { domain, start, warn }: BuildContext): void {
  const faults = axisFaults(domain, model, start);
  const varying = faults.filter(({ kind }) => kind === "varies");
  if (varying.length) {
    const axes = varying.map(({ axis }) => "xyz"[axis]).join(" and ");
    const problem = `is 1 along ${axes}, so nothing may vary there, but the initial ${varying[0].component} does`;
    throw new InputError(`${problem}. Give more points along ${axes}, or turn the data`, "domain.points");
  }
  const singularity = findSingularity(domain, model, start);
  if (singularity) {
    const owner = singularity.of === "data" ? "the initial data" : "system.background";
    const problem = `contains a singularity of ${owner}, at (${singularity.position.join(", ")})`;
    throw new InputError(`${problem}. Cut it out; for a black hole, begin domain.radii inside the horizon`, "domain");
  }
  for (const { axis, component } of faults) {
    const seen = `The box is periodic along ${"xyz"[axis]}, but the initial ${component} differs at its two ends`;
    warn(`${seen}, and more points will not mend that. Change domain.lower and domain.upper, or domain.periodic`);
  }
}

/** For a system whose fields are infinite at a puncture. */
export function checkNoPunctures({ solved }: InitialData, domain: Domain, system: string): void {
  const holes = solved?.parameters.kind === "punctures" ? solved.parameters.holes : [];
  const held = holes.findIndex(({ position }) => domain.locate(position));
  if (held < 0) return;
  const problem = `the fields of ${system} are infinite at puncture ${held}, which the domain contains`;
  throw new InputError(`${problem}. Use bssn, z4c or ccz4, or cut a hole around it`, "system");
}

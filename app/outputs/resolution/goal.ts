// What `domain.tolerance` asks of the mesh.

import type { RefinementGoal } from "../../../solvers/adaptation/goal.ts";
import { InputError } from "../../../src/errors.ts";
import { MOST_POINTS, MOST_SPLITS } from "../../kinds/domains/options.ts";
import type { Input } from "../../schema/schema.ts";
import { keyOf, pointsIn } from "./keys.ts";

/** The least points along an axis where the input gives none. */
const LEAST_POINTS = 6;

/** Undefined without a tolerance. */
export function refinementGoal({ domain, filter, output, boundary }: Input): RefinementGoal | undefined {
  const { tolerance, mostPoints = MOST_POINTS[domain.kind], mostSplits = MOST_SPLITS } = domain;
  if (tolerance === undefined) return undefined;
  // Extraction and the outer boundary each need their highest ℓ to be well within the grid's.
  const degrees = [output.modes?.lmax ?? [], ("lmax" in boundary.outer ? boundary.outer.lmax : undefined) ?? []].flat();
  return {
    tolerance,
    filter,
    mostSplits,
    bounds(element, axis) {
      const polar = element.bases[axis].kind === "polar";
      const given = pointsIn(domain, keyOf(domain, element, axis)) ?? (polar ? filter.topModes + 3 : LEAST_POINTS);
      const holding = (l: number): number =>
        polar ? l + 1 + Math.max(filter.topModes, 4) : Math.max(l + 5, 2 * l + 2);
      const { role } = element.tags;
      const angular = (role === "cube" && element.symmetry !== "spherical") || (role !== "box" && axis > 0);
      const least = Math.max(given, ...(angular ? degrees.map(holding) : []));
      return [least, Math.max(least, mostPoints)];
    },
  };
}

/** Refuses what could not follow a change of grid. */
export function checkAdaptable({ time, boundary: { outer } }: Input): void {
  const reason = "because domain.tolerance changes the grid";
  if (time.step) throw new InputError(`cannot be fixed, ${reason}. Leave it out, or give time.tolerance`, "time.step");
  if ((outer.kind === "absorbing" || outer.kind === "perturbative-matching") && outer.lmax === undefined) {
    throw new InputError(`is required, ${reason} and the boundary must keep its multipoles`, "boundary.outer.lmax");
  }
}

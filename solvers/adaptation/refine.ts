// From the decay of each element's coefficients: the points that it needs along each axis (p-refinement), and with
// split-and-merge.ts the whole of the next mesh.

import { resolutionOf } from "../../domains/cell.ts";
import type { Element } from "../../domains/domain.ts";
import { degreeCount, highestUnfiltered } from "../../domains/filters.ts";
import type { Mesh } from "../../domains/mesh.ts";
import { degreeNeeded, spectralAxes } from "../../domains/truncation.ts";
import type { Basis } from "../../src/spectral/bases.ts";
import type { Coarsening, RefinementGoal } from "./goal.ts";
import { allowedError, allowedPoints } from "./goal.ts";
import { mergesOf, splitsOf } from "./split-and-merge.ts";
import type { Survey } from "./survey.ts";

/**
 * A new resolution aims this far below the tolerance, which is the hysteresis. Coarsening asks less, because what a
 * pulse leaves behind is itself a little below the tolerance.
 */
const REFINED_MARGIN = 30;
const COARSENED_MARGIN = 6;
/** When the mesh changes anyway, axes whose errors are within this factor of the tolerance are refined too. */
const NEAR = 3;
/** Half an element needs about this fraction of the points of the whole. */
const POINTS_OF_HALF = 0.65;

const degreesPerPoint = ({ bases }: Element, axis: number): number => degreeCount(bases[axis].kind, 2) / 2;

/** The points that one axis of one element asks for, whatever its neighbours do. */
interface Demand {
  readonly needed: number;
  /** What it would take if the mesh changes anyway. */
  readonly welcome: number;
}

function demandOf(goal: RefinementGoal, found: Survey, number: number, axis: number): Demand {
  const element = found.domain.elements[number];
  const truncation = found.truncations[number][axis];
  const allowed = allowedError(goal.tolerance, found);
  const present = resolutionOf(element)[axis];
  const fewestPoints = (margin: number, most: number): number => {
    const degree = degreeNeeded(truncation, allowed / margin);
    const candidates = allowedPoints(goal, element, axis).filter((points) => points <= most);
    const suffices = (points: number): boolean =>
      highestUnfiltered(element, element.bases[axis].kind, points, goal.filter) >= degree;
    return candidates.find(suffices) ?? candidates.at(-1) ?? present;
  };
  if (truncation.truncationError <= allowed / NEAR)
    return { needed: fewestPoints(COARSENED_MARGIN, present), welcome: 0 };
  const finer = Math.max(present, fewestPoints(REFINED_MARGIN, present + Math.max(6, present / 2)));
  return { needed: truncation.truncationError > allowed ? finer : present, welcome: finer };
}

interface Choice {
  readonly points: number;
  /** Whether this axis alone is reason enough to change the mesh. */
  readonly due: boolean;
}

function choiceOf(
  allowed: readonly number[],
  { kind, present }: { kind: Basis["kind"]; present: number },
  own: Demand,
  ofNeighbours: number,
  coarsening: Coarsening,
): Choice {
  const wanted = Math.max(own.needed, ofNeighbours);
  const target = allowed.find((points) => points >= wanted) ?? allowed[allowed.length - 1];
  const leastGain = kind === "polar" ? 1 : Math.max(2, present / 2);
  const leastSaving = { never: Number.POSITIVE_INFINITY, worthwhile: Math.max(2, present / 5), any: 1 }[coarsening];
  const rises = own.needed > present || target - present >= leastGain;
  const falls = present - target >= leastSaving;
  // A resumed run may have been given other bounds.
  const due = rises || falls || !allowed.includes(present);
  const points = due ? target : Math.max(target, present);
  return { points: Math.max(points, allowed.includes(own.welcome) ? own.welcome : 0), due };
}

/**
 * The mesh that the surveyed fields call for, which is `mesh` itself if that will do.
 *
 * An element keeps what its neighbours need. Otherwise a front would be far into it before the next review, and the
 * filter would remove an arriving multipole before any spectrum showed it.
 */
export function refined(mesh: Mesh, found: Survey, goal: RefinementGoal, coarsening: Coarsening): Mesh {
  const eachAxis = <T>(make: (number: number, axis: number) => T): (T | undefined)[][] =>
    mesh.elements.map((element, number) =>
      [0, 1, 2].map((axis) => (spectralAxes(element).includes(axis) ? make(number, axis) : undefined)),
    );
  const demands = eachAxis((number, axis) => demandOf(goal, found, number, axis));
  // Points that an element has only because the goal gives it no fewer say nothing of what is coming.
  const unbounded: RefinementGoal = { ...goal, bounds: (element, axis) => [2, goal.bounds(element, axis)[1]] };
  const needs = eachAxis((number, axis) => demandOf(unbounded, found, number, axis).needed);
  const adjacent = mesh.elements.map((_, number) => mesh.adjacent(number));
  const choices = eachAxis((number, axis) => {
    const element = mesh.elements[number];
    const nearby = adjacent[number].map(({ element: other, axes }) => {
      const needed = (axes && needs[other][axes[axis]]) ?? 0;
      const isLarger = axes && mesh.elements[other].level[axes[axis]] < element.level[axis];
      const hasTwiceTheDegree =
        axes && degreesPerPoint(element, axis) > degreesPerPoint(mesh.elements[other], axes[axis]);
      return isLarger || hasTwiceTheDegree ? Math.ceil(POINTS_OF_HALF * needed) : needed;
    });
    const own = demands[number][axis] as Demand;
    const along = { kind: element.bases[axis].kind, present: resolutionOf(element)[axis] };
    return choiceOf(allowedPoints(goal, element, axis), along, own, Math.max(0, ...nearby), coarsening);
  });
  const splits = splitsOf(mesh, found, goal, adjacent);
  const merges = coarsening === "never" ? [] : mergesOf(mesh, found, goal, adjacent, splits);
  if (!(choices.flat().some((choice) => choice?.due) || splits.size || merges.length)) return mesh;
  const pointsOf = (element: Element, number: number): number[] =>
    resolutionOf(element).map((present, axis) => {
      const chosen = choices[number][axis]?.points ?? present;
      return splits.get(element.id)?.includes(axis) ? present : chosen;
    });
  return mesh
    .withPoints(pointsOf)
    .merged(merges)
    .split(({ id }) => splits.get(id) ?? []);
}

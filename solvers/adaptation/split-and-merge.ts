// h-refinement: which elements are halved, because more points would not pay, and which halves are joined again.

import { resolutionOf } from "../../domains/cell.ts";
import type { BlockElement } from "../../domains/element.ts";
import { highestUnfiltered } from "../../domains/filters.ts";
import type { Adjacent, Merge, Mesh } from "../../domains/mesh.ts";
import { degreeNeeded, spectralAxes } from "../../domains/truncation.ts";
import type { RefinementGoal } from "./goal.ts";
import { allowedError, allowedPoints, maySplit, mostWorthwhile } from "./goal.ts";
import type { Survey } from "./survey.ts";

/** A shorter spectrum says too little of how it goes on, so its element gains points first. */
const TELLING_POINTS = 13;
/** The whole that two halves would make must stay this far from being split again. */
const MERGING_MARGIN = 0.8;

/** Whether the error is too large, and at its present rate of decay would still be with the most points that pay. */
function outgrows(goal: RefinementGoal, found: Survey, number: number, axis: number): boolean {
  const element = found.domain.elements[number];
  const { rate, truncationError, unfiltered } = found.truncations[number][axis];
  const { kind, size } = element.bases[axis];
  const most = mostWorthwhile(goal, element, axis);
  const allowed = allowedError(goal.tolerance, found);
  if (truncationError <= allowed || size < Math.min(most, TELLING_POINTS)) return false;
  const gain = highestUnfiltered(element, kind, most, goal.filter) - unfiltered;
  return truncationError * rate ** Math.max(0, gain) > allowed;
}

/** By how many levels the finest neighbour lies below an element, along one of its axes. */
const levelsBelow = (
  mesh: Mesh,
  adjacent: readonly Adjacent[],
  number: number,
  axis: number,
  splits?: Splits,
): number =>
  adjacent.reduce((most, { element, axes }) => {
    if (!axes) return most;
    const { id, level: levels } = mesh.elements[element];
    const level = levels[axes[axis]] + Number(splits?.get(id)?.includes(axes[axis]) ?? false);
    return Math.max(most, level - mesh.elements[number].level[axis]);
  }, Number.NEGATIVE_INFINITY);

/** The axes along which to halve elements, by their ids. */
export type Splits = ReadonlyMap<string, readonly number[]>;

/** Neighbours end up at most one level apart, so that a front never runs into an element far too coarse for it. */
export function splitsOf(
  mesh: Mesh,
  found: Survey,
  goal: RefinementGoal,
  adjacent: readonly (readonly Adjacent[])[],
): Splits {
  const splits = new Map<string, number[]>();
  const addWhere = (wanted: (number: number, axis: number) => boolean): boolean => {
    let added = false;
    mesh.elements.forEach((element, number) => {
      const planned = splits.get(element.id) ?? [];
      const more = spectralAxes(element).filter(
        (axis) => !planned.includes(axis) && maySplit(goal, element, axis) && wanted(number, axis),
      );
      if (more.length) splits.set(element.id, [...planned, ...more].sort());
      added ||= more.length > 0;
    });
    return added;
  };
  let added = addWhere((number, axis) => outgrows(goal, found, number, axis));
  while (added) added = addWhere((number, axis) => levelsBelow(mesh, adjacent[number], number, axis, splits) > 1);
  return splits;
}

/** The whole gets twice the degree that keeps the error of a half this far below the tolerance. */
const MERGED_MARGIN = 6;

/** The pairs of halves that one element of moderate degree can replace. */
export function mergesOf(
  mesh: Mesh,
  found: Survey,
  goal: RefinementGoal,
  adjacent: readonly (readonly Adjacent[])[],
  splits: Splits,
): Merge[] {
  const target = allowedError(goal.tolerance, found) / MERGED_MARGIN;
  const taken = new Set<number>();
  const isFree = (number: number, axis: number): boolean =>
    !taken.has(number) &&
    !splits.has(mesh.elements[number].id) &&
    levelsBelow(mesh, adjacent[number], number, axis, splits) <= 0;

  const mergeAlong = (element: BlockElement, pair: readonly number[], axis: number): Merge | undefined => {
    const { kind } = element.bases[axis];
    const degreeOf = (number: number): number => degreeNeeded(found.truncations[number][axis], target);
    // A half on the mirror is itself half of an interval, whose other half the merge takes in too.
    const degree = 2 * Math.max(degreeOf(pair[0]), (kind === "mirrored" ? 2 : 1) * degreeOf(pair[1]));
    const [least] = goal.bounds(element, axis);
    const most = Math.max(least, MERGING_MARGIN * mostWorthwhile(goal, element, axis));
    const enough = allowedPoints(goal, element, axis).find(
      (points) => highestUnfiltered(element, kind, points, goal.filter) >= degree,
    );
    if (enough === undefined || enough > most) return undefined;
    const [own, other] = pair.map((number) => resolutionOf(mesh.elements[number]));
    return {
      id: element.id,
      axis,
      points: own.map((points, each) => (each === axis ? enough : Math.max(points, other[each]))),
    };
  };

  return mesh.elements.flatMap((element, number) => {
    for (const axis of spectralAxes(element)) {
      const sibling = element.cell.index[axis] % 2 ? undefined : mesh.sibling(number, axis);
      if (sibling === undefined || !isFree(number, axis) || !isFree(sibling, axis)) continue;
      const merge = mergeAlong(element, [number, sibling], axis);
      if (!merge) continue;
      taken.add(number).add(sibling);
      return [merge];
    }
    return [];
  });
}

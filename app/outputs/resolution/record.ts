// What a run keeps of its surveys: resolution.json, and the lines for the terminal.

import { resolutionOf } from "../../../domains/cell.ts";
import type { Element } from "../../../domains/domain.ts";
import type { RefinementGoal } from "../../../solvers/adaptation/goal.ts";
import { allowedError, allowedPoints, maySplit } from "../../../solvers/adaptation/goal.ts";
import { ACCEPTABLE, type Survey } from "../../../solvers/adaptation/survey.ts";
import type { KeyedAxis } from "./keys.ts";

/** One axis of one element, at the time of its largest truncation error. Amplitudes and errors are relative. */
export interface AxisRecord {
  readonly element: string;
  readonly axis: string;
  readonly time: number;
  readonly error: number;
  readonly amplitudes: readonly number[];
  /** The highest degree that the filter leaves alone. */
  readonly unfiltered: number;
  /** The key that sets its resolution, and the value that this had. */
  readonly key: string;
  readonly value: number;
  /** If it is under-resolved, the key to raise. */
  readonly raise?: string;
}

/** By how much an error may pass `domain.tolerance`: for the few steps before a refinement, and where none can follow. */
const [PASSING_EXCESS, LASTING_EXCESS] = [100, 3];

export function axisLabel(
  { topology, tags, symmetry }: Pick<Element, "topology"> & Partial<Pick<Element, "tags" | "symmetry">>,
  axis: number,
): string {
  if (topology !== "brick" || symmetry === "spherical") return axis ? "angles" : "radius";
  if (tags?.role === "cube" && symmetry === "axial") return "xz"[axis];
  return tags?.role === "wedge" ? ["radius", "first angle", "second angle"][axis] : "xyz"[axis];
}

/** No resolution can follow waves on their way to infinity. Their angles are judged in the layer before. */
const swallowsWaves = ({ tags }: Pick<Element, "tags">): boolean => tags.atInfinity === true;

const threeDigits = (value: number): number => Number(value.toPrecision(3));

export function axisRecords(
  found: Survey,
  axes: readonly KeyedAxis[],
  time: number,
  goal?: RefinementGoal,
): AxisRecord[] {
  const { domain, truncations, scale } = found;
  const relative = (amplitude: number): number => amplitude && threeDigits(amplitude / scale);
  return axes.map(({ element: number, axis, key, value }) => {
    const element = domain.elements[number];
    const atBound =
      goal &&
      !maySplit(goal, element, axis) &&
      resolutionOf(element)[axis] >= (allowedPoints(goal, element, axis).at(-1) as number);
    const excess = atBound ? LASTING_EXCESS : PASSING_EXCESS;
    const limit = goal ? excess * allowedError(goal.tolerance, found) : ACCEPTABLE * scale;
    const { truncationError, amplitudes, unfiltered } = truncations[number][axis];
    const tooCoarse = truncationError > limit && !swallowsWaves(element);
    return {
      element: element.name,
      axis: axisLabel(element, axis),
      time,
      error: relative(truncationError),
      amplitudes: Array.from(amplitudes, relative),
      unfiltered,
      key: `domain.${key.name}`,
      value,
      ...(tooCoarse && { raise: `domain.${atBound ? "mostPoints" : key.name}` }),
    };
  });
}

/** The worse record of each axis. Those of elements that are gone are kept if they were under-resolved. */
export function worseOf(earlier: readonly AxisRecord[], later: readonly AxisRecord[]): AxisRecord[] {
  const placeOf = ({ element, axis }: AxisRecord): string => `${element} ${axis}`;
  const before = new Map(earlier.map((record) => [placeOf(record), record]));
  const present = later.map((record) => {
    const old = before.get(placeOf(record));
    before.delete(placeOf(record));
    return old && !(record.error > old.error) ? old : record;
  });
  return [...present, ...[...before.values()].filter(({ raise }) => raise)];
}

export const worstFirst = <T extends Pick<AxisRecord, "error">>(records: readonly T[]): T[] =>
  records.toSorted((a, b) => b.error - a.error);

export const alongText = ({ element, axis }: AxisRecord): string =>
  `${element} along ${"xyz".includes(axis) ? axis : `the ${axis}`}`;

export const whereText = (record: AxisRecord): string =>
  `${alongText(record)}, at t = ${Number(record.time.toPrecision(6))}`;

/** The largest amplitude in the degrees that the filter removes or damps. */
export const filteredPart = ({ amplitudes, unfiltered }: AxisRecord): number =>
  Math.max(0, ...amplitudes.slice(unfiltered + 1));

/** One for each key that should be raised, with the element that is worst off. */
export function warningsOf(records: readonly AxisRecord[]): string[] {
  const faults = worstFirst(records.filter(({ raise }) => raise));
  return [...new Set(faults.map(({ raise }) => raise))].map((key) => {
    const same = faults.filter(({ raise }) => raise === key);
    const [worst] = same;
    const others = new Set(same.map(({ element }) => element)).size - 1;
    const more = others ? `; so ${others > 1 ? `are ${others} more elements` : "is 1 more element"}` : "";
    const error = `truncation error ${worst.error.toExponential(1)} with ${worst.key} ${worst.value}`;
    return `${whereText(worst)}, is under-resolved (${error})${more}. Raise ${key}`;
  });
}

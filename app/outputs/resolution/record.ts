// What a run keeps of its surveys: resolution.json, and the lines for the terminal.
import type { Element } from "../../../domains/domain.ts";
import type { Input } from "../../schema/schema.ts";
import { allowedError, choices } from "./adapt.ts";
import { type ResolutionKey, valueOn } from "./keys.ts";
import { ACCEPTABLE, type Survey } from "./survey.ts";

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

export function axisLabel({ topology, name }: Pick<Element, "topology" | "name">, axis: number): string {
  if (topology !== "brick") return axis ? "angles" : "radius";
  return name.includes("wedge") ? ["radius", "first angle", "second angle"][axis] : "xyz"[axis];
}

/** Outgoing waves grow ever shorter on their way to infinity, and no resolution can follow them there. */
const swallowsWaves = ({ tags }: Pick<Element, "tags">, axis: number): boolean =>
  tags.atInfinity === true && axis === 0;

const threeDigits = (value: number): number => Number(value.toPrecision(3));

export function axisRecords(input: Input, keys: readonly ResolutionKey[], found: Survey, time: number): AxisRecord[] {
  const { domain, truncations, scale } = found;
  const { tolerance } = input.domain;
  const relative = (amplitude: number): number => amplitude && threeDigits(amplitude / scale);
  return keys.flatMap((key) => {
    const value = valueOn(key, domain);
    const atBound = tolerance !== undefined && value >= (choices(input, key, domain).at(-1) as number);
    const excess = atBound ? LASTING_EXCESS : PASSING_EXCESS;
    const limit = tolerance ? excess * allowedError(tolerance, found) : ACCEPTABLE * scale;
    const remedy = atBound ? "mostPoints" : key.name;
    return key.axes.map(({ element, axis }) => {
      const { truncationError, amplitudes, unfiltered } = truncations[element][axis];
      const tooCoarse = truncationError > limit && !swallowsWaves(domain.elements[element], axis);
      return {
        element: domain.elements[element].name,
        axis: axisLabel(domain.elements[element], axis),
        time,
        error: relative(truncationError),
        amplitudes: Array.from(amplitudes, relative),
        unfiltered,
        key: `domain.${key.name}`,
        value,
        ...(tooCoarse && { raise: `domain.${remedy}` }),
      };
    });
  });
}

export const worseOf = (earlier: readonly AxisRecord[], later: readonly AxisRecord[]): AxisRecord[] =>
  later.map((record, n) =>
    earlier.length === later.length && !(record.error > earlier[n].error) ? earlier[n] : record,
  );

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

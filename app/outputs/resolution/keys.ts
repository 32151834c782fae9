// Which key of the `domain` section sets the resolution of which axis of which element.
import type { Domain, Element } from "../../../domains/domain.ts";
import { spectralAxes } from "../../../domains/truncation.ts";
import type { Input } from "../../schema/schema.ts";

export type Layout = Input["domain"];

export interface ResolutionKey {
  /** Within `domain`, such as `lmax` or `holes.0.radialPoints`. */
  readonly name: string;
  /** The layer or direction, if the key takes a list. */
  readonly index?: number;
  /** The name and index as one path. */
  readonly path: string;
  /** The axes that it sets. All have the same basis. */
  readonly axes: { readonly element: number; readonly axis: number }[];
}

function keyOf({ kind }: Layout, element: Element, number: number, axis: number): [name: string, index?: number] {
  const onShell = axis ? "lmax" : "radialPoints";
  if (kind === "box") return ["points", axis];
  if (kind === "shells") return [onShell, number];
  const [, place] = /^\w+ (\d+),/.exec(element.name) ?? [];
  if (kind === "cubed-sphere") return [place && !axis ? "radialPoints" : "points", Number(place ?? 0)];
  return [element.topology === "brick" ? "points" : `${place ? `holes.${place}` : "outer"}.${onShell}`];
}

export function resolutionKeys(layout: Layout, { elements }: Domain): ResolutionKey[] {
  const keys = new Map<string, ResolutionKey>();
  elements.forEach((element, number) => {
    for (const axis of spectralAxes(element)) {
      const [name, index] = keyOf(layout, element, number, axis);
      const path = index === undefined ? name : `${name}.${index}`;
      const key = keys.get(path) ?? { name, index, path, axes: [] };
      keys.set(path, key);
      key.axes.push({ element: number, axis });
    }
  });
  return [...keys.values()];
}

/** Points along an axis less the value of its key: a grid with a given lmax has lmax + 1 rings. */
export const surplus = ({ name }: ResolutionKey): number => (name.endsWith("lmax") ? 1 : 0);

export const valueOn = (key: ResolutionKey, { elements }: Domain): number =>
  elements[key.axes[0].element].shape[key.axes[0].axis] - surplus(key);

type Section = Record<string, unknown>;

function holderOf(layout: Layout, name: string): [holder: Section, last: string] {
  const steps = name.split(".");
  let holder = layout as Section;
  for (const step of steps.slice(0, -1)) {
    holder[step] ??= {};
    holder = holder[step] as Section;
  }
  return [holder, steps[steps.length - 1]];
}

/** What a section says of a key, itself or through the key that it falls back on. */
export function valueIn(layout: Layout, { name, index = 0 }: ResolutionKey): number | undefined {
  const copy = structuredClone(layout);
  const [holder, last] = holderOf(copy, name);
  const given = (holder[last] ?? (copy as Section)[last] ?? (copy as Section).points) as number | number[] | undefined;
  return Array.isArray(given) ? given[index] : given;
}

/** The layout with a new value for each of its keys. */
export function withValues(layout: Layout, keys: readonly ResolutionKey[], values: readonly number[]): Layout {
  const changed = structuredClone(layout);
  const length = "radii" in layout ? layout.radii.length - 1 : 3;
  keys.forEach(({ name, index }, n) => {
    const [holder, last] = holderOf(changed, name);
    const before = holder[last];
    if (index === undefined) holder[last] = values[n];
    else holder[last] = (Array.isArray(before) ? before : new Array(length).fill(before)).with(index, values[n]);
  });
  return changed;
}

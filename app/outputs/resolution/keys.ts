// Which key of the `domain` section sets the resolution of which axis of which element.

import { resolutionOf } from "../../../domains/cell.ts";
import type { Domain, Element } from "../../../domains/domain.ts";
import { spectralAxes } from "../../../domains/truncation.ts";
import type { Input } from "../../schema/schema.ts";

type Layout = Input["domain"];

export interface ResolutionKey {
  /** Within `domain`, such as `lmax` or `holes.0.radialPoints`. */
  readonly name: string;
  /** The layer or direction, if the key takes a list. */
  readonly index?: number;
}

export function keyOf(
  { kind }: Pick<Layout, "kind">,
  { topology, tags, symmetry }: Element,
  axis: number,
): ResolutionKey {
  const { role, layer, hole } = tags;
  if (role === "box" || role === "custom") return { name: "points", index: axis };
  const onShell = axis ? "lmax" : "radialPoints";
  if (kind === "binary") {
    return { name: topology === "brick" ? "points" : `${hole === undefined ? "outer" : `holes.${hole}`}.${onShell}` };
  }
  if (topology !== "brick" || symmetry === "spherical") return { name: onShell, index: layer };
  return { name: role === "wedge" && axis === 0 ? "radialPoints" : "points", index: layer };
}

export const pathOf = ({ name, index }: ResolutionKey): string => (index === undefined ? name : `${name}.${index}`);

/** A grid with a given lmax has lmax + 1 rings. */
const pointsBeyondValue = ({ name }: ResolutionKey): number => (name.endsWith("lmax") ? 1 : 0);

/** An axis of an element, with its key and the value of that key which gives it its points. */
export interface KeyedAxis {
  readonly element: number;
  readonly axis: number;
  readonly key: ResolutionKey;
  readonly value: number;
}

/** Those with one key stand together. */
export function keyedAxes(layout: Pick<Layout, "kind">, { elements }: Domain): KeyedAxis[] {
  const axes = elements.flatMap((element, number) =>
    spectralAxes(element).map((axis) => {
      const key = keyOf(layout, element, axis);
      return { element: number, axis, key, value: resolutionOf(element)[axis] - pointsBeyondValue(key) };
    }),
  );
  const paths = [...new Set(axes.map(({ key }) => pathOf(key)))];
  return paths.flatMap((path) => axes.filter(({ key }) => pathOf(key) === path));
}

/** The points that a section gives for a key, itself or through the key that it falls back on. */
export function pointsIn(layout: Layout, key: ResolutionKey): number | undefined {
  const steps = key.name.split(".");
  const at = (path: readonly string[]): unknown =>
    path.reduce((section: unknown, step) => Object(section)[step], layout);
  const given = (at(steps) ?? at(steps.slice(-1)) ?? at(["points"])) as number | number[] | undefined;
  const value = Array.isArray(given) ? given[key.index ?? 0] : given;
  return value === undefined ? undefined : value + pointsBeyondValue(key);
}

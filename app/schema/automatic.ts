// Puts what `domain: auto` chooses into an input as it was written.

import type { Sphere } from "../../domains/domain.ts";
import { isSection } from "../input/source.ts";
import type { Choices } from "../kinds/layouts/layout.ts";
import { automaticDomain } from "../kinds/layouts/layout.ts";
import type { OutputOptions } from "./output.ts";

type Written = Record<string, unknown>;

/** Keys that exclude one another, so that the user's choice of any one stands for all. */
const STEPPING = ["stepper", "step", "tolerance"];

/** Lets `domain` leave out its kind if it has only keys of `auto`. */
export function withKindOfDomain(value: unknown): unknown {
  if (!isSection(value) || !isSection(value.domain) || "kind" in value.domain) return value;
  const automatic = Object.keys(value.domain).every((key) => Object.hasOwn(automaticDomain.schema.shape, key));
  return automatic ? { ...value, domain: { kind: "auto", ...value.domain } } : value;
}

/** `parsed` is the same input after validation, in which every section that has kinds names one. */
export function withChoices(written: Written, parsed: Written, { domain, ...defaults }: Choices): Written {
  const sections = Object.entries(defaults).flatMap(([name, chosen]) => {
    const kind = written[name] === undefined ? chosen.kind : Object(parsed[name]).kind;
    const given = isSection(written[name]) ? written[name] : {};
    const setsStep = name === "time" && STEPPING.some((key) => key in given);
    return kind !== chosen.kind || setsStep ? [] : [[name, { ...chosen, ...given }]];
  });
  return { ...written, ...Object.fromEntries(sections), domain };
}

export function observedBy({ probes, modes, spheres }: OutputOptions): Sphere[] {
  const around = [modes, spheres].flatMap(
    (each) => each?.radii.map((radius) => ({ center: each.center, radius })) ?? [],
  );
  return [...around, ...probes.map((center) => ({ center, radius: 0 }))];
}

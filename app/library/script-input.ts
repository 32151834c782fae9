// An input from a script, in which sections may be values, as a plain input with the values beside it.

import { Mesh } from "../../domains/mesh.ts";
import type { ScalarData } from "../../physics/scalar-wave/system.ts";
import type { Spacetime } from "../../physics/spacetimes/spacetime.ts";
import type { ScriptValues } from "../data/initial-data.ts";
import type { InputSource } from "../input/source.ts";
import { isSection } from "../input/source.ts";
import type { BoundaryValue } from "../kinds/boundaries/script.ts";
import type { SystemValue } from "../kinds/systems/own-system.ts";
import { resolveSource } from "../schema/resolve.ts";
import type { Input, RunInput } from "../schema/schema.ts";
import { lengthScaleOf } from "../schema/schema.ts";
import type { ScriptCallback } from "./callbacks.ts";

/** A value with the keys that its section has for every kind, such as `noise` or `tolerance`. */
type Wrapped<Value> = Value | { readonly kind: "script"; readonly value: Value; readonly [key: string]: unknown };

type Sections = Required<RunInput>;
type BoundarySection = NonNullable<Sections["boundary"]["outer"]> | Wrapped<BoundaryValue>;
export type DomainInput = Sections["domain"] | Wrapped<Mesh>;

/** The sections that a script may give as values. */
export interface ValueSections {
  readonly system?: Sections["system"] | Wrapped<SystemValue>;
  readonly initialData?: Sections["initialData"] | Wrapped<Spacetime | ScalarData>;
  readonly domain?: DomainInput;
  readonly boundary?: { readonly inner?: BoundarySection; readonly outer?: BoundarySection };
}

export interface SimulationInput extends Omit<RunInput, keyof ValueSections | "time">, ValueSections {
  readonly time?: Partial<Sections["time"]>;
  readonly callbacks?: readonly ScriptCallback[];
}

/** An object with one of these members is a value, and not a section that lacks its kind. */
const VALUE_MEMBERS = ["system", "metric", "psi", "exterior", "rates", "layer"];

function isValue(section: unknown): boolean {
  if (typeof section === "function" || section instanceof Mesh) return true;
  return isSection(section) && !("kind" in section) && VALUE_MEMBERS.some((name) => name in section);
}

/** The section as an input holds it. Its value, if it is one, is added to `values`. */
export function plainSection(section: unknown, path: string, values: Record<string, unknown>): unknown {
  const wrapped = isValue(section) ? { kind: "script", value: section } : section;
  if (!isSection(wrapped) || wrapped.kind !== "script" || !("value" in wrapped)) return section;
  const { value, ...rest } = wrapped;
  values[path] = value;
  return rest;
}

export function withoutValues({ system, initialData, domain, boundary }: ValueSections): {
  sections: object;
  values: ScriptValues;
} {
  const values: Record<string, unknown> = {};
  const boundaries = Object.entries(boundary ?? {}).map(([name, each]) => [
    name,
    plainSection(each, `boundary.${name}`, values),
  ]);
  const sections = {
    system: plainSection(system, "system", values),
    initialData: plainSection(initialData, "initialData", values) ?? (values.system ? "script" : undefined),
    domain: plainSection(domain, "domain", values),
    boundary: isSection(boundary) ? Object.fromEntries(boundaries) : boundary,
  };
  return { sections, values };
}

/** Without `time.end` the input ends where it starts, and has a row for each length scale of time. */
export async function resolveOpenEnded(source: InputSource): Promise<Input> {
  const value = Object(source.value);
  if (value.time?.end !== undefined) return resolveSource(source);
  const until = (end: number, output = value.output): Promise<Input> =>
    resolveSource({ ...source, value: { ...value, time: { ...value.time, end }, output } });
  const first = await until(Number.MAX_SAFE_INTEGER);
  return until(first.time.start, { every: lengthScaleOf(first), ...value.output });
}

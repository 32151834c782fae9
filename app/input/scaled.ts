// Defaults that have a dimension. Their schemas hold them in units of M, the length scale of the problem.
import type { z } from "zod";

type Section = Readonly<Record<string, unknown>>;
type Power = number | ((section: Section) => number);

const SCALED = new WeakMap<z.core.$ZodType, { value: number; power: Power }>();

/** A number that is `value` × M^`power` unless given. The power may depend on the other keys that are given. */
export function scaledDefault(
  schema: z.ZodNumber,
  value: number,
  power: Power,
  help: string,
): z.ZodDefault<z.ZodNumber> {
  const described = schema.default(value).describe(help);
  SCALED.set(described, { value, power });
  return described;
}

/** `section`, with the scaled defaults of those keys in `shape` that it lacks. */
export function withScaledDefaults(shape: z.core.$ZodShape, section: Section, lengthScale: number): Section {
  const defaults = Object.entries(shape).flatMap(([key, schema]) => {
    const scaled = SCALED.get(schema);
    if (!scaled) return [];
    const power = typeof scaled.power === "number" ? scaled.power : scaled.power(section);
    return [[key, scaled.value * lengthScale ** power]];
  });
  return { ...Object.fromEntries(defaults), ...section };
}

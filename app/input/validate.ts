// Checks a value against a zod schema, in the user's terms. The schemas stay plain: the lenience is all here.
import { z } from "zod";
import { InputError } from "../../src/errors.ts";
import { CONSTANT_PATTERN, constantValue } from "./formula.ts";
import { withScaledDefaults } from "./scaled.ts";
import { isSection } from "./source.ts";
import { entryFault, type Path, pathText, readNumber, shown, suggestion } from "./spelling.ts";

type Schema = z.core.$ZodType;

function refuse(problem: string, path: Path): never {
  throw new InputError(path.length ? problem : `the input ${problem}`, pathText(path) || undefined);
}

function unwrapped(schema: Schema): Schema {
  if (schema instanceof z.ZodPipe) return unwrapped(schema.in);
  const { def } = schema._zod;
  return "innerType" in def ? unwrapped(def.innerType as Schema) : schema;
}

function spelled(value: unknown, names: readonly string[], noun: string, path: Path): string {
  const name = typeof value === "string" && names.find((valid) => valid.toLowerCase() === value.trim().toLowerCase());
  return (
    name ||
    refuse(entryFault(String(value)) ?? `unknown ${noun} ${shown(value)}. ${suggestion(String(value), names)}`, path)
  );
}

/** A section whose one entry is misspelt is read as text. */
const misspelt = (value: unknown): string | undefined => (typeof value === "string" ? entryFault(value) : undefined);

const isConstantFormula = (value: unknown): value is string =>
  typeof value === "string" && CONSTANT_PATTERN.test(value) && !misspelt(value);

function plainNumber(value: unknown, path: Path): unknown {
  if (typeof value !== "string") return value;
  if (/^\s*[+\-−]?\d+,\d+([de][+\-−]?\d+)?\s*$/i.test(value)) {
    refuse(`${shown(value)} has a comma; a number takes a decimal point, and no separator of thousands`, path);
  }
  return readNumber(value) ?? value;
}

function tidyNumber(value: unknown, path: Path): unknown {
  const plain = plainNumber(value, path);
  return isConstantFormula(plain) ? constantValue(plain, pathText(path) || undefined) : plain;
}

function tidyObject({ shape }: z.ZodObject, value: unknown, path: Path): unknown {
  if (!isSection(value)) return value;
  const entries = Object.entries(value).flatMap(([key, item]) => {
    if (!Object.hasOwn(shape, key)) refuse(`unknown key. ${suggestion(key, Object.keys(shape))}`, [...path, key]);
    // A heading with nothing under it is a section left out. A number left blank is a mistake.
    const absent = item === undefined || (item === null && unwrapped(shape[key]) instanceof z.ZodObject);
    return absent ? [] : [[key, tidy(shape[key], item, [...path, key])]];
  });
  return Object.fromEntries(entries);
}

function tidyKind(schema: z.ZodDiscriminatedUnion, value: unknown, path: Path): unknown {
  const options = schema.options as readonly z.ZodObject[];
  const names: string[] = options.map((option) => option.shape.kind.value);
  const section = isSection(value) ? value : { kind: value };
  if (section.kind === undefined || section.kind === null) refuse(`needs a kind, one of ${names.join(", ")}`, path);
  const kind = spelled(section.kind, names, "kind", section === value ? [...path, "kind"] : path);
  return tidyObject(options[names.indexOf(kind)], { ...section, kind }, path);
}

/** Whether a value is meant for this member of a union, right or wrong. */
function suits(member: Schema, value: unknown): boolean {
  const schema = unwrapped(member);
  if (schema instanceof z.ZodUnion && !(schema instanceof z.ZodDiscriminatedUnion)) {
    return schema.options.some((option) => suits(option, value));
  }
  if (Array.isArray(value)) return schema instanceof z.ZodArray || schema instanceof z.ZodTuple;
  if (isSection(value)) return [z.ZodObject, z.ZodRecord, z.ZodDiscriminatedUnion].some((is) => schema instanceof is);
  if (typeof value === "string" && readNumber(value) === undefined) {
    if (schema instanceof z.ZodNumber) return isConstantFormula(value);
    return [z.ZodString, z.ZodEnum, z.ZodDiscriminatedUnion].some((is) => schema instanceof is);
  }
  return schema instanceof z.ZodNumber && typeof value !== "boolean";
}

function tidyUnion({ options }: z.ZodUnion, value: unknown, path: Path): unknown {
  const plain = isSection(value) ? value : plainNumber(value, path);
  if (typeof plain !== "object" && options.some((option) => z.safeParse(option, plain).success)) return plain;
  const meant = options.filter((option) => suits(option, value));
  const faults = meant.map((option) => {
    try {
      const tidied = tidy(option, value, path);
      parse(option, tidied, path);
      return { tidied };
    } catch (error) {
      return { error };
    }
  });
  const chosen = faults.find((attempt) => !attempt.error) ?? faults[0];
  if (chosen?.error) throw chosen.error;
  return chosen ? chosen.tidied : tidyBoolean(value);
}

const tidyBoolean = (value: unknown): unknown =>
  typeof value === "string" && /^(true|false|yes|no)$/i.test(value) ? /^[ty]/i.test(value) : value;

/** Spells out shorthand, reads numbers and names written in other ways, and refuses unknown keys. */
function tidy(wrapped: Schema, value: unknown, path: Path): unknown {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodNumber) return tidyNumber(value, path);
  if (schema instanceof z.ZodBoolean) return tidyBoolean(value);
  if (schema instanceof z.ZodEnum) return spelled(value, schema.options.map(String), "choice", path);
  if (schema instanceof z.ZodObject) return tidyObject(schema, value, path);
  if (schema instanceof z.ZodDiscriminatedUnion) return tidyKind(schema, value, path);
  if (schema instanceof z.ZodUnion) return tidyUnion(schema, value, path);
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return value.map((item, k) => tidy(schema.element, item, [...path, k]));
  }
  if (schema instanceof z.ZodTuple && Array.isArray(value)) {
    const { items } = schema.def;
    if (value.length !== items.length) refuse(`must be a list of ${items.length}, not of ${value.length}`, path);
    return value.map((item, k) => tidy(items[k], item, [...path, k]));
  }
  if (schema instanceof z.ZodRecord && isSection(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([k, item]) => [k, tidy(schema.valueType, item, [...path, k])]),
    );
  }
  return value;
}

const NOUNS: Record<string, string> = {
  number: "a finite number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a section of keys",
  record: "a section of keys",
};

/** What a member of a union would have taken. */
function accepted(issue: z.core.$ZodIssue): string[] {
  if (issue.code === "invalid_union") return issue.errors.flat().flatMap(accepted);
  if (issue.code === "invalid_value") return issue.values.map((value) => (value === Infinity ? ".inf" : String(value)));
  return [issue.code === "invalid_type" ? (NOUNS[issue.expected] ?? issue.expected) : "another value"];
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const given = `, not ${shown(issue.input)}`;
  if (issue.input === undefined) return "is required";
  const entry = misspelt(issue.input);
  if (entry && issue.expected !== "number") return entry;
  if (issue.code === "invalid_type") return `must be ${NOUNS[issue.expected] ?? issue.expected}${given}`;
  if (issue.code === "invalid_union")
    return `must be ${[...new Set(issue.errors.flat().flatMap(accepted))].join(" or ")}${given}`;
  if (issue.code !== "too_big" && issue.code !== "too_small") return undefined;
  const [bound, words] =
    issue.code === "too_big" ? [issue.maximum, ["less than", "at most"]] : [issue.minimum, ["more than", "at least"]];
  const limit = `${words[Number(issue.inclusive !== false)]} ${bound}`;
  return issue.origin === "array" ? `must list ${limit}${given}` : `must be ${limit}${given}`;
}

function parse<T extends Schema>(schema: T, value: unknown, path: Path): z.output<T> {
  const { data, error } = z.safeParse(schema, value, { error: describe, jitless: true });
  return error ? refuse(error.issues[0].message, [...path, ...error.issues[0].path]) : data;
}

/** Fills in the defaults that have a dimension, throughout the sections of a tidied value. */
function scaled(wrapped: Schema, value: unknown, lengthScale: number): unknown {
  const schema = unwrapped(wrapped);
  if (!isSection(value)) return value;
  const members = schema instanceof z.ZodDiscriminatedUnion ? (schema.options as readonly z.ZodObject[]) : [];
  const section = members.find(({ shape }) => shape.kind.value === value.kind) ?? schema;
  if (!(section instanceof z.ZodObject)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, scaled(section.shape[key], item, lengthScale)]);
  return withScaledDefaults(section.shape, Object.fromEntries(entries), lengthScale);
}

/** The value with its defaults filled in, for a length scale. Throws an InputError that names the key at fault. */
export const validate = <T extends Schema>(schema: T, value: unknown, lengthScale = 1): z.output<T> =>
  parse(schema, scaled(schema, tidy(schema, value, []), lengthScale), []);

// Numbers, names and key paths as people write them.
import { distance } from "fastest-levenshtein";

export type Path = readonly PropertyKey[];

export const pathText = (path: Path): string =>
  path.map((key, k) => (typeof key === "number" ? `[${key}]` : `${k ? "." : ""}${String(key)}`)).join("");

/** The inverse of `pathText`; `radii.1` is read as `radii[1]`. */
export const pathKeys = (text: string): (string | number)[] =>
  text
    .split(/[.[\]]/)
    .filter(Boolean)
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key));

/** Puts ASCII in place of the Unicode minus and dashes, and `e` in place of the `d` of Fortran's exponents. */
export const plainNumerals = (text: string): string =>
  text.replace(/[\u2212\u2010-\u2013]/g, "-").replace(/(?<![\p{L}\d_.])(\d+(?:\.\d*)?|\.\d+)d([+-]?\d)/giu, "$1e$2");

export function readNumber(text: string): number | undefined {
  const plain = plainNumerals(text.trim());
  if (/^\+?(\.?inf|infinity|∞)$/i.test(plain)) return Number.POSITIVE_INFINITY;
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : undefined;
}

/** A value as it appears in a message: short, on one line, and with no control characters. */
export function shown(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object") return "a section of keys";
  return typeof value === "string" ? JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value) : `${value}`;
}

/** An entry whose key is not followed by a colon and a space: `end:0.5`, `end = 0.5` or `end 0.5`. */
const MISSPELT_ENTRY = /^\s*(\p{L}[\p{L}\d_]*)(?:\s*(:(?=\S))|\s*(=)\s*|\s+(?=[-+.\d[{]))(\S+)/u;

/** What is wrong with text that was meant as `key: value`, if it was. */
export function entryFault(text: string): string | undefined {
  const [found, key, colon, equals, value] = MISSPELT_ENTRY.exec(text) ?? [];
  if (!found) return undefined;
  const lacks = colon ? "a space after the colon" : equals ? "a colon in place of =" : "a colon after the key";
  return `${shown(found.trim())} needs ${lacks}; write ${shown(`${key}: ${value}`)}`;
}

/** "The nearest is b (of a, b, c)". */
export function suggestion(word: string, valid: readonly string[]): string {
  if (valid.length < 2) return valid.length ? `The only one here is ${valid[0]}` : "None is allowed here";
  const distances = valid.map((name) => distance(word.slice(0, 100).toLowerCase(), name.toLowerCase()));
  return `The nearest is ${valid[distances.indexOf(Math.min(...distances))]} (of ${valid.join(", ")})`;
}

// Where an input comes from: a file, a shipped example or an object, with any `--set` applied.
import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { InputError } from "../../src/errors.ts";
import { LIMITS } from "../limits.ts";
import { exampleNames, examplePath } from "../package.ts";
import { decode, type InputDocument, parseText } from "./document.ts";
import { pathKeys, shown, suggestion } from "./spelling.ts";

export interface InputSource {
  /** The file's name without its extension, which names the default run folder. */
  readonly name: string;
  /** Paths in the input are relative to this folder. */
  readonly directory: string;
  readonly value: unknown;
  /** The same error, saying which line or `--set` holds the key at fault. */
  locate(error: InputError): InputError;
}

export const isSection = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Stops at the limit, which a pipe's size would not reveal. */
function readLimited(path: string): Uint8Array {
  const buffer = Buffer.allocUnsafe(LIMITS.fileBytes + 1);
  const file = openSync(path, "r");
  try {
    let size = 0;
    for (let got = 1; got > 0 && size < buffer.length; size += got) {
      got = readSync(file, buffer, size, buffer.length - size, null);
    }
    return buffer.subarray(0, size);
  } finally {
    closeSync(file);
  }
}

function findFile(name: string): string {
  const exists = existsSync(name);
  if (exists && !statSync(name).isDirectory()) return name;
  if (exampleNames().includes(name)) return examplePath(name);
  if (exists) throw new InputError(`${name} is a folder, not an input file`);
  throw new InputError(`there is no file ${name}, and no example of that name. ${suggestion(name, exampleNames())}`);
}

function readDocument(path: string, label: string): InputDocument {
  let bytes: Uint8Array;
  try {
    bytes = readLimited(path);
  } catch (error) {
    throw new InputError(`${label} cannot be read: ${(error as Error).message}`);
  }
  if (bytes.length > LIMITS.fileBytes) throw new InputError(`${label} is larger than ${LIMITS.fileBytes / 1e6} MB`);
  const document = parseText(decode(bytes), label);
  if (document.value === null) throw new InputError(`${label}, line 1: the input is empty; see \`lobatto examples\``);
  return document;
}

/** A copy of `node` with `value` at `keys`. */
function withValue(node: unknown, keys: readonly (string | number)[], value: unknown, label: string): unknown {
  if (!keys.length) return value;
  const [key, ...rest] = keys;
  if (typeof key === "number") {
    if (!Array.isArray(node) || key > node.length) {
      throw new InputError(`${label}: there is no place ${key} in ${shown(node)}`);
    }
    return node.toSpliced(key, 1, withValue(node[key], rest, value, label));
  }
  const section = typeof node === "string" ? { kind: node } : (node ?? {});
  if (!isSection(section)) throw new InputError(`${label}: ${shown(node)} has no key ${key}`);
  return { ...section, [key]: withValue(Object.hasOwn(section, key) ? section[key] : undefined, rest, value, label) };
}

/** Each of `settings` is `path.to.key=VALUE`, with a YAML value. */
export function openInput(input: string | object, settings: readonly string[] = []): InputSource {
  const path = typeof input === "string" ? findFile(input) : undefined;
  const document = path === undefined ? undefined : readDocument(path, `${input}`);
  let value = document ? document.value : input;
  const overridden = settings.map((setting) => {
    const equals = setting.indexOf("=");
    const keys = pathKeys(setting.slice(0, Math.max(0, equals)).trim());
    if (!keys.length || keys.length > LIMITS.nesting) {
      throw new InputError(`--set needs path.to.key=VALUE, not ${shown(setting)}`);
    }
    const label = `--set ${setting.slice(0, equals)}`;
    value = withValue(value, keys, parseText(setting.slice(equals + 1), label).value, label);
    return keys;
  });
  return {
    name: path ? basename(path, extname(path)) : "run",
    directory: path ? dirname(resolve(path)) : resolve(),
    value,
    locate(error) {
      if (!error.path) return error;
      const keys = pathKeys(error.path);
      const line = document?.lineOf(keys);
      const wasSet = overridden.some((set) => set.every((key, k) => key === keys[k]));
      const place = wasSet ? "--set" : line && `${input}, line ${line}`;
      if (place) error.message = `${place}: ${error.path}: ${error.problem}`;
      return error;
    },
  };
}

/** Runs `work`, and adds the line to any complaint about the input. */
export async function locatingErrors<T>(source: InputSource, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError ? source.locate(error) : error;
  }
}

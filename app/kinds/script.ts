// A section that a script gave as a value stands in the input as the kind `script`, and the value travels beside it.
import { InputError } from "../../src/errors.ts";
import type { ScriptValues } from "../data/initial-data.ts";

export const SCRIPT_HELP = "Stands for a value that a script gave to `simulate`; see the [library](library.md).";

export function scriptValue<T>(values: ScriptValues | undefined, path: string): T {
  if (values?.[path] !== undefined) return values[path] as T;
  const remedy = `Only a script can supply it, as in load(folder, { ${path.replace(/\..*/, "")}: … })`;
  throw new InputError(`is a value that a script gave, which no file can hold. ${remedy}`, path);
}

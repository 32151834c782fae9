// Resolves an input whose defaults may depend on a file that it names.

import type { InputSource } from "../input/source.ts";
import { type Input, impliedBy, resolveInput } from "./schema.ts";

/** Saved initial data set the same scale as when they were solved for, and their path becomes absolute. */
export async function resolveSource({ value, directory }: InputSource): Promise<Input> {
  const input = resolveInput(value);
  const { initialData } = input;
  if (initialData.kind !== "saved") return input;
  const { savedDataPath, readSolvedData } = await import("../data/saved.ts");
  const path = savedDataPath(directory, initialData.path);
  const lengthScale =
    initialData.lengthScale ??
    impliedBy((await readSolvedData(path)).solved.parameters as Input["initialData"]).lengthScale;
  return resolveInput({ ...(value as object), initialData: { ...initialData, path, lengthScale } });
}

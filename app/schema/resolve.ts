// Resolves an input whose defaults may depend on a file that it names.

import type { InputSource } from "../input/source.ts";
import { validate } from "../input/validate.ts";
import type { DataSection } from "../kinds/layouts/layout.ts";
import { withKindOfDomain } from "./automatic.ts";
import { type Input, impliedBy, inputSchema, resolveInput } from "./schema.ts";

/** Saved initial data set the same scale as when they were solved for, and their path becomes absolute. */
export async function resolveSource({ value, directory }: InputSource): Promise<Input> {
  const { initialData, domain } = validate(inputSchema, withKindOfDomain(value));
  if (initialData.kind !== "saved") return resolveInput(value);
  const { savedDataPath, readSolvedData } = await import("../data/saved.ts");
  const path = savedDataPath(directory, initialData.path);
  // A resumed run has both its scale and its domain, and the file may be gone by then.
  const needsFile = initialData.lengthScale === undefined || domain.kind === "auto";
  const solvedFrom = needsFile ? ((await readSolvedData(path)).solved.parameters as DataSection) : undefined;
  const lengthScale = initialData.lengthScale ?? impliedBy(solvedFrom as DataSection).lengthScale;
  return resolveInput({ ...(value as object), initialData: { ...initialData, path, lengthScale } }, solvedFrom);
}

// study.yaml: all that a study needs in order to go on after it was stopped.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { z } from "zod";
import { InputError } from "../../src/errors.ts";

export const PLAN = "study.yaml";

const planSchema = z.strictObject({
  /** As it was written, with any `--set`; and the folder that its paths are relative to. */
  input: z.record(z.string(), z.unknown()),
  directory: z.string(),
  ladder: z.strictObject({
    key: z.string(),
    sizes: z.array(z.number()),
    law: z.enum(["exponential", "power"]),
    varies: z.enum(["space", "time"]),
    levels: z.array(z.record(z.string(), z.unknown())).min(2),
  }),
  /** Where the runs are compared, besides the input's own probes. */
  samples: z.array(z.array(z.number()).length(3)),
});

export type Plan = z.output<typeof planSchema>;

export const planText = (plan: object): string => stringify(plan, { aliasDuplicateObjects: false });

export const holdsStudy = (directory: string): boolean => existsSync(join(directory, PLAN));

export function readPlan(directory: string): Plan {
  const path = join(directory, PLAN);
  if (!holdsStudy(directory)) throw new InputError(`${directory} holds no study to go on with: it has no ${PLAN}`);
  try {
    return planSchema.parse(parse(readFileSync(path, "utf8")));
  } catch {
    throw new InputError(`${path} is damaged. Start the study again, with --overwrite`);
  }
}

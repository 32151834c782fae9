// Limits on an input, all far above real use. docs/reference/input.md lists them from here.
import { MOST_ROWS, MOST_STEPS } from "../solvers/simulation/schedule.ts";

export const LIMITS = {
  fileBytes: 4_000_000,
  nesting: 32,
  formulaLength: 50_000,
  formulaNesting: 100,
  formulaPowers: 500,
  layers: 1000,
  probes: 1000,
  outputRows: MOST_ROWS,
  steps: MOST_STEPS,
  threads: 256,
  wasmBytes: 2 ** 32,
} as const;

import { balanceOutput } from "./balance.ts";
import { exportsOutput } from "./exports.ts";
import { fieldsOutput } from "./fields.ts";
import { horizonsOutput } from "./horizons.ts";
import { integralsOutput, spheresOutput } from "./integrals.ts";
import { matchingOutput } from "./matching.ts";
import { modesOutput } from "./modes.ts";
import { normsOutput } from "./norms.ts";
import type { OutputMaker } from "./output.ts";
import { probesOutput } from "./probes.ts";
import { puncturesOutput } from "./punctures.ts";
import { resolutionOutput } from "./resolution/output.ts";
import { stepErrorOutput } from "./step-error.ts";
import { volumeOutput } from "./volume.ts";
/** What a run needs in order to judge itself, whether or not it has a folder. */
export const JUDGING_OUTPUTS: readonly OutputMaker[] = [normsOutput, resolutionOutput, stepErrorOutput, balanceOutput];

export const REQUESTED_OUTPUTS: readonly OutputMaker[] = [
  probesOutput,
  integralsOutput,
  spheresOutput,
  modesOutput,
  puncturesOutput,
  horizonsOutput,
  matchingOutput,
  fieldsOutput,
  volumeOutput,
  exportsOutput,
];

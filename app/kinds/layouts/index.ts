import { InputError } from "../../../src/errors.ts";
import { dispersingBrillWave } from "./brill-wave.ts";
import { formulasInBall, linearPulse } from "./flat-centre.ts";
import type { AutomaticLayout, Choices, LayoutRequest } from "./layout.ts";
import { movingPunctures } from "./moving-punctures.ts";
import { periodicBox } from "./periodic.ts";
import { singleHole } from "./single-hole.ts";
import { star } from "./star.ts";

/** The first that recognises the data is used, so the special ones come before the general. */
const LAYOUTS: readonly AutomaticLayout[] = [
  // One a line.
  movingPunctures,
  singleHole,
  star,
  linearPulse,
  dispersingBrillWave,
  periodicBox,
  formulasInBall,
];

export function choicesFor(request: LayoutRequest): Choices {
  for (const layout of LAYOUTS) {
    const choices = layout(request);
    if (choices) return choices;
  }
  const { initialData, system } = request;
  const asBall = formulasInBall({ ...request, outerRadius: 1 }) ? ", or domain.outerRadius for a ball" : "";
  const problem = `cannot be chosen for these ${initialData.kind} data with the system ${system.kind}`;
  throw new InputError(`${problem}. Give a domain of another kind than auto${asBall}`, "domain");
}

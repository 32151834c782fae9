// Estimates the memory that a grid needs, and refuses one that cannot fit before anything is allocated for it.
import { constants } from "node:buffer";
import type { Domain } from "../../domains/domain.ts";
import { spareArrays } from "../../solvers/stepping/runge-kutta.ts";
import { STEPPERS, type StepperName } from "../../solvers/stepping/steppers.ts";
import { InputError } from "../../src/errors.ts";
import { roundUp } from "../../src/kernel/backend.ts";
import { bytesText } from "../../src/kernel/bytes.ts";
import { type MemoryLimit, ownMemoryLimits, sharedMemoryLimits } from "../../src/parallel/allowance.ts";
import { throwTogether } from "../../src/parallel/communicator.ts";
import { LIMITS } from "../limits.ts";
import { world } from "./world.ts";

const pointsOf = ({ elements }: Domain): number => elements.reduce((total, element) => total + element.size, 0);

/** Bytes in one array of the fields, whose rows are padded to whole vectors. */
export const arrayBytes = (domain: Domain, fieldCount: number): number => 8 * pointsOf(domain) * roundUp(fieldCount, 8);

/** Bytes that an evolution needs in all, to within about a fifth. */
export function estimateMemory(domain: Domain, fieldCount: number, stepper: StepperName = "rk4"): number {
  // The state, the array in which the error of a step is estimated, and those of the stepper.
  const arrays = 2 + spareArrays(STEPPERS[stepper]);
  return arrays * arrayBytes(domain, fieldCount) + 8 * pointsOf(domain) * (2 * fieldCount + 64);
}

/** A typed array holds at most MAX_LENGTH values, which on Node 20 is 2³². */
const LONGEST_ARRAY: MemoryLimit = { bytes: 8 * constants.MAX_LENGTH, holder: "Node can hold in one array" };
const WASM_LIMIT: MemoryLimit = { bytes: LIMITS.wasmBytes, holder: "WebAssembly can address" };

/** Read once, before any grid is allocated, because a later grid takes the place of an earlier one. */
let ownLimits: MemoryLimit[] | undefined;

function refusal(bytes: number, whose: string, limits: MemoryLimit[], remedy: string): InputError | undefined {
  const limit = limits.reduce((least, other) => (other.bytes < least.bytes ? other : least));
  if (bytes <= limit.bytes) return undefined;
  const need = `this grid needs at least ${bytesText(bytes)} of memory${whose}`;
  return new InputError(`${need}, and ${limit.holder} ${bytesText(limit.bytes)}; ${remedy}`, "domain");
}

/**
 * `total` is what the whole grid needs, and `oneArray` the most of that which lies in one piece. A machine holds the
 * shares of the ranks that are on it.
 */
export function checkMemory(total: number, backend: string, oneArray = 0): void {
  const { size, neighbours } = world();
  ownLimits ??= ownMemoryLimits();
  const ofProcess = backend === "wasm" ? [...ownLimits, WASM_LIMIT] : ownLimits;
  const ofRanks = size > neighbours ? ` for ${neighbours} of its ${size} ranks` : "";
  const ofEach = size > 1 ? " for each rank" : "";
  const onMachine = size > 1 ? "lower the resolution, or use more machines" : "lower the resolution";
  const inProcess = size > 1 ? "lower the resolution, or use more ranks" : "lower the resolution";
  const tooLarge =
    refusal(total / size, ofEach, ofProcess, inProcess) ??
    refusal((total * neighbours) / size, ofRanks, sharedMemoryLimits(), onMachine) ??
    refusal(oneArray / size, " in one piece", [LONGEST_ARRAY], "use more MPI ranks, or Node 22 or later");
  throwTogether(world(), tooLarge);
}

/** Refuses a grid on which an evolution would not fit. */
export function checkGridFits(
  domain: Domain,
  fieldCount: number,
  stepper: StepperName | undefined,
  backend: string,
): void {
  checkMemory(estimateMemory(domain, fieldCount, stepper), backend, arrayBytes(domain, fieldCount));
}

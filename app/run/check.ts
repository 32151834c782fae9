// Everything that a run does before it writes, and a few timed steps.

import type { Mesh } from "../../domains/mesh.ts";
import { bytesText } from "../../src/kernel/bytes.ts";
import { RunFolder } from "../folder/folder.ts";
import { counted, durationText } from "../formats/text.ts";
import { inputText } from "../input/print.ts";
import { locatingErrors, openInput } from "../input/source.ts";
import { estimateMemory } from "../machine/memory.ts";
import type { InputOptions } from "../machine/options.ts";
import { withEngine } from "../machine/options.ts";
import { keyedAxes } from "../outputs/resolution/keys.ts";
import { resolveSource } from "../schema/resolve.ts";
import type { Input } from "../schema/schema.ts";
import { isForSolveOnly } from "../schema/schema.ts";
import { type PreparedRun, prepare } from "./prepare.ts";

const TRIAL_MILLISECONDS = 200;

/** The fastest step stands for all: the first ones run before the code is optimised. */
function secondsPerStep({ simulation: { evolution }, input }: PreparedRun): number {
  const deadline = performance.now() + TRIAL_MILLISECONDS;
  let [fastest, done] = [Number.POSITIVE_INFINITY, false];
  for (let before = performance.now(); !done && before < deadline; before = performance.now()) {
    const { steps } = evolution;
    done = evolution.advanceTowards(input.time.end);
    if (evolution.steps > steps) fastest = Math.min(fastest, performance.now() - before);
  }
  return evolution.steps ? fastest / 1000 : 0;
}

/** The resolution that a tolerance has chosen for the start: the most that any element has of each key. */
function resolutionLines(domain: Input["domain"], mesh: Mesh): string[] {
  const byKey = new Map<string, number[]>();
  for (const { key, value } of keyedAxes(domain, mesh)) {
    const values = byKey.get(key.name) ?? [];
    values[key.index ?? 0] = Math.max(value, values[key.index ?? 0] ?? 0);
    byKey.set(key.name, values);
  }
  return [...byKey].map(([name, values]) => `        ${name} at the start: ${values.filter(() => true).join(", ")}`);
}

function costLines(prepared: PreparedRun): string[] {
  const { input, simulation } = prepared;
  const { evolution, engine, mesh } = simulation;
  const memory = estimateMemory(mesh, evolution.space.variables.length, input.time.stepper);
  // Error control settles on its step during the trial.
  const seconds = secondsPerStep(prepared);
  const step = Math.abs(evolution.step);
  const steps = Math.ceil(Math.abs(input.time.end - input.time.start) / step - 1e-9);
  const time = durationText(steps * seconds);
  return [
    `Grid:   ${counted(evolution.points, "point")} in ${counted(mesh.elements.length, "element")}`,
    ...(input.domain.tolerance ? resolutionLines(input.domain, mesh) : []),
    `Memory: about ${bytesText(memory)}`,
    `Steps:  about ${counted(Math.max(0, steps), "step")} of ${Number(step.toPrecision(3))}`,
    `Time:   about ${time}, without output (${engine.backend}, ${counted(engine.threads, "thread")})`,
  ];
}

/** The resolved input as YAML, followed by its cost in comments. */
export async function check(input: string, options: InputOptions): Promise<string> {
  const source = openInput(input, options.set);
  return locatingErrors(source, async () => {
    if (isForSolveOnly(source.value)) return (await import("../solve/solve.ts")).checkSolve(source.value);
    const resolved = await resolveSource(source);
    return withEngine(options, async (engine) => {
      const folder = RunFolder.nowhere();
      const notice = options.onNotice ?? (() => {});
      const prepared = await prepare(resolved, { engine, folder, directory: source.directory, notice });
      return [inputText(resolved), ...costLines(prepared).map((line) => `# ${line}`)].join("\n");
    });
  });
}

// Tells whether a user's module still describes the problem that a run began with. Its expressions are compared by
// their values at fixed arguments, so comments, layout and a later release's simplifications make no difference.

import { existsSync } from "node:fs";
import type { Point } from "../../domains/domain.ts";
import { scatteredPoints } from "../../domains/scattered-points.ts";
import type { EvolutionProblem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { declareFields, type Fields, flatten } from "../../src/tensor/fields.ts";
import type { BuildContext } from "../data/initial-data.ts";
import { hashOfStart } from "../formats/checksum.ts";
import type { OutputContext } from "../outputs/output.ts";

export interface ModuleFingerprint {
  /** SHA-256 of the module's file. */
  readonly source: string;
  readonly points: readonly Point[];
  readonly times: readonly number[];
  /** For each part of the problem, the values of its expressions, by their names. */
  readonly parts: Readonly<Record<string, Readonly<Record<string, Float64Array>>>>;
}

type Subject = Pick<OutputContext, "input" | "simulation">;
type Named = Readonly<Record<string, Expr>>;

const INITIAL_DATA = "initial data";
const POINTS = 32;
/** The fields are taken this near their initial values, where the equations can be expected to be finite. */
const DISTURBANCE = 0.01;
/** Of the largest value of any expression of a part. Rearranging the equations changes less than this. */
const ROUNDING = 1e-10;

function partsOf({ system, initialData, exact, boundaries }: EvolutionProblem): Record<string, Named> {
  const variables = flatten(system.fields);
  const named = (values: Fields | undefined): Named =>
    Object.fromEntries((values ? flatten(values, system.fields) : []).map((value, n) => [variables[n].name, value]));
  const { normal } = declareFields({ normal: "_i" });
  const conditions = Object.entries(boundaries).flatMap(([name, condition]) => [
    [`${name} boundary's values`, named(condition.exterior?.({ normal, rates: system.rates }))],
    [`${name} boundary's rates`, named(condition.rates?.({ normal, rates: system.rates }))],
    [`${name} boundary's layer`, named(condition.layer)],
  ]);
  return {
    equations: named(system.rates),
    [INITIAL_DATA]: named(initialData),
    "exact solution": named(exact),
    constraints: system.constraints,
    probes: system.probes ?? {},
    ...Object.fromEntries(conditions),
  };
}

/** A number between −1 and 1 that depends on `label` alone. Checkpoints rely on it, so it must never change. */
function arbitrary(label: string): number {
  let state = 1;
  for (let i = 0; i < label.length; i++) state = (48271 * (state + label.charCodeAt(i))) % 2147483647;
  return (2 * ((48271 * state) % 2147483647)) / 2147483647 - 1;
}

function sampled(
  { input, simulation }: Subject,
  { points, times, parts }: Pick<ModuleFingerprint, "points" | "times"> & Partial<ModuleFingerprint>,
): ModuleFingerprint["parts"] {
  const { start } = input.time;
  const { problem } = simulation.evolution;
  const positions = [0, 1, 2].map((i) => Float64Array.from(points, (point) => point[i])) as unknown as Positions;
  const variables = flatten(problem.system.fields);
  const initial = evaluate(flatten(problem.initialData, problem.system.fields), { positions, time: start });
  // The earlier initial values, so that a change in the data alone does not look like one in the equations.
  const usual = variables.map(({ name }, n) => parts?.[INITIAL_DATA][name]?.subarray(0, points.length) ?? initial[n]);
  const givenNear =
    (values: readonly Float64Array[], time: number) =>
    (node: Expr): Float64Array => {
      if (node.op === "initial") {
        return evaluate(node.args, { positions, time: start, given: givenNear(initial, start) })[0];
      }
      const noise = positions[0].map((_, p) => arbitrary(`${p} ${time} ${node.derivative} ${node.name}`));
      return values[variables.indexOf(node)]?.map((value, p) => value + DISTURBANCE * noise[p]) ?? noise;
    };
  const valuesOf = (expressions: Named): Record<string, Float64Array> => {
    const byTime = times.map((time) =>
      evaluate(Object.values(expressions), { positions, time, given: givenNear(usual, time) }),
    );
    const joined = (n: number): Float64Array => Float64Array.from(byTime.flatMap((values) => [...values[n]]));
    return Object.fromEntries(Object.keys(expressions).map((name, n) => [name, joined(n)]));
  };
  return Object.fromEntries(Object.entries(partsOf(problem)).map(([part, named]) => [part, valuesOf(named)]));
}

/** Undefined unless the system comes from a module or a script. */
export function moduleFingerprint(run: Subject): ModuleFingerprint | undefined {
  const { system, time } = run.input;
  if (system.kind !== "module" && system.kind !== "script") return undefined;
  const where = { points: scatteredPoints(run.simulation.mesh, POINTS), times: [time.start, run.simulation.time] };
  return { source: system.kind === "module" ? sourceDigest(system.path) : "", ...where, parts: sampled(run, where) };
}

const sourceDigest = (path: string): string => (existsSync(path) ? hashOfStart(path).digest("hex") : "");

function agree(before: Readonly<Record<string, Float64Array>>, after: Readonly<Record<string, Float64Array>>): boolean {
  const names = Object.keys(before);
  if (names.join() !== Object.keys(after).join()) return false;
  const old = names.flatMap((name) => [...before[name]]);
  const fresh = names.flatMap((name) => [...after[name]]);
  const scale = old.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
  return old.every((value, n) => Object.is(value, fresh[n]) || Math.abs(value - fresh[n]) <= ROUNDING * scale);
}

/** Refuses to go on with other equations than those of the checkpoint. */
export function checkSameModule(run: Subject & { readonly building: BuildContext }, saved?: ModuleFingerprint): void {
  const { system } = run.input;
  if (!saved) return;
  const path = system.kind === "module" ? system.path : undefined;
  const parts = sampled(run, saved);
  const changed = Object.keys(saved.parts).filter((part) => !agree(saved.parts[part], parts[part] ?? {}));
  const culprit = path ? `${path}, or a file that it imports,` : "the value that the script gives";
  const material = changed.filter((part) => part !== INITIAL_DATA);
  if (material.length) {
    const problem = `${culprit} has changed since the checkpoint, in its ${material.join(", ")}`;
    throw new InputError(`${problem}. Undo the edit to go on, or begin a new run`, path ? "system.path" : "system");
  }
  if (changed.length) run.building.warn(`${culprit} no longer gives the initial data from which this run began.`);
  else if (path && sourceDigest(path) !== saved.source) {
    run.building.notice(
      `${path} has been edited, but gives the same values as before at ${saved.points.length} points.`,
    );
  }
}

// Runs the standard testbeds with several formulations on one grid, and sets the results side by side.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Point } from "../../domains/domain.ts";
import { positionsOf, triple } from "../../domains/vectors.ts";
import type { Spacetime } from "../../physics/spacetimes/spacetime.ts";
import { minkowski } from "../../physics/spacetimes/spacetime.ts";
import { metricProbes } from "../../physics/spacetimes/split.ts";
import { RunError } from "../../src/errors.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { BuildContext } from "../data/initial-data.ts";
import { RunFolder } from "../folder/folder.ts";
import { readSeries } from "../formats/csv.ts";
import { openInput } from "../input/source.ts";
import { validate } from "../input/validate.ts";
import { INITIAL_DATA } from "../kinds/initial-data/index.ts";
import { anyOf, builderFor } from "../kinds/kind.ts";
import type { RunOptions } from "../machine/options.ts";
import { runSource } from "../run/run.ts";
import { impliedBy } from "../schema/schema.ts";
import type { Testbed } from "./testbed-cases.ts";
import { FORMULATIONS, TESTBEDS } from "./testbed-cases.ts";

const namesOf = (choices: object) => {
  const names = Object.keys(choices);
  return z.array(z.enum(names)).min(1).default(names);
};

const optionsSchema = z.strictObject({
  systems: namesOf(FORMULATIONS),
  tests: namesOf(TESTBEDS),
  points: z.int().min(4).max(1024).default(50),
  order: z.union([z.literal([2, 4, 6, 8]), z.literal("fourier")]).default(4),
  duration: z.number().positive().default(100),
});

export type TestbedChoices = z.input<typeof optionsSchema>;
export type TestbedSetting = z.output<typeof optionsSchema>;

export interface TestbedRun {
  readonly test: string;
  readonly system: string;
  /** The time since the start at each row of output, which ends early if the run broke down. */
  readonly elapsed: readonly number[];
  /** The largest error of g_ab at the probes, relative to the largest departure of the exact metric from flat space. */
  readonly error: readonly number[];
  /** The norm of the formulation's own constraints. */
  readonly constraints: readonly number[];
  /** Why the run did not finish. */
  readonly failure?: string;
}

/** An odd number of rows does not fall on whole crossing times, at which errors are misleadingly small. */
const ROWS = 97;
const PROBES = 8;
const COURANT = 0.25;

const probesAlong = (axis: number): Point[] =>
  Array.from({ length: PROBES }, (_, n) => triple((i) => (i === axis ? (n + 0.3) / PROBES - 0.5 : 0)));

function inputOf(test: Testbed, system: string, { points, order, duration }: TestbedSetting): object {
  const { start } = impliedBy(validate(anyOf(INITIAL_DATA), test.initialData));
  const isFourier = order === "fourier";
  const count = isFourier ? points + 1 - (points % 2) : points;
  return {
    system: { kind: system, ...FORMULATIONS[system](test.shifted ?? false) },
    initialData: test.initialData,
    domain: {
      kind: "box",
      points: [0, 1, 2].map((axis) => (axis === test.axis ? count : 1)),
      periodic: true,
      ...(!isFourier && { basis: { kind: "finite-difference", order } }),
    },
    time: { end: start + (test.backwards ? -duration : duration), step: COURANT / count, ifRuined: "warn" },
    output: { every: duration / ROWS, probes: probesAlong(test.axis), checkpoint: false },
  };
}

async function metricErrors(test: Testbed, probes: Record<string, number[]>): Promise<number[]> {
  const section = validate(anyOf(INITIAL_DATA), test.initialData);
  // Closed forms need nothing of a run.
  const data = await builderFor(INITIAL_DATA, section).build(section, {} as BuildContext);
  const exact = Object.entries(metricProbes((data.spacetime as Spacetime).metric));
  const flat = minkowski().metric.components.map(({ value }) => value);
  const evaluate = evaluator(exact.map(([, component]) => component));
  const positions = positionsOf(probesAlong(test.axis));
  return probes.time.map((time, row) => {
    const values = evaluate({ positions, time });
    const largest = (departure: (n: number, p: number) => number): number =>
      Math.max(...exact.flatMap((_, n) => Array.from(values[n], (value, p) => Math.abs(value - departure(n, p)))));
    const signal = largest((n) => flat[n]) || (section.noise?.amplitude ?? 1);
    return largest((n, p) => probes[`p${p}.${exact[n][0]}`][row]) / signal;
  });
}

async function runOne(
  name: string,
  system: string,
  setting: TestbedSetting,
  out: string,
  options: RunOptions,
): Promise<TestbedRun> {
  const test = TESTBEDS[name];
  const source = openInput(inputOf(test, system, setting), options.set);
  const failure = await runSource(source, { ...options, out, onNotice: undefined }).then(
    ({ summary }) => (summary.status === "finished" ? undefined : "it was interrupted"),
    (error) => {
      if (error instanceof RunError) return error.message.split("\n")[0];
      throw error;
    },
  );
  if (!existsSync(join(out, "probes.csv")))
    return { test: name, system, elapsed: [], error: [], constraints: [], failure };
  const probes = readSeries(join(out, "probes.csv"));
  const elapsed = probes.time.map((time) => Math.abs(time - probes.time[0]));
  const { constraints } = readSeries(join(out, "norms.csv"));
  return { test: name, system, elapsed, error: await metricErrors(test, probes), constraints, failure };
}

export interface TestbedsResult {
  readonly directory: string;
  readonly runs: readonly TestbedRun[];
  /** The tables, as Markdown. */
  readonly description: string;
}

/** Each run has a folder TEST-SYSTEM. One that breaks down is a result, and the others go on. */
export async function testbeds(choices: TestbedChoices = {}, options: RunOptions = {}): Promise<TestbedsResult> {
  const setting = validate(optionsSchema, choices);
  const folder = new RunFolder(options.out ?? join("runs", "testbeds"), options.overwrite);
  folder.checkAvailable();
  folder.claim();
  try {
    const runs: TestbedRun[] = [];
    for (const test of setting.tests) {
      for (const system of setting.systems) {
        if (options.signal?.aborted) break;
        options.onNotice?.(`${TESTBEDS[test].title} with ${system}`);
        runs.push(await runOne(test, system, setting, folder.subfolder(`${test}-${system}`), options));
      }
    }
    const { testbedFiles } = await import("../report/testbeds.ts");
    const files = testbedFiles(
      runs.map((run) => ({ ...run, title: TESTBEDS[run.test].title })),
      gridText(setting),
    );
    for (const [name, contents] of Object.entries(files)) folder.write(name, contents);
    return { directory: folder.directory, runs, description: files["testbeds.md"] };
  } finally {
    folder.release();
  }
}

function gridText({ points, order, duration }: TestbedSetting): string {
  const grid =
    order === "fourier"
      ? `a Fourier series of ${points + 1 - (points % 2)}`
      : `finite differences of order ${order} on ${points}`;
  return `Each run takes ${grid} points, for a time of ${duration}.`;
}

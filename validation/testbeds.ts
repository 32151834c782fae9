// The standard testbeds, beside the findings of Boyle et al., gr-qc/0609047. docs/validation/testbeds.md quotes this.

import { readFileSync } from "node:fs";
import { examplePath } from "../app/package.ts";
import { at, curve, ended, followed, growthRate, type History, largest, overTime } from "./histories/history.ts";
import { page } from "./pages.ts";
import { claim, evolve, fallsBy, figure, inTurn, parts } from "./support.ts";

const EXAMPLES = [
  "random-noise",
  "linear-wave",
  "gaussian-wave",
  "gauge-wave",
  "gauge-wave-2d",
  "shifted-gauge-wave",
  "expanding-gowdy",
  "collapsing-gowdy",
  "open-gauge-wave",
  "open-shifted-wave",
];
const UNFILTERED = { "filter.dealias": false };
const UNDAMPED = { kind: "generalized-harmonic", gauge: "analytic", gamma0: 0, gamma2: 0 };

/** Both commands in the heading of each example. */
async function examples(): Promise<void> {
  const rows = [];
  for (const name of EXAMPLES) {
    const [, setting] = readFileSync(examplePath(name), "utf8").match(/-gh --set '?([^'\n]*)/) as string[];
    const runs = [await evolve("testbed", name), await evolve("testbed-gh", name, [setting])];
    const norms = runs.flatMap(({ series }) =>
      [series().constraints, series().error].map((values) => Math.max(...values)),
    );
    rows.push([`\`${name}\``, runs[0].summary.time, ...norms]);
  }
  page("testbeds").table(
    "examples",
    ["Example", "End", "KST constraints", "KST error", "GH constraints", "GH error"],
    rows,
  );
  claim(
    "every norm stays below 1e-7",
    rows.every((row) => row.slice(2).every((norm) => Number(norm) < 1e-7)),
  );
}

async function noise(): Promise<void> {
  const runs = await inTurn([9, 15, 21, 33], (n) =>
    followed(`${n} × 3 × 3`, "random-noise", { "domain.points": [n, 3, 3], "time.step": 0.25 / n }),
  );
  const row = (run: History) => [
    run.label,
    ...[0, 100].map((t) => at(run, "constraints", t)),
    largest(run, "constraints"),
    ...[50, 100].map((t) => at(run, "error", t)),
  ];
  page("testbeds").table(
    "noise",
    ["Points", "Constraints at 0", "At 100", "Largest", "Error at 50", "At 100"],
    runs.map(row),
  );
  figure("testbed-noise", overTime("Random noise", "constraints", runs));
  claim(
    "the constraints are flat",
    runs.every((run) => largest(run, "constraints") < 2 * at(run, "constraints", 0)),
  );
}

/** The phase of g_zz's sine at a whole crossing time, from opposite points so that a drift of its mean cancels. */
async function phaseError(stepper: string, step: number, compensated: boolean): Promise<number> {
  const probes = [0, 0.5, 0.25, -0.25].map((x) => [x, 0, 0]);
  const set = [
    "domain.points=[3, 1, 1]",
    `time=${JSON.stringify({ end: 25, stepper, step, compensated })}`,
    `output=${JSON.stringify({ every: 25, probes })}`,
  ];
  const series = (await evolve("testbed", "linear-wave", set)).series("probes.csv");
  const [a, b, c, d] = probes.map((_, n) => series[`p${n}.g_zz`][1]);
  // Less than one unit in the last place of g_zz cannot be seen.
  return Math.max(Math.abs(Math.atan2(b - a, d - c)), Number.EPSILON / 2e-8);
}

async function phase(): Promise<void> {
  // Steps that do not divide the period, or rounding errors would repeat and not be random.
  const steps = [203, 401, 801, 1601, 3203, 6401, 12_809, 25_601, 51_203, 102_407, 204_803].map((count) => 25 / count);
  const methods = [
    ["iterated-crank-nicolson", 2],
    ["rk4", 4],
    ["rk6", 6],
    ["rk6", 6, true],
  ] as const;
  const curves = [];
  for (const [stepper, order, compensated = false] of methods) {
    const y = [];
    for (const step of steps) y.push(await phaseError(stepper, step, compensated));
    const label = compensated ? `${stepper}, compensated` : stepper;
    curves.push({ label, x: steps, y, style: "line-points" as const });
    // Without compensation, round-off hides the range of steps in which rk6 has its asymptotic order.
    if (stepper === "rk6" && !compensated) continue;
    // The last two steps whose errors are well above round-off.
    const n = y.findLastIndex((error, k) => error > (compensated ? 1e-7 : 2e-6 / Math.sqrt(steps[k])));
    const measured = Math.log(y[n - 1] / y[n]) / Math.log(steps[n - 1] / steps[n]);
    claim(`${label} has order ${measured.toFixed(2)}`, Math.abs(measured - order) < 0.35);
  }
  const floor = { label: "eq. 26", x: steps, y: steps.map((step) => 1e-7 / Math.sqrt(step)), style: "dashed" as const };
  const all = [...curves, floor];
  page("testbeds").table(
    "phase",
    ["Step", ...all.map(({ label }) => label)],
    steps.map((step, n) => [step, ...all.map(({ y }) => y[n])]),
  );
  figure("testbed-phase", {
    title: "Linear wave at t = 25",
    x: { label: "step", log: true },
    y: { label: "phase error", log: true },
    curves: all,
  });
}

async function gaussian(): Promise<void> {
  const along = (n: number, more = {}) =>
    followed(`${n} points`, "gaussian-wave", {
      "initialData.direction": "x",
      "domain.points": [n, 1, 1],
      "time.step": 0.125 / n,
      "time.end": 100.5,
      "output.every": 0.5,
      ...more,
    });
  const runs = await inTurn([9, 15, 21, 27, 33], along);
  const row = (run: History) => [
    run.label,
    at(run, "constraints", 0.5),
    ...[0.5, 1, 100.5].map((t) => at(run, "error", t)),
  ];
  page("testbeds").table("gaussian", ["Grid", "Constraints at ½", "Error at ½", "At 1", "At 100½"], runs.map(row));
  const halves = runs.map((run) => ({
    ...run,
    norms: Object.fromEntries(
      Object.entries(run.norms).map(([name, values]) => [name, values.filter((_, n) => n % 2)]),
    ),
  }));
  figure("testbed-gaussian", overTime("Gaussian wave, at half crossings", "error", halves));
  claim(
    "each level is over 4 times better",
    runs.slice(1).every((run, n) => 4 * at(run, "error", 0.5) < at(runs[n], "error", 0.5)),
  );
  const [single, double] = await inTurn([1e-7, 2e-7], (amplitude) =>
    along(45, { "initialData.amplitude": amplitude, "time.step": 0.005 }),
  );
  const powers = [
    at(double, "error", 100) / at(single, "error", 100),
    at(single, "error", 100) / at(single, "error", 50),
  ].map(Math.log2);
  claim(
    `the late error goes as A^${powers[0].toFixed(2)} t^${powers[1].toFixed(2)}`,
    powers.every((power) => Math.abs(power - 2) < 0.1),
  );
}

async function gauge(): Promise<void> {
  const cases = [false, true].flatMap((dealias) => [15, 21].map((n) => ({ n, dealias })));
  const runs = await inTurn(cases, ({ n, dealias }) =>
    followed(`${n}², ${dealias ? "filtered" : "unfiltered"}`, "gauge-wave-2d", {
      "domain.points": [n, n, 1],
      "filter.dealias": dealias,
      "time.end": 1000,
      "time.step": 1 / 32,
      "output.every": 2.5,
    }),
  );
  const row = (run: History) => [
    run.label,
    ended(run),
    growthRate(run, "constraints", 0.3, 0.8),
    ...(run.failed ? ["", ""] : [largest(run, "constraints"), largest(run, "error")]),
  ];
  page("testbeds").table(
    "gauge",
    ["Grid", "End", "Growth rate of the constraints", "Largest constraints", "Largest error"],
    runs.map(row),
  );
  figure("testbed-gauge-wave", overTime("Diagonal gauge wave, A = 0.1", "constraints", runs));
  claim(
    "only the filtered runs reach t = 1000",
    runs.every((run, n) => run.failed !== cases[n].dealias),
  );
}

async function shifted(): Promise<void> {
  const wave = (label: string, n: number, more = {}) =>
    followed(label, "shifted-gauge-wave", {
      "initialData.amplitude": 0.5,
      "domain.points": [n, 1, 1],
      "time.step": 0.25 / n,
      "time.end": 100,
      "output.every": 0.5,
      ...more,
    });
  const runs = await inTurn([15, 21, 33, 45], (n) => wave(`${n} points`, n));
  const others = [
    await wave("45 points, noise of 1e-10", 45, { "initialData.noise": {} }),
    await wave("33 points, unfiltered", 33, UNFILTERED),
    await wave("GH, 45 points", 45, { system: "generalized-harmonic" }),
    await wave("GH with γ2 = 0, 45 points", 45, { system: { kind: "generalized-harmonic", gamma2: 0 } }),
    await wave("GH without damping, 45 points", 45, { system: { ...UNDAMPED, gauge: "frozen" } }),
    await wave("A = 0.1, 33 points", 33, { "initialData.amplitude": 0.1, "time.end": 1000, "time.step": 0.02 }),
    await wave("A = 0.1, 33 points, unfiltered", 33, { "initialData.amplitude": 0.1, ...UNFILTERED }),
  ];
  const row = (run: History) => [
    run.label,
    ended(run),
    run.failed ? growthRate(run, "constraints", 0.5, 0.8) : "",
    run.failed ? "" : largest(run, "error"),
  ];
  page("testbeds").table(
    "shifted",
    ["Run", "End", "Growth rate of the constraints", "Largest error"],
    [...runs, ...others].map(row),
  );
  figure("testbed-shifted-wave", overTime("Shifted gauge wave, A = 0.5", "constraints", [...runs, others[0]]));
  claim(
    "the finer runs last to about t = 60",
    runs.slice(2).every(({ end }) => Math.abs(end - 60) < 5),
  );
}

async function gowdy(): Promise<void> {
  const universe = (label: string, name: string, n: number, more = {}) =>
    followed(label, name, { "domain.points": [1, 1, n], ...UNFILTERED, ...more });
  const expanding = (label: string, n: number, more = {}) =>
    universe(label, "expanding-gowdy", n, { "time.step": 0.25 / n, "time.end": 161, "output.every": 1, ...more });
  const runs = await inTurn([9, 15, 21, 33], (n) => expanding(`${n} points`, n));
  runs.push(await expanding("33 points, RK4 at Δx/40", 33, { "time.stepper": "rk4", "time.step": 1 / 1320 }));
  const harmonic = await inTurn([33, 45], (n) => expanding(`GH, ${n} points`, n, { system: UNDAMPED }));
  const row = (run: History) => [
    run.label,
    ended(run),
    ...[2, 11].map((t) => at(run, "error", t)),
    run.failed ? "" : at(run, "error", 151),
    growthRate(run, "error", 0.4, 0.8),
    growthRate(run, "constraintsRelative", run.failed ? 0.4 : 0.75, run.failed ? 0.8 : 1),
  ];
  page("testbeds").table(
    "gowdy",
    ["Run", "End", "Error at 2", "At 11", "At 151", "Growth rate of the error", "Of the relative constraints"],
    [...runs, ...harmonic].map(row),
  );
  const plot = overTime("Expanding Gowdy universe", "error", runs);
  const guide = {
    label: "exp(t/5)",
    x: [40, 160],
    y: [40, 160].map((t) => 1e-18 * Math.exp(t / 5)),
    style: "dashed" as const,
  };
  figure("testbed-gowdy", { ...plot, curves: [...plot.curves, curve(harmonic[0], "error"), guide] });
  claim("the finest run's error grows at about 1/5", Math.abs(growthRate(runs[3], "error", 0.4, 0.8) - 0.2) < 0.05);

  const collapses = await inTurn([9, 15, 21, 27, 33], (n) => universe(`${n} points`, "collapsing-gowdy", n));
  page("testbeds").table(
    "collapse",
    ["Collapse to −1000", "Largest error", "Largest relative constraints"],
    collapses.map((run) => [run.label, largest(run, "error"), largest(run, "constraintsRelative")]),
  );
  const errors = collapses.map((run) => largest(run, "error"));
  claim("in the collapse each six points lower the error at least tenfold", fallsBy(10, errors));
  figure("testbed-collapse", overTime("Collapsing Gowdy universe", "error", collapses));
}

async function open(): Promise<void> {
  const cases = ["kst", "generalized-harmonic"].flatMap((system) =>
    ["open-gauge-wave", "open-shifted-wave"].map((name) => ({ system, name })),
  );
  const label = ({ system, name }: (typeof cases)[number]) => `${system === "kst" ? "KST" : "GH"}, ${name}`;
  const strong = await inTurn(cases, (each) =>
    followed(label(each), each.name, {
      system: each.system,
      "initialData.amplitude": 0.5,
      "time.end": 200,
      "time.step": 0.008,
      "output.every": 1.3,
    }),
  );
  const diagonal = await inTurn(cases, (each) =>
    followed(label(each), each.name, {
      system: each.system,
      "initialData.direction": "diagonal",
      "domain.points": [21, 21, 1],
      "time.end": 10,
      "time.step": 0.01,
    }),
  );
  const row = (run: History) => [ended(run), run.failed ? "" : largest(run, "error")];
  page("testbeds").table(
    "open",
    ["Run", "Along x, A = 0.5: end", "Largest error", "Diagonal, A = 0.1: end", "Largest error"],
    strong.map((run, n) => [run.label, ...row(run), ...row(diagonal[n])]),
  );
  const accurate = (run: History, limit: number): boolean => !run.failed && largest(run, "error") < limit;
  claim(
    "every diagonal run keeps its error below 1e-5",
    diagonal.every((run) => accurate(run, 1e-5)),
  );
  claim(
    "at A = 0.5 the generalized harmonic runs keep theirs below 1e-3",
    strong.slice(2).every((run) => accurate(run, 1e-3)),
  );
  figure("testbed-open", overTime("Open faces, A = 0.5", "error", strong));
}

await parts({ examples, noise, phase, gaussian, gauge, shifted, gowdy, open });

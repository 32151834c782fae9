// The experiments of Holst et al., gr-qc/0407011 §IV, and projection for a generalized harmonic black hole.

import type { Curve } from "../app/report/plot.ts";
import { page } from "./pages.ts";
import { runHole } from "./projection/hole.ts";
import { differences, type Run, runPulse, type Setting } from "./projection/pulse.ts";
import { claim, fallsBy, figure, inTurn, parts } from "./support.ts";

const RESOLUTIONS = [21, 31, 41, 51, 61];
const HEAD = ["Radial points", ...RESOLUTIONS.map(String)];
const TIME = { label: "t / M" };
const CONSTRAINTS = { label: "‖C‖ / ‖∇u‖", log: true };
const DIFFERENCE = { label: "‖δu‖ / ‖u‖", log: true };

const atEachResolution = (setting: Omit<Setting, "points">) =>
  inTurn(RESOLUTIONS, (points) => runPulse({ ...setting, points }));
const differenceAt = async (run: Run, time: number): Promise<number> => (await differences(run, [time]))[0];

function plotConstraints(name: string, title: string, runs: Run[]): void {
  const curves = runs.map(({ setting, times, relative }) => ({
    label: `${setting.points} points`,
    x: times,
    y: relative,
  }));
  figure(`projection-${name}`, { title, x: TIME, y: CONSTRAINTS, curves });
}

async function freezing(): Promise<void> {
  const runs = await atEachResolution({ outer: "freezing", end: 40 });
  const peaks = runs.map((run) => Math.max(...run.relative));
  page("projection").table("freezing", HEAD, [["Largest ‖C‖/‖∇u‖", ...peaks]]);
  plotConstraints("freezing", "Freezing boundaries", runs);
  claim("freezing boundaries give violations of order one at every resolution", Math.min(...peaks) > 0.1);
}

async function preserving(): Promise<void> {
  const runs = await atEachResolution({ end: 100 });
  const early = await inTurn(runs, (run) => differenceAt(run, 40));
  page("projection").table("preserving", HEAD, [["‖δu‖/‖u‖ at 40 M", ...early]]);
  plotConstraints("preserving", "Constraint-preserving boundaries", runs);
  claim("every ten points gain a factor of 30", fallsBy(30, early));
}

async function growth(): Promise<void> {
  const runs = await atEachResolution({ gamma2: -1, end: 40 });
  const eFolding = (norms: number[], from: number, to: number): number =>
    (to - from) / Math.log(norms[to] / norms[from]);
  const resolved = runs.slice(3);
  const ratios = resolved.map((run) => eFolding(run.relative, 10, 20));
  page("projection").table(
    "growth",
    ["Radial points", ...HEAD.slice(4)],
    [
      ["e-folding time of ‖C‖/‖∇u‖, 10 to 20 M", ...ratios],
      ["e-folding time of ‖C‖, 10 to 20 M", ...resolved.map((run) => eFolding(run.absolute, 10, 20))],
      ["e-folding time of ‖C‖, 30 to 40 M", ...resolved.map((run) => eFolding(run.absolute, 30, 40))],
    ],
  );
  plotConstraints("growth", "γ2 = −1/M, without projection", runs);
  claim(
    "the relative constraints have an e-folding time of 1.1 M",
    ratios.every((time) => Math.abs(time - 1.1) < 0.05),
  );
}

async function order(): Promise<void> {
  const [steps, times] = [
    [0.02, 0.01, 0.005],
    [10, 20, 30],
  ];
  const errors = await inTurn(steps, async (step) => {
    const setting = { points: 41, end: 30, every: 10, outer: "freezing", stepper: "rk4", step } as const;
    return differences(await runPulse({ ...setting, projection: { lambda: 2 } }), times);
  });
  const orders = times.map((_, k) => Math.log2(errors[1][k] / errors[2][k]));
  const curves = times.map(
    (time, k): Curve => ({ label: `t = ${time} M`, x: steps, y: errors.map((row) => row[k]), style: "line-points" }),
  );
  page("projection").table(
    "order",
    ["‖δu‖/‖u‖", ...steps.map((step) => `Δt = ${step}`), "Order"],
    curves.map(({ label, y }, k) => [label, ...y, orders[k]]),
  );
  const title = "Freezing boundaries, with a projection after each step";
  figure("projection-order", { title, x: { label: "Δt / M", log: true }, y: DIFFERENCE, curves });
  claim(
    "projection with freezing boundaries is first order in Δt",
    orders.every((value) => Math.abs(value - 1) < 0.2),
  );
}

async function recovery(): Promise<void> {
  const runs = await atEachResolution({ gamma2: -1, end: 100, every: 2, projection: { every: 2 } });
  const curves = await inTurn(runs, async (run) => ({
    label: `${run.setting.points} points`,
    x: run.times.slice(1),
    y: await differences(run, run.times.slice(1)),
  }));
  const early = curves.map(({ x, y }) => y[x.indexOf(40)]);
  page("projection").table("recovery", HEAD, [["‖δu‖/‖u‖ at 40 M", ...early]]);
  figure("projection-recovery", { title: "γ2 = −1/M, with a projection every 2 M", x: TIME, y: DIFFERENCE, curves });
  claim("every ten points gain a factor of 30, until round-off", fallsBy(30, early.slice(0, -1)) && early[4] < 1e-11);
}

async function optimum(): Promise<void> {
  const lambdas = [1.1, Math.SQRT2, 2, 4, Number.POSITIVE_INFINITY];
  const names = ["1.1", "√2", "2", "4", "∞"];
  const intervals = [0.1, 0.5, 1, 2, 5, 10];
  const curves = await inTurn(lambdas, async (lambda): Promise<Curve> => {
    const y = await inTurn(intervals, async (every) =>
      differenceAt(
        await runPulse({ points: 41, gamma2: -1, end: 100, every: 100, projection: { every, lambda } }),
        100,
      ),
    );
    return { label: `Λ M = ${names[lambdas.indexOf(lambda)]}`, x: intervals, y, style: "line-points" };
  });
  page("projection").table(
    "optimum",
    ["‖δu‖/‖u‖ at 100 M", ...intervals.map((every) => `ΔT = ${every}`)],
    curves.map(({ label, y }) => [label, ...y]),
  );
  figure("projection-optimum", {
    title: "γ2 = −1/M: the error at t = 100 M",
    x: { label: "ΔT / M", log: true },
    y: DIFFERENCE,
    curves,
  });
  const least = Math.min(...curves.flatMap(({ y }) => y.filter(Number.isFinite)));
  claim("the error is least at Λ = √2/M and ΔT = 1 M", curves[1].y[intervals.indexOf(1)] === least);
}

async function hole(): Promise<void> {
  const cases = {
    "No seed": { seed: 0 },
    "No projection": {},
    "Optimal, every 1 M": { projection: { every: 1 } },
    "Simple, every 1 M": { projection: { every: 1, lambda: Number.POSITIVE_INFINITY } },
    "Damping, γ2 = 1/M": { gamma2: 1 },
  };
  const runs = await inTurn(Object.entries(cases), async ([label, setting]) => ({
    label,
    ...(await runHole(setting)),
  }));
  const columns = [
    ["threeIndex", 59.5],
    ["constraints", 59.5],
    ["error", 59.5],
  ] as const;
  page("projection").table(
    "hole",
    ["", ...columns.map(([name, time]) => `${name} at ${time} M`)],
    runs.map(({ label, times, norms }) => [label, ...columns.map(([name, time]) => norms[name][times.indexOf(time)])]),
  );
  const curves = runs.map(({ label, times, norms }) => ({ label, x: times, y: norms.constraints }));
  figure("projection-hole", {
    title: "A black hole with a seeded violation of C_iab",
    x: TIME,
    y: { label: "All constraints", log: true },
    curves,
  });
}

await parts({ freezing, preserving, growth, order, recovery, optimum, hole });

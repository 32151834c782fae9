// Threads, ranks, element count, memory, start-up and the cost of output, for the generalized harmonic system.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Domain } from "../domains/domain.ts";
import { cubedSphere } from "../index.ts";
import type { Evolution } from "../solvers/stepping/evolution.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { inTurn, table } from "../validation/support.ts";
import { blackHole, DOMAINS, median, milliseconds, takeStep } from "./support.ts";

const MAIN = fileURLToPath(new URL("../dist/app/main.js", import.meta.url));
const [REPEATS, ROUNDS, POINTS_PER_TURN] = [5, 40, 200_000];
const HOLE = { system: "generalized-harmonic", initialData: { kind: "kerr-schild", spin: [0, 0, 0.3] } };

/**
 * Milliseconds per point per step. A shared machine's speed drifts from second to second, so the evolutions take turns,
 * of about equal work. Each turn starts with an untimed step, which refills the cache.
 */
function costsInTurn(evolutions: readonly Evolution[]): number[] {
  const totals = evolutions.map(() => 0);
  for (let round = 0; round <= ROUNDS; round++) {
    evolutions.forEach((evolution, n) => {
      const steps = Math.ceil(POINTS_PER_TURN / evolution.points);
      takeStep(evolution);
      const time = milliseconds(() => Array.from({ length: steps }, () => takeStep(evolution)));
      if (round) totals[n] += time / (ROUNDS * steps * evolution.points);
    });
  }
  return totals;
}

/** The cost per point of 120 elements over that of 12, and all the bytes per point that the process gains for the 120. */
async function tenfold(): Promise<{ cost: number; bytes: number }> {
  const layers = (count: number): Domain =>
    cubedSphere({ radii: Array.from({ length: count + 1 }, (_, n) => 1.8 * (11.8 / 1.8) ** (n / count)), points: 12 });
  const engine = await startEngine({ threads: 1 });
  const few = await blackHole(engine, layers(2));
  takeStep(few);
  const before = process.memoryUsage.rss();
  const many = await blackHole(engine, layers(20));
  const costs = costsInTurn([few, many]);
  const bytes = (process.memoryUsage.rss() - before) / many.points;
  for (const evolution of [few, many]) evolution.release();
  await engine.close();
  return { cost: costs[1] / costs[0], bytes };
}

async function threadGain(domain: Domain): Promise<number> {
  const engines = await inTurn([1, 2], (threads) => startEngine({ threads }));
  const evolutions = await inTurn(engines, (engine) => blackHole(engine, domain));
  const [one, two] = costsInTurn(evolutions);
  for (const evolution of evolutions) evolution.release();
  await Promise.all(engines.map((engine) => engine.close()));
  return one / two;
}

function commandLine(folder: string, input: object | string, flags: string[] = []): string[] {
  const file = join(folder, "input.json");
  writeFileSync(file, JSON.stringify(input));
  rmSync(join(folder, "run"), { recursive: true, force: true });
  return [MAIN, "run", typeof input === "string" ? input : file, "--out", join(folder, "run"), "--quiet", ...flags];
}

function seconds(folder: string, input: object, flags: string[] = [], launcher: string[] = []): number {
  const [program, ...args] = [...launcher, process.execPath, ...commandLine(folder, input, flags)];
  execFileSync(program, args);
  return JSON.parse(readFileSync(join(folder, "run", "summary.json"), "utf8")).seconds;
}

/** From the start of the process to the first row of norms.csv. */
async function startUp(folder: string): Promise<number> {
  const begun = performance.now();
  const args = commandLine(folder, "spinning-black-hole", ["--set", "time.end=2"]);
  const child = spawn(process.execPath, args, { env: { ...process.env, LOBATTO_CACHE: join(folder, "kernels") } });
  const ended = new Promise((resolve) => child.once("exit", resolve));
  while (child.exitCode === null && !existsSync(join(folder, "run", "norms.csv"))) await pause(10);
  const elapsed = performance.now() - begun;
  if (await ended) throw new Error("the run that times start-up failed");
  return elapsed / 1000;
}

/** The best time of each of several runs, taken in turn: one alone scatters by more than the differences that are wanted. */
function bestInTurn(runs: readonly (() => number)[]): number[] {
  const rounds = Array.from({ length: REPEATS }, () => runs.map((run) => run()));
  return runs.map((_, n) => Math.min(...rounds.map((round) => round[n])));
}

function rankGain(folder: string): number | string {
  if (spawnSync("mpiexec", ["--version"]).error) return "no MPI";
  const domain = { kind: "cubed-sphere", radii: [1.8, 4.8, 11.8], points: 12 };
  const shortAndLong = (flags: string[], launcher: string[]): (() => number)[] =>
    [8, 158].map((steps) => {
      const end = steps / 256;
      const input = { ...HOLE, domain, time: { end, step: 1 / 256 }, output: { every: end, checkpoint: false } };
      return () => seconds(folder, input, ["--threads", "1", ...flags], launcher);
    });
  const times = bestInTurn([...shortAndLong([], []), ...shortAndLong(["--mpi"], ["mpiexec", "-n", "2"])]);
  return (times[1] - times[0]) / (times[3] - times[2]);
}

/** The share of a run that goes on norms, a horizon and Ψ4 at the default cadence. */
function outputShare(folder: string): number {
  const domain = { kind: "shells", radii: [1.8, 4.8, 11.8, 30], radialPoints: 17, lmax: 10 };
  const output = { horizons: true, modes: { quantities: ["psi4"], radii: [20], lmax: 4 } };
  const run = (end: number, every?: number): number =>
    seconds(folder, { ...HOLE, domain, time: { end }, output: { ...output, every } });
  run(1, 1);
  const [bare, watched] = bestInTurn([() => run(100, 100), () => run(100)]);
  return 1 - bare / watched;
}

export default async function (): Promise<void> {
  const rows: [string, number | string][] = [];
  const { cost, bytes } = await tenfold();
  rows.push(["Cost per point, 120 elements over 12", cost], ["kB per point, 120 elements", bytes / 1000]);
  for (const [name, domain] of Object.entries(DOMAINS)) {
    rows.push([`Speed-up on two threads, ${name}`, await threadGain(domain())]);
  }
  const folder = mkdtempSync(join(tmpdir(), "lobatto-bench-"));
  try {
    const [cold, ...cached] = await inTurn([...Array(1 + REPEATS).keys()], () => startUp(folder));
    rows.push(["Seconds to start, cold", cold], ["Seconds to start, cached", median(cached)]);
    rows.push(["Speed-up on two ranks, cubed sphere", rankGain(folder)]);
    rows.push(["Share of a run spent on output", outputShare(folder)]);
  } finally {
    rmSync(folder, { recursive: true });
  }
  table(["Measure", "Value"], rows);
}

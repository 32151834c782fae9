// What the benchmarks of a time step share.

import type { Domain } from "../domains/domain.ts";
import { cubedSphere, generalizedHarmonic, kerrSchild, shells } from "../index.ts";
import { Evolution } from "../solvers/stepping/evolution.ts";
import { type Engine, startEngine } from "../src/parallel/engine.ts";
import { Workspace } from "../src/parallel/workspace.ts";

export const DOMAINS = {
  "cubed sphere": () => cubedSphere({ radii: [1.8, 4.8, 11.8], points: 12 }),
  shell: () => shells({ radii: [1.8, 11.8], radialPoints: 32, lmax: 15 }),
};

export function blackHole(engine: Engine, domain: Domain): Promise<Evolution> {
  const hole = generalizedHarmonic({ spacetime: kerrSchild({ spin: [0, 0, 0.3] }) });
  const boundaries = { inner: hole.conditions.excision(), outer: hole.conditions.constraintPreserving() };
  return Evolution.create(engine, domain, { ...hole, boundaries }, { step: 1 / 256 });
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export function milliseconds(work: () => void): number {
  const begun = performance.now();
  work();
  return performance.now() - begun;
}

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export const takeStep = (evolution: Evolution): void => void evolution.advanceTowards(Number.POSITIVE_INFINITY);

const perPoint = (evolution: Evolution, milliseconds: number): number => (1e6 * milliseconds) / (4 * evolution.points);

/** The median CPU time of whole steps, with nothing left out. */
export function stepCost(evolution: Evolution, steps: number): number {
  const times = Array.from({ length: steps }, () => {
    const begun = cpuSeconds();
    takeStep(evolution);
    return 1000 * (cpuSeconds() - begun);
  });
  return perPoint(evolution, median(times));
}

/** Each kernel call is timed where it stands in a step, so it finds the cache as it would in a run. */
export function stageCosts(engine: Engine, evolution: Evolution, steps: number): Record<string, number> {
  const filterCalls = engine.profile(() => evolution.operator.filter.run(evolution.current.state)).length;
  const profiles = Array.from({ length: steps }, () => engine.profile(() => takeStep(evolution)));
  const costs: Record<string, number> = { derivatives: 0, volume: 0, faces: 0, boundary: 0, update: 0, filter: 0 };
  profiles[0].forEach(({ name }, n, calls) => {
    const stage = n >= calls.length - filterCalls ? "filter" : name === "lines" ? "derivatives" : name;
    costs[stage] += perPoint(evolution, median(profiles.map((profile) => profile[n].milliseconds)));
  });
  return costs;
}

/** Operations in the right-hand side of the system as its paper writes it, with the derivatives on 12³ points. */
const FLOOR_OPERATIONS = 5900;

/** Nanoseconds for those operations at this core's peak rate, measured with independent multiply-adds in registers. */
export async function arithmeticFloor(): Promise<number> {
  const [chains, turns] = [12, 200_000];
  const engine = await startEngine({ threads: 1 });
  const workspace = new Workspace(engine);
  const kernel = engine.kernel("peak", "", (k) => {
    const memory = k.pointer();
    const [factor, ...sums] = Array.from({ length: chains + 1 }, (_, n) => k.load(memory, n * k.width));
    k.loop(0, k.count(), 1, () => {
      for (const sum of sums) k.accumulate(sum, sum, factor);
    });
    for (const [n, sum] of sums.entries()) k.store(sum, memory, n * k.width);
  });
  const memory = workspace.arena.allocate((chains + 1) * workspace.lanes);
  const program = await workspace.program([[{ kernel, args: [memory, turns], cost: 1 }]]);
  const fastest = Math.min(...Array.from({ length: 400 }, () => milliseconds(() => program.run())));
  return (FLOOR_OPERATIONS * 1e6 * fastest) / (2 * workspace.lanes * chains * turns);
}

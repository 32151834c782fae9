// Nanoseconds per point and stage for Michel's flow on 8³ wedges, kernel by kernel, and the memory that a point takes.

import { ORIGIN } from "../domains/vectors.ts";
import { cubedSphere, kerrSchild } from "../index.ts";
import { idealGas } from "../physics/fluids/equation-of-state.ts";
import { michelFlow } from "../physics/fluids/michel.ts";
import { fluid } from "../physics/fluids/system.ts";
import { Evolution } from "../solvers/stepping/evolution.ts";
import { type Engine, startEngine } from "../src/parallel/engine.ts";
import { table } from "../validation/support.ts";
import { arithmeticFloor, median, milliseconds, takeStep } from "./support.ts";

const STAGES = 3;
const STEPS = 31;
const HOLE = { mass: 1, spin: ORIGIN, velocity: ORIGIN, center: ORIGIN };

function accretion(engine: Engine, magnetised: boolean, subcellsEverywhere: boolean): Promise<Evolution> {
  const eos = idealGas(4 / 3);
  const data = michelFlow(HOLE, eos, { sonicRadius: 8, accretionRate: 4 * Math.PI, magneticField: magnetised ? 2 : 0 });
  const limits = { atmosphere: 1e-10, maxLorentzFactor: 100, entropyBelowBeta: 0 };
  const flow = fluid({ eos, magnetised, subcellsEverywhere, cleaningRate: 2, ...limits }, kerrSchild(HOLE), data);
  const boundaries = { inner: flow.conditions.excision(), outer: flow.conditions.analytic() };
  const domain = cubedSphere({ radii: [1.8, 3.3, 6, 11, 20], points: 8, refinement: 1 });
  return Evolution.create(engine, domain, { ...flow, boundaries }, { step: 1 / 256, stepper: "ssp-rk3" });
}

function costsOf(engine: Engine, evolution: Evolution): Record<string, number> {
  const perPoint = (time: number): number => (1e6 * time) / (STAGES * evolution.points);
  const profiles = Array.from({ length: STEPS }, () => engine.profile(() => takeStep(evolution)));
  const costs: Record<string, number> = {};
  profiles[0].forEach(({ name }, n) => {
    costs[name] = (costs[name] ?? 0) + perPoint(median(profiles.map((profile) => profile[n].milliseconds)));
  });
  const cpu = process.cpuUsage();
  const times = Array.from({ length: STEPS }, () => milliseconds(() => takeStep(evolution)));
  const { user, system } = process.cpuUsage(cpu);
  // On a busy machine the processor's own time is the truer.
  return { ...costs, "whole step": perPoint(Math.min(median(times), (user + system) / 1000 / STEPS)) };
}

export default async function (): Promise<void> {
  const floor = await arithmeticFloor();
  console.log(`The arithmetic floor is ${floor.toFixed(1)} ns per point.\n`);
  const engine = await startEngine({ threads: 1 });
  const columns: Record<string, Record<string, number>> = {};
  for (const subcells of [false, true]) {
    for (const magnetised of [false, true]) {
      const evolution = await accretion(engine, magnetised, subcells);
      const costs = costsOf(engine, evolution);
      columns[`${magnetised ? "mhd" : "fluid"}, ${subcells ? "subcells" : "smooth"}`] = {
        ...costs,
        "times the floor": costs["whole step"] / floor,
        "bytes per point": evolution.space.workspace.arena.bytes / evolution.points,
      };
      evolution.release();
    }
  }
  await engine.close();
  const costs = Object.values(columns);
  const rows = Object.keys(costs[0]).map((name) => [name, ...costs.map((column) => column[name].toFixed(2))]);
  table(["ns per point", ...Object.keys(columns)], rows);
}

// A whole step of BSSN on 64³ points of fourth-order finite differences: its time and its memory, for each point.
import { differenceBox } from "../domains/difference-box.ts";
import { kerrSchild } from "../index.ts";
import { conformalSystem } from "../physics/conformal/system.ts";
import { Evolution } from "../solvers/stepping/evolution.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { table } from "../validation/support.ts";
import { arithmeticFloor, median, takeStep } from "./support.ts";

const STEPS = 7;

/** By the processor's time, so that other work on the machine counts as little as it can. */
function processorMilliseconds(work: () => void): number {
  const begun = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(begun);
  return (user + system) / 1000;
}

export default async function (): Promise<void> {
  const floor = await arithmeticFloor();
  const engine = await startEngine({ threads: 1 });
  // A box beside a spinning hole, in which no field is constant.
  const mesh = differenceBox({
    lower: [3, 3, 3],
    upper: [11, 11, 11],
    points: 64,
    basis: { kind: "finite-difference", order: 4 },
  });
  const bssn = conformalSystem("bssn", { spacetime: kerrSchild({ spin: [0, 0, 0.3] }) });
  const problem = { ...bssn, boundaries: { outer: bssn.conditions.sommerfeld() } };
  const evolution = await Evolution.create(engine, mesh, problem, { step: 1 / 64 });
  const perPoint = (milliseconds: number): number => (1e6 * milliseconds) / (4 * evolution.points);

  const whole = perPoint(median(Array.from({ length: STEPS }, () => processorMilliseconds(() => takeStep(evolution)))));
  const profiles = Array.from({ length: 3 }, () => engine.profile(() => takeStep(evolution)));
  const costs: Record<string, number> = {};
  profiles[0].forEach(({ name }, n) => {
    costs[name] = (costs[name] ?? 0) + perPoint(Math.min(...profiles.map((profile) => profile[n].milliseconds)));
  });
  const kept = evolution.space.variables.length * 8;
  const bytes = evolution.space.workspace.arena.bytes / evolution.points + kept;
  table(
    ["BSSN on 64³ points, one thread", ""],
    [
      ...Object.entries(costs).map(([name, cost]) => [`${name}, ns per point and stage`, cost.toFixed(1)]),
      ["whole step, ns per point and stage", whole.toFixed(1)],
      [`times the floor of ${floor.toFixed(1)} ns`, (whole / floor).toFixed(2)],
      ["bytes per point, with the initial data that a run keeps", bytes.toFixed(0)],
    ],
  );
  await engine.close();
}

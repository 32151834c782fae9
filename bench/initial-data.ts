// Whole solves for initial data on one thread, grid by grid, and the hand-over of the result to an evolution's grid.

import type { Domain, Point } from "../domains/domain.ts";
import { ORIGIN } from "../domains/vectors.ts";
import { atTime, binary, cubedSphere, shells } from "../index.ts";
import { fieldsOf } from "../physics/generalized-harmonic/equations.ts";
import { type Level, solveData } from "../physics/initial-data/solve.ts";
import { type DataParameters, type SolvedData, spacetimeOf } from "../physics/initial-data/solved-data.ts";
import { type Engine, startEngine } from "../src/parallel/engine.ts";
import { evaluator } from "../src/tensor/evaluate.ts";
import { table } from "../validation/support.ts";

interface Case {
  readonly name: string;
  readonly parameters: DataParameters;
  readonly tolerance: number;
  /** Grids of about 100,000 points. */
  readonly evolveOn: Record<string, () => Domain>;
}

const along = (x: number): Point => [x, 0, 0];
const SIDES = [1, -1];
const RADII = [1.9, 5.9, 11.9, 21.9, 31.9, 41.9];

const CASES: Case[] = [
  {
    name: "Two punctures",
    parameters: {
      kind: "punctures",
      holes: SIDES.map((s) => ({ bareMass: 0.5, position: along(3 * s), momentum: [0, 0.2 * s, 0], spin: ORIGIN })),
    },
    tolerance: 1e-8,
    evolveOn: {},
  },
  {
    name: "Perturbed black hole",
    parameters: {
      kind: "perturbed-black-hole",
      mass: 1,
      spin: ORIGIN,
      wave: { l: 2, m: 0, parity: "odd", direction: "outgoing", amplitude: 4e-3, center: 5, width: 1.5 },
    },
    tolerance: 1e-8,
    evolveOn: {
      shells: () => shells({ radii: RADII, radialPoints: 31, lmax: 17 }),
      "a cubed sphere": () => cubedSphere({ radii: RADII, points: 15 }),
    },
  },
  {
    name: "Excised binary on a circular orbit",
    parameters: { kind: "excised-holes", holes: SIDES.map((s) => ({ mass: 0.5, position: along(6 * s) })) },
    tolerance: 1e-6,
    evolveOn: {
      "a binary domain": () =>
        binary({ holes: SIDES.map((s) => ({ position: along(6 * s), radius: 0.38 })), outerRadius: 40, points: 15 }),
    },
  },
];

/** Each call gives the wall-clock and processor seconds since the start. The C compiler counts in the first alone. */
function stopwatch(): () => [wall: number, processor: number] {
  const [begun, used] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(used);
    return [(performance.now() - begun) / 1e3, (user + system) / 1e6];
  };
}

const timeText = ([wall, processor]: number[]): string =>
  `${wall.toFixed(1)} s (${processor.toFixed(1)} s of processor)`;

function handOver(data: SolvedData, name: string, { elements }: Domain): void {
  const elapsed = stopwatch();
  const fields = Object.values(fieldsOf(spacetimeOf(data).metric)).flatMap((field) => atTime(field, 0).components);
  const valuesAt = evaluator(fields);
  for (const element of elements) valuesAt(element.geometry());
  const points = elements.reduce((all, { size }) => all + size, 0);
  console.log(`The 50 generalized harmonic fields at ${points} points of ${name}: ${timeText(elapsed())}`);
}

async function measure(engine: Engine, { name, parameters, tolerance, evolveOn }: Case): Promise<void> {
  const elapsed = stopwatch();
  const rows: (string | number)[][] = [];
  const onLevel = ({ points, solves, admMass, errorEstimate }: Level): void => {
    const iterations = solves.flat().reduce((all, step) => all + step.iterations, 0);
    rows.push([points, solves.length, iterations, admMass.toFixed(10), errorEstimate ?? "", ...elapsed()]);
  };
  const { data } = await solveData(engine, parameters, { tolerance, onLevel });
  const memory = `${Math.round(process.resourceUsage().maxRSS / 1e3)} MB`;
  console.log(
    `${name}, to ${tolerance.toExponential()}: ${timeText(elapsed())}; the process's peak so far is ${memory}\n`,
  );
  table(["Points", "Solves", "Iterations", "ADM mass", "Estimated error", "Seconds so far", "Processor"], rows);
  for (const [kind, domain] of Object.entries(evolveOn)) handOver(data, kind, domain());
  console.log();
}

export default async function (): Promise<void> {
  const engine = await startEngine({ threads: 1 });
  for (const each of CASES) await measure(engine, each);
  await engine.close();
}

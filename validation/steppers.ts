// The steppers' stability on each kind of grid, and their cost on small ones. docs/validation/steppers.md quotes this.

import type { EvolutionProblem } from "../index.ts";
import {
  box,
  characteristicsFromSpeeds,
  cubedSphere,
  declareFields,
  InputError,
  mapFields,
  Scope,
  shells,
} from "../index.ts";
import { withNoise } from "../physics/noise.ts";
import { Norms } from "../solvers/sampling/norms.ts";
import { Evolution } from "../solvers/stepping/evolution.ts";
import { STEPPERS, type StepperName } from "../solvers/stepping/steppers.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { page } from "./pages.ts";
import { claim, evolve, parts, table } from "./support.ts";

const UNIT = { lower: [0, 0, 0], upper: [1, 1, 1] };
const GRIDS = {
  Shells: shells({ radii: [1, 2, 4], radialPoints: 6, lmax: 5 }),
  Ball: shells({ radii: [0, 2], radialPoints: 8, lmax: 7 }),
  "Cubed sphere": cubedSphere({ radii: [1, 2], points: 4 }),
  "Chebyshev box": box({ ...UNIT, points: [7, 7, 1], elements: [2, 1, 1], basis: "chebyshev" }),
  "Fourier box": box({ ...UNIT, points: [9, 9, 1], periodic: true }),
};
const STEPS = 400;
const FACTORS = [1.25, 2, 4];

/** Noise in the equations of sound, whose energy cannot grow. */
function sound(): EvolutionProblem {
  const fields = declareFields({ p: "", v: "_i" });
  const scope = new Scope(fields);
  const equations = { fields, rates: { p: scope.tensor("−δ^ij ∂_i v_j"), v: scope.tensor("_i = −∂_i p") } };
  const exact = mapFields(fields, () => 0);
  const silent = { exterior: () => exact };
  return {
    system: {
      ...equations,
      constraints: {},
      characteristics: (normal) => characteristicsFromSpeeds(equations, normal, { in: -1, still: 0, out: 1 }),
    },
    exact,
    initialData: withNoise(exact, { amplitude: 1, seed: 0 }),
    boundaries: { inner: silent, outer: silent },
  };
}

/** The factor by which the noise grows over the steps. */
async function growth(evolution: Evolution): Promise<number> {
  const norms = await Norms.create(evolution);
  const size = (): number => norms.measure(evolution.current)[norms.names.indexOf("error")];
  const before = size();
  while (evolution.steps < STEPS) evolution.advanceTowards(Number.POSITIVE_INFINITY);
  const after = size();
  evolution.release();
  return after / before;
}

async function stability(): Promise<void> {
  const [engine, problem] = [await startEngine({ threads: 1, notice: console.log }), sound()];
  const rows = [];
  for (const stepper of Object.keys(STEPPERS) as StepperName[]) {
    const [row, growths]: [string[], number[]] = [[`\`${stepper}\``], []];
    for (const domain of Object.values(GRIDS)) {
      const automatic = await Evolution.create(engine, domain, problem, { stepper });
      growths.push(await growth(automatic));
      let accepted = 1;
      try {
        for (const factor of FACTORS) {
          growths.push(
            await growth(await Evolution.create(engine, domain, problem, { stepper, step: factor * automatic.step })),
          );
          accepted = factor;
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
      row.push(`${accepted}`);
    }
    const most = Math.max(...growths);
    claim(
      `with ${stepper}, noise changes by a factor of at most ${most.toPrecision(3)} at any step that is taken`,
      most < 1.01,
    );
    rows.push(row);
  }
  await engine.close();
  console.log(`\nThe largest of these multiples of the automatic step that is accepted: ${FACTORS.join(", ")}\n`);
  page("steppers").table("stability", ["Stepper", ...Object.keys(GRIDS)], rows);
}

/** The difference of a long run and a short one leaves out the set-up. */
async function overhead(): Promise<void> {
  const rows = [];
  for (const points of [3, 9, 21, 45]) {
    const seconds = [];
    for (const steps of [20_000, 20_000, 120_000]) {
      const before = process.cpuUsage();
      await evolve("overhead", "gauge-wave", [
        `domain.points=[${points}, 1, 1]`,
        `time={end: ${steps * 1e-4}, step: 1e-4}`,
        "output={every: 100}",
      ]);
      const { user, system } = process.cpuUsage(before);
      seconds.push(user + system);
    }
    rows.push([`${points} × 1 × 1`, (seconds[2] - seconds[1]) / 400_000]);
  }
  table(["Grid", "CPU µs for each stage"], rows);
}

await parts({ stability, overhead });

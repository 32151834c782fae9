// The cost of one constraint projection, in RK4 steps of the same system on the same grid.
import type { Domain } from "../domains/domain.ts";
import { createProjection } from "../elliptic/projection.ts";
import { kerrSchild, scalarWave, shells } from "../index.ts";
import { scalarPulse } from "../physics/initial-data/scalar-pulse.ts";
import type { Vector3 } from "../physics/spacetimes/spacetime.ts";
import { Evolution } from "../solvers/stepping/evolution.ts";
import { type Engine, startEngine } from "../src/parallel/engine.ts";
import { blackHole, DOMAINS, median, milliseconds, takeStep } from "./support.ts";

const TARGET = 3;

const pulse = (domain: Domain, spin?: Vector3) => (engine: Engine) => {
  const wave = scalarWave({ data: scalarPulse(), background: kerrSchild({ spin }), gamma2: -1 });
  const boundaries = { inner: wave.conditions.excision(), outer: wave.conditions.constraintPreserving() };
  return Evolution.create(engine, domain, { ...wave, boundaries });
};

const paperGrid = (radialPoints: number): Domain => shells({ radii: [1.9, 11.9], radialPoints, lmax: 5 });

export default async function (): Promise<void> {
  const cases = {
    "scalar, the paper's shell with 21 radial points": pulse(paperGrid(21)),
    "scalar, the paper's shell with 41 radial points": pulse(paperGrid(41)),
    "scalar, the paper's shell with 61 radial points": pulse(paperGrid(61)),
    "scalar, two shells, spin 0.5": pulse(shells({ radii: [1.8, 4.8, 11.8], radialPoints: 21, lmax: 11 }), [0, 0, 0.5]),
    "scalar, cubed sphere": pulse(DOMAINS["cubed sphere"]()),
    "generalized harmonic, shell, spin 0.3": (engine: Engine) => blackHole(engine, DOMAINS.shell()),
  };
  const engine = await startEngine({ threads: 1 });
  console.log("| Case | Points | Step, ms | Projection, ms | Projection, steps |\n|---|---|---|---|---|");
  for (const [name, create] of Object.entries(cases)) {
    const evolution = await create(engine);
    const project = await createProjection(evolution);
    // Steps come between the projections, so that each has a violation to remove.
    // Small grids take many rounds, because the first ones run before the JavaScript is optimised.
    const rounds = Array.from({ length: Math.ceil(3e5 / evolution.points) }, () => ({
      step: median(Array.from({ length: 7 }, () => milliseconds(() => takeStep(evolution)))),
      projection: milliseconds(() => evolution.modify(project)),
    }));
    const [step, projection] = (["step", "projection"] as const).map((key) =>
      median(rounds.map((round) => round[key])),
    );
    const cells = [name, evolution.points, step.toFixed(2), projection.toFixed(2), (projection / step).toFixed(1)];
    console.log(`| ${cells.join(" | ")} |`);
    evolution.release();
  }
  console.log(`\nThe target on the paper's shell is ${TARGET} steps; the paper took 3.5 to 5.`);
  await engine.close();
}

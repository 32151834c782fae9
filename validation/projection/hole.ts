// A Schwarzschild hole in the generalized harmonic system, with a smooth violation of C_iab in its initial data.
import { shells } from "../../domains/shells.ts";
import { keepProjecting } from "../../elliptic/projection.ts";
import type { ProjectionOptions, ProjectionTimes } from "../../elliptic/projection-options.ts";
import { generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { COORDINATES, RADIUS } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";

export interface HoleSetting {
  readonly seed?: number;
  readonly gamma2?: number;
  readonly projection?: ProjectionOptions & ProjectionTimes;
}

const TIMES = Array.from({ length: 121 }, (_, n) => n / 2);

/** The seed has a part that is a gradient, which a change in g_ab could account for, and a part with a curl. */
const seeded = (Φ: Tensor, A: number): Tensor =>
  new Scope({
    Φ,
    A,
    r: RADIUS,
    x: new Tensor("_i", (i) => COORDINATES[i]),
    z: new Tensor("_i", (i) => Number(i === 3)),
  })
    .define("f = A exp(−(r − 6)² / 4)")
    .tensor("_i(ab) = Φ_iab + f (x_i / r + z_i) δ_ab");

export async function runHole({ seed = 1e-4, gamma2 = 0, projection }: HoleSetting) {
  const engine = await startEngine({ threads: 1 });
  try {
    const hole = generalizedHarmonic({ spacetime: kerrSchild(), gamma2 });
    const problem = {
      ...hole,
      initialData: { ...hole.initialData, Phi: seeded(hole.initialData.Phi, seed) },
      boundaries: { inner: hole.conditions.excision(), outer: hole.conditions.constraintPreserving() },
    };
    const evolution = await Evolution.create(
      engine,
      shells({ radii: [1.8, 4.8, 11.8], radialPoints: 17, lmax: 6 }),
      problem,
    );
    const norms = await Norms.create(evolution);
    if (projection) await keepProjecting(evolution, projection);
    const rows = TIMES.map((time) => {
      while (!evolution.advanceTowards(time));
      return norms.measure(evolution.sample(time));
    });
    evolution.release();
    return { times: TIMES, norms: Object.fromEntries(norms.names.map((name, k) => [name, rows.map((row) => row[k])])) };
  } finally {
    await engine.close();
  }
}

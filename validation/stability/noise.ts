// How noise grows on a mesh, on the real kernels and at the automatic step.

import type { Domain } from "../../domains/domain.ts";
import type { BoundaryCondition, EvolutionProblem } from "../../index.ts";
import { generalizedHarmonic, kerrSchild, kst, minkowski, scalarWave } from "../../index.ts";
import type { Formulation } from "../../physics/formulation.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import type { Engine } from "../../src/parallel/engine.ts";

function aboutHole(formulation: Formulation<string>, outer: BoundaryCondition): EvolutionProblem {
  return { ...formulation, boundaries: { inner: formulation.conditions.excision(), outer } };
}

export const PROBLEMS = {
  "Scalar wave"(): EvolutionProblem {
    const wave = scalarWave({ data: { psi: 0, exact: true }, background: kerrSchild(), gamma2: 1 });
    return aboutHole(wave, wave.conditions.analytic());
  },
  GH(): EvolutionProblem {
    const hole = generalizedHarmonic({ spacetime: kerrSchild() });
    return aboutHole(hole, hole.conditions.constraintPreserving());
  },
  KST(): EvolutionProblem {
    const hole = kst({ spacetime: kerrSchild() });
    return aboutHole(hole, hole.conditions.analytic());
  },
  /** About a hole KST has growing modes of its own, which would hide a slower one of a face. Flat space has none. */
  "KST, flat"(): EvolutionProblem {
    const flat = kst({ spacetime: minkowski() });
    return { ...flat, boundaries: { inner: flat.conditions.analytic(), outer: flat.conditions.analytic() } };
  },
};

export interface NoiseGrowth {
  readonly step: number;
  /** The largest size that the noise reached, over its size at the start. */
  readonly peak: number;
  /** The exponential rate at which its peaks grow, from the third quarter of the time to the last. */
  readonly lateRate: number;
}

/** Follows noise for `duration`, in the steps linearised about the initial data. */
export async function noiseGrowth(
  engine: Engine,
  problem: EvolutionProblem,
  domain: Domain,
  duration: number,
): Promise<NoiseGrowth> {
  const evolution = await Evolution.create(engine, domain, problem);
  try {
    const { step, trial, current } = evolution;
    const quarter = Math.ceil(duration / step / 4);
    const logSizes: number[] = [];
    for (const gain of trial.logGrowths(current, step, 4 * quarter)) logSizes.push((logSizes.at(-1) ?? 0) + gain);
    const topOf = (n: number): number => Math.max(...logSizes.slice(n * quarter, (n + 1) * quarter));
    return { step, peak: Math.exp(Math.max(...logSizes)), lateRate: (topOf(3) - topOf(2)) / (quarter * step) };
  } finally {
    evolution.release();
  }
}

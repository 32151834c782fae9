// Matter as a formulation of Einstein's equations sees it: a geometry goes in, and a stress-energy tensor comes out.
import type { BoundaryCondition, HyperbolicSystem } from "../solvers/systems/system.ts";
import type { Fields } from "../src/tensor/fields.ts";
import type { Scope } from "../src/tensor/notation.ts";
import type { Tensor } from "../src/tensor/tensor.ts";
import type { Matter } from "./slice.ts";
import type { Spacetime } from "./spacetimes/spacetime.ts";

export interface Geometry {
  /** The 3+1 split of the evolved metric: g_ab, g^ab, h^ij, N, β^i, t^a and t_a. Their first derivatives may be used. */
  readonly scope: Scope;
  /** The spacetime of the initial data, for the matter's own. */
  readonly spacetime: Spacetime;
  readonly start: number;
  readonly direction: 1 | -1;
  readonly lengthScale: number;
}

export interface MatterSystem {
  /** Its fields need other names than the metric's. */
  readonly system: HyperbolicSystem;
  /** T_(ab), in the fields and the metric, without derivatives. */
  readonly stressEnergy: Tensor;
  readonly initialData: Fields;
  readonly exact?: Fields;
  /** By the names that the metric's conditions have. One that is missing is `constraintPreserving`, or else `freezing`. A conservation law has `outflow` alone. */
  readonly conditions?: Readonly<Record<string, (options: never) => BoundaryCondition>>;
}

export type MatterMaker = (geometry: Geometry) => MatterSystem;

/** What the observers normal to the slice see of T_ab. `scope` has the 3+1 split. */
export function observedMatter(scope: Scope, stressEnergy: Tensor): Matter {
  const seen = scope.with({ T: stressEnergy });
  return {
    energyDensity: seen.scalar("t^a t^b T_ab"),
    momentumDensity: seen.tensor("_i = −t^a T_ia"),
    stress: seen.tensor("T_ij"),
  };
}

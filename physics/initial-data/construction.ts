// What a kind of constraint-satisfying data supplies to the solver.
import type { Point, Sphere } from "../../domains/domain.ts";
import { length, minus, plus, scaled } from "../../domains/vectors.ts";
import type { EllipticProblem, EllipticSolution } from "../../elliptic/problem.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import type { Excision } from "./grid-fields.ts";
import type { AdmQuantities, AdmSources } from "./integrals.ts";
import type { ChosenLayout } from "./layout.ts";
import type { CauchyData } from "./slice.ts";

export interface Measurement {
  /** What this kind reports beside the ADM quantities. */
  readonly report: Readonly<Record<string, unknown>>;
  /** Masses that must be as accurate as the ADM mass. */
  readonly masses: readonly number[];
  /** How far the data are from what was asked for, in units of mass. */
  readonly mismatch: number;
  /** The change in the controls that an approximate model expects to remove the mismatch. */
  readonly step: readonly number[];
}

export interface Construction {
  /** The size of the masses, or of the lengths where there is no hole. */
  readonly scale: number;
  /** Numbers of order 1 that are adjusted until the data have the masses, spins or orbit that were asked for. */
  readonly controls: readonly number[];
  /** Its fields vanish at infinity. */
  readonly problem: EllipticProblem;
  /** In terms of the problem's fields. */
  readonly slice: CauchyData;
  /** ψ, which must come out positive. */
  readonly conformalFactor: Expr;
  readonly adm: AdmSources;
  readonly excisions: readonly Excision[];
  /** Where the metric is infinite. */
  readonly punctures: readonly Point[];
  /** Each hole's, then any common one. */
  readonly horizonGuesses: readonly Sphere[];
  /** What to suspect if the equations have no solution. */
  readonly advice: string;
  /** A domain that can reach `tolerance`, at a low resolution. */
  layout(tolerance: number): ChosenLayout;
  measure?(solution: EllipticSolution, adm: AdmQuantities): Measurement;
}

export function refuse(key: string, problem: string): never {
  throw new InputError(problem, `initialData.${key}`);
}

/** Two holes may share a horizon if they are closer than this many times their total mass. */
const CLOSE = 2;

/** `own`, and for two holes that are close, a sphere around both. */
export function withCommonGuess(own: readonly Sphere[], masses: readonly number[]): Sphere[] {
  if (own.length < 2) return [...own];
  const [a, b] = own.map(({ center }) => center);
  const total = masses[0] + masses[1];
  const separation = length(minus(a, b));
  if (separation > CLOSE * total) return [...own];
  const center = scaled(1 / total, plus(scaled(masses[0], a), scaled(masses[1], b)));
  const enclosing = own.map((hole) => length(minus(hole.center, center)) + 1.5 * hole.radius);
  return [...own, { center, radius: Math.max(0.6 * total, ...enclosing) }];
}

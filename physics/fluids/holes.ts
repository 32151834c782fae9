// Carries a stationary flow from a black hole's rest frame to the grid, in which the hole may be displaced and moving.

import { ORIGIN, scaled } from "../../domains/vectors.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, COORDINATES, mul, RADIUS, SQUARED_RADIUS, sub } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import type { KerrSchildOptions } from "../spacetimes/kerr-schild.ts";
import { boost, kerrSchild } from "../spacetimes/kerr-schild.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { split } from "../spacetimes/split.ts";
import type { TrumpetSlicing } from "../spacetimes/trumpet.ts";
import { trumpet, trumpetArealRadius } from "../spacetimes/trumpet.ts";
import type { EquationOfState } from "./equation-of-state.ts";
import type { FluidState } from "./equations.ts";
import { NO_FIELD } from "./equations.ts";

export interface BlackHole extends Required<Omit<KerrSchildOptions, "coordinates">> {
  /** Kerr–Schild's unless given. A trumpet is at rest at the origin, and does not spin. */
  readonly trumpet?: TrumpetSlicing;
}

/** Functions of the coordinates of the rest frame. */
export interface RestFlow {
  readonly rho: Expr;
  readonly pressure: Expr;
  /** u^a. */
  readonly fourVelocity: Tensor;
}

const spacetimeOf = (hole: BlackHole): Spacetime =>
  hole.trumpet ? trumpet(hole.mass, hole.trumpet) : kerrSchild(hole);

export const restMetric = (hole: BlackHole): Tensor =>
  spacetimeOf({ ...hole, velocity: ORIGIN, center: ORIGIN }).metric;

/** In the rest frame. For a spinning hole it is Boyer and Lindquist's radius. */
export function arealRadius({ mass, spin, trumpet: slicing }: BlackHole): Expr {
  if (slicing) return trumpetArealRadius(mass, slicing);
  if (!spin.some(Boolean)) return RADIUS;
  const ax = add(...spin.map((component, i) => mul(mass * component, COORDINATES[i + 1])));
  const w = mul(0.5, sub(SQUARED_RADIUS, (mass * Math.hypot(...spin)) ** 2));
  return new Scope({ w, ax }).scalar("sqrt(w + sqrt(w² + ax²))");
}

/** The same components, as functions of the grid's coordinates. */
function atGridPoints({ velocity, center }: BlackHole, tensor: Tensor): Tensor {
  const X = new Tensor("^a", (a) => sub(COORDINATES[a], a ? center[a - 1] : 0));
  const rest = new Scope({ Λ: boost(velocity), X }).tensor("^a = Λ^a_b X^b").components;
  return tensor.withComponents(substitute(tensor.components, (node) => rest[COORDINATES.indexOf(node)]));
}

const gridScope = (hole: BlackHole): Scope =>
  split(spacetimeOf(hole).metric).scope.with({ Λ: boost(scaled(-1, hole.velocity)) });

/** The state has no magnetic field. */
export function inGrid(hole: BlackHole, { rho, pressure, fourVelocity }: RestFlow): FluidState {
  const scope = gridScope(hole)
    .with({ U: atGridPoints(hole, fourVelocity) })
    .define("u^a = Λ^a_b U^b");
  return {
    rho: atGridPoints(hole, scalar(rho)),
    pressure: atGridPoints(hole, scalar(pressure)),
    u: scope.tensor("^i = u^i + β^i u^t"),
    ...NO_FIELD,
  };
}

/** B^i on the grid, from the rest frame's √γ B^i = √−g *F^it, where *F^ij is zero. */
export const fieldInGrid = (hole: BlackHole, magneticFlux: Tensor): Tensor =>
  gridScope(hole)
    .with({ F: atGridPoints(hole, magneticFlux) })
    .tensor("^i = (Λ^i_k Λ^t_t − Λ^i_t Λ^t_k) F^k / sqrt(deth)");

/** Data that are isentropic suit a polytrope only if it has their K. */
export function checkPolytropicConstant({ polytropicConstant }: EquationOfState, K: number): void {
  if (polytropicConstant === undefined || Math.abs(polytropicConstant / K - 1) < 1e-12) return;
  throw new InputError(`must be ${K}, the K of these initial data, or be left out`, "system.K");
}

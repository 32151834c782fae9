// States of a fluid that are given by their density, pressure, velocity and field, and checked for what cannot be.

import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { abs, add, COORDINATES, ifNegative, mul, neg, sub } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import type { Vector3 } from "../spacetimes/spacetime.ts";
import type { FluidState } from "./equations.ts";
import type { FluidData } from "./system.ts";

/** Numbers or functions of the coordinates. The velocity is the normal observer's v^i. */
export interface GivenState {
  readonly rho: Scalar;
  readonly pressure: Scalar;
  readonly velocity: readonly Scalar[];
  readonly B: readonly Scalar[];
}

type Requirements = NonNullable<FluidData["requirements"]>;

export const vectorOf = (components: readonly Scalar[]): Tensor => new Tensor("^i", (i) => components[i - 1]);

const notNegative = (value: Scalar): Expr => ifNegative(value, -1, 1);

/** `slice` is a `geometryScope`. The messages name the keys under `path`, which apply where `region` is not negative. */
function checkedState(slice: Scope, given: GivenState, path: string, region: Scalar = 0): [FluidState, Requirements] {
  const scope = slice.with({ v: vectorOf(given.velocity) }).define("v2 = γ_ij v^i v^j");
  const state = {
    rho: scalar(given.rho),
    pressure: scalar(given.pressure),
    u: scope.tensor("^i = v^i / sqrt(1 − v2)"),
    B: vectorOf(given.B),
    Phi: scalar(0),
  };
  const requirements = [
    { positive: notNegative(given.rho), otherwise: `the density, ${path}rho, is negative` },
    { positive: notNegative(given.pressure), otherwise: `${path}pressure is negative` },
    {
      positive: scope.scalar("1 − v2"),
      otherwise: `the speed of ${path}velocity is 1 or more, and so not below that of light`,
    },
  ];
  return [
    state,
    requirements.map(({ positive, otherwise }) => ({ positive: ifNegative(region, 1, positive), otherwise })),
  ];
}

/** The divergence of √γ B^i, relative to the size of its derivatives, may be round-off and no more. */
function solenoidal(slice: Scope, B: Tensor, name: string, advice: string): Requirements[number] {
  const density = slice.with({ B }).tensor("^i = vol B^i").components;
  const size = add(...density.flatMap((component) => [1, 2, 3].map((i) => abs(partial(component, i)))));
  const divergence = add(...density.map((component, i) => partial(component, i + 1)));
  return {
    positive: notNegative(sub(add(mul(1e-9, size), mul(1e-14, add(...density.map(abs)))), abs(divergence))),
    otherwise: `the magnetic field, ${name}, has a divergence (${advice})`,
  };
}

export interface FieldOptions {
  readonly exact?: boolean;
  readonly allowDivergence?: boolean;
  /** A_i. It adds ε^ijk ∂_j A_k / √γ to the field, which has no divergence. */
  readonly potential?: readonly Scalar[];
}

export function fluidField(
  slice: Scope,
  given: GivenState,
  { exact, allowDivergence, potential = [0, 0, 0] }: FieldOptions = {},
): FluidData {
  const [state, requirements] = checkedState(slice, given, "");
  const magnetic = allowDivergence ? [] : [solenoidal(slice, state.B, "B", "give vectorPotential in its place")];
  const B = slice
    .with({ B: state.B, A: new Tensor("_i", (i) => potential[i - 1]) })
    .tensor("^i = B^i + ε^ijk ∂_j A_k / vol");
  return { states: [{ ...state, B }], exact, requirements: [...requirements, ...magnetic] };
}

/** Two uniform states, which meet on the plane n_i x^i = `offset`. The normal points to the right. */
export function riemannProblem(
  slice: Scope,
  left: GivenState,
  right: GivenState,
  normal: Vector3,
  offset = 0,
): FluidData {
  const size = Math.hypot(...normal);
  if (!size) throw new InputError("must not be zero", "initialData.normal");
  const along = (vector: readonly Scalar[]): Expr =>
    add(...vector.map((component, i) => mul(normal[i] / size, component)));
  const strength = add(...[...left.B, ...right.B].map(abs));
  if (sub(abs(sub(along(left.B), along(right.B))), mul(1e-9, strength)).value > 0) {
    const problem = "has another component along the normal than left.B, so the magnetic field has a divergence";
    throw new InputError(problem, "initialData.right.B");
  }
  const level = sub(along(COORDINATES.slice(1)), offset);
  const sides = [checkedState(slice, left, "left.", neg(level)), checkedState(slice, right, "right.", level)];
  const magnetic = sides.map(([{ B }], n) =>
    solenoidal(slice, B, n ? "right.B" : "left.B", "it is uniform, and the volume element is not"),
  );
  return {
    states: sides.map(([state]) => state),
    level,
    requirements: [...sides.flatMap(([, each]) => each), ...magnetic],
  };
}

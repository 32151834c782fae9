// The 3+1 split of a metric, and the orthonormal frame that comes with it.
import type { HyperbolicSystem } from "../../solvers/systems/system.ts";
import { div, type Expr, mul, neg, ONE, sqrt, sum, ZERO } from "../../src/tensor/expression.ts";
import { componentName, indexValues } from "../../src/tensor/indices.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { flatComponent } from "./spacetime.ts";

/** The frame of Gram–Schmidt on ∂_x, ∂_y, ∂_z, ∂_t. Its time axis is the slice's unit normal. */
export interface Frame {
  /** g, h and t as in `Split`, in frame components: all are constants, 0 or ±1. */
  readonly scope: Scope;
  /** The frame components of a tensor with lower indices. */
  into(tensor: Tensor): Tensor;
  /** The inverse of `into`. */
  outOf(tensor: Tensor): Tensor;
}

export interface Split {
  /**
   * The metric g_ab, g^ab; lapse N; shift β^i; unit normal t^a, t_a; m^a = N t^a;
   * the spatial metric h^ab, h^a_b (its lower spatial components are g_ij); and its determinant deth.
   */
  readonly scope: Scope;
  readonly frame: Frame;
  readonly requirements: NonNullable<HyperbolicSystem["requirements"]>;
}

type Matrix = Expr[][];

const AXES = [0, 1, 2, 3];
const ORDER = [1, 2, 3, 0];
const identity = (): Matrix => AXES.map((a) => AXES.map((b) => (a === b ? ONE : ZERO)));

/** g = L diag(d) Lᵀ, with L unit triangular in ORDER, and U = L⁻¹. */
function factorise(g: Tensor): { L: Matrix; U: Matrix; d: Expr[] } {
  const L = identity();
  const U = identity();
  const Ld = identity();
  ORDER.forEach((a, row) => {
    ORDER.slice(0, row + 1).forEach((b, column) => {
      Ld[a][b] = sum([g.at(a, b), ...ORDER.slice(0, column).map((c) => neg(mul(Ld[a][c], L[b][c])))]);
      if (b !== a) L[a][b] = div(Ld[a][b], Ld[b][b]);
    });
    for (const b of ORDER.slice(0, row)) U[a][b] = neg(sum(ORDER.slice(0, row).map((c) => mul(L[a][c], U[c][b]))));
  });
  return { L, U, d: AXES.map((a) => Ld[a][a]) };
}

/** Applies a triangular matrix to every index: the last two first, the fuller row first, which shares most sums. */
function transformed(matrix: Matrix, tensor: Tensor): Tensor {
  return new Tensor(tensor.indices, (...index) => {
    const slots = [...index.keys()];
    const last = slots.splice(-2).sort((p, q) => ORDER.indexOf(index[p]) - ORDER.indexOf(index[q]));
    const contract = ([slot, ...inner]: number[], at: number[]): Expr =>
      slot === undefined
        ? tensor.at(...at)
        : sum(matrix[at[slot]].flatMap((m, a) => (m === ZERO ? [] : mul(m, contract(inner, at.with(slot, a))))));
    return contract([...slots, ...last], index);
  });
}

const scaled = (factors: Expr[], tensor: Tensor): Tensor =>
  new Tensor(tensor.indices, (...index) => mul(...index.toSorted().map((a) => factors[a]), tensor.at(...index)));

function orthonormalScope(): Scope {
  return new Scope({
    g: ["_(ab)", "^(ab)"].map((indices) => new Tensor(indices, flatComponent)),
    h: new Tensor("^(ab)", (a, b) => Number(a === b && a > 0)),
    t: [new Tensor("^a", (a) => Number(a === 0)), new Tensor("_a", (a) => flatComponent(a, 0))],
  });
}

export function split(metric: Tensor): Split {
  const { L, U, d } = factorise(metric);
  const squares = d.map((value, a) => (a ? value : neg(value)));
  const inverseLengths = squares.map((square) => sqrt(div(1, square)));
  const lengths = squares.map((square, a) => mul(square, inverseLengths[a]));
  const scope = new Scope({
    g: metric,
    N: lengths[0],
    m: new Tensor("^a", (a) => U[0][a]),
    t: [new Tensor("^a", (a) => mul(inverseLengths[0], U[0][a])), new Tensor("_a", (a) => (a ? 0 : neg(lengths[0])))],
    h: new Tensor("^(ab)", (a, b) => sum([1, 2, 3].map((k) => mul(div(U[k][a], d[k]), U[k][b])))),
    deth: mul(d[1], d[2], d[3]),
  }).define(`
    β^i = −m^i
    g^(ab) = h^ab − t^a t^b
    h^a_b = δ^a_b + t^a t_b
  `);
  const slices = "the slices of constant t are not spacelike: the spatial metric is not positive definite";
  return {
    scope,
    frame: {
      scope: orthonormalScope(),
      into: (tensor) => scaled(inverseLengths, transformed(U, tensor)),
      outOf: (tensor) => transformed(L, scaled(lengths, tensor)),
    },
    requirements: [
      ...[1, 2, 3].map((k) => ({ positive: d[k], otherwise: `the metric is not Lorentzian, or ${slices}` })),
      { positive: squares[0], otherwise: "the metric is not Lorentzian: the square of the lapse is not positive" },
    ],
  };
}

/** K_(ij) of a metric that is a function of the coordinates. `scope` is that of its `split`. */
export const extrinsicCurvature = (scope: Scope): Tensor => scope.tensor("_(ij) = t^a ∂_(i g_j)a − ½ t^a ∂_a g_ij");

/** The scope of `split`, with the extrinsic curvature K_ij too, for a metric that is a function of the coordinates. */
export function threePlusOne(metric: Tensor): Scope {
  const { scope } = split(metric);
  return scope.with({ K: extrinsicCurvature(scope) });
}

/** The inverse of `split`: g_(ab) from a scope with the spatial metric g_ij, the lapse N and the shift β^i. */
export function joined(parts: Scope): Tensor {
  const scope = parts.define("β_i = g_ij β^j");
  const gtt = scope.scalar("β_i β^i − N²");
  const shift = scope.tensor("β_i");
  const spatial = scope.tensor("g_ij");
  return new Tensor("_(ab)", (a, b) => (a ? spatial.at(a, b) : b ? shift.at(b) : gtt));
}

/** The components g_tt … g_zz of a four-metric, by name. */
export const metricProbes = (metric: Tensor): Record<string, Expr> =>
  Object.fromEntries(
    indexValues(metric.indices.slots)
      .filter(([a, b]) => a <= b)
      .map((index) => [componentName("g", index), metric.at(...index)]),
  );

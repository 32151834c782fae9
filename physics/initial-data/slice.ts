// Data on one slice of constant time, and the spacetime that they start.
import { add, COORDINATES, type Expr, mul, type Scalar, sub } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse, Tensor } from "../../src/tensor/tensor.ts";
import { ricciTensor, withConnection } from "../spacetimes/curvature.ts";
import { joined } from "../spacetimes/split.ts";

export interface CauchyData {
  /** g_(ij), K_(ij), N and β^i. */
  readonly metric: Tensor;
  readonly curvature: Tensor;
  readonly lapse: Expr;
  readonly shift: Tensor;
}

export const FLAT_METRIC = new Tensor("_(ij)", (i, j) => Number(i === j));
export const NO_CURVATURE = new Tensor("_(ij)", () => 0);
export const NO_SHIFT = new Tensor("^i", () => 0);

/** One Cartesian vector with its index up and down. */
export const cartesian = (components: readonly Scalar[]): Tensor[] =>
  ["^i", "_i"].map((index) => new Tensor(index, (i) => components[i - 1]));

/** x − `center`. */
export const offsetFrom = (center: readonly number[]): Tensor[] =>
  cartesian(center.map((c, k) => sub(COORDINATES[k + 1], c)));

/** A spatial metric g_ij with its inverse (g^ij or h^ij), its determinant detg, and its connection Γ^k_ij. */
export function geometryOf(metric: Tensor): Scope {
  const h = inverse(metric);
  const scope = new Scope({ g: [metric, h], h, detg: determinant(metric) }).define("dg_k(ij) = ∂_k g_ij");
  return withConnection(scope).define("Γ^k = g^ij Γ^k_ij");
}

/** `geometry` is from `geometryOf`. */
export const ricciScalar = (geometry: Scope): Expr => geometry.with({ R: ricciTensor(geometry) }).scalar("g^ij R_ij");

/** `geometryOf` the slice, with K_ij in every form, its trace K, N and β^i. */
export const cauchyScope = ({ metric, curvature, lapse, shift }: CauchyData): Scope =>
  geometryOf(metric)
    .with({ K: curvature, N: lapse, β: shift })
    .define(`
      K^i_j = g^ik K_kj
      K^(ij) = K^i_k g^kj
      K = K^i_i
    `);

/** The four-metric to first order in t − `start`, with lapse and shift that do not change. */
export function fourMetric(slice: CauchyData, start: number): Tensor {
  const given = new Scope({ g: slice.metric, K: slice.curvature, N: slice.lapse, β: slice.shift });
  const rate = given.tensor("_(ij) = β^k ∂_k g_ij + 2 g_k(i ∂_j) β^k − 2 N K_ij");
  const elapsed = sub(COORDINATES[0], start);
  const spatial = new Tensor("_(ij)", (i, j) => add(slice.metric.at(i, j), mul(elapsed, rate.at(i, j))));
  return joined(given.with({ g: spatial }));
}

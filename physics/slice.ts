// What waves and horizons need to know of a slice, whatever system or solution it comes from.

import { partial } from "../src/tensor/differentiate.ts";
import type { Scalar } from "../src/tensor/expression.ts";
import { type Bindings, Scope } from "../src/tensor/notation.ts";
import { Tensor } from "../src/tensor/tensor.ts";
import { withConnection } from "./spacetimes/curvature.ts";
import type { Spacetime } from "./spacetimes/spacetime.ts";
import { extrinsicCurvature, joined, split } from "./spacetimes/split.ts";

/** The stress-energy tensor as the observers normal to the slice see it. */
export interface Matter {
  /** ρ = T_ab t^a t^b */
  readonly energyDensity: Scalar;
  /** S_i = −T_ia t^a */
  readonly momentumDensity: Tensor;
  /** S_(ij) = T_ij */
  readonly stress: Tensor;
}

/** As much of the 3+1 geometry as a system or a data set has, in its fields or in the coordinates. */
export interface SliceDescription {
  /** The spatial metric g_(ij), or the four-metric g_(ab), which holds the lapse and the shift too. */
  readonly metric: Tensor;
  /** K_(ij) = −½ £_t g_ij. */
  readonly extrinsicCurvature: Tensor;
  /** ∂_k of `metric`, if there are fields that hold it. Otherwise the metric is differentiated. */
  readonly gradient?: Tensor;
  readonly lapse?: Scalar;
  /** β^i. Beside a lapse it defaults to zero. */
  readonly shift?: Tensor;
  /** Without it the spacetime is taken to be a vacuum. */
  readonly matter?: Matter;
}

/** A system gives these in its fields. Only the time components of `gradient` may contain their derivatives. */
export interface Slice extends SliceDescription {
  /** g_(ab) */
  readonly metric: Tensor;
  /** ∂_k g_ab, with the indices _k(ab). */
  readonly gradient: Tensor;
}

/** The lapse N and shift β^i beside a spatial metric. They are 1 and 0 where the description has none. */
export const lapseAndShift = ({ lapse, shift }: SliceDescription): Bindings => ({
  N: lapse ?? 1,
  β: shift ?? new Tensor("^i", () => 0),
});

export const hasFourMetric = ({ metric }: SliceDescription): boolean => metric.indices.slots[0].spacetime;

/** Fills in the four-metric and its gradient. */
export function completeSlice(description: SliceDescription): Slice {
  const { metric: g, gradient: given } = description;
  const metric = hasFourMetric(description) ? g : joined(new Scope({ g, ...lapseAndShift(description) }));
  const isGiven = (a: number): boolean => a > 0 || Boolean(given?.indices.slots[1].spacetime);
  const gradient = new Tensor("_k(ab)", (k, a, b) =>
    given && isGiven(a) ? given.at(k, a, b) : partial(metric.at(a, b), k),
  );
  return { metric, gradient, extrinsicCurvature: description.extrinsicCurvature, matter: description.matter };
}

export const sliceOf = ({ metric }: Spacetime): Slice =>
  completeSlice({ metric, extrinsicCurvature: extrinsicCurvature(split(metric).scope) });

/** The 3+1 split, with dg_kab = ∂_k g_ab, K_ij and the spatial connection Γ_kij and Γ^k_ij. */
export const sliceScope = ({ metric, gradient, extrinsicCurvature }: Slice): Scope =>
  withConnection(split(metric).scope.with({ dg: gradient, K: extrinsicCurvature }));

/** ρ, S_i and S_ij by those names, and π beside them. They vanish in a vacuum. */
export const matterBindings = (matter?: Matter): Bindings => ({
  π: Math.PI,
  ρ: matter?.energyDensity ?? 0,
  S: [matter?.momentumDensity ?? new Tensor("_i", () => 0), matter?.stress ?? new Tensor("_(ij)", () => 0)],
});

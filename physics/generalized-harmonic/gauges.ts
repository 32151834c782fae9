// Gauge source functions H_a.
import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { COORDINATES, type Expr, initial, neg, SQUARED_RADIUS, sub } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { independentIndices } from "../../src/tensor/indices.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { NOT_EXACT } from "../formulation.ts";
import { atTime, type Spacetime } from "../spacetimes/spacetime.ts";
import { split } from "../spacetimes/split.ts";
import { contractedChristoffel } from "./constraints.ts";
import { FIELDS } from "./equations.ts";

export interface DampedHarmonicGauge {
  readonly kind: "damped-harmonic";
  /** The damping rate μ0. Default 1/M. */
  readonly amplitude?: number;
  /** The damping falls off as exp(−r²/width²). Default 17 M. */
  readonly width?: number;
  /** The time over which it takes over from the initial H_a. Default 10 M. */
  readonly rollOnTime?: number;
  /** The damping is μ0 log(√h / N) to this power. Default 2. */
  readonly power?: 0 | 2;
  /** Whether the initial H_a is kept where the damping has fallen off, so that a quick change stays near the centre. */
  readonly local?: boolean;
}

export type Gauge = "frozen" | "harmonic" | "analytic" | "damped-harmonic" | DampedHarmonicGauge;

export interface GaugeSetting {
  readonly spacetime: Spacetime;
  readonly start: number;
  readonly direction: 1 | -1;
  readonly lengthScale: number;
}

/** H_a = −g^bc Γ_abc of a given metric. */
export const exactSource = (metric: Tensor): Tensor =>
  split(metric).scope.tensor("_a = ½ g^bc ∂_a g_bc − g^bc ∂_b g_ca");

/** Szilágyi, Lindblom and Scheel, 0909.3557, rolled on from the initial source H0. */
function dampedHarmonic(gauge: DampedHarmonicGauge, scope: Scope, H0: Tensor, setting: GaugeSetting): Tensor {
  const M = setting.lengthScale;
  const { amplitude = 1 / M, width = 17 * M, rollOnTime = 10 * M, power = 2, local = false } = gauge;
  if (!(amplitude >= 0)) throw new InputError(`must not be negative, but is ${amplitude}`, "system.gauge.amplitude");
  for (const [key, value] of Object.entries({ width, rollOnTime })) {
    if (!(value > 0)) throw new InputError(`must be positive, not ${value}`, `system.gauge.${key}`);
  }
  const elapsed = sub(COORDINATES[0], setting.start);
  return scope
    .with({ H0, μ0: setting.direction * amplitude, σ: width, τ: rollOnTime, r2: SQUARED_RADIUS, elapsed })
    .define(`
      R = 1 − exp(−(elapsed / τ)⁴)
      L = ½ log(deth / N²)
      μ = (μ0 exp(−r2 / σ²)) R ${power ? "L²" : ""}
    `)
    .tensor(`_a = (1 − R ${local ? "exp(−r2 / σ²)" : ""}) H0_a + μ (L t_a − g_ai β^i / N)`);
}

export interface GaugeSource {
  /** The H_a of the initial data, as a function of position; or zero, for a gauge that has no use for it. */
  initial(): Tensor;
  /** H_a as a function of the coordinates, of g, and of that. */
  from(initialSource: Tensor): Tensor;
}

/** `scope` has the 3+1 split of the fields, Π and Φ. */
export function gaugeSource(gauge: Gauge, scope: Scope, setting: GaugeSetting): GaugeSource {
  const { metric, exact } = setting.spacetime;
  const zero = (): Tensor => new Tensor("_a", () => 0);
  if (gauge === "harmonic") return { initial: zero, from: zero };
  if (gauge === "analytic") {
    if (exact) return { initial: zero, from: () => exactSource(metric) };
    throw new InputError(`the analytic gauge needs an exact solution, but ${NOT_EXACT}`, "system.gauge");
  }
  return {
    initial: () =>
      exact
        ? atTime(exactSource(metric), setting.start)
        : contractedChristoffel(scope).map((value) => initial(neg(value))),
    from: (H0) =>
      gauge === "frozen" ? H0 : dampedHarmonic(typeof gauge === "string" ? { kind: gauge } : gauge, scope, H0, setting),
  };
}

/** Writes the first derivatives of g within `tensor` through Φ and Π, as the first-order system requires. */
export function reduced(tensor: Tensor, scope: Scope): Tensor {
  const rate = scope.tensor("_(ab) = β^i Φ_iab − N Π_ab");
  const replacements = new Map<Expr, Expr>();
  for (const [a, b] of independentIndices(FIELDS.g.indices)) {
    const component = FIELDS.g.at(a, b);
    replacements.set(partial(component, 0), rate.at(a, b));
    for (const i of [1, 2, 3]) replacements.set(partial(component, i), FIELDS.Phi.at(i, a, b));
  }
  return tensor.withComponents(substitute(tensor.components, (node) => replacements.get(node)));
}

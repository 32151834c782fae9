// Assembles the generalized harmonic system for a given spacetime and gauge.

import type { BoundaryCondition, GridMotion, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, type Expr, exp, mul, pow, type Scalar, sub } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { substitute } from "../../src/tensor/graph.ts";
import type { Bindings, Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { commonConditions, type Formulation, NOT_EXACT } from "../formulation.ts";
import { observedMatter } from "../matter.ts";
import type { Slice } from "../slice.ts";
import { atTime, flatComponent, type Spacetime, type Vector3 } from "../spacetimes/spacetime.ts";
import { type Frame, metricProbes, split } from "../spacetimes/split.ts";
import { constraintPreserving } from "./boundaries.ts";
import { constraintScale, constraintSquares, squaredNorm } from "./constraints.ts";
import { characteristics, FIELDS, type FieldName, fieldsOf, type HarmonicFields } from "./equations.ts";
import { rates } from "./fast-rates.ts";
import type { GaugeBoundaryOptions } from "./gauge-boundary.ts";
import { exactSource, type Gauge, type GaugeSetting, gaugeSource, reduced } from "./gauges.ts";
import { type OuterConditions, outerConditions } from "./outer-boundaries.ts";
import { projection } from "./projection.ts";

export interface GeneralizedHarmonicOptions {
  readonly spacetime: Spacetime;
  /** The damping rates of C_a and of C_iab, as numbers or functions of position. Default 1/M. */
  readonly gamma0?: Scalar;
  readonly gamma2?: Scalar;
  /** Default `frozen`. */
  readonly gauge?: Gauge;
  readonly start?: number;
  /** −1 if time runs backwards, which reverses the sign of every damping term. */
  readonly direction?: 1 | -1;
  /** The length M that scales the defaults, and gives all terms of the norms one dimension. Default 1. */
  readonly lengthScale?: number;
}

export interface GeneralizedHarmonic
  extends Formulation<
    FieldName,
    OuterConditions & { constraintPreserving(options?: GaugeBoundaryOptions): BoundaryCondition<FieldName> }
  > {
  /** For index notation in the fields: their 3+1 split, Π, Φ, γ0, γ2, T_ab, H_a and dH_ab = ∂_a H_b. */
  readonly scope: Scope;
  readonly slice: Slice;
}

export interface GaussianProfile {
  readonly amplitude: number;
  readonly width: number;
  readonly constant?: number;
  readonly center?: Vector3;
}

/** constant + amplitude × exp(−|x − center|² / width²), the usual shape of a damping rate. */
export function gaussianProfile({ amplitude, width, constant = 0, center = [0, 0, 0] }: GaussianProfile): Expr {
  const squares = center.map((x, k) => pow(sub(COORDINATES[k + 1], x), 2));
  return add(constant, mul(amplitude, exp(mul(-1 / width ** 2, add(...squares)))));
}

/** Whether the spacetime's own coordinates obey the gauge condition after the start, judged at a spread of events. */
function obeysGauge(H: Tensor, exact: HarmonicFields, { start, direction, lengthScale }: GaugeSetting): boolean {
  const metric = new Map(FIELDS.g.components.map((variable, k) => [variable, exact.g.components[k]]));
  const own = exactSource(exact.g).components;
  const mismatch = substitute(H.components, (node) => metric.get(node)).map((value, a) => sub(value, own[a]));
  if (mismatch.every((value) => value.op === "constant" && value.value === 0)) return true;
  const deviation = new Tensor("_(ab)", (a, b) => sub(exact.g.at(a, b), flatComponent(a, b))).components;
  const largestAtEvents = (roots: readonly Expr[]): number[] =>
    [0.31, 1.3, 4.1, 13, 41].map((multiple) => {
      const size = multiple * lengthScale;
      const event = [start + direction * size, 0.83 * size, -0.59 * size, 0.47 * size];
      return Math.max(...evaluateAt(roots, event).map(Math.abs));
    });
  // Linear waves are harmonic only up to a relative error of their amplitude. A strong field has no such excuse.
  const tolerance = largestAtEvents(deviation).some((value) => value > 0.01) ? 1e-9 : 1e-3;
  const slopes = largestAtEvents(flatten({ Pi: exact.Pi, Phi: exact.Phi }));
  // A non-finite sample says nothing.
  return !largestAtEvents(mismatch).some((value, k) => value > tolerance * slopes[k] + 1e-14 / lengthScale);
}

/** Changes the time derivatives of lapse and shift, and nothing else, so that Γ_a = 0. */
function madeHarmonic({ g, Pi, Phi }: HarmonicFields): HarmonicFields {
  const scope = split(g).scope.with({ Π: Pi, H: exactSource(g) });
  return { g, Pi: scope.tensor("_(ab) = Π_ab − 2 t_(a H_b)"), Phi };
}

/** `velocity` is that of the grid, if it moves. The constraints are built only if they are asked for. */
function systemIn(scope: Scope, frame: Frame, lengthScale: number, velocity?: Tensor): HyperbolicSystem<FieldName> {
  const moving = velocity ? scope.with({ v: velocity }).define("b^i = β^i + v^i") : scope;
  let constraints: Record<string, Expr> | undefined;
  return {
    fields: FIELDS,
    rates: rates(moving, frame),
    inverseMetric: scope.tensor("h^ij"),
    characteristics: (normal) => characteristics(moving, normal),
    get constraints() {
      constraints ??= constraintSquares(scope);
      return constraints;
    },
    get constraintScale() {
      return constraintScale(scope);
    },
    squaredNorm: (difference) => squaredNorm(scope, difference),
    dimensions: { fields: { Pi: -1, Phi: -1 }, constraints: -2, norm: -1 },
    probes: metricProbes(FIELDS.g),
    projection: projection(scope, lengthScale),
  };
}

const sourceTerms = (T = new Tensor("_(ab)", () => 0)): Bindings => ({ T, π: Math.PI });

/** `stressEnergy` is T_(ab), as a function of the coordinates or of the fields of a system that will be coupled to this. */
export function generalizedHarmonic(options: GeneralizedHarmonicOptions, stressEnergy?: Tensor): GeneralizedHarmonic {
  const { spacetime, gauge = "frozen", start = 0, direction = 1, lengthScale = 1 } = options;
  const { gamma0 = 1 / lengthScale, gamma2 = 1 / lengthScale } = options;
  const setting = { spacetime, start, direction, lengthScale };
  const { scope: geometry, frame, requirements } = split(FIELDS.g);
  const [γ0, γ2] = [mul(direction, gamma0), mul(direction, gamma2)];
  const state = geometry.with({
    b: geometry.tensor("β^i"),
    Π: FIELDS.Pi,
    Φ: FIELDS.Phi,
    γ0,
    γ2,
    M: lengthScale,
    ...sourceTerms(stressEnergy),
  });
  const withGradient = (H: Tensor): Fields => ({ H, dH: reduced(state.with({ H }).tensor("_ab = ∂_a H_b"), state) });
  const source = gaugeSource(gauge, state, setting);
  const H = source.from(source.initial());
  const scope = state.with(withGradient(H));

  const system: HyperbolicSystem<FieldName> = Object.assign(systemIn(scope, frame, lengthScale), {
    requirements,
    // The initial H_a stays in the inertial frame if the grid only slides over a known spacetime. Else it goes with the grid.
    onMovingGrid(motion: GridMotion): HyperbolicSystem<FieldName> {
      const carried = motion.comoving || !spacetime.exact;
      const gauged = carried
        ? state.with(motion.carrying(source.initial(), (H0) => withGradient(source.from(H0))))
        : scope;
      return Object.assign(systemIn(gauged, frame, lengthScale, motion.velocity), { requirements });
    },
  });

  const own = fieldsOf(spacetime.metric);
  const { g, Pi, Phi } = gauge === "harmonic" ? madeHarmonic(own) : own;
  const exact = spacetime.exact && obeysGauge(H, own, setting) ? own : undefined;
  const otherGauge = "this spacetime's coordinates do not stay in the chosen gauge; use the gauge analytic";
  const initialData = { g: atTime(g, start), Pi: atTime(Pi, start), Phi: atTime(Phi, start) };
  return {
    system,
    scope,
    slice: {
      metric: FIELDS.g,
      gradient: FIELDS.Phi,
      extrinsicCurvature: scope.tensor("_(ij) = ½ Π_ij + t^a Φ_(ij)a"),
      matter: stressEnergy && observedMatter(scope, stressEnergy),
    },
    initialData,
    exact,
    conditions: {
      ...commonConditions(exact ?? (spacetime.exact ? otherGauge : NOT_EXACT)),
      ...outerConditions({ scope, fields: FIELDS, initialData, start, direction }),
      constraintPreserving: (choices = {}) => constraintPreserving(scope, direction, choices),
    },
  };
}

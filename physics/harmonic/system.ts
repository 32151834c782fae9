// Assembles the second-order harmonic system for a given spacetime.

import { secondOrderSystem } from "../../solvers/systems/second-order.ts";
import type { BoundaryCondition, EvolutionProblem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, COORDINATES, mul, neg, sub, sum } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { gradientOf, NOT_EXACT, sumOfSquares } from "../formulation.ts";
import { exactSource } from "../generalized-harmonic/gauges.ts";
import type { Matter, Slice } from "../slice.ts";
import { matterBindings, sliceScope } from "../slice.ts";
import type { Span } from "../slicing.ts";
import { keepsToGauge } from "../slicing.ts";
import { ricciTensor } from "../spacetimes/curvature.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { atTime } from "../spacetimes/spacetime.ts";
import { metricProbes, split } from "../spacetimes/split.ts";
import { sommerfeld } from "./boundaries.ts";
import { FIELDS, fieldsOf, type HarmonicName, harmonicScope, rates } from "./equations.ts";

export interface HarmonicOptions extends Partial<Span> {
  readonly spacetime: Spacetime;
  /** The strengths of the constraint adjustments: λ of eq. 47, c of eq. 52 and b of eq. 59. Default 0. */
  readonly lambda?: number;
  readonly c?: number;
  readonly b?: number;
  readonly matter?: Matter;
}

type Conditions = Record<"sommerfeld" | "analytic" | "constraintPreserving", () => BoundaryCondition<HarmonicName>>;

export interface Harmonic extends Omit<EvolutionProblem<HarmonicName>, "boundaries"> {
  /** For index notation in the fields: γ^ab, g, Γ and the constraints C^a. */
  readonly scope: Scope;
  readonly slice: Slice;
  readonly conditions: Conditions;
}

/** Changes the time derivatives of lapse and shift at the start, and nothing else, so that Γ_a = 0 there. */
const madeHarmonic = (metric: Tensor, start: number): Tensor =>
  split(metric)
    .scope.with({ H: exactSource(metric), elapsed: sub(COORDINATES[0], start) })
    .define("change_(ab) = 2 N t_(a H_b)")
    .tensor("_(ab) = g_ab + elapsed change_ab");

/** The four-metric, its gradient and K_ij in the fields. Matter is written in terms of these. */
export function harmonicGeometry(): Slice {
  const scope = harmonicScope();
  const extrinsicCurvature = scope.tensor("_(ij) = −Γ^t_ij / sqrt(−g^tt)");
  return { metric: scope.tensor("g_ab"), gradient: scope.tensor("dg_kab"), extrinsicCurvature };
}

export function harmonic(options: HarmonicOptions): Harmonic {
  const { spacetime, lambda = 0, c = 0, b = 0, matter, start = 0, direction = 1, lengthScale = 1 } = options;
  const scope = harmonicScope()
    .with({ λ: direction * lambda, c, b: direction * b, M: lengthScale, ...matterBindings(matter) })
    .define(`
      N = 1 / sqrt(−g^tt)
      t^a = −N g^ta
      β^i = −g^ti / g^tt
      h^(ab) = g^ab + t^a t^b
      J^a = h^ai S_i
      T^(ab) = ρ t^a t^b + 2 t^(a J^b) + h^ai S_ij h^bj
    `);
  const slice = { ...harmonicGeometry(), matter };
  const geometry = sliceScope(slice);
  const einstein = geometry.with({ R: ricciTensor(geometry), ...matterBindings(matter) }).define(`
    K^i_j = h^ik K_kj
    H = h^ij R_ij + (K^i_i)² − K^i_j K^j_i − 16 π ρ
    ∇K_k(ij) = ∂_k K_ij − 2 Γ^l_k(i K_j)l
    M_i = h^jk (∇K_jki − ∇K_ijk) − 8 π S_i
  `);
  const overM = (value: Expr): Expr => mul(lengthScale ** -2, value);
  const slopes = gradientOf(FIELDS.gamma);
  const system = secondOrderSystem({
    fields: FIELDS,
    rates: rates(scope),
    advection: { velocity: scope.tensor("β^i") },
    inverseMetric: scope.tensor("h^ij"),
    fastestSpeed: (n) => scope.with({ n }).scalar("N + abs(β^i n_i)"),
    constraints: {
      gauge: overM(sumOfSquares(scope.tensor("C^a").components)),
      hamiltonian: einstein.scalar("H²"),
      momentum: einstein.scalar("h^ij M_i M_j"),
    },
    constraintScale: add(
      overM(sumOfSquares(slopes)),
      sumOfSquares([{ components: slopes }, FIELDS.Q].flatMap(gradientOf)),
    ),
    squaredNorm: ({ gamma, Q }) => add(overM(sumOfSquares(gamma.components)), sumOfSquares(Q.components)),
    dimensions: { fields: { Q: -1 }, constraints: -2, norm: -1 },
    probes: metricProbes(slice.metric),
    requirements: split(atTime(spacetime.metric, start)).requirements,
  });

  const own = fieldsOf(spacetime.metric);
  // The coordinates are harmonic if γ^ta obeys ∂_t γ^ta = −∂_i γ^ia.
  const condition = new Tensor("^(ab)", (a, b) =>
    a ? system.rates.gamma.at(a, b) : neg(sum([1, 2, 3].map((i) => partial(FIELDS.gamma.at(i, b), i)))),
  );
  const inHarmonicGauge = { fields: FIELDS, rates: { ...system.rates, gamma: condition } };
  const keeps = spacetime.exact && keepsToGauge(inHarmonicGauge, ["gamma"], own, { start, direction, lengthScale });
  const exact = keeps ? own : undefined;
  const { gamma, Q } = exact ?? fieldsOf(madeHarmonic(spacetime.metric, start));
  const setting = { scope, direction, known: exact?.gamma, preservesConstraints: false };
  return {
    system,
    scope,
    slice,
    initialData: { gamma: atTime(gamma, start), Q: atTime(Q, start) },
    exact,
    conditions: {
      sommerfeld: () => sommerfeld({ ...setting, known: undefined }),
      constraintPreserving: () => sommerfeld({ ...setting, preservesConstraints: true }),
      analytic() {
        if (exact) return sommerfeld(setting);
        const reason = spacetime.exact ? "this spacetime's coordinates are not harmonic" : NOT_EXACT;
        throw new InputError(`an analytic boundary needs an exact solution, but ${reason}`, "boundary");
      },
    },
  };
}

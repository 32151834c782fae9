// Assembles the KST system, with the lapse density and the shift of a given spacetime.
import type { BoundaryCondition, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { add, type Expr, mul, pow, ZERO } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse, Tensor } from "../../src/tensor/tensor.ts";
import { commonConditions, type Formulation, NOT_EXACT } from "../formulation.ts";
import type { Slice } from "../slice.ts";
import { atTime, type Spacetime } from "../spacetimes/spacetime.ts";
import { joined, metricProbes, split } from "../spacetimes/split.ts";
import { constraintPreservingRates } from "./boundaries.ts";
import { characteristics, speedsOf } from "./characteristics.ts";
import { FIELDS, type FieldName, fieldsOf, rates, withGeometry } from "./equations.ts";

/** The parameters of Boyle et al., gr-qc/0609047. */
export const KST_DEFAULTS = { gamma0: 0.5, gamma1: -0.21232, gamma2: -0.00787402, gamma3: -1.61994, gamma4: -0.69885 };

/** Below this, modes along a constraint-preserving face with an outward shift grow in proportion to their wave number. */
const LEAST_GAMMA2 = -0.01;

export interface KstOptions {
  readonly spacetime: Spacetime;
  readonly gamma0?: number;
  readonly gamma1?: number;
  readonly gamma2?: number;
  readonly gamma3?: number;
  readonly gamma4?: number;
  readonly start?: number;
  /** −1 if time runs backwards. */
  readonly direction?: 1 | -1;
  /** The length M that gives all terms of the norms one dimension. Default 1. */
  readonly lengthScale?: number;
}

export interface Kst extends Formulation<FieldName, { constraintPreserving(): BoundaryCondition<FieldName> }> {
  /** For index notation in the fields: g, K, D, the lapse N, the shift β, Γ, R_ij and the constraints. */
  readonly scope: Scope;
  readonly slice: Slice;
  /** The four-metric g_(ab), as a function of the fields and the coordinates. */
  readonly metric: Tensor;
}

/** The square of a tensor with lower indices, taken with the evolved metric (Boyle et al., eqs. 7, 8 and 11). */
function squared(scope: Scope, tensor: Tensor): Expr {
  const letters = [..."ijkl"].slice(0, tensor.indices.slots.length);
  const raised = letters.map((letter, k) => `g^${letter}${"mnpq"[k]}`).join(" ");
  return scope.with({ T: tensor }).scalar(`(${raised} T_${"mnpq".slice(0, letters.length)}) T_${letters.join("")}`);
}

const sumOfSquares = (scope: Scope, tensors: Tensor[]): Expr => add(...tensors.map((tensor) => squared(scope, tensor)));

export function kst(options: KstOptions): Kst {
  const { spacetime, start = 0, direction = 1, lengthScale = 1 } = options;
  const gamma = (name: keyof typeof KST_DEFAULTS): number => options[name] ?? KST_DEFAULTS[name];
  const [γ0, γ1, γ2, γ3, γ4] = (["gamma0", "gamma1", "gamma2", "gamma3", "gamma4"] as const).map(gamma);
  const gammas = { γ0, γ1, γ2, γ3, γ4 };
  const speeds = speedsOf(gammas);

  const given = split(spacetime.exact ? spacetime.metric : atTime(spacetime.metric, start));
  const gauge = given.scope.with(gammas).define(`
    expQ = N / deth**γ0
    dQ_i = ∂_i N / N − γ0 h^jk ∂_i g_jk
  `);
  const state = new Scope({ ...gammas, ...FIELDS, g: [FIELDS.g, inverse(FIELDS.g)], detg: determinant(FIELDS.g) })
    .with({ expQ: gauge.scalar("expQ"), dQ: gauge.tensor("dQ_i"), β: gauge.tensor("β^i") })
    .define("N = detg**γ0 expQ");
  const scope = withGeometry(state);
  const onFace = (n: Tensor): Scope => scope.with({ n }).define("n^i = g^ij n_j");
  const metric = joined(state);
  const overM = (tensor: Tensor): Tensor => tensor.map((value) => mul(1 / lengthScale, value));

  const system: HyperbolicSystem<FieldName> = {
    fields: FIELDS,
    rates: rates(scope),
    inverseMetric: scope.tensor("g^ij"),
    characteristics: (normal) => characteristics(onFace(normal), speeds),
    constraints: {
      hamiltonian: pow(scope.scalar("C"), 2),
      momentum: squared(scope, scope.tensor("C_i")),
      threeIndex: squared(scope, overM(scope.tensor("C_kij"))),
      fourIndex: squared(scope, scope.tensor("C_lkij")),
    },
    constraintScale: sumOfSquares(scope, [
      overM(scope.tensor("_l(ij) = ∂_l g_ij")),
      scope.tensor("_l(ij) = ∂_l K_ij"),
      scope.tensor("_lk(ij) = ∂_l D_kij"),
    ]),
    squaredNorm: ({ g, K, D }) => sumOfSquares(scope, [overM(g), K, D]),
    dimensions: { fields: { K: -1, D: -1 }, constraints: -2, norm: -1 },
    probes: metricProbes(metric),
    requirements: split(atTime(spacetime.metric, start)).requirements,
  };

  const own = fieldsOf(spacetime.metric);
  const exact = spacetime.exact ? own : undefined;
  return {
    system,
    scope,
    metric,
    slice: {
      metric,
      gradient: new Tensor("_k(ab)", (k, a, b) => (a ? mul(2, FIELDS.D.at(k, a, b)) : partial(metric.at(a, b), k))),
      extrinsicCurvature: FIELDS.K,
    },
    initialData: { g: atTime(own.g, start), K: atTime(own.K, start), D: atTime(own.D, start) },
    exact,
    conditions: {
      ...commonConditions(exact ?? NOT_EXACT),
      constraintPreserving() {
        if (γ2 < LEAST_GAMMA2 && state.tensor("β^i").components.some((component) => component !== ZERO)) {
          const problem = `with a shift, the KST constraint-preserving boundary is ill posed for gamma2 below ${LEAST_GAMMA2}`;
          throw new InputError(`${problem}. Use freezing or analytic`, "boundary.outer");
        }
        return { rates: (point) => constraintPreservingRates(onFace(point.normal), point.rates, gammas, direction) };
      },
    },
  };
}

// Assembles the first-order Z4 system for a given spacetime and gauge.

import { characteristicsFromSpeeds } from "../../solvers/systems/characteristics.ts";
import type { BoundaryCondition, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { abs, add, div, ifNegative, mul, sqrt, sub, ZERO } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { combineFields, flatten, mapFields, unflatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { inverse } from "../../src/tensor/tensor.ts";
import type { Formulation } from "../formulation.ts";
import { commonConditions, gradientOf, NOT_EXACT, sumOfSquares } from "../formulation.ts";
import type { Matter, Slice } from "../slice.ts";
import { completeSlice, matterBindings } from "../slice.ts";
import type { Slicing, Span } from "../slicing.ts";
import { keepsToGauge, lapseTimesF, OTHER_GAUGE, slicingCoefficients } from "../slicing.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { atTime } from "../spacetimes/spacetime.ts";
import { joined, metricProbes, split } from "../spacetimes/split.ts";
import type { Z4BoundaryOptions } from "./boundaries.ts";
import { constraintPreservingChange } from "./boundaries.ts";
import { contractedGamma, FIELDS, fieldsOf, normalRates, SHIFT_FIELDS, withGeometry } from "./equations.ts";

export interface Z4Options extends Partial<Span> {
  readonly spacetime: Spacetime;
  /** Default `one-plus-log`. */
  readonly lapse?: Slicing;
  /** Default `zero`. An `analytic` shift is that of the spacetime. */
  readonly shift?: "zero" | "analytic" | "gamma-driver";
  /** The multiple of Θ in the slicing condition. Default 2. */
  readonly m?: number;
  /** The ordering parameters of the Ricci tensor and of ∂_t Z_i. By default −1 and 1. */
  readonly xi?: number;
  readonly mu?: number;
  /** The damping of Θ and Z_i, and that of the shift. Default 0. */
  readonly kappa1?: number;
  readonly kappa2?: number;
  readonly eta?: number;
  readonly matter?: Matter;
}

export interface Z4
  extends Formulation<string, { constraintPreserving(options?: Z4BoundaryOptions): BoundaryCondition }> {
  /** For index notation in the fields: g, α, β, K, Θ, Z, A, B, D, Γ, R_ij and the constraints H and M_i. */
  readonly scope: Scope;
  readonly slice: Slice;
}

/** Two speeds that are this close are moved apart in the projectors, which divide by their difference. */
const LEAST_GAP = 1e-5;

/** The squared speeds, in units of light's, that are the same everywhere. */
const squaredSpeeds = (evolvesShift: boolean): Record<string, number> =>
  evolvesShift ? { light: 1, "transverse shift": 1 / 4, "longitudinal shift": 1 / 3 } : { light: 1 };

function checkHyperbolic({ lapse = "one-plus-log", shift, m = 2 }: Z4Options): void {
  const { constant, inverse } = slicingCoefficients(lapse);
  // Far from any hole the lapse is 1.
  const far = constant + inverse;
  if (m !== 2 && far <= 1 && (inverse > 0 || far === 1)) {
    throw new InputError(
      "must be 2 for a slicing whose f can be 1, or the system is not strongly hyperbolic",
      "system.m",
    );
  }
  if (shift === "gamma-driver" && far <= 1 / 3) {
    const problem = "with the gamma-driver shift f must be above 1/3";
    throw new InputError(
      `${problem}. Where lapse and shift share a speed, Z4 is not strongly hyperbolic`,
      "system.lapse",
    );
  }
}

/** Relative to the normal observers. */
function speedsOf(lapse: Slicing, evolvesShift: boolean): Record<string, Expr> {
  const α = FIELDS.alpha.at();
  const { constant, inverse } = slicingCoefficients(lapse);
  const f = add(constant, div(inverse, α));
  const apart = inverse ? ifNegative(sub(abs(sub(f, 1)), LEAST_GAP), 1 + LEAST_GAP, f) : f;
  const waves = Object.entries<Scalar>({ ...squaredSpeeds(evolvesShift), lapse: apart }).flatMap(([name, square]) => [
    [`outgoing ${name}`, mul(α, sqrt(square))],
    [`ingoing ${name}`, mul(-1, α, sqrt(square))],
  ]);
  return { standing: ZERO, ...Object.fromEntries(waves) };
}

export function z4(options: Z4Options): Z4 {
  const { spacetime, lapse = "one-plus-log", shift = "zero", matter } = options;
  const { m = 2, xi = -1, mu = 1, kappa1 = 0, kappa2 = 0, eta = 0 } = options;
  const { start = 0, direction = 1, lengthScale = 1 } = options;
  checkHyperbolic(options);
  const evolvesShift = shift === "gamma-driver";
  const fields: Fields = evolvesShift ? { ...FIELDS, ...SHIFT_FIELDS } : FIELDS;
  const own = fieldsOf(spacetime.metric);
  const atStart = Object.fromEntries(Object.entries(own).map(([name, tensor]) => [name, atTime(tensor, start)]));
  const prescribed = shift === "zero" ? mapFields(SHIFT_FIELDS, () => 0) : spacetime.exact ? own : atStart;
  const { beta, B } = evolvesShift ? SHIFT_FIELDS : prescribed;

  const { g, alpha, K, Theta, Z, A, D } = FIELDS;
  const state = new Scope({
    g: [g, inverse(g)],
    α: alpha,
    β: beta,
    K,
    Θ: Theta,
    Z,
    A,
    B,
    D,
    ...matterBindings(matter),
  });
  const initialGamma = contractedGamma(new Scope({ g: inverse(atStart.g), D: atStart.D, Z: atStart.Z }));
  const scope = withGeometry(state.with({ ξ: xi, μ: mu, m, αf: lapseTimesF(lapse, alpha.at()), σ: direction }))
    .with({ κ1: direction * kappa1, κ2: kappa2, η: direction * eta })
    .with({ Γ̃: contractedGamma(state), Γ̃0: initialGamma });
  const normal = { fields, rates: normalRates(scope, evolvesShift) };
  const advection = mapFields(fields, (u) => scope.with({ u }).scalar("β^k ∂_k u"));
  const metric = joined(new Scope({ g, N: alpha, β: beta }));
  const speeds = speedsOf(lapse, evolvesShift);
  const overM = (value: Expr): Expr => mul(lengthScale ** -2, value);

  const system: HyperbolicSystem = {
    fields,
    rates: combineFields([1, normal.rates], [1, advection]),
    inverseMetric: scope.tensor("g^ij"),
    characteristics: (n) =>
      characteristicsFromSpeeds(normal, n, speeds).map((field) => ({
        ...field,
        speed: scope.with({ n, v: field.speed }).scalar("v − β^i n_i"),
      })),
    constraints: {
      hamiltonian: scope.scalar("H²"),
      momentum: scope.scalar("g^ij M_i M_j"),
      theta: overM(scope.scalar("Θ²")),
      z: overM(scope.scalar("g^ij Z_i Z_j")),
      firstOrder: overM(
        sumOfSquares([
          ...scope.tensor("_k = A_k − ∂_k α / α").components,
          ...scope.tensor("_k(ij) = D_kij − ½ ∂_k g_ij").components,
          ...scope.tensor("_k^i = B_k^i − ∂_k β^i").components,
        ]),
      ),
    },
    constraintScale: add(
      overM(sumOfSquares([g, alpha].flatMap(gradientOf))),
      sumOfSquares([K, A, D].flatMap(gradientOf)),
    ),
    dimensions: { fields: { K: -1, Theta: -1, Z: -1, A: -1, D: -1, B: -1 }, constraints: -2, norm: -1 },
    squaredNorm: ({ g, alpha, beta, ...derivatives }) =>
      add(overM(sumOfSquares(flatten({ g, alpha, ...(beta && { beta }) }))), sumOfSquares(flatten(derivatives))),
    probes: metricProbes(metric),
    requirements: split(atTime(spacetime.metric, start)).requirements,
  };

  const ofFields = (values: Fields): Fields => unflatten(flatten(values, fields), fields);
  const judged = evolvesShift ? ["g", "alpha", "beta"] : ["g", "alpha"];
  const keeps = spacetime.exact && keepsToGauge(system, judged, own, { start, direction, lengthScale });
  const exact = keeps ? ofFields(own) : undefined;

  function constraintPreserving({ coupling = {} }: Z4BoundaryOptions = {}): BoundaryCondition {
    if (beta.components.some((component) => component !== ZERO)) {
      const problem = "the constraint-preserving boundary of z4 needs a shift that is zero";
      throw new InputError(`${problem}. Use freezing or analytic`, "boundary.outer");
    }
    const { energy: aE = 1, normal: aN = 1, tangent: aT = 1 } = coupling;
    const wanted = mapFields(exact ?? fields, (value) => (exact ? partial(value, 0) : 0));
    return {
      rates({ normal: n, rates }) {
        const departure = combineFields([1, rates], [-1, wanted]);
        const entering = system.characteristics(n).filter(({ name }) => name.startsWith(direction > 0 ? "in" : "out"));
        const drift = combineFields(...entering.map(({ part }) => [1, part(departure)] as const));
        const face = scope.with({ n, aE, aN, aT }).define("n^i = g^ij n_j");
        return combineFields([1, rates], [1, constraintPreservingChange(face, rates, drift)]);
      },
    };
  }

  return {
    system,
    scope,
    slice: completeSlice({
      metric: g,
      lapse: alpha.at(),
      shift: beta,
      extrinsicCurvature: K,
      gradient: D.map((d) => mul(2, d)),
      matter,
    }),
    initialData: ofFields(atStart),
    exact,
    conditions: { ...commonConditions(exact ?? (spacetime.exact ? OTHER_GAUGE : NOT_EXACT)), constraintPreserving },
  };
}

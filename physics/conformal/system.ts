// Assembles BSSN, Z4c or CCZ4 for a given spacetime and gauge.

import { radiationBoundary, secondOrderSystem } from "../../solvers/systems/second-order.ts";
import type { BoundaryCondition, EvolutionProblem } from "../../solvers/systems/system.ts";
import { componentWeights } from "../../solvers/systems/units.ts";
import { InputError } from "../../src/errors.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, ifNegative, mul, pow, sub } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { combineFields, flatten, mapFields, unflatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import { gradientOf, NOT_EXACT, sumOfSquares } from "../formulation.ts";
import type { Matter, Slice, SliceDescription } from "../slice.ts";
import { completeSlice } from "../slice.ts";
import type { Slicing, Span } from "../slicing.ts";
import { keepsToGauge, lapseTimesF, OTHER_GAUGE, slicingCoefficients } from "../slicing.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { atTime, minkowski } from "../spacetimes/spacetime.ts";
import { joined, metricProbes, split } from "../spacetimes/split.ts";
import { bssnRates, ccz4Rates, gaugeRates, type Shift, z4cRates } from "./equations.ts";
import {
  BSSN_FIELDS,
  conformalFieldsOf,
  conformalScope,
  type Discretisation,
  withAlgebraicConstraints,
  withConstraints,
  Z4_FIELDS,
} from "./geometry.ts";

const RATES = { bssn: bssnRates, z4c: z4cRates, ccz4: ccz4Rates };

export type ConformalKind = keyof typeof RATES;

/** The damping rates, in units of 1/M. With a fifth of its damping, CCZ4 lets a trumpet drift by some percent in 100 M. */
export const CONFORMAL_DEFAULTS = { kappa1: { bssn: 0, z4c: 0.02, ccz4: 0.5 }, eta: 2 };

export interface ConformalOptions extends Partial<Span> {
  readonly spacetime: Spacetime;
  /** Default `one-plus-log`, advected. */
  readonly lapse?: Slicing;
  readonly advectLapse?: boolean;
  /** Default `gamma-driver`: (∂_t − β^k ∂_k) β^i = driver Γ̃^i − eta β^i, with `driver` 1. */
  readonly shift?: Shift;
  readonly driver?: number;
  readonly eta?: number;
  readonly kappa1?: number;
  readonly kappa2?: number;
  /** For CCZ4. Default 1. */
  readonly kappa3?: number;
  readonly discretisation?: Discretisation;
  /** Whether the grid holds punctures. Then W and α have a floor, and the norms leave out the holes' interiors. */
  readonly punctured?: boolean;
  readonly matter?: Matter;
}

export interface Conformal extends Omit<EvolutionProblem, "boundaries"> {
  /** For index notation in the fields: χ, γ̃, α, β, K, Ã, Γ̃, Θ and the constraints H and M_i. */
  readonly scope: Scope;
  readonly slice: Slice;
  readonly conditions: { sommerfeld(): BoundaryCondition; analytic(): BoundaryCondition };
}

/** Below W at half a cell from a puncture on any practical grid. */
const PUNCTURE_FLOOR = 1e-5;
/** The horizon of a puncture has the lapse ¼ at first, and soon 0.38. */
const INTERIOR_LAPSE = 0.3;
const INTERIOR = sub(BSSN_FIELDS.alpha.at(), INTERIOR_LAPSE);

function checkHyperbolic({ lapse = "one-plus-log", shift = "gamma-driver", driver = 1 }: ConformalOptions): void {
  const { constant, inverse } = slicingCoefficients(lapse);
  if (shift !== "gamma-driver") return;
  if (!(driver > 0))
    throw new InputError("must be positive, or the system is not strongly hyperbolic", "system.driver");
  if (Math.abs((4 * driver) / 3 - constant - inverse) < 1e-6) {
    const problem = "gives the shift's longitudinal waves the speed of the lapse's in flat space, 4 driver/3 = f";
    throw new InputError(`${problem}, where the system is not strongly hyperbolic`, "system.driver");
  }
}

/** The fields of one formulation, and the 3+1 geometry in them. Matter is written in terms of these. */
export function conformalGeometry(kind: ConformalKind): { fields: Fields; trace: Expr; slice: SliceDescription } {
  const fields: Fields = kind === "bssn" ? BSSN_FIELDS : Z4_FIELDS;
  const { W, gTilde, alpha, beta, K, ATilde } = fields;
  const trace = kind === "z4c" ? add(K.at(), mul(2, fields.Theta.at())) : K.at();
  const scope = new Scope({ χ: pow(W.at(), 2), γ̃: gTilde, Ã: ATilde, K: trace });
  const metric = scope.tensor("_(ij) = γ̃_ij / χ");
  const extrinsicCurvature = scope.tensor("_(ij) = (Ã_ij + (⅓ K) γ̃_ij) / χ");
  return { fields, trace, slice: { metric, extrinsicCurvature, lapse: alpha.at(), shift: beta } };
}

function constraintSquares(scope: Scope, hasTheta: boolean, { lengthScale = 1, punctured }: ConformalOptions) {
  const outside = (value: Expr): Expr => (punctured ? ifNegative(INTERIOR, 0, value) : value);
  const squared = (source: string): Expr => outside(scope.with({ L: lengthScale }).scalar(source));
  const { W, gTilde, alpha, K, ATilde, GammaTilde } = BSSN_FIELDS;
  const slopes = [W, gTilde, alpha].flatMap(gradientOf);
  const curvatures = [gradientOf({ components: slopes }), ...[K, ATilde, GammaTilde].map(gradientOf)].flat();
  return {
    constraints: {
      hamiltonian: squared("H²"),
      momentum: squared("χ γ̃^ij M_i M_j"),
      gamma: squared("γ̃_ij (Γ̃^i − Γ̃d^i) (Γ̃^j − Γ̃d^j) / L²"),
      ...(hasTheta && { theta: squared("Θ² / L²") }),
    },
    constraintScale: outside(add(mul(lengthScale ** -2, sumOfSquares(slopes)), sumOfSquares(curvatures))),
  };
}

export function conformalSystem(kind: ConformalKind, options: ConformalOptions): Conformal {
  const { spacetime, start = 0, direction = 1, lengthScale = 1, matter } = options;
  const { lapse = "one-plus-log", advectLapse = true, shift = "gamma-driver", driver = 1 } = options;
  const { eta = CONFORMAL_DEFAULTS.eta / lengthScale, kappa1 = CONFORMAL_DEFAULTS.kappa1[kind] / lengthScale } =
    options;
  const { kappa2 = 0, kappa3 = 1, discretisation = "standard", punctured = false } = options;
  checkHyperbolic(options);
  const { fields, trace, slice } = conformalGeometry(kind);
  const ofFields = (values: Fields): Fields => unflatten(flatten(values, fields), fields);
  const αf = lapseTimesF(lapse, fields.alpha.at());
  const scopeWith = (secondDerivatives: Discretisation): Scope =>
    conformalScope(fields, secondDerivatives, matter)
      .with({ K: trace, K̂: kind === "ccz4" ? sub(trace, mul(2, fields.Theta.at())) : fields.K })
      .with({ κ1: direction * kappa1, κ2: kappa2, κ3: kappa3, αf, μS: driver, η: direction * eta });
  const ratesIn = (equations: Scope): Fields => {
    const advected = mapFields(fields, (u) => new Scope({ u, β: fields.beta }).scalar("β^k ∂_k u"));
    const normal = ofFields({ ...RATES[kind](equations), ...gaugeRates(equations, shift) });
    return combineFields([1, normal], [1, advectLapse ? advected : { ...advected, alpha: scalar(0) }]);
  };
  const scope = withConstraints(scopeWith("standard"));
  const rates = ratesIn(scope);

  const dimensions = { fields: { K: -1, ATilde: -1, GammaTilde: -1, Theta: -1 }, constraints: -2, norm: -1 };
  const weights = componentWeights({ fields, dimensions, lengthScale });
  const system = secondOrderSystem({
    fields,
    rates: discretisation === "standard" ? rates : ratesIn(scopeWith(discretisation)),
    enforced: withAlgebraicConstraints(fields, punctured ? PUNCTURE_FLOOR : 0),
    advection: { velocity: fields.beta, except: advectLapse ? [] : ["alpha"] },
    unjudged: punctured ? INTERIOR : undefined,
    // With the conformal metric, volumes stay finite at a puncture.
    inverseMetric: scope.tensor("γ̃^ij"),
    fastestSpeed: (n) => scope.with({ n }).scalar("abs(β^i n_i) + sqrt(max(χ α max(α, αf), 4/3 μS))"),
    ...constraintSquares(scope, kind !== "bssn", options),
    dimensions,
    squaredNorm: (difference) =>
      sumOfSquares(flatten(difference, fields).map((value, n) => mul(weights[n] / lengthScale, value))),
    probes: metricProbes(joined(new Scope({ g: slice.metric, N: fields.alpha, β: fields.beta }))),
    requirements: split(atTime(spacetime.metric, start)).requirements,
  });

  const given = conformalFieldsOf(spacetime.metric);
  const own = ofFields(shift === "zero" ? { ...given, beta: given.beta.map(() => 0) } : given);
  const judged = ["W", "gTilde", "alpha", "beta"];
  const keeps = spacetime.exact && keepsToGauge({ fields, rates }, judged, own, { start, direction, lengthScale });
  const exact = keeps ? own : undefined;
  const { constant, inverse } = slicingCoefficients(lapse);
  const speeds = { alpha: Math.sqrt(constant + inverse), K: Math.sqrt(constant + inverse) };
  const radiating = (background: Fields): BoundaryCondition =>
    radiationBoundary(fields, background, { speeds, direction });
  return {
    system,
    scope,
    slice: completeSlice({ ...slice, matter }),
    initialData: Object.fromEntries(Object.entries(own).map(([name, tensor]) => [name, atTime(tensor, start)])),
    exact,
    conditions: {
      sommerfeld: () => radiating(conformalFieldsOf(minkowski().metric)),
      analytic() {
        if (exact) return radiating(exact);
        const reason = spacetime.exact ? OTHER_GAUGE : NOT_EXACT;
        throw new InputError(`an analytic boundary needs an exact solution, but ${reason}`, "boundary");
      },
    },
  };
}

// Assembles the scalar wave for a given background and initial data.
import type { Projectable } from "../../solvers/systems/projectable.ts";
import type { BoundaryCondition, HyperbolicSystem } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { type Expr, ifNegative, initial, type Scalar, sub } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import { commonConditions, type Formulation, NOT_EXACT } from "../formulation.ts";
import { atTime, minkowski, type Spacetime } from "../spacetimes/spacetime.ts";
import { split } from "../spacetimes/split.ts";
import { defaultLambda } from "../symmetrizer.ts";
import { constraintPreserving, freezing } from "./boundaries.ts";
import {
  characteristics,
  constraintScale,
  constraintSquares,
  FIELDS,
  type FieldName,
  rates,
  type ScalarFields,
  symmetrizer,
  withFields,
} from "./equations.ts";
import { type OuterConditions, outerConditions } from "./outer-boundaries.ts";

/** Functions of the coordinates. */
export interface ScalarData {
  readonly psi: Scalar;
  /** −t^a ∂_a ψ if omitted. */
  readonly Pi?: Scalar;
  /** ∂_i ψ if omitted. Anything else violates the constraints. */
  readonly Phi?: readonly Scalar[];
  /** Whether these are the solution at all times. */
  readonly exact?: boolean;
}

export interface ScalarWaveOptions {
  readonly data: ScalarData;
  /** Flat if omitted. */
  readonly background?: Spacetime;
  /** The multiples of C_i in ∂_t ψ and in ∂_t Φ_i. Default 0. */
  readonly gamma1?: number;
  readonly gamma2?: number;
  readonly start?: number;
  /** −1 if time runs backwards, which reverses the sign of γ2, so that a positive one still damps. */
  readonly direction?: 1 | -1;
  /** The length M that gives all terms of the norms one dimension. Default 1. */
  readonly lengthScale?: number;
}

export interface ScalarWave
  extends Formulation<FieldName, OuterConditions & { constraintPreserving(): BoundaryCondition<FieldName> }> {
  /** For index notation: the background's 3+1 split, ψ, Π, Φ, γ1, γ2, C_i and C_ij. */
  readonly scope: Scope;
}

export function scalarFieldsOf({ psi, Pi, Phi }: ScalarData, background: Scope): ScalarFields {
  const scope = background.with({ ψ: psi });
  return {
    psi: scalar(psi),
    Pi: Pi === undefined ? scope.tensor("−t^a ∂_a ψ") : scalar(Pi),
    Phi: Phi ? new Tensor("_i", (i) => Phi[i - 1]) : scope.tensor("_i = ∂_i ψ"),
  };
}

function projection(scope: Scope, gamma2: number, direction: number, lambda: Expr): Projectable<FieldName> {
  return {
    constraints: [scope.tensor("C_i")],
    removes: ["oneIndex", "twoIndex"],
    symmetrizer: (difference, Λ) => symmetrizer(scope, difference, Λ),
    lambda,
    // Where the wave enters, this turns the natural condition, eq. 58, into eq. 56: n^k Φ_k − Π is put back to its
    // initial value. For γ2 > 0 the quadratic term is left out. It would be concave, and eq. 56 would be singular: at
    // the default Λ, δψ = exp(γ2 n·x) solves it with no source.
    boundaryDistance({ psi }, n) {
      const face = scope.with({ n, direction, δψ: psi, growth: Math.max(-gamma2, 0) });
      const incoming = face.scalar("h^ij n_i Φ_j − direction Π");
      const term = face.with({ drift: sub(incoming, initial(incoming)) }).scalar("2 drift δψ + growth δψ²");
      return ifNegative(face.scalar("−direction β^i n_i − N"), term, 0);
    },
  };
}

export function scalarWave(options: ScalarWaveOptions): ScalarWave {
  const { data, background = minkowski(), gamma1 = 0, gamma2 = 0, start = 0, direction = 1, lengthScale = 1 } = options;
  if (gamma1 !== 0 && gamma2 !== 0) {
    const problem = `one of gamma1 and gamma2 must be 0, or the system is not symmetric hyperbolic; they are ${gamma1} and ${gamma2}`;
    throw new InputError(problem, "system.gamma1");
  }
  if (!background.exact) throw new InputError("must be known at all times, not only at the start", "system.background");
  const { scope: geometry, requirements } = split(background.metric);
  const scope = withFields(geometry).with({ γ1: gamma1, γ2: direction * gamma2, M: lengthScale });
  const Λ = defaultLambda(gamma2, lengthScale);
  const system: HyperbolicSystem<FieldName> = {
    fields: FIELDS,
    rates: rates(scope),
    inverseMetric: scope.tensor("h^ij"),
    characteristics: (normal) => characteristics(scope, normal),
    constraints: constraintSquares(scope),
    constraintScale: constraintScale(scope, Λ),
    squaredNorm: (difference) => symmetrizer(scope, difference, Λ),
    dimensions: { fields: { Pi: -1, Phi: -1 }, constraints: -2, norm: -1 },
    requirements: requirements.map(({ positive, otherwise }) => ({
      positive,
      otherwise: `in system.background, ${otherwise}`,
    })),
    projection: projection(scope, gamma2, direction, Λ),
  };
  const { psi, Pi, Phi } = scalarFieldsOf(data, geometry);
  const exact = data.exact ? { psi, Pi, Phi } : undefined;
  const initialData = { psi: atTime(psi, start), Pi: atTime(Pi, start), Phi: atTime(Phi, start) };
  return {
    system,
    scope,
    initialData,
    exact,
    conditions: {
      ...commonConditions(exact ?? NOT_EXACT),
      ...outerConditions({ scope, fields: FIELDS, initialData, start, direction }),
      freezing: () => freezing(scope, direction),
      constraintPreserving: () => constraintPreserving(scope, direction),
    },
  };
}

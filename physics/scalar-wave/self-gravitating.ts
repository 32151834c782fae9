// The scalar field as matter: ∇^a ∇_a ψ = V′(ψ), with T_ab = ∂_a ψ ∂_b ψ − g_ab (½ ∂^c ψ ∂_c ψ + V).

import { mappedCondition } from "../../solvers/systems/couple.ts";
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { variation } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { expression, mul, ONE } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import type { MatterMaker } from "../matter.ts";
import { atTime } from "../spacetimes/spacetime.ts";
import { split } from "../spacetimes/split.ts";
import { defaultLambda } from "../symmetrizer.ts";
import { constraintPreserving, freezing } from "./boundaries.ts";
import type { ScalarFields } from "./equations.ts";
import {
  characteristics,
  constraintScale,
  constraintSquares,
  type FieldName,
  rates,
  symmetrizer,
  withFields,
} from "./equations.ts";
import type { ScalarData } from "./system.ts";
import { scalarFieldsOf } from "./system.ts";

export interface ScalarMatterOptions {
  readonly data: ScalarData;
  /** V as a function of ψ. Default 0. */
  potential?(psi: Expr): Scalar;
  /** The damping rate of the constraints. Default 1/M. */
  readonly gamma2?: Scalar;
}

/** Π and Φ are also the names of the metric's derivatives. */
const COUPLED = declareFields({ psi: "", scalarPi: "", scalarPhi: "_i" });
const toCoupled = ({ psi, Pi, Phi }: ScalarFields): Fields => ({ psi, scalarPi: Pi, scalarPhi: Phi });
const fromCoupled = ({ psi, scalarPi, scalarPhi }: Fields): ScalarFields => ({ psi, Pi: scalarPi, Phi: scalarPhi });

export const scalarMatter =
  ({ data, potential = () => 0, gamma2 }: ScalarMatterOptions): MatterMaker =>
  ({ scope: geometry, spacetime, start, direction, lengthScale }) => {
    const psi = COUPLED.psi.at();
    const V = expression(potential(psi));
    const [slope] = variation([V], (variable) => (variable === psi ? ONE : undefined));
    const γ2 = mul(direction, gamma2 ?? 1 / lengthScale);
    const scope = withFields(geometry, fromCoupled(COUPLED))
      .with({ γ1: 0, γ2, M: lengthScale, V, dV: slope })
      .define(`
      dψ_a = δ^t_a (β^i Φ_i − N Π) + δ^i_a Φ_i
      T_(ab) = dψ_a dψ_b − g_ab (½ (h^ij Φ_i Φ_j − Π²) + V)
    `);
    const free = rates(scope);
    const Λ = defaultLambda(γ2, lengthScale);
    const given = toCoupled(scalarFieldsOf(data, split(spacetime.metric).scope));
    const translated = (condition: BoundaryCondition<FieldName>): BoundaryCondition =>
      mappedCondition(condition, toCoupled, fromCoupled);
    return {
      system: {
        fields: COUPLED,
        rates: toCoupled({ ...free, Pi: scope.with({ free: free.Pi }).tensor("free + N dV") }),
        characteristics: (normal) =>
          characteristics(scope, normal).map(({ name, speed, part }) => ({
            name,
            speed,
            part: (change) => toCoupled(part(fromCoupled(change))),
          })),
        constraints: Object.fromEntries(
          Object.entries(constraintSquares(scope)).map(([name, square]) => [`scalar.${name}`, square]),
        ),
        constraintScale: constraintScale(scope, Λ),
        squaredNorm: (difference) => symmetrizer(scope, fromCoupled(difference), Λ),
        dimensions: { fields: { scalarPi: -1, scalarPhi: -1 } },
        probes: { psi },
      },
      stressEnergy: scope.tensor("T_ab"),
      initialData: Object.fromEntries(Object.entries(given).map(([name, tensor]) => [name, atTime(tensor, start)])),
      exact: data.exact ? given : undefined,
      conditions: {
        freezing: () => translated(freezing(scope, direction)),
        constraintPreserving: () => translated(constraintPreserving(scope, direction)),
      },
    };
  };

// The conditions of Bayliss and Turkel, and perturbative matching, for the scalar wave. Its master function is r ψ.

import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { type Expr, sinceStart, sub, ZERO } from "../../src/tensor/expression.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import { type Background, type Start, sphericalBackground } from "../boundaries/background.ts";
import { scalarPotential } from "../boundaries/exterior.ts";
import { type RadiativeConditions, type Reduction, radiation, radiativeConditions } from "../boundaries/radiation.ts";
import { type OnDomain, outerSphere } from "../boundaries/sphere.ts";
import { PRESERVING, replacedRates, waveByPenalty } from "./boundaries.ts";
import type { FieldName } from "./equations.ts";

export interface OuterConditions extends RadiativeConditions<FieldName> {
  sommerfeld(options: OnDomain): BoundaryCondition<FieldName>;
}

const reduction = ({ scope, radius }: Background): Reduction => ({
  spin: 0,
  sources: { ψ: { spin: 0, parity: "even", values: [scope.scalar("ψ")] } },
  masters: [
    {
      name: "r-psi",
      parity: "even",
      potential: scalarPotential,
      value: () => ({ ψ: radius }),
      datum: () => ({ sources: {}, Φ: 0, LΦ: 1 / radius }),
    },
  ],
});

/** A penalty on U¹⁻ that makes L^a ∂_a (r ψ) / r equal to `datum`. The other fields preserve the constraints. */
function condition({ scope }: Start, { expansion, radius }: Background, datum: Expr): BoundaryCondition<FieldName> {
  const excess = (n: Tensor): Expr =>
    sub(sinceStart(scope.with({ n, falloff: expansion / radius }).scalar("h^ij n_i Φ_j − Π + falloff ψ")), datum);
  return waveByPenalty(scope, 1, excess, replacedRates(scope, 1, PRESERVING));
}

export function outerConditions(given: Start): OuterConditions {
  const system = (): Start => ({ ...given, scope: given.scope.define("dg_c(ab) = ∂_c g_ab") });
  return {
    sommerfeld({ domain }) {
      const treatment = "Sommerfeld's condition";
      return condition(given, sphericalBackground(outerSphere(domain, treatment), system(), treatment), ZERO);
    },
    ...radiativeConditions((exterior, options, treatment) => {
      const sphere = outerSphere(options.domain, treatment);
      const background = sphericalBackground(sphere, system(), treatment);
      const auxiliaries = radiation(reduction(background), exterior, sphere, background, options);
      return { ...condition(given, background, auxiliaries.data[0]), auxiliaries };
    }),
  };
}

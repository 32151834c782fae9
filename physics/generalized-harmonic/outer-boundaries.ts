// Outer boundaries of the generalized harmonic system, other than the constraint-preserving one. Equations are those of
// Rinne, Lindblom and Scheel, 0704.0782. All keep n^j C_jiab = 0 where the shift carries u² inwards.
import type { BoundaryCondition, BoundaryPoint } from "../../solvers/systems/system.ts";
import { initial, sinceStart, ZERO } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { checkNearlyFlat, type Start, sphericalBackground } from "../boundaries/background.ts";
import { gravitationalReduction, physicalChange } from "../boundaries/gravitational.ts";
import { type RadiativeConditions, radiation, radiativeConditions } from "../boundaries/radiation.ts";
import { type OnDomain, outerSphere } from "../boundaries/sphere.ts";
import { contractedChristoffel } from "./constraints.ts";
import type { FieldName, HarmonicFields } from "./equations.ts";
import { changedRates, constraintShape, gaugeShape, onFace, physicalShape } from "./face.ts";
import { gaugeChange } from "./gauge-boundary.ts";

export interface OuterConditions extends RadiativeConditions<FieldName> {
  sommerfeld(options: OnDomain): BoundaryCondition<FieldName>;
  kreissWinicour(): BoundaryCondition<FieldName>;
}

const NOTHING = new Tensor("_(ab)", () => ZERO);

/**
 * A penalty on ũ¹⁻ = Π − n^i Φ_i that imposes C_a = 0 (eqs. 30–33). `gauge` is what must vanish when contracted with
 * l^a, and `physical` the change that is wanted in the transverse traceless part. `rateChange` is a change in the rate
 * of u¹⁻, for what cannot be imposed by a penalty.
 */
function algebraicCondition(
  { scope, direction }: Start,
  parts: (face: Scope) => { gauge: Tensor; physical: Tensor },
  rateChange: (face: Scope) => Tensor = () => NOTHING,
): BoundaryCondition<FieldName> {
  const exterior = (point: BoundaryPoint<FieldName>): HarmonicFields => {
    const face = onFace(scope.with({ Γ: contractedChristoffel(scope) }), point, direction).define(
      "u_(ab) = Π_ab − n^i Φ_iab",
    );
    const { gauge, physical } = parts(face);
    const changed = face
      .with({ ΔC: constraintShape(face, face.tensor("_a = −sqrt(2) (H_a + Γ_a)")), ΔP: physicalShape(face, physical) })
      .with({ ΔG: gaugeShape(face, gauge) })
      .define("Δ_(ab) = ½ (ΔC_ab + ΔP_ab + ΔG_ab)");
    return {
      g: changed.tensor("g_ab"),
      Pi: changed.tensor("_(ab) = Π_ab + Δ_ab"),
      Phi: changed.tensor("_i(ab) = Φ_iab − n_i Δ_ab"),
    };
  };
  return {
    exterior,
    rates(point) {
      const face = onFace(scope, point, direction);
      return changedRates(face, rateChange(face));
    },
  };
}

export function outerConditions(given: Start): OuterConditions {
  const system = (): Start => ({
    ...given,
    scope: given.scope
      .with({ now: new Tensor("_a", (a) => Number(a === 0)) })
      .define("dg_c(ab) = now_c (β^i Φ_iab − N Π_ab) + δ^i_c Φ_iab"),
  });
  return {
    // Eq. 29
    sommerfeld({ domain }) {
      const treatment = "Sommerfeld's condition";
      const sphere = outerSphere(domain, treatment);
      checkNearlyFlat(sphere, given, treatment);
      return {
        rates(point) {
          const face = onFace(given.scope, point, given.direction).with({ R: given.direction * sphere.radius });
          return changedRates(face, face.tensor("_(ab) = n^i dtΦ_iab + dtg_ab / R − dtΠ_ab"));
        },
      };
    },
    kreissWinicour: () =>
      algebraicCondition(given, (face) => {
        const u0 = face.tensor("u_ab").map(initial);
        const change = face.with({ u0 });
        return { gauge: change.tensor("_(ab) = u_ab − u0_ab"), physical: change.tensor("_(ij) = u0_ij − u_ij") };
      }),
    ...radiativeConditions((exterior, options, treatment) => {
      const sphere = outerSphere(options.domain, treatment);
      const background = sphericalBackground(sphere, system(), treatment);
      const auxiliaries = radiation(gravitationalReduction(background), exterior, sphere, background, options);
      // Of the gauge conditions only Sommerfeld's is algebraic, as eq. 21.
      const algebraic = options.gauge === "sommerfeld";
      const condition = algebraicCondition(
        given,
        (face) => ({
          gauge: algebraic
            ? face.with({ R: sphere.radius }).tensor("_(ab) = u_ab − g_ab / R").map(sinceStart)
            : NOTHING,
          physical: physicalChange(background, auxiliaries.data),
        }),
        (face) => (algebraic ? NOTHING : gaugeChange(face, 1, { gauge: options.gauge, center: sphere.center })),
      );
      return { ...condition, auxiliaries };
    }),
  };
}

// Constraint-preserving boundaries: gr-qc/0512093 §4, and Rinne, Lindblom and Scheel, 0704.0782, §2.2–2.3.
// To impose X = 0, where X = ∂_n u + (no other normal derivative), Bjørhus's method adds speed × X to ∂_t u.
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { initial } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import { electricWeyl, ricciTensor, withConnection } from "../spacetimes/curvature.ts";
import { withConstraints } from "./constraints.ts";
import type { FieldName, HarmonicFields } from "./equations.ts";
import { changedRates, constraintShape, onFace, physicalShape } from "./face.ts";
import { type GaugeBoundaryOptions, gaugeChange } from "./gauge-boundary.ts";
import { reduced } from "./gauges.ts";

/** Eq. 10 of 0704.0782: the incoming constraint field c_a vanishes. */
const constraintPart = (face: Scope): Tensor =>
  constraintShape(face, face.tensor("_a = (F_a + n^i C_ia) (v / sqrt(2))"));

/** Eqs. 12 and 13: the incoming field of the Weyl tensor, which is proportional to Ψ0, keeps its initial value. */
function physicalPart(face: Scope): Tensor {
  const slice = withConnection(face.with({ dg: face.tensor("Φ_kab") })).define("K_(ij) = ½ Π_ij + t^a Φ_(ij)a");
  // Second derivatives are ordered so that the only normal derivative that survives the projection is that of u¹⁻.
  const E = electricWeyl(slice.with({ R: ricciTensor(slice, { ordering: "gradient" }) }));
  const weyl = slice.with({ E, dK: reduced(slice.tensor("_k(ij) = ∂_k K_ij"), face) }).define(`
    curlK_ij = n^k (dK_kij − dK_ijk) + n^k t^a C_ikja − n^k Γ^l_kj K_il + Γ^l_ij K_lk n^k
    U_(ij) = 2 (E_ij + curlK_(ij)) − γ2 n^k C_kij
  `);
  const U0 = physicalShape(face, weyl.tensor("U_ij")).map(initial);
  return physicalShape(face, weyl.with({ U0 }).tensor("_(ij) = v (U_ij − U0_ij)"));
}

export function constraintPreserving(
  scope: Scope,
  direction: number,
  options: GaugeBoundaryOptions,
): BoundaryCondition<FieldName> {
  return {
    rates(point): HarmonicFields {
      const face = onFace(withConstraints(scope), point, direction);
      const parts = face.with({
        ΔC: constraintPart(face),
        ΔP: physicalPart(face),
        ΔG: gaugeChange(face, direction, options),
      });
      return changedRates(face, parts.tensor("_(ab) = ΔC_ab + ΔP_ab + ΔG_ab"));
    },
  };
}

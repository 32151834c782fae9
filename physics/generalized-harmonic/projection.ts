// Projection onto C_iab = 0. Component by component this is the scalar wave's projection, gr-qc/0407011 §III.3.
import type { Projectable } from "../../solvers/systems/projectable.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { defaultLambda } from "../symmetrizer.ts";
import type { FieldName } from "./equations.ts";

/** The boundary conditions are the natural ones, which leave u¹± as they are on every boundary. */
export const projection = (scope: Scope, lengthScale: number): Projectable<FieldName> => ({
  constraints: [scope.tensor("_i(ab) = ∂_i g_ab − Φ_iab")],
  removes: ["threeIndex", "fourIndex"],
  // The symmetrizer of gr-qc/0512093 §3, with m^ab = δ^ab.
  symmetrizer: ({ g, Pi, Phi }, Λ) =>
    scope.with({ δg: g, δΠ: Pi, δΦ: Phi, Λ }).scalar(`
      δ^ab δ^cd (Λ² δg_ac δg_bd − 2 γ2 δg_ac δΠ_bd + δΠ_ac δΠ_bd + h^ij δΦ_iac δΦ_jbd)
    `),
  lambda: defaultLambda(scope.scalar("γ2"), lengthScale),
});

// Sommerfeld conditions K^c ∂_c γ^ab = q^ab for the harmonic system: Babiuc, Kreiss and Winicour, gr-qc/0612051, whose
// equation numbers these are. A penalty drives Q^ab to the value at which they hold.

import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { initial } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { FIELDS, type HarmonicName } from "./equations.ts";

export interface SommerfeldSetting {
  /** From `harmonicScope`. */
  readonly scope: Scope;
  readonly direction: 1 | -1;
  /** γ^ab at all times, which gives the data q^ab. Without it they keep their initial values. */
  readonly known?: Tensor;
  /** Whether the constraints give four of the ten data. */
  readonly preservesConstraints: boolean;
}

export function sommerfeld({
  scope,
  direction,
  known,
  preservesConstraints,
}: SommerfeldSetting): BoundaryCondition<HarmonicName> {
  return {
    exterior({ normal }) {
      const face = scope.with({ n: normal, evolution: new Tensor("^a", (a) => (a ? 0 : direction)) }).define(`
        T^a = evolution^a / sqrt(−g_tt)
        X^a = g^ai n_i / sqrt(g^jk n_j n_k)
        K^a = T^a + X^a
        L_a = g_ab (T^b − X^b)
        P^a_b = δ^a_b + ½ K^a L_b                                          # (28)
        q^(ab) = K^c dγ_c^ab                                               # (26)
      `);
      const data = known ? face.with({ known }).tensor("^(ab) = K^c ∂_c known^ab") : face.tensor("q^ab").map(initial);
      const departure = face.with({ data }).define("δq^(ab) = data^ab − q^ab");
      const constrained = `
        K_a = g_ab K^b
        δQ^(ab) = P^a_c δq^cd P^b_d                                        # (30)
        δQ^a = K_b δQ^ab − 2 w P^a_b C^b                                   # (38)
        δQ = K_a δQ^a − 2 w L_a C^a                                        # (39)
        δq^(ab) = δQ^ab − δQ^(a K^b) + (¼ δQ) K^a K^b                      # (35)
      `;
      const wanted = preservesConstraints ? departure.define(constrained) : departure;
      return { gamma: FIELDS.gamma, Q: wanted.tensor("^(ab) = Q^ab + (g^tt / K^t) δq^ab") };
    },
  };
}

// Einstein's equations in harmonic coordinates, as wave equations for γ^ab = √−g g^ab: Babiuc, Szilágyi and Winicour,
// gr-qc/0511154, whose equation numbers these are.

import { partial } from "../../src/tensor/differentiate.ts";
import { neg, sqrt } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse, Tensor } from "../../src/tensor/tensor.ts";
import { split } from "../spacetimes/split.ts";

/** γ^ab, and Q^ab = g^tc ∂_c γ^ab, the density of the quantity that the principal part conserves (eq. 66). */
export const FIELDS = declareFields({ gamma: "^(ab)", Q: "^(ab)" });

export type HarmonicName = keyof typeof FIELDS;

export function fieldsOf(metric: Tensor): Fields<HarmonicName> {
  const scope = split(metric).scope.define("γ^(ab) = N sqrt(deth) g^ab");
  return { gamma: scope.tensor("γ^ab"), Q: scope.tensor("^(ab) = g^tc ∂_c γ^ab") };
}

/** The metric, w = √−g, dγ_c^ab = ∂_c γ^ab with its time derivative in terms of Q, and the constraints C^a of eq. 8. */
export function harmonicScope(): Scope {
  const { gamma, Q } = FIELDS;
  const densities = new Scope({ γ: [gamma, inverse(gamma)], w: sqrt(neg(determinant(gamma))), Q }).define(`
    g^(ab) = γ^ab / w
    g_(ab) = w γ_ab
    dtγ^(ab) = (Q^ab − g^ti ∂_i γ^ab) / g^tt
  `);
  const dtγ = densities.tensor("dtγ^ab");
  const dγ = new Tensor("_c^(ab)", (c, a, b) => (c ? partial(gamma.at(a, b), c) : dtγ.at(a, b)));
  return densities.with({ dγ }).define(`
    L_c = ½ γ_ab dγ_c^ab                                 # ∂_c ln √−g
    dg_c^(ab) = dγ_c^ab / w − g^ab L_c
    dg_c^a_b = dg_c^ad g_db
    dg_c(ab) = −g_ad dg_c^d_b
    Γ_c(ab) = dg_(ab)c − ½ dg_cab
    Γ^c_(ab) = g^cd Γ_dab
    C^a = −dγ_b^ba / w
  `);
}

/** `scope` is from `harmonicScope`, with the stress-energy T^ab and the strengths λ, c and b of the adjustments. */
export function rates(scope: Scope): Fields<HarmonicName> {
  const equations = scope.define(`
    Γ^ac_d = g^ce Γ^a_ed
    div^b = dg_a^ab
    L^a = g^ab L_b

    # Eq. 25 is ∂_c (g^cd ∂_d γ^ab) + w S^ab = 0, with ∂_c g = −2 w² L_c.
    S^(ab) = −2 Γ^ac_d Γ^bd_c − (div^c + 2 L^c) dg_c^ab + (½ Γ^e_cd dg_e^cd − L_c (L^c + div^c)) g^ab

    CC = g_ab C^a C^b − 2 (C^t)² / g^tt + 1e-200                    # (60)
    A^(ab) = −λ C^(a g^b)t                                         # (47)
           − (c / w) C^c dγ_c^ab                                   # (52)
           + (b C^t / CC) C^a C^b                                  # (59)

    flux^i(ab) = g^ic dγ_c^ab
    dtQ^(ab) = −∂_i flux^iab − w (S^ab + 2 A^ab − 16 π T^ab)
  `);
  return { gamma: equations.tensor("dtγ^ab"), Q: equations.tensor("dtQ^ab") };
}

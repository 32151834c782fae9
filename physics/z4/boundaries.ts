// Constraint-preserving boundaries for Z4 in normal coordinates: Bona and Bona-Casas, arXiv:1003.3328, whose equation
// numbers these are. Seven fields enter, and each is known by its part in K_ij and Θ.

import type { Fields } from "../../src/tensor/fields.ts";
import { mapFields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";

export interface Z4BoundaryOptions {
  /** The coefficients a_E, a_N and a_T of the energy mode and of the normal and tangent momentum modes. Default 1. */
  readonly coupling?: { readonly energy?: number; readonly normal?: number; readonly tangent?: number };
}

/**
 * A change whose incoming part is what the boundary adds to the rates. `face` has n_i, n^i, the direction of time σ,
 * and aE, aN and aT. `drift` is the incoming part of the rates' departure from those wanted for the free modes: the
 * two gravitational waves and the lapse's.
 */
export function constraintPreservingChange(face: Scope, rates: Fields, drift: Fields): Fields {
  const change = face.with({ dtΘ: rates.Theta, dtZ: rates.Z, driftK: drift.K, driftΘ: drift.Theta }).define(`
    P_(ij) = g_ij − n_i n_j
    P^(ij) = g^ij − n^i n^j
    P^i_j = δ^i_j − n^i n_j

    curl_ki = ∂_[k A_i] + g^rs (∂_[k D_i]rs + (1 − ξ) ∂_[r D_k]is − (1 + ξ) ∂_[r D_i]ks)
    energy = aE (−σ α n^k ∂_k Θ − dtΘ)                               # (39)
    advected_i = −σ α n^k (∂_k Z_i − curl_ki) − dtZ_i                # (42), (46)
    normal = σ aN n^i advected_i                                     # (49)
    tangent_i = σ aT P^j_i advected_j

    lapse = −2 (g^ij driftK_ij − 2 driftΘ)
    wave_(ij) = −2 (P^k_i driftK_kl P^l_j − (½ P^kl driftK_kl) P_ij)

    # From Π_ij = K_ij − (trK − Θ) g_ij, eq. 2.
    across = energy − normal
    δK_(ij) = (lapse + 2 energy − across) n_i n_j + 2 n_(i tangent_j) + (½ across) P_ij + wave_ij
  `);
  return { ...mapFields(rates, () => 0), K: change.tensor("δK_ij"), Theta: change.tensor("energy") };
}

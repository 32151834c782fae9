// (∂_t − β^k ∂_k) of the fields of BSSN, Z4c and CCZ4. Each takes the scope of `conformalScope`, with K the trace of
// the extrinsic curvature, K̂ = K − 2Θ, and the damping κ1 and κ2.
import type { Scope } from "../../src/tensor/notation.ts";
import { type ConformalFields, chiRicci } from "./geometry.ts";

export type GeometricRates = Omit<ConformalFields, "alpha" | "beta">;

/** The terms that the three have in common. The numbers are those of Cao and Hilditch, arXiv:1111.2177. */
const withSharedTerms = (scope: Scope): Scope =>
  scope.with({ χR: chiRicci(scope, scope.tensor("Γ̃^i")) }).define(`
    dtW = ⅓ W (α K − divβ)                                                                    # (12)
    dtγ̃_(ij) = −2 α Ã_ij + 2 γ̃_k(i ∂_j) β^k − (⅔ divβ) γ̃_ij                                   # (13)
    lieÃ_(ij) = 2 Ã_k(i ∂_j) β^k − (⅔ divβ) Ã_ij
    lieΓ̃^i = γ̃^jk ∂_jk β^i + ⅓ γ̃^ij graddivβ_j + (⅔ divβ) Γ̃d^i − Γ̃d^j ∂_j β^i
    curvature^i = Γ̃^i_jk Ã^jk − (1.5 / χ) Ã^ij ∂_j χ − 8 π γ̃^ij S_j
  `);

const ratesIn = (equations: Scope): GeometricRates => ({
  W: equations.tensor("dtW"),
  gTilde: equations.tensor("dtγ̃_ij"),
  K: equations.tensor("dtK"),
  ATilde: equations.tensor("dtÃ_ij"),
  GammaTilde: equations.tensor("dtΓ̃^i"),
  Theta: equations.tensor("dtΘ"),
});

/** Baumgarte and Shapiro, gr-qc/9810065. It has no Θ. */
export const bssnRates = (scope: Scope): GeometricRates =>
  ratesIn(
    withSharedTerms(scope).define(`
      dtK = −DDα + α (ÃÃ + ⅓ K² + 4 π (trS + ρ))
      F_(ij) = −χDDα_ij + α (χR_ij − 8 π χ S_ij)
      dtÃ_(ij) = F_ij − (⅓ γ̃^kl F_kl) γ̃_ij + α (K Ã_ij − 2 Ã_ik Ã^k_j) + lieÃ_ij
      dtΓ̃^i = −2 Ã^ij ∂_j α + 2 α (curvature^i − ⅔ γ̃^ij ∂_j K) + lieΓ̃^i
      dtΘ = 0
    `),
  );

/** Cao and Hilditch. The field K holds K̂. The damping of Γ̃^i is that which their eq. 5 implies, half that of eq. 17. */
export const z4cRates = (scope: Scope): GeometricRates =>
  ratesIn(
    withSharedTerms(scope).define(`
      dtK = −DDα + α (ÃÃ + ⅓ K² + κ1 (1 − κ2) Θ + 4 π (trS + ρ))                              # (14)
      F_(ij) = −χDDα_ij + α (χR_ij − 8 π χ S_ij)
      dtÃ_(ij) = F_ij − (⅓ γ̃^kl F_kl) γ̃_ij + α (K Ã_ij − 2 Ã_ik Ã^k_j) + lieÃ_ij              # (15)
      dtΘ = ½ α (γ̃^ij χR_ij − ÃÃ + ⅔ K² − 16 π ρ − 2 κ1 (2 + κ2) Θ)                           # (16)
      dtΓ̃^i = −2 Ã^ij ∂_j α + 2 α (curvature^i − ⅓ γ̃^ij ∂_j (2 K̂ + Θ))                        # (17)
            − α κ1 (Γ̃^i − Γ̃d^i) + lieΓ̃^i
    `),
  );

/**
 * Alic, Bona-Casas, Bona, Rezzolla and Palenzuela, arXiv:1106.2254, whose Γ̂^i is the field Γ̃^i here. With κ3 = 1 it is
 * Z4 itself. As in arXiv:1307.7391, κ1 stands for their α κ1, so that the damping does not stop where the lapse collapses.
 */
export const ccz4Rates = (scope: Scope): GeometricRates =>
  ratesIn(
    withSharedTerms(scope).define(`
      Z̃^i = ½ (Γ̃^i − Γ̃d^i)                                                                    # γ̃^ij Z_j
      Z_i = γ̃_ij Z̃^j
      # χ (R_ij + 2 D_(i Z_j)). The derivatives of Z_i are in the term of R_ij with ∂_j Γ̃^k.
      χRZ_(ij) = χR_ij + χ Z̃^k ∂_k γ̃_ij + 2 Z_(i ∂_j) χ − (Z̃^k ∂_k χ) γ̃_ij
      RZ = γ̃^ij χRZ_ij

      dtK = −DDα + α (RZ + K² − 2 Θ K + 4 π (trS − 3 ρ)) − 3 κ1 (1 + κ2) Θ
      F_(ij) = −χDDα_ij + α (χRZ_ij − 8 π χ S_ij)
      dtÃ_(ij) = F_ij − (⅓ γ̃^kl F_kl) γ̃_ij + α ((K − 2 Θ) Ã_ij − 2 Ã_ik Ã^k_j) + lieÃ_ij
      dtΘ = ½ α (RZ − ÃÃ + ⅔ K² − 2 Θ K − 16 π ρ) − χ Z̃^i ∂_i α − κ1 (2 + κ2) Θ
      dtΓ̃^i = −2 Ã^ij ∂_j α + 2 α (curvature^i − ⅔ γ̃^ij ∂_j K) + lieΓ̃^i
            + 2 γ̃^ij (α ∂_j Θ − Θ ∂_j α) − (2 κ1 + 4/3 α K) Z̃^i + 2 κ3 ((⅔ divβ) Z̃^i − Z̃^j ∂_j β^i)
    `),
  );

export type Shift = "gamma-driver" | "harmonic" | "zero";

const SHIFT_RATES: Readonly<Record<Shift, string>> = {
  "gamma-driver": "^i = μS Γ̃^i − η β^i", // (23), with μS for their μ_S α²
  harmonic: "^i = α² (χ Γ̃^i + ½ gradχ^i) − α χ γ̃^ij ∂_j α", // (24)
  zero: "^i = 0 β^i",
};

/** The puncture gauge of eqs. 22 and 23, or another shift. The scope has αf, μS and η too. */
export const gaugeRates = (scope: Scope, shift: Shift): Pick<ConformalFields, "alpha" | "beta"> => ({
  alpha: scope.tensor("−α αf K̂"),
  beta: scope.tensor(SHIFT_RATES[shift]),
});

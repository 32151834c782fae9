// The first-order generalized harmonic system of Lindblom, Scheel, Kidder, Owen and Rinne, gr-qc/0512093 (version 3).
// The evolution equations and the constraints stand here term by term as printed, in the paper's symbols. Kernels are
// compiled from regrouped forms of them, in fast-rates.ts and constraints.ts.
import type { Characteristic } from "../../solvers/systems/system.ts";
import { ZERO } from "../../src/tensor/expression.ts";
import { declareFields, type Fields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import { split } from "../spacetimes/split.ts";

export type FieldName = "g" | "Pi" | "Phi";
export type HarmonicFields = Fields<FieldName>;

export const FIELDS: HarmonicFields = declareFields({ g: "_(ab)", Pi: "_(ab)", Phi: "_i(ab)" });

/** Π_ab = −t^c ∂_c g_ab and Φ_iab = ∂_i g_ab of a given metric. */
export function fieldsOf(metric: Tensor): HarmonicFields {
  const { scope } = split(metric);
  return { g: metric, Pi: scope.tensor("_(ab) = −t^c ∂_c g_ab"), Phi: scope.tensor("_i(ab) = ∂_i g_ab") };
}

/**
 * The paper's symbols, from a scope with the 3+1 split, Π, Φ, γ0, γ2, T_ab, H_a and dH_ab = ∂_a H_b. Its four-metric ψ is g
 * elsewhere in Lobatto, its spatial metric g is h, and its shift N^i is β^i.
 */
const inPaperSymbols = (scope: Scope): Scope =>
  new Scope({
    ψ: [scope.tensor("g_ab"), scope.tensor("g^ab")],
    g: [scope.tensor("h^ab"), scope.tensor("_a^b = h^b_a")],
    N: [scope.tensor("N"), scope.tensor("β^i")],
    t: [scope.tensor("t^a"), scope.tensor("t_a")],
    Π: scope.tensor("Π_ab"),
    Φ: scope.tensor("Φ_iab"),
    H: scope.tensor("H_a"),
    dH: scope.tensor("dH_ab"),
    T: scope.tensor("T_ab"),
    π: Math.PI,
    γ0: scope.scalar("γ0"),
    γ1: -1,
    γ2: scope.scalar("γ2"),
  });

/** Eqs. 35–37, solved for the time derivatives. */
export function evolutionEquations(scope: Scope): HarmonicFields {
  const equations = inPaperSymbols(scope).define(`
    # The connection, with ∂_t ψ_ab = −N Π_ab + N^i Φ_iab and ∂_i ψ_ab = Φ_iab.
    dψ_c(ab) = δ^t_c (−N Π_ab + N^i Φ_iab) + δ^i_c Φ_iab
    Γ_a(bc) = ½ (dψ_bac + dψ_cab − dψ_abc)
    Γ_a = ψ^bc Γ_abc
    ∇H_ab = dH_ab − ψ^cd Γ_dab H_c

    # Eq. 35
    dtψ_(ab) = (1 + γ1) N^k ∂_k ψ_ab − N Π_ab − γ1 N^i Φ_iab

    # Eq. 36
    dtΠ_(ab) = N^k ∂_k Π_ab − N g^ki ∂_k Φ_iab + γ1 γ2 N^k ∂_k ψ_ab
             + 2 N ψ^cd (g^ij Φ_ica Φ_jdb − Π_ca Π_db − ψ^ef Γ_ace Γ_bdf)
             − 2 N ∇H_(ab) − ½ N t^c t^d Π_cd Π_ab − N t^c Π_ci g^ij Φ_jab
             + N γ0 (2 δ^c_(a t_b) − ψ_ab t^c) (H_c + Γ_c) − γ1 γ2 N^i Φ_iab
             − 16 π N (T_ab − ½ ψ_ab ψ^cd T_cd)     # matter, which the paper leaves out

    # Eq. 37
    dtΦ_i(ab) = N^k ∂_k Φ_iab − N ∂_i Π_ab + N γ2 ∂_i ψ_ab
              + ½ N t^c t^d Φ_icd Π_ab + N g^jk t^c Φ_ijc Φ_kab − N γ2 Φ_iab
  `);
  return { g: equations.tensor("dtψ_ab"), Pi: equations.tensor("dtΠ_ab"), Phi: equations.tensor("dtΦ_iab") };
}

/** A scope with the five constraints C_a, C_iab, F_a, C_ia and C_ijab. */
export const constraintEquations = (scope: Scope): Scope =>
  inPaperSymbols(scope).define(`
    # Eq. 40
    C_a = H_a + g^ij Φ_ija + t^b Π_ba − ½ g_a^i ψ^bc Φ_ibc − ½ t_a ψ^bc Π_bc

    # Eq. 26
    C_i(ab) = ∂_i ψ_ab − Φ_iab

    # Eq. 43
    F_a = ½ g_a^i ψ^bc ∂_i Π_bc − g^ij ∂_i Π_ja − g^ij t^b ∂_i Φ_jba + ½ t_a ψ^bc g^ij ∂_i Φ_jbc
        + t_a g^ij dH_ij + g_a^i Φ_ijb g^jk Φ_kcd ψ^bd t^c − ½ g_a^i Φ_ijb g^jk Φ_kcd ψ^cd t^b
        − g_a^i t^b dH_ib + g^ij Φ_icd Φ_jba ψ^bc t^d − ½ t_a g^ij g^mn Φ_imc Φ_njd ψ^cd
        − ¼ t_a g^ij Φ_icd Φ_jbe ψ^cb ψ^de + ¼ t_a Π_cd Π_be ψ^cb ψ^de − g^ij H_i Π_ja
        − t^b g^ij Π_bi Π_ja − ¼ g_a^i Φ_icd t^c t^d Π_be ψ^be + ½ t_a Π_cd Π_be ψ^ce t^d t^b
        + g_a^i Φ_icd Π_be t^c t^b ψ^de − g^ij Φ_iba t^b Π_je t^e − ½ g^ij Φ_icd t^c t^d Π_ja
        − g^ij H_i Φ_jba t^b + g_a^i Φ_icd H_b ψ^bc t^d + γ2 (g^id C_ida − ½ g_a^i ψ^cd C_icd)
        + ½ t_a Π_cd ψ^cd H_b t^b − t_a g^ij Φ_ijc H_d ψ^cd + ½ t_a g^ij H_i Φ_jcd ψ^cd
        − 16 π t^b T_ab                             # matter, which the paper leaves out

    # Eq. 44
    C_ia = g^jk ∂_j Φ_ika − ½ g_a^j ψ^cd ∂_j Φ_icd + t^b ∂_i Π_ba − ½ t_a ψ^cd ∂_i Π_cd
         + dH_ia + ½ g_a^j Φ_jcd Φ_ief ψ^ce ψ^df + ½ g^jk Φ_jcd Φ_ike ψ^cd t^e t_a
         − g^jk g^mn Φ_jma Φ_ikn + ½ Φ_icd Π_be t_a (ψ^cb ψ^de + ½ ψ^be t^c t^d)
         − Φ_icd Π_ba t^c (ψ^bd + ½ t^b t^d) + ½ γ2 (t_a ψ^cd − 2 δ^c_a t^d) C_icd

    # Eq. 45
    C_[ij](ab) = 2 ∂_[i Φ_j]ab
  `);

/**
 * Eqs. 32–34: u⁰ = g, u¹± = Π ± n^i Φ_i − γ2 g, and u² = the part of Φ_i that is tangent to the face.
 * These are in the symbols of the rest of Lobatto, and b^i is the shift plus the velocity of the grid.
 */
export function characteristics(scope: Scope, normal: Tensor): Characteristic<FieldName>[] {
  const face = scope.with({ n: normal }).define("n^i = h^ij n_j");
  const characteristic = (name: string, speed: string, parts: { [name in FieldName]?: string }) => ({
    name,
    speed: face.scalar(speed),
    part(change: HarmonicFields): HarmonicFields {
      const changed = face.with({ δg: change.g, δΠ: change.Pi, δΦ: change.Phi }).define(`
        δΦn_(ab) = n^i δΦ_iab
        plus_(ab) = ½ (δΠ_ab − γ2 δg_ab + δΦn_ab)
        minus_(ab) = ½ (δΠ_ab − γ2 δg_ab − δΦn_ab)
      `);
      const part = (field: FieldName, indices: string): Tensor =>
        parts[field] ? changed.tensor(`${indices} = ${parts[field]}`) : FIELDS[field].map(() => ZERO);
      return { g: part("g", "_(ab)"), Pi: part("Pi", "_(ab)"), Phi: part("Phi", "_i(ab)") };
    },
  });
  return [
    characteristic("u0", "0", { g: "δg_ab", Pi: "γ2 δg_ab" }),
    characteristic("u1+", "−b^i n_i + N", { Pi: "plus_ab", Phi: "n_i plus_ab" }),
    characteristic("u1-", "−b^i n_i − N", { Pi: "minus_ab", Phi: "−n_i minus_ab" }),
    characteristic("u2", "−b^i n_i", { Phi: "δΦ_iab − n_i δΦn_ab" }),
  ];
}

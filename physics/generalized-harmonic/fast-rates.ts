// The evolution equations of equations.ts with γ1 = −1, regrouped to take fewer operations. Kernels are compiled from
// this form, and a test holds the two forms equal. Here the four-metric is g_ab, the inverse spatial metric is h^ij,
// and the shift is β^i.
import { neg, sum } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { Frame } from "../spacetimes/split.ts";
import type { HarmonicFields } from "./equations.ts";

/**
 * The terms of ∂_t Π_ab / 2N that have no derivative. They are covariant under a change of basis at a point, so they
 * are computed in an orthonormal frame, where raising an index is free. That halves their cost.
 */
function algebraicTerms(scope: Scope, frame: Frame): Tensor {
  const [Π, Φ, H] = ["Π_ab", "Φ_iab", "H_a"].map((name) => frame.into(scope.tensor(name)));
  const derivative = (c: number, a: number, b: number) => (c ? Φ.at(c, a, b) : neg(Π.at(a, b)));
  // G_abc = 2 Γ_abc
  const G = new Tensor("_a(bc)", (a, b, c) =>
    sum([derivative(b, a, c), derivative(c, a, b), neg(derivative(a, b, c))]),
  );
  const terms = frame.scope.with({ Π, Φ, H, G, γ0: scope.scalar("γ0") }).define(`
    C_a = H_a + ½ g^bc G_abc
    S_(ab) = g^cd h^ij Φ_ica Φ_jdb − g^cd Π_ca Π_db − ¼ (g^cd G_ace) (g^ef G_bdf)
           + ½ (g^cd H_c G_dab                      # the connection in −∇_(a H_b)
                − (½ t^c t^d Π_cd) Π_ab − t^c Π_ci h^ij Φ_jab
                + γ0 (2 t_(a C_b) − g_ab t^c C_c))
  `);
  return frame.outOf(terms.tensor("S_ab"));
}

/**
 * On a grid with the velocity v^i these are the derivatives at a fixed point of it, with γ1 v^i C_iab and γ1 γ2 v^i C_iab
 * added as in Scheel et al., gr-qc/0607056. That puts b^i = β^i + v^i wherever the shift advects, and leaves g no speed.
 *
 * Eqs. 35–37. `scope` has b^i, the 3+1 split, Π, Φ, γ0, γ2, T_ab, the gauge source H_a and its derivative dH_ab = ∂_a H_b. */
export function rates(scope: Scope, frame: Frame): HarmonicFields {
  const equations = scope.with({ S: algebraicTerms(scope, frame) }).define(`
    C_i(ab) = ∂_i g_ab − Φ_iab
    V_i(ab) = ∂_i Π_ab − γ2 C_iab
    A_i = m^d (m^c Φ_icd) / (2 N)                   # ½ N t^c t^d Φ_icd
    B_i^k = h^jk (m^c Φ_icj)                        # N h^jk t^c Φ_ijc

    dtg_(ab) = b^i Φ_iab − N Π_ab
    dtΠ_(ab) = b^k V_kab − N h^ki ∂_k Φ_iab + (2 N) (S_ab − dH_(ab) − 8 π (T_ab − ½ g_ab (g^cd T_cd)))
    dtΦ_i(ab) = b^k ∂_k Φ_iab − N V_iab + A_i Π_ab + B_i^k Φ_kab
  `);
  return { g: equations.tensor("dtg_ab"), Pi: equations.tensor("dtΠ_ab"), Phi: equations.tensor("dtΦ_iab") };
}

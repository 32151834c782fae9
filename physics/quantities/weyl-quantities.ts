// The Weyl scalars and the curvature invariants, from the electric and magnetic parts of the Weyl tensor.
// All are functions of the complex tensor Z_ij = −E_ij + i B_ij (Stephani et al., Exact Solutions, chapters 3 and 4).
// The tetrad is l = (t + s)/√2, k = (t − s)/√2 and m = (a + i b)/√2, and Ψ4 = −C_abcd k^a m̄^b k^c m̄^d with the Riemann
// tensor of Misner, Thorne and Wheeler. So far away Ψ4 = ∂_t² (h₊ − i h×), and Schwarzschild has Ψ2 = M/r³.
import { add, div, type Expr, mul, neg, sub } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";

export interface Complex {
  readonly re: Expr;
  readonly im: Expr;
}

const complex = (scope: Scope, re: string, im: string): Complex => ({ re: scope.scalar(re), im: scope.scalar(im) });

const product = (a: Complex, b: Complex): Complex => ({
  re: sub(mul(a.re, b.re), mul(a.im, b.im)),
  im: add(mul(a.re, b.im), mul(a.im, b.re)),
});

function quotient(a: Complex, b: Complex): Complex {
  const { re, im } = product(a, { re: b.re, im: neg(b.im) });
  const squaredModulus = add(mul(b.re, b.re), mul(b.im, b.im));
  return { re: div(re, squaredModulus), im: div(im, squaredModulus) };
}

/** Each scalar is Z_ij (X^ij + i Y^ij). These are X and Y. */
const PROJECTIONS = [
  ["½ (a^i a^j − b^i b^j)", "a^i b^j"], // Ψ0 = Z(m, m)
  ["−½ s^i a^j", "−½ s^i b^j"], // Ψ1 = −Z(s, m)/√2
  ["½ s^i s^j", "0 δ^ij"], // Ψ2 = ½ Z(s, s)
  ["½ s^i a^j", "−½ s^i b^j"], // Ψ3 = Z(s, m̄)/√2
  ["½ (a^i a^j − b^i b^j)", "−a^i b^j"], // Ψ4 = Z(m̄, m̄)
];

export function weylScalar(triad: Scope, n: number): Complex {
  const [X, Y] = PROJECTIONS[n].map((source) => triad.tensor(`^ij = ${source}`));
  return complex(triad.with({ X, Y }), "−E_ij X^ij − B_ij Y^ij", "B_ij X^ij − E_ij Y^ij");
}

/** I = ½ tr Z² = Ψ0 Ψ4 − 4 Ψ1 Ψ3 + 3 Ψ2². */
export const invariantI = (weyl: Scope): Complex => complex(weyl, "½ (E^i_j E^j_i − B^i_j B^j_i)", "−E^i_j B^j_i");

/** J = −⅙ tr Z³, the determinant of [[Ψ4, Ψ3, Ψ2], [Ψ3, Ψ2, Ψ1], [Ψ2, Ψ1, Ψ0]]. */
export function invariantJ(weyl: Scope): Complex {
  const squares = weyl.define(`
    EE^i_j = E^i_k E^k_j
    BB^i_j = B^i_k B^k_j
  `);
  return complex(squares, "E^j_i (EE^i_j − 3 BB^i_j) / 6", "B^j_i (BB^i_j − 3 EE^i_j) / 6");
}

/** S = 27 J² / I³ (Baker and Campanelli, gr-qc/0003031). Dividing in two steps keeps a weak field from underflowing. */
export function specialityIndex(weyl: Scope): Complex {
  const I = invariantI(weyl);
  const ratio = quotient(invariantJ(weyl), I);
  const { re, im } = quotient(product(ratio, ratio), I);
  return { re: mul(27, re), im: mul(27, im) };
}

/** R_abcd R^abcd = C_abcd C^abcd + 2 R_ab R^ab − ⅓ R², with the Ricci tensor from Einstein's equations. */
export const kretschmann = (weyl: Scope): Expr =>
  weyl
    .define(`
      S^i_j = h^ik S_kj
      squareT = ρ² − 2 h^ij S_i S_j + S^i_j S^j_i
      traceT = S^i_i − ρ
    `)
    .scalar("8 (E^i_j E^j_i − B^i_j B^j_i) + (8 π)² (2 squareT − ⅓ traceT²)");

/** ½ ε_abef R^ef_cd R^abcd, with ε_txyz = −√−g. That is the sign of Cherubini et al., gr-qc/0302095. Matter does not enter. */
export const chernPontryagin = (weyl: Scope): Expr => weyl.scalar("−16 E^i_j B^j_i");

// What a system declares to have its constraints projected away (Holst et al., gr-qc/0407011).
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";

/**
 * A projection moves the fields to the nearest ones that satisfy `constraints`. Its elliptic equations, their
 * boundary conditions and the change in every other field are derived from this declaration.
 */
export interface Projectable<Name extends string = string> {
  /** Reduction constraints, such as C_i = ∂_i ψ − Φ_i: each component equates one field with a derivative of another. */
  readonly constraints: readonly Tensor[];
  /** The entries of the system's `constraints` that vanish with these. A threshold applies to their norm. */
  readonly removes: readonly string[];
  /**
   * The squared distance S_αβ δu^α δu^β at a point. `lambda` is the symmetrizer's free parameter Λ, the weight of the
   * differentiated fields.
   */
  symmetrizer(difference: Fields<Name>, lambda: Expr): Expr;
  /** Λ unless the user gives one. */
  readonly lambda: Scalar;
  /**
   * A term of the distance that is integrated over each boundary whose condition has `rates` and no `exterior`. Such a
   * condition keeps whatever value it is left with, so the projection must respect it. The term may depend on the changes
   * in the differentiated fields, and must not be concave in them. Without it the boundary conditions are natural.
   */
  boundaryDistance?(difference: Fields<Name>, normal: Tensor): Expr;
}

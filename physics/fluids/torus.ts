// A polytropic torus of constant specific angular momentum l = −u_φ/u_t, in equilibrium around a hole that spins about
// the z axis: Abramowicz, Jaroszyński and Sikora, Astron. Astrophys. 63, 221. Then h u_t is constant.

import { InputError } from "../../src/errors.ts";
import { vector } from "../../src/spectral/dense.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluate, evaluateAt } from "../../src/tensor/evaluate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import {
  add,
  COORDINATES,
  div,
  expression,
  ifNegative,
  max,
  mul,
  neg,
  pow,
  sqrt,
  sub,
  ZERO,
} from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { root } from "../../src/tensor/root.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import type { EquationOfState } from "./equation-of-state.ts";
import type { BlackHole } from "./holes.ts";
import { arealRadius, checkPolytropicConstant, fieldInGrid, inGrid, restMetric } from "./holes.ts";
import type { FluidData } from "./system.ts";

export interface TorusOptions {
  readonly K: number;
  readonly angularMomentum: number;
  /** The areal radius at which it begins in the equatorial plane. */
  readonly innerEdge: number;
  /** The A of the potential A_φ = A max(ρ/ρ_max − 0.2, 0)². */
  readonly magneticField: number;
}

/** The field's loops lie where the density is above this fraction of its greatest. */
const FIELD_CUTOFF = 0.2;

export function torus(
  hole: BlackHole,
  eos: EquationOfState,
  { K, angularMomentum, innerEdge, magneticField }: TorusOptions,
): FluidData {
  if (!eos.restEnergy) throw new InputError("must be ideal-gas or polytrope for a torus", "system.equationOfState");
  if (hole.spin[0] || hole.spin[1]) throw new InputError("must be along z for a torus", "system.background.spin");
  checkPolytropicConstant(eos, K);
  const [, x, y] = COORDINATES;
  const around = new Tensor("^a", (a) => [0, neg(y), x, 0][a]);
  const orbit = new Scope({ g: restMetric(hole), φ: around, l: angularMomentum }).define(`
    gtφ = g_ta φ^a
    gφφ = g_ab φ^a φ^b
    barrier = gφφ + 2 l gtφ + l² g_tt
    energy2 = (gtφ² − g_tt gφφ) / barrier
    Ω = −(gtφ + l g_tt) / (gφφ + l gtφ)
    ut = 1 / sqrt(−(g_tt + 2 Ω gtφ + Ω² gφφ))
  `);
  const radius = arealRadius(hole);
  const onEquator = (quantity: Expr, R: number): number => {
    const distance = root(
      (r) => sub(substitute([radius], (node) => [undefined, r, ZERO, ZERO][COORDINATES.indexOf(node)])[0], R),
      { lower: R / 1e3, upper: 2 * R + hole.mass },
    );
    return evaluateAt([quantity], [0, evaluateAt([distance], [0, 0, 0, 0])[0], 0, 0])[0];
  };
  const energy2 = orbit.scalar("energy2");
  const atEdge = onEquator(energy2, innerEdge);
  if (
    !(onEquator(orbit.scalar("barrier"), innerEdge) > 0 && atEdge > 0 && onEquator(partial(energy2, 1), innerEdge) < 0)
  ) {
    throw new InputError(
      "must lie between the cusp and the centre of a torus with this angular momentum, where rotation outweighs gravity",
      "initialData.innerEdge",
    );
  }
  if (!(atEdge < 1))
    throw new InputError(
      "gives a torus that is not bound, and has no outer edge; move it outwards",
      "initialData.innerEdge",
    );

  const Γ = eos.adiabaticIndex;
  const heat = sub(sqrt(div(atEdge, energy2)), 1);
  // Within the cusp there is another region of positive enthalpy, which is no part of the torus.
  const inside = (value: Scalar, otherwise: Scalar): Expr =>
    [sub(radius, innerEdge), orbit.scalar("barrier"), heat].reduceRight(
      (then, margin) => ifNegative(neg(margin), then, otherwise),
      expression(value),
    );
  const rho = inside(pow(mul((Γ - 1) / (Γ * K), heat), 1 / (Γ - 1)), 0);
  const fourVelocity = new Tensor("^a", (a) =>
    inside(mul(orbit.scalar("ut"), a ? mul(orbit.scalar("Ω"), around.at(a)) : 1), 0),
  );
  const state = inGrid(hole, { rho, pressure: inside(mul(K, pow(rho, Γ)), 0), fourVelocity });
  if (!magneticField) return { states: [state], exact: true };

  if (hole.velocity.some(Boolean))
    throw new InputError("must be zero for a magnetised torus", "system.background.velocity");
  const along = vector(4000, (n) => innerEdge * 1.002 ** n);
  const zeros = along.map(() => 0);
  const greatest = Math.max(...evaluate([rho], { positions: [along, zeros, zeros] })[0]);
  const Aφ = mul(magneticField, pow(max(sub(div(rho, greatest), FIELD_CUTOFF), 0), 2));
  const A = new Tensor("_i", (i) => inside(div(mul(Aφ, around.at(i)), add(mul(x, x), mul(y, y))), 0));
  return { states: [{ ...state, B: fieldInGrid(hole, new Scope({ A }).tensor("^i = ε^ijk ∂_j A_k")) }] };
}

// Ideal relativistic magnetohydrodynamics in the Valencia form, with covariant divergence cleaning: Fedrigo and Lupi's
// eqs. 8–10 and 28. Without a field, B and Φ are zero and drop out. B is in Heaviside units.

import type { Sides } from "../../solvers/systems/law.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { ifNegative, sub } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { declareFields, mapFields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { scalar, type Tensor } from "../../src/tensor/tensor.ts";
import type { Matter } from "../slice.ts";
import type { EquationOfState } from "./equation-of-state.ts";

/** The rest-mass density ρ, the pressure p, u^i = W v^i for the normal observer's v^i, the field B^i, and Φ. */
export type FluidState = Fields<"rho" | "pressure" | "u" | "B" | "Phi">;

/** Each is √γ times what the normal observer measures. The entropy is D p/ρ^Γ. */
export const CONSERVED = declareFields({ D: "", S: "_i", tau: "", magneticFlux: "^i", cleaning: "", entropy: "" });
export const PRIMITIVE: FluidState = declareFields({ rho: "", pressure: "", u: "^i", B: "^i", Phi: "" });
export const NO_FIELD = mapFields({ B: PRIMITIVE.B, Phi: PRIMITIVE.Phi }, () => 0);

export type Conserved = typeof CONSERVED;

/** Adds a state, and what follows from it, to a `geometryScope`. τ is written so that nothing cancels in a slow, cold flow. */
export const withState = (slice: Scope, { adiabaticIndex, restEnergy }: EquationOfState, state: FluidState): Scope =>
  slice
    .with({ Γ: adiabaticIndex, χ: restEnergy, ρ: state.rho, p: state.pressure, u: state.u, B: state.B, Φ: state.Phi })
    .define(`
    u_i = γ_ij u^j
    B_i = γ_ij B^j
    u2 = u_i u^i
    W = sqrt(1 + u2)
    v^i = u^i / W
    v_i = u_i / W
    B2 = B_i B^i
    Bv = B_i v^i
    b2 = B2 / W / W + Bv²
    P = p + ½ b2
    e = p / (Γ − 1)
    ρh = χ ρ + e + p
    tension_i = B_i / W / W + Bv v_i

    D = ρ W
    S_i = (ρh (1 + u2) + B2) v_i − Bv B_i
    τ = χ D u2 / (1 + W) + (e + p) u2 + e + B2 − ½ b2
    entropy = D p / ρ**Γ
  `);

export const conserved = (fluid: Scope): Conserved => ({
  D: fluid.tensor("vol D"),
  S: fluid.tensor("_i = vol S_i"),
  tau: fluid.tensor("vol τ"),
  magneticFlux: fluid.tensor("^i = vol B^i"),
  cleaning: fluid.tensor("vol Φ"),
  entropy: fluid.tensor("vol entropy"),
});

export const withNormal = (scope: Scope, n: Tensor): Scope =>
  scope.with({ n }).define(`
    n^i = γ^ij n_j
    n2 = n^i n_i
    βn = β^i n_i
  `);

export function flux(fluid: Scope, normal: Tensor): Conserved {
  const face = withNormal(fluid, normal).define(`
    vn = v^i n_i
    Bn = B^i n_i
    Vn = N vn − βn
    Nvol = N vol
  `);
  return {
    D: face.tensor("(vol D) Vn"),
    S: face.tensor("_i = (vol S_i) Vn + (Nvol P) n_i − (Nvol Bn) tension_i"),
    tau: face.tensor("(vol τ) Vn + (Nvol P) vn − (Nvol Bn) Bv"),
    magneticFlux: face.tensor("^i = (vol B^i) Vn − (Nvol Bn) v^i + (Nvol Φ) n^i"),
    cleaning: face.tensor("Nvol Bn − (vol Φ) βn"),
    entropy: face.tensor("(vol entropy) Vn"),
  };
}

/** κ is the rate at which Φ decays. */
export function source(fluid: Scope, gradients: Scope, κ: Scalar): Conserved {
  const scope = fluid
    .with({
      dN: gradients.tensor("dN_i"),
      dβ: gradients.tensor("dβ_i^j"),
      dγ: gradients.tensor("dγ_kij"),
      dtγ: gradients.tensor("dtγ_ij"),
      decay: gradients.with({ κ }).scalar("N (K + κ)"),
      // γ^ij ∂_i N − N γ^ik Γ^j_ik
      bend: gradients.tensor("^j = γ^jl (dN_l − N γ^ik (dγ_ikl − ½ dγ_lik))"),
    })
    .define(`
      S^i = (ρh (1 + u2) + B2) v^i − Bv B^i
      S^(ij) = S^i v^j + P γ^ij − (B^i / W / W + Bv v^i) B^j
      S^i_j = S^i v_j + P δ^i_j − (B^i / W / W + Bv v^i) B_j
      strain_j = ½ S^ik dγ_jik
    `);
  return {
    D: scalar(0),
    S: scope.tensor("_j = vol (N strain_j + S_i dβ_j^i − (τ + χ D) dN_j)"),
    // The first three terms are N S^ik K_ik.
    tau: scope.tensor("vol (β^j strain_j + S^i_j dβ_i^j − ½ S^ik dtγ_ik − S^i dN_i)"),
    magneticFlux: scope.tensor("^j = vol (Φ bend^j − B^i dβ_i^j)"),
    cleaning: scope.tensor("vol (B^i dN_i − decay Φ)"),
    entropy: scalar(0),
  };
}

/** Those of sound, or of a bound c on the fast magnetosonic wave: Fedrigo and Lupi's eq. 19, written in u^i. */
export function speeds(fluid: Scope, normal: Tensor): [Expr, Expr] {
  const face = withNormal(fluid, normal).define(`
    c2 = (Γ p + b2) / (ρh + b2)
    un = u^i n_i
    inertia = 1 + u2 (1 − c2)
    drift = un W (1 − c2)
    spread = sqrt(max(0, c2 (n2 inertia − un² (1 − c2))))
  `);
  return [face.scalar("(N / inertia) (drift − spread) − βn"), face.scalar("(N / inertia) (drift + spread) − βn")];
}

export function lightSpeeds(slice: Scope, normal: Tensor): [Expr, Expr] {
  const face = withNormal(slice, normal);
  return [face.scalar("−N sqrt(n2) − βn"), face.scalar("N sqrt(n2) − βn")];
}

/**
 * The normal field and Φ form a linear system of their own, whose waves Φ ± B^n move at the speed of light. Both sides
 * of a face take the upwind value of each (Dedner et al., J. Comput. Phys. 175, 645).
 */
export function withUpwindCleaning(slice: Scope, sides: Sides, normal: Tensor, faceSpeed: Scalar): Sides {
  const face = withNormal(slice, normal).define("size = sqrt(n2)");
  const scopes = sides.map(({ B, Phi }) => face.with({ B, Φ: Phi }).define("Bn = B^i n_i / size"));
  const [backwards, forwards] = lightSpeeds(slice, normal);
  const upwind = (speed: Expr, wave: string): Expr =>
    ifNegative(sub(speed, faceSpeed), scopes[1].scalar(wave), scopes[0].scalar(wave));
  const waves = { plus: upwind(forwards, "Φ + Bn"), minus: upwind(backwards, "Φ − Bn") };
  const [left, right] = scopes.map((scope, side) => ({
    ...sides[side],
    B: scope.with(waves).tensor("^i = B^i + ((½ (plus − minus) − Bn) / size) n^i"),
    Phi: scope.with(waves).tensor("½ (plus + minus)"),
  }));
  return [left, right];
}

/** Where W v falls by more than this along a normal, slopes can hide a shock from the matter ahead of it, and stall it. */
const STRONG_SHOCK = 3;

export const strongShock = (slice: Scope, [left, right]: Sides, normal: Tensor): Expr =>
  withNormal(slice, normal)
    .with({ left: left.u, right: right.u })
    .scalar(`${STRONG_SHOCK} sqrt(n2) − (left^i − right^i) n_i`);

/** What the normal observer measures of the stress-energy. */
export const stressEnergy = (fluid: Scope): Matter => ({
  energyDensity: fluid.scalar("τ + χ D"),
  momentumDensity: fluid.tensor("S_i"),
  stress: fluid.tensor("_(ij) = S_i v_j + P γ_ij − tension_i B_j"),
});

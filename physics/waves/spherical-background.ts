// The spherical spacetime about which a metric is linearised on a coordinate sphere: its own average there.
// It is a piece of Schwarzschild's, in any coordinates (Sarbach and Tiglio, gr-qc/0104061), and flat if its mass is 0.
import { type Expr, mul, type Scalar } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";

/**
 * The coordinate radius ρ, the areal radius r and the mass M; the t and ρ components of the slice's unit normal T^a, of
 * the sphere's S^a and of dr_a; and the derivatives Tr and Sr of r along those normals.
 */
export const GEOMETRY = ["ρ", "r", "M", "Tt", "Tρ", "Sρ", "drt", "drρ", "Tr", "Sr"] as const;
export type SphereGeometry<T = number> = Readonly<Record<(typeof GEOMETRY)[number], T>>;

/** `sphere` has g_ab, dg_cab = ∂_c g_ab, and the flat unit vectors x^a, θ^a and φ^a. q^ab averages over the last two. */
const withAngularMean = (sphere: Scope): Scope => sphere.define("q^(ab) = ½ (θ^a θ^b + φ^a φ^b)");

/** What has to be averaged over the sphere. */
export function averagedParts(sphere: Scope): Expr[] {
  const scope = withAngularMean(sphere);
  const parts = ["g_tt", "g_ta x^a", "g_ab x^a x^b", "q^ab g_ab", "q^ab dg_tab", "q^ab x^c dg_cab"];
  return parts.map((part) => scope.scalar(part));
}

export function sphericalGeometry(ρ: number, [gtt, gtρ, gρρ, area, dtArea, dρArea]: readonly number[]): SphereGeometry {
  const r = ρ * Math.sqrt(area);
  const drt = (r * dtArea) / (2 * area);
  const drρ = r / ρ + (r * dρArea) / (2 * area);
  const lapse = Math.sqrt(gtρ ** 2 / gρρ - gtt);
  const Tt = 1 / lapse;
  const Tρ = -gtρ / gρρ / lapse;
  const Sρ = 1 / Math.sqrt(gρρ);
  const Tr = Tt * drt + Tρ * drρ;
  const Sr = Sρ * drρ;
  return { ρ, r, M: (r * (1 - Sr ** 2 + Tr ** 2)) / 2, Tt, Tρ, Sρ, drt, drρ, Tr, Sr };
}

/** Adds the geometry, the outgoing null vector L^a = T^a + S^a, the number Lr, and the gradients dr_a, dr^a and dρ_a. */
export function withSphereGeometry(sphere: Scope, { Tt, Tρ, Sρ, drt, drρ, ...scalars }: SphereGeometry<Scalar>): Scope {
  const x = sphere.tensor("x^a");
  const radial = (index: string, t: Scalar, along: Scalar): Tensor =>
    new Tensor(index, (a) => (a ? mul(along, x.at(a)) : t));
  return withAngularMean(sphere)
    .with({ ...scalars, T: radial("^a", Tt, Tρ), S: radial("^a", 0, Sρ) })
    .with({ dr: radial("_a", drt, drρ), dρ: radial("_a", 0, 1) })
    .define(`
      Lr = Tr + Sr
      L^a = T^a + S^a
      dr^a = Sr S^a − Tr T^a
    `);
}

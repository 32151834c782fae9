// The Regge–Wheeler and Zerilli scalars of Sarbach and Tiglio, gr-qc/0104061, for a Schwarzschild background in any
// spherical coordinates. On flat space they are eqs. 18 and 29 of Rinne et al., 0811.3593.
// Each is a sum of harmonic amplitudes of a few quantities on the sphere, its sources.
import type { Expr } from "../../src/tensor/expression.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import type { SphereGeometry } from "./spherical-background.ts";

export type Parity = "even" | "odd";

/** A scalar; a vector's components along θ and φ; or a trace-free tensor's plus and cross. One parity of it counts. */
export interface Source {
  readonly spin: 0 | 1 | 2;
  readonly parity: Parity;
  readonly values: readonly Expr[];
}

/** Factors of the sources' amplitudes, by name. */
export type SourceFactors = Readonly<Record<string, number>>;

/**
 * `background` is from `withSphereGeometry`. The angular part of G_ab is that of the metric over r², and ε^ab is the volume
 * form of the t–r plane.
 */
export const withAngularMetric = (background: Scope): Scope =>
  background.define(`
    G_(ab) = (ρ / r)² g_ab
    dG_c(ab) = (ρ / r)² (dg_cab + (2 (dρ_c / ρ − dr_c / r)) g_ab)
    ε^[ab] = T^a S^b − S^a T^b
    curl_b = ε^ca (ρ dg_cab + dρ_c g_ab)
    plus^(ab) = θ^a θ^b − φ^a φ^b
    cross^(ab) = θ^a φ^b + φ^a θ^b
  `);

/** Makes sources from index notation in a scope from `withAngularMetric`. A vector has the index b, a tensor ab. */
export const sourcesIn = (scope: Scope) => ({
  scalar: (text: string): Source => ({ spin: 0, parity: "even", values: [scope.scalar(text)] }),
  vector: (parity: Parity, text: string): Source => ({
    spin: 1,
    parity,
    values: ["θ", "φ"].map((e) => scope.scalar(`${e}^b (${text})`)),
  }),
  tensor: (parity: Parity, text: string): Source => ({
    spin: 2,
    parity,
    values: ["plus", "cross"].map((e) => scope.scalar(`½ ${e}^ab (${text})`)),
  }),
});

export function masterSources(scope: Scope): Record<string, Source> {
  const { scalar, vector, tensor } = sourcesIn(scope);
  return {
    K: scalar("q^ab G_ab"),
    radialZ: scalar("dr^a dr^b g_ab − r q^ab dr^c dG_cab"),
    radialQ: vector("even", "ρ dr^a g_ab"),
    G: tensor("even", "G_ab"),
    curlH: vector("odd", "curl_b − (2 ρ / r) (ε^ca dr_c) g_ab"),
  };
}

export const zerilliΛ = (l: number, { r, M }: SphereGeometry): number => (l - 1) * (l + 2) + (6 * M) / r;

/** Φ⁽⁺⁾ (Zerilli's) and Φ⁽⁻⁾ (Regge and Wheeler's) of a multipole with ℓ ≥ 2. */
export function masterFunctions(l: number, geometry: SphereGeometry): Record<Parity, SourceFactors> {
  const { r } = geometry;
  const Λ = zerilliΛ(l, geometry);
  const L = l * (l + 1);
  return {
    even: { radialZ: (-2 * r) / (Λ * L), K: -r / L, G: -r / 2, radialQ: 2 / Λ },
    odd: { curlH: r / (L - 2) },
  };
}

// The Regge–Wheeler and Zerilli scalars on an extraction sphere.
import { total, vector } from "../../src/spectral/dense.ts";
import { harmonicDegree } from "../../src/spectral/harmonics.ts";
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";
import { type Expr, variable } from "../../src/tensor/expression.ts";
import { declareFields, type Fields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { listEvaluator, type Values } from "../sphere-frame.ts";
import { masterFunctions, masterSources, type Parity, withAngularMetric } from "./master-functions.ts";
import { type Parities, tensorMultipoles, vectorMultipoles } from "./multipoles.ts";
import {
  averagedParts,
  GEOMETRY,
  type SphereGeometry,
  sphericalGeometry,
  withSphereGeometry,
} from "./spherical-background.ts";

/** The metric, ∂_t g_ij, and x^k ∂_k of g_ij and of g_ti, with x^k measured from the spheres' centre. */
export const METRIC_SYMBOLS = declareFields({ g: "_(ab)", rate: "_(ij)", slope: "_(ij)", shiftSlope: "_i" });

/** `slice` is from `sliceScope`, with x^k. */
export const metricParts = (slice: Scope): Fields<keyof typeof METRIC_SYMBOLS> => ({
  g: slice.tensor("g_ab"),
  rate: slice.tensor("_(ij) = 2 (dg_(ij)t − β^k Γ_kij − N K_ij)"),
  slope: slice.tensor("_(ij) = x^k dg_kij"),
  shiftSlope: slice.tensor("_i = x^k dg_kti"),
});

/** What is recorded of a sphere beside its waves. */
export interface SphereRecord {
  readonly arealRadius: number;
  readonly averageLapse: number;
  /** The Misner–Sharp mass of the background. */
  readonly mass: number;
  /** ∂T/∂t and ∂T/∂r of the background's Schwarzschild time T. */
  readonly timeRate: number;
  readonly timeSlope: number;
}

const GEOMETRY_SYMBOLS = Object.fromEntries(
  GEOMETRY.map((name) => [name, variable(`<${name}>`)]),
) as SphereGeometry<Expr>;

/** Adds the frame with spacetime indices, and those components of dg_cab = ∂_c g_ab that the scalars depend on. */
const inSpacetime = (sphere: Scope): Scope =>
  sphere.with({ now: new Tensor("_a", (a) => Number(a === 0)), ρ: GEOMETRY_SYMBOLS.ρ }).define(`
    x^a = δ^a_i n^i
    θ^a = δ^a_i u^i
    φ^a = δ^a_i v^i
    radial_(ab) = δ^i_a δ^j_b slope_ij + (now_a δ^i_b + now_b δ^i_a) shiftSlope_i
    dg_c(ab) = now_c (δ^i_a δ^j_b rate_ij) + (δ^k_c n_k / ρ) radial_ab
  `);

function amplitudesOf(grid: SphereGrid, spin: number, parity: Parity, [a, b]: Float64Array[]): Float64Array {
  return spin ? (spin === 1 ? vectorMultipoles : tensorMultipoles)(grid, a, b)[parity] : grid.project(["value", a]);
}

/**
 * `sphere` has SPHERE_FRAME, METRIC_SYMBOLS and the lapse N. The background is the average of the metric over the
 * sphere, so no mass has to be given. The scalars come as coefficients of real harmonics.
 */
export function reggeWheelerZerilli(
  sphere: Scope,
): (grid: SphereGrid, radius: number, values: Values) => { scalars: Parities; record: SphereRecord } {
  const scope = inSpacetime(sphere);
  const area = scope.scalar("sqrt((g_ij u^i u^j) (g_kl v^k v^l) − (g_ij u^i v^j)²)");
  const toAverage = listEvaluator([area, scope.scalar("N"), ...averagedParts(scope)]);
  const sources = Object.entries(masterSources(withAngularMetric(withSphereGeometry(scope, GEOMETRY_SYMBOLS))));
  const evaluateSources = listEvaluator(sources.flatMap(([, { values }]) => values));
  return (grid, radius, given) => {
    const values = new Map(given);
    const assign = (symbol: Expr, value: number) => values.set(symbol, new Float64Array(grid.size).fill(value));
    assign(GEOMETRY_SYMBOLS.ρ, radius);
    const [meanArea, averageLapse, ...averages] = toAverage(grid.size, values).map(
      (field) => grid.integrate((p) => field[p]) / (4 * Math.PI),
    );
    const geometry = sphericalGeometry(radius, averages);
    for (const name of GEOMETRY) assign(GEOMETRY_SYMBOLS[name], geometry[name]);
    const fields = evaluateSources(grid.size, values);
    const amplitudes = sources.map(([, { spin, parity, values }]) =>
      amplitudesOf(grid, spin, parity, fields.splice(0, values.length)),
    );
    const [even, odd] = (["even", "odd"] as const).map((parity) =>
      vector(amplitudes[0].length, (n) => {
        if (harmonicDegree(n) < 2) return 0;
        const factors = masterFunctions(harmonicDegree(n), geometry)[parity];
        return total(sources.length, (k) => (factors[sources[k][0]] ?? 0) * amplitudes[k][n]);
      }),
    );
    // dT is the dual of dr in the t–r plane, over 1 − 2M/r.
    const { Tt, Tρ, Sρ, Tr, Sr, M } = geometry;
    const scale = 1 / (Tt * Sρ * (Sr ** 2 - Tr ** 2));
    const timeRate = scale * (Sr * Sρ - Tr * Tρ);
    const timeSlope = scale * Tr * Tt;
    const arealRadius = radius * Math.sqrt(meanArea);
    return { scalars: { even, odd }, record: { arealRadius, averageLapse, mass: M, timeRate, timeSlope } };
  };
}

// A surface r = h(θ, φ) about a centre, and its geometry in a slice.
import type { Point } from "../../domains/domain.ts";
import { HARMONIC_PARTS, type HarmonicPart } from "../../src/spectral/harmonic-parts.ts";
import { harmonicDegree } from "../../src/spectral/harmonics.ts";
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";
import { variation } from "../../src/tensor/differentiate.ts";
import { type Expr, ONE, variable } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { inverse } from "../../src/tensor/tensor.ts";
import { onSphere, SPHERE_FRAME, type Values } from "../sphere-frame.ts";
import { SLICE_SYMBOLS, type SliceSource } from "./sources.ts";

export type Potentials = readonly (readonly number[])[];

/** Plain data, which JSON keeps exactly. */
export interface StarShapedSurface {
  readonly center: Point;
  /** Those of h in real harmonics, by `harmonicIndex`. */
  readonly coefficients: readonly number[];
  /** Those of the potentials of its three approximate Killing vectors, if it has been measured and spins. */
  readonly potentials?: Potentials;
}

export const Y00 = 1 / Math.sqrt(4 * Math.PI);

export const sphere = (center: Point, radius: number): StarShapedSurface => ({ center, coefficients: [radius / Y00] });
export const degreeOf = ({ coefficients }: StarShapedSurface): number => harmonicDegree(coefficients.length - 1);

export type Parts<T> = Record<HarmonicPart, T>;

/** Symbols for a function on the surface and its derivatives on the unit sphere. */
export const partSymbols = (name: string): Parts<Expr> =>
  Object.fromEntries(HARMONIC_PARTS.map((part) => [part, variable(`${name} ${part}`)])) as Parts<Expr>;

export const SHAPE = partSymbols("h");

/** The derivative of an expression by each of these symbols. */
export const derivativesBy = (symbols: Parts<Expr>, of: Expr): Parts<Expr> =>
  Object.fromEntries(
    HARMONIC_PARTS.map((part) => [part, variation([of], (node) => (node === symbols[part] ? ONE : undefined))[0]]),
  ) as Parts<Expr>;

/** Σ factor × that derivative of the function with these coefficients, at each point. */
export function combineParts(factors: Parts<Float64Array>, parts: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(parts[0].length);
  HARMONIC_PARTS.forEach((name, k) => {
    const factor = factors[name];
    const part = parts[k];
    for (let p = 0; p < values.length; p++) values[p] += factor[p] * part[p];
  });
  return values;
}

export const synthesizeParts = (grid: SphereGrid, coefficients: Float64Array): Float64Array[] =>
  HARMONIC_PARTS.map((part) => grid.synthesize(part, coefficients));

let geometry: Scope | undefined;

/**
 * With F = r − h: the unit normal s^i, the projector m^ij, and the expansion Θ of the outgoing light rays.
 * `residual` is Θ weighted so that it begins with −∇²h (Gundlach, gr-qc/9707050).
 */
export function surfaceScope(): Scope {
  const { value: h, theta: hu, phi: hv, plus, cross, laplacian } = SHAPE;
  const { g, dg, K } = SLICE_SYMBOLS;
  geometry ??= new Scope({ ...SPHERE_FRAME, g: [g, inverse(g)], dg, K, h, hu, hv, plus, cross, laplacian }).define(`
    huu = ½ laplacian + plus
    hvv = ½ laplacian − plus
    D_i = hu u_i + hv v_i
    F_i = n_i − D_i / h
    F_(ij) = ((h − huu) u_i u_j + (h − hvv) v_i v_j − (2 cross) u_(i v_j) + 2 n_(i D_j)) / h²
    size = sqrt(g^ij F_i F_j)
    s^i = g^ij F_j / size
    m^(ij) = g^ij − s^i s^j
    Γ_k(ij) = dg_(ij)k − ½ dg_kij
    Θ = (m^ij F_ij) / size − (m^ij Γ_kij) s^k − m^ij K_ij
    residual = 2 h² size Θ / (m^ij (δ_ij − n_i n_j))
  `);
  return geometry;
}

const GIVEN = [...Object.values(SHAPE), ...flatten(SLICE_SYMBOLS)];

/** What `surfaceScope` needs on a grid, from the `synthesizeParts` h; undefined where the slice is not known. */
export function valuesOn(
  source: SliceSource,
  grid: SphereGrid,
  center: Point,
  shape: readonly Float64Array[],
): Values | undefined {
  const slice = source.at(grid.positions(center, (p) => shape[0][p]));
  return slice && onSphere(grid, GIVEN, [...shape, ...slice]);
}

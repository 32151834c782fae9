// A horizon's area, masses, centre and spin. The spin is that of approximate Killing vectors (Cook and Whiting,
// 0706.0199; Lovelace et al., 0805.4192, appendix A), and its direction that of Owen et al., 1708.07325.
import { EigenvalueDecomposition } from "ml-matrix";
import type { Point } from "../../domains/domain.ts";
import { length, scaled, triple } from "../../domains/vectors.ts";
import { scale, vector } from "../../src/spectral/dense.ts";
import { HARMONIC_PARTS } from "../../src/spectral/harmonic-parts.ts";
import { harmonicCount, harmonicDegree } from "../../src/spectral/harmonics.ts";
import { memoized } from "../../src/spectral/memo.ts";
import { addMultiple, inner, norm } from "../../src/spectral/small-krylov.ts";
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";
import { mul } from "../../src/tensor/expression.ts";
import { listEvaluator } from "../sphere-frame.ts";
import { type Sampled, truncationOf } from "./finder.ts";
import { derivativesBy, type Potentials, partSymbols, surfaceScope } from "./surface.ts";

export interface Horizon {
  readonly area: number;
  readonly irreducibleMass: number;
  /** Christodoulou's. */
  readonly mass: number;
  /** J / M². */
  readonly spin: Point;
  /** The coordinates, averaged over the area. */
  readonly center: Point;
  /** The least and greatest coordinate distance from the centre of the surface's expansion, on its grid. */
  readonly radii: readonly [number, number];
  /** The surface's highest ℓ, and the size of its two highest degrees relative to its radius. */
  readonly lmax: number;
  readonly truncation: number;
}

const DERIVATIVES = HARMONIC_PARTS.slice(1);

/** The area element, ω_A, the integrand of the axis, and the factor of each of DERIVATIVES in each of four forms. */
const integrands = memoized(() => {
  const z = partSymbols("z");
  // U and V are the tangents along the unit sphere's θ and φ. Primes on z are derivatives on that sphere.
  const scope = surfaceScope()
    .with({ zu: z.theta, zv: z.phi, zplus: z.plus, zcross: z.cross, zlaplacian: z.laplacian })
    .define(`
      U^i = hu n^i + h u^i
      V^i = hv n^i + h v^i
      quu = g_ij U^i U^j
      quv = g_ij U^i V^j
      area = sqrt(quu (g_ij V^i V^j) − quv²)
      skew = quv / quu
      W^i = V^i − skew U^i
      zw = zv − skew zu
      dz^i = (zu / quu) U^i + (zw quu / area²) W^i
      dz_i = g_ij dz^j

      # ∇_A ∇_B z on the surface
      Huu = ½ zlaplacian + zplus − dz_i ((huu − h) n^i + 2 hu u^i) − dz^k (Γ_kij U^i U^j)
      Hvv = ½ zlaplacian − zplus − dz_i ((hvv − h) n^i + 2 hv v^i) − dz^k (Γ_kij V^i V^j)
      Huv = zcross − dz_i (cross n^i + hu v^i + hv u^i) − dz^k (Γ_kij U^i V^j)
      Hww = Hvv − 2 skew Huv + skew² Huu

      ωu = K_ij s^i U^j
      ωv = K_ij s^i V^j
    `);
  const turning = scope.tensor("^i = ωu V^i − ωv U^i");
  // The trace-free Hessian of z and its gradient, in an orthonormal frame, times the root of the area element.
  const forms = ["½ (Huu / quu − Hww quu / area²)", "(Huv − skew Huu) / area", "zu / sqrt(quu)", "zw sqrt(quu) / area"]
    .map((source) => derivativesBy(z, mul(scope.scalar("sqrt(area)"), scope.scalar(source))))
    .flatMap((form) => DERIVATIVES.map((part) => form[part]));
  return listEvaluator([...["area", "ωu", "ωv"].map((name) => scope.scalar(name)), ...turning.components, ...forms]);
});

const ROUND_SPHERE: Potentials = [1, 2, 3].map((first) => [0, 1, 2, 3].map((n) => Number(n === first)));

const MOST_ROUNDS = 25;

/** Multiplies in place. */
function timesEach(values: Float64Array, factors: Float64Array): Float64Array {
  for (let p = 0; p < values.length; p++) values[p] *= factors[p];
  return values;
}

/** Adds factor × form × the values from `first` on, to those from `at` on. */
function addProducts(
  to: Float64Array,
  at: number,
  form: Float64Array,
  from: Float64Array,
  first: number,
  factor: number,
) {
  for (let p = 0; p < form.length; p++) to[at + p] += factor * form[p] * from[first + p];
}

/**
 * The three z whose vectors ε^AB ∂_B z have the least shear for their size, by Davidson's method. On a round sphere they
 * are the harmonics of ℓ = 1, and the operator is diagonal in ℓ, which serves as the preconditioner.
 */
function killingPotentials(
  grid: SphereGrid,
  forms: readonly Float64Array[],
  areal: number,
  start: Potentials,
): Float64Array[] {
  const [points, count, roots] = [grid.size, harmonicCount(grid.lmax), grid.weights.map(Math.sqrt)];
  // A row holds one z: the two components of its shear and the two of its gradient at each point, then its coefficients.
  const width = 4 * points + count;
  const shearOf = (z: Float64Array): Float64Array => z.subarray(0, 2 * points);
  const gradientOf = (z: Float64Array): Float64Array => z.subarray(2 * points, 4 * points);
  const basis: Float64Array[] = [];
  const overlaps: number[][] = [];
  const extend = (coefficients: Float64Array): void => {
    const z = new Float64Array(width);
    z.set(coefficients, 4 * points);
    for (const [k, part] of DERIVATIVES.entries()) {
      const values = timesEach(grid.synthesize(part, coefficients), roots);
      for (let f = 0; f < 4; f++) addProducts(z, f * points, forms[f * DERIVATIVES.length + k], values, 0, 1);
    }
    const gradient = gradientOf(z);
    const before = inner(gradient, gradient);
    let size = before;
    // Once is enough, unless most of z cancels.
    for (let pass = 0; pass < 2 && (!pass || size < before / 2); pass++) {
      for (const earlier of basis) addMultiple(z, -inner(gradient, gradientOf(earlier)), earlier);
      size = inner(gradient, gradient);
    }
    if (!(size > 1e-12 * before)) return;
    basis.push(scale(z, size ** -0.5));
    overlaps.push(basis.map((other) => inner(shearOf(z), shearOf(other))));
  };
  const inverseRoots = roots.map((root) => (4 * areal ** 2) / root);
  const preconditioner = vector(count, (n) => {
    const L = harmonicDegree(n) * (harmonicDegree(n) + 1);
    return 1 / Math.max(L * (L - 2), 12);
  });
  const correction = (z: Float64Array, eigenvalue: number): Float64Array => {
    const terms = DERIVATIVES.map((part, k) => {
      const values = new Float64Array(points);
      for (let f = 0; f < 4; f++)
        addProducts(values, 0, forms[f * DERIVATIVES.length + k], z, f * points, f < 2 ? 1 : -eigenvalue);
      return [part, timesEach(values, inverseRoots)] as const;
    });
    return timesEach(grid.project(...terms), preconditioner);
  };

  let fresh = start.map((coefficients) => vector(count, (n) => coefficients[n] ?? 0));
  let best: Float64Array[] = [];
  for (let round = 0; fresh.length && round < MOST_ROUNDS; round++) {
    fresh.forEach(extend);
    const projected = basis.map((_, i) => basis.map((_, j) => overlaps[Math.max(i, j)][Math.min(i, j)]));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
    best = [0, 1, 2].map((k) => {
      const z = new Float64Array(width);
      for (const [i, member] of basis.entries()) addMultiple(z, eigenvectorMatrix.get(i, k), member);
      return z;
    });
    fresh = best.map((z, k) => correction(z, realEigenvalues[k])).filter((change) => norm(change) > 1e-8);
  }
  return best.map((z) => z.subarray(4 * points));
}

/** `last` are the potentials of a nearby surface, from which these are found sooner. */
export function measure(surface: Sampled, last = ROUND_SPHERE): { horizon: Horizon; potentials?: Potentials } {
  const { grid, values, shape } = surface;
  const [element, ωu, ωv, x, y, z, ...forms] = integrands()(grid.size, values);
  const areas = timesEach(element, grid.weights);
  const area = inner(areas, new Float64Array(grid.size).fill(1));
  const irreducibleMass = Math.sqrt(area / (16 * Math.PI));
  const mean = (values: Float64Array): number => inner(areas, values) / area;

  // J[z] = (1/8π) ∮ ε^AB ω_A ∂_B z, with ω_A = K_Aj s^j, and with z scaled to the variance that it has for Kerr.
  const momenta = grid.project(["phi", ωu], ["theta", ωv, -1]);
  const axis = triple((i) => inner(grid.weights, [x, y, z][i]));
  const spinOf = (coefficients: Float64Array): number => {
    const potential = grid.synthesize("value", coefficients);
    const variance = mean(timesEach(potential.slice(), potential)) - mean(potential) ** 2;
    return (inner(momenta, coefficients) * area) / (32 * Math.PI ** 2 * Math.sqrt(3 * variance));
  };
  const spins = length(axis) > 0 && norm(momenta) > 1e-13 * irreducibleMass;
  const potentials = spins ? killingPotentials(grid, forms, 2 * irreducibleMass, last) : undefined;
  const J = Math.hypot(...(potentials ?? []).map(spinOf));
  const mass = Math.hypot(irreducibleMass, J / (2 * irreducibleMass));
  const horizon: Horizon = {
    area,
    irreducibleMass,
    mass,
    spin: J ? scaled(J / (mass * mass * length(axis)), axis) : [0, 0, 0],
    center: triple((i) => surface.center[i] + mean(timesEach(shape[0].slice(), grid.frame[0][i]))),
    radii: [Math.min(...shape[0]), Math.max(...shape[0])],
    lmax: grid.lmax,
    truncation: truncationOf(surface),
  };
  return { horizon, ...(potentials && { potentials: potentials.map((coefficients) => [...coefficients]) }) };
}

// A horizon's area, masses, centre and spin. The spin is that of approximate Killing vectors (Cook and Whiting,
// 0706.0199; Lovelace et al., 0805.4192, appendix A), and its direction that of Owen et al., 1708.07325.
import type { Point } from "../../domains/domain.ts";
import { length, scaled, triple } from "../../domains/vectors.ts";
import { lowestEigenvectors, type WithImages } from "../../src/spectral/davidson.ts";
import { inner, norm, vector } from "../../src/spectral/dense.ts";
import { HARMONIC_PARTS } from "../../src/spectral/harmonic-parts.ts";
import { harmonicCount, harmonicDegree } from "../../src/spectral/harmonics.ts";
import { memoized } from "../../src/spectral/memo.ts";
import type { SphereGrid } from "../../src/spectral/sphere-grid.ts";
import { mul } from "../../src/tensor/expression.ts";
import { listEvaluator } from "../sphere-frame.ts";
import { type SampledSurface, shapeTruncation } from "./finder.ts";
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

/** Multiplies in place. */
function timesEach(values: Float64Array, factors: Float64Array): Float64Array {
  for (let p = 0; p < values.length; p++) values[p] *= factors[p];
  return values;
}

/** to += factor × a × b at each point. */
function addProducts(to: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
  for (let p = 0; p < to.length; p++) to[p] += factor * a[p] * b[p];
}

/**
 * The three z whose vectors ε^AB ∂_B z have the least shear for their size, by Davidson's method. On a round sphere they
 * are the harmonics of ℓ = 1, and the operator is diagonal in ℓ, which serves as the preconditioner.
 */
function killingPotentials(
  grid: SphereGrid,
  forms: readonly Float64Array[],
  arealRadius: number,
  start: Potentials,
): Float64Array[] {
  const count = harmonicCount(grid.lmax);
  const rootWeights = grid.weights.map(Math.sqrt);
  const form = (component: number, derivative: number): Float64Array =>
    forms[component * DERIVATIVES.length + derivative];
  // A z is the shear and B z the gradient. Each has two components at every point.
  const componentsOf = ({ Ax, Bx }: WithImages): Float64Array[] =>
    [Ax, Bx].flatMap((both) => [both.subarray(0, grid.size), both.subarray(grid.size)]);

  const images = (coefficients: Float64Array): WithImages => {
    const z = { x: coefficients.slice(), Ax: new Float64Array(2 * grid.size), Bx: new Float64Array(2 * grid.size) };
    const components = componentsOf(z);
    for (const [k, part] of DERIVATIVES.entries()) {
      const values = timesEach(grid.synthesize(part, coefficients), rootWeights);
      for (const [n, component] of components.entries()) addProducts(component, 1, form(n, k), values);
    }
    return z;
  };

  const inverseWeights = rootWeights.map((root) => (4 * arealRadius ** 2) / root);
  const preconditioner = vector(count, (n) => {
    const L = harmonicDegree(n) * (harmonicDegree(n) + 1);
    return 1 / Math.max(L * (L - 2), 12);
  });
  const correction = (z: WithImages, eigenvalue: number): Float64Array => {
    const components = componentsOf(z);
    const factors = [1, 1, -eigenvalue, -eigenvalue];
    const terms = DERIVATIVES.map((part, k) => {
      const values = new Float64Array(grid.size);
      for (const [n, component] of components.entries()) addProducts(values, factors[n], form(n, k), component);
      return [part, timesEach(values, inverseWeights)] as const;
    });
    return timesEach(grid.project(...terms), preconditioner);
  };

  const guesses = start.map((coefficients) => vector(count, (n) => coefficients[n] ?? 0));
  return lowestEigenvectors({ images, correction }, guesses);
}

/** `last` are the potentials of a nearby surface, from which these are found sooner. */
export function measureHorizon(
  surface: SampledSurface,
  last = ROUND_SPHERE,
): { horizon: Horizon; potentials?: Potentials } {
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
    truncation: shapeTruncation(surface),
  };
  return { horizon, ...(potentials && { potentials: potentials.map((coefficients) => [...coefficients]) }) };
}

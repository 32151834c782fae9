// The modes of waves on coordinate spheres, from an evolution.

import { angularResolution } from "../../domains/angular-resolution.ts";
import type { Domain, Point } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import { TOP_MODES } from "../../domains/filters.ts";
import { locateAll } from "../../domains/interpolation.ts";
import { checkCenter, isAxisymmetric } from "../../domains/symmetry.ts";
import { ORIGIN, triple } from "../../domains/vectors.ts";
import type { FixedPointSampler } from "../../solvers/sampling/fixed-points.ts";
import { fixedPointSampler } from "../../solvers/sampling/fixed-points.ts";
import type { Discretisation, Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError } from "../../src/errors.ts";
import { meridianGrid, type SphereGrid, sphereGrid } from "../../src/spectral/sphere-grid.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import { COORDINATES, type Expr, sub } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import { type Slice, sliceScope } from "../slice.ts";
import { split } from "../spacetimes/split.ts";
import { onSphere, SPHERE_FRAME } from "../sphere-frame.ts";
import { complexModes, spinWeightedModes } from "./multipoles.ts";
import { METRIC_SYMBOLS, metricParts, reggeWheelerZerilli, type SphereRecord } from "./regge-wheeler-zerilli.ts";
import { WEYL_SYMBOLS, weylParts, weylScalars } from "./weyl.ts";

export const QUANTITIES = ["psi4", "psi0", "regge-wheeler", "zerilli", "strain", "psi"] as const;
export type WaveQuantity = (typeof QUANTITIES)[number];

export const lowestDegree = (quantity: WaveQuantity): number => (quantity === "psi" ? 0 : 2);

export interface ExtractionOptions {
  readonly quantities: readonly WaveQuantity[];
  readonly radii: readonly number[];
  readonly lmax: number;
  readonly center?: Point;
  /** When the spheres must lie within a grid that moves. Default: the start. */
  readonly time?: number;
  /** How many of a shell's highest degrees the evolution's filter removes. Default `TOP_MODES`. */
  readonly filteredDegrees?: number;
}

export interface SphereModes {
  /** Real and imaginary parts in the order of `modeList`. A spacetime always has the last three. */
  readonly modes: { readonly [quantity in WaveQuantity]?: readonly number[] };
  readonly record?: SphereRecord;
}

interface Sphere {
  readonly radius: number;
  readonly grid: SphereGrid;
  readonly positions: Positions;
}

/** What is interpolated to the spheres, and what becomes of it there. */
interface Analysis {
  readonly tensors: Fields;
  readonly layout: Fields;
  modes(sphere: Sphere, values: readonly Float64Array[]): SphereModes;
}

/** The Cartesian components of a tensor harmonic's gradient reach three degrees higher than the harmonic. */
const TENSOR_MARGIN = 3;

function sphereAt(domain: Domain, options: ExtractionOptions, radius: number, path: string): Sphere {
  const { lmax, center = ORIGIN, quantities, filteredDegrees = TOP_MODES } = options;
  const outside = (): never => {
    throw new InputError(`the sphere of radius ${radius} about (${center.join(", ")}) is not within the domain`, path);
  };
  const { degree, spherical } = angularResolution(domain, center, radius) ?? outside();
  const resolved =
    degree - Math.max(spherical ? filteredDegrees : 0, quantities.some(lowestDegree) ? TENSOR_MARGIN : 0);
  if (lmax > resolved) {
    const remedy = spherical ? `needs domain.lmax of at least ${lmax + degree - resolved}` : "needs more points";
    const reach = resolved < 0 ? "no modes" : `modes up to ℓ = ${resolved}`;
    throw new InputError(`at radius ${radius} the grid resolves ${reach}; ℓ = ${lmax} ${remedy}`, "output.modes.lmax");
  }
  // On a shell's own angular grid only the radius has to be interpolated.
  const grid = (isAxisymmetric(symmetryOf(domain)) ? meridianGrid : sphereGrid)(
    spherical ? degree : Math.min(degree + 4, lmax + 16),
    lmax,
  );
  const positions = grid.positions(center, () => radius);
  return locateAll(domain, positions).outside.length ? outside() : { radius, grid, positions };
}

function gravitationalAnalysis(slice: Slice, { quantities, center = ORIGIN }: ExtractionOptions): Analysis {
  const fields = sliceScope(slice).with({ x: new Tensor("^k", (k) => sub(COORDINATES[k], center[k - 1])) });
  const sphere = split(METRIC_SYMBOLS.g).scope.with({ ...METRIC_SYMBOLS, ...WEYL_SYMBOLS, ...SPHERE_FRAME });
  const perturbations = reggeWheelerZerilli(sphere);
  const weyl = quantities.includes("psi4") || quantities.includes("psi0") ? weylScalars(sphere) : undefined;
  const layout = { ...METRIC_SYMBOLS, ...(weyl && WEYL_SYMBOLS) };
  const symbols = flatten(layout);
  return {
    tensors: { ...metricParts(fields), ...(weyl && weylParts(fields)) },
    layout,
    modes({ grid, radius }, columns) {
      const values = onSphere(grid, symbols, columns);
      const { scalars, record } = perturbations(grid, radius, values);
      // Far away h_AB / R² = −(2/R) (Φ⁽⁺⁾ Y_AB + Φ⁽⁻⁾ S_AB).
      const strain = spinWeightedModes(scalars, -2).map((value) => (-2 * value) / record.arealRadius);
      const zerilli = complexModes(scalars.even, 2);
      const odd = complexModes(scalars.odd, 2);
      return { modes: { ...weyl?.(grid, values), zerilli, "regge-wheeler": odd, strain }, record };
    },
  };
}

function analysisFor(space: Discretisation, slice: Slice | undefined, options: ExtractionOptions): Analysis {
  const psi = space.variables.find(({ name }) => name === "psi");
  options.quantities.forEach((quantity, k) => {
    if (quantity === "psi" ? psi && !slice : slice) return;
    const needs = quantity === "psi" ? "a scalar wave" : "a system that evolves the spacetime";
    throw new InputError(`${quantity} needs ${needs}`, `output.modes.quantities.${k}`);
  });
  if (!slice) {
    return {
      tensors: { psi: scalar(psi as Expr) },
      layout: { psi: space.fields.psi },
      modes: ({ grid }, [values]) => ({ modes: { psi: complexModes(grid.project(["value", values]), 0) } }),
    };
  }
  if (options.lmax < 2) throw new InputError("gravitational waves begin at ℓ = 2", "output.modes.lmax");
  return gravitationalAnalysis(slice, options);
}

export class WaveExtraction {
  /** `slice` is the system's, if it has one. Refuses spheres outside the domain and modes that it does not resolve. */
  static async create(
    space: Discretisation,
    slice: Slice | undefined,
    options: ExtractionOptions,
  ): Promise<WaveExtraction> {
    checkCenter(space.symmetric.symmetry, options.center ?? ORIGIN, "output.modes.center");
    const domain = space.domainAt(options.time ?? space.start);
    const spheres = options.radii.map((radius, k) => {
      const path = `output.modes.radii.${k}`;
      if (options.radii.indexOf(radius) < k) throw new InputError(`the radius ${radius} is listed twice`, path);
      return sphereAt(domain, options, radius, path);
    });
    const analysis = analysisFor(space, slice, options);
    const positions = triple((i) => Float64Array.from(spheres.flatMap((sphere) => [...sphere.positions[i]])));
    return new WaveExtraction(
      spheres,
      analysis,
      await fixedPointSampler(space, "waves", analysis, positions, "output.modes.radii"),
    );
  }

  private constructor(
    private readonly spheres: readonly Sphere[],
    private readonly analysis: Analysis,
    private readonly sampler: FixedPointSampler,
  ) {}

  /** One result for each radius, on every rank. */
  measure(snapshot: Snapshot): SphereModes[] {
    const columns = this.sampler.sample(snapshot);
    let end = 0;
    return this.spheres.map((sphere) => {
      end += sphere.grid.size;
      return this.analysis.modes(
        sphere,
        columns.map((column) => column.subarray(end - sphere.grid.size, end)),
      );
    });
  }
}

// Solves for a star on finer and finer grids, and measures it.
import { RunError } from "../../src/errors.ts";
import { type Equilibrium, equilibrium, polytropeAt, type StarOptions } from "./equilibrium.ts";
import { StarGrid } from "./grid.ts";

export type StarMeasures = Readonly<
  Record<
    | "admMass"
    | "restMass"
    | "angularMomentum"
    | "arealRadius"
    | "coordinateRadius"
    | "centralLapse"
    | "centralAngularVelocity"
    | "equatorialAngularVelocity"
    | "kineticOverBinding",
    number
  >
>;

export interface SolvedStar {
  readonly options: StarOptions;
  readonly solution: Equilibrium;
  readonly measures: StarMeasures;
  /** An estimate of each measure's error. */
  readonly errors: StarMeasures;
  readonly levels: number;
}

/** The points along a layer's radius on each grid. A rotating star has as many between its pole and its equator. */
const POINTS = [8, 12, 16, 22, 30, 40];

function gridFor({ axisRatio = 1, adiabaticIndex }: StarOptions, points: number): StarGrid {
  if (axisRatio < 1) {
    const layers = Math.ceil((1 - axisRatio) / 0.11);
    const acrossSurface = Array.from({ length: layers }, (_, n) => axisRatio + ((1 - axisRatio) * n) / layers);
    return new StarGrid([0, axisRatio / 4, axisRatio / 2, ...acrossSurface, 1, 1.3, 2], points, points);
  }
  // The density goes as the depth to the power 1/(Γ − 1). Unless that is whole, the layers shrink towards the surface.
  const graded = adiabaticIndex === 2 ? [] : [0.95, 0.99, 0.998];
  return new StarGrid([0, 0.1, 0.25, 0.5, 0.8, ...graded, 1, 2], points, 1);
}

/** Komar's integrals. A pressure deficit changes only the rest mass: see `starState`. */
function measured(star: StarOptions, solution: Equilibrium): StarMeasures {
  const { grid, radius, ν, lnNA, lnNB, ω, slip, speed, logEnthalpy } = solution;
  const { adiabaticIndex: Γ, pressureDeficit = 0 } = star;
  const at = (n: number, ϖ: number) => {
    const { ρ, p, ρh } = polytropeAt(star, logEnthalpy[n]);
    const U = speed[n];
    const inertia = ρh / (1 - U * U);
    const kept = (1 - pressureDeficit) * p;
    const depleted = inertia - p + kept;
    const slowness = Math.sqrt(1 - ((inertia * U) / depleted) ** 2);
    const spin = inertia * U * Math.exp(lnNB[n] - ν[n]) * ϖ;
    return {
      mass: Math.exp(ν[n]) * (inertia * (1 + U * U) + 2 * p) + 2 * ω[n] * spin,
      restMass: ρ && depleted * slowness - (Γ * kept) / (Γ - 1) / slowness,
      properMass: (ρh - p) / Math.sqrt(1 - U * U),
      spin: radius * spin,
      kinetic: 0.5 * (ω[n] + slip[n]) * spin,
    };
  };
  const integral = (name: keyof ReturnType<typeof at>): number => {
    const density = grid.tabulate((n, r, sine) => Math.exp(2 * lnNA[n] + lnNB[n] - 3 * ν[n]) * at(n, r * sine)[name]);
    return 4 * Math.PI * radius ** 3 * grid.integral(3, density);
  };
  const atEquator = (f: Float64Array): number => grid.interpolate(f, 1, 0);
  const admMass = integral("mass");
  const kinetic = integral("kinetic");
  return {
    admMass,
    restMass: integral("restMass"),
    angularMomentum: integral("spin"),
    arealRadius: radius * Math.exp(atEquator(lnNB) - atEquator(ν)),
    coordinateRadius: radius,
    centralLapse: Math.exp(ν[0]),
    centralAngularVelocity: (ω[0] + slip[0]) / radius,
    equatorialAngularVelocity: (atEquator(ω) + atEquator(slip)) / radius,
    kineticOverBinding: kinetic && kinetic / (integral("properMass") + kinetic - admMass),
  };
}

const estimates = new Map<string, StarMeasures>();

/** Good to about three digits: enough to choose a unit and a domain. */
export function roughStar(star: StarOptions): StarMeasures {
  const { K, adiabaticIndex, centralDensity, axisRatio, differentialRotation } = star;
  const key = [K, adiabaticIndex, centralDensity, axisRatio, differentialRotation].join();
  const measures =
    estimates.get(key) ?? measured({ ...star, pressureDeficit: 0 }, equilibrium(gridFor(star, POINTS[1]), star, 1e-6));
  estimates.set(key, measures);
  return measures;
}

/** `tolerance` is the error allowed in the masses. Throws a RunError if no grid reaches it. */
export function solveStar(options: StarOptions, tolerance: number): SolvedStar {
  const precision = Math.max(3e-13, Math.min(1e-6, (1e-3 * tolerance) / roughStar(options).admMass));
  const history: StarMeasures[] = [];
  let error = Number.POSITIVE_INFINITY;
  for (const points of POINTS) {
    const solution = equilibrium(gridFor(options, points), options, precision);
    const measures = measured(options, solution);
    history.unshift(measures);
    if (history.length < 3) continue;
    // A surface within a layer makes the convergence uneven, so two grids may agree by chance.
    const doubt = solution.grid.angles > 1 ? 0.25 : 0;
    const errorOf = (name: keyof StarMeasures): number => {
      const [fine, medium, coarse] = history.map((each) => each[name]);
      return Math.max(Math.abs(fine - medium), doubt * Math.abs(medium - coarse), 30 * precision * Math.abs(fine));
    };
    const names = Object.keys(measures) as (keyof StarMeasures)[];
    const errors = Object.fromEntries(names.map((name) => [name, errorOf(name)])) as StarMeasures;
    error = Math.max(errors.admMass, errors.restMass);
    if (error <= tolerance) return { options, solution, measures, errors, levels: history.length };
  }
  throw new RunError(
    `On the finest grid the star's masses are known only to ${error.toExponential(1)}; raise solve.tolerance.`,
  );
}

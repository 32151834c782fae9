// Boundary data from master functions, one for each harmonic, that are evolved outside the boundary.

import { type AngularResolution, angularResolution } from "../../domains/angular-resolution.ts";
import { TOP_MODES } from "../../domains/filters.ts";
import type { AuxiliaryEquations, BoundaryAuxiliaries, BoundaryCondition } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { harmonicCount, harmonicDegree } from "../../src/spectral/harmonics.ts";
import type { SparseMatrix } from "../../src/spectral/operators.ts";
import { applySparse, type PutEntry, sparseMatrix } from "../../src/spectral/sparse.ts";
import { sinceStart, variable } from "../../src/tensor/expression.ts";
import type { Parity, Source, SourceFactors } from "../waves/master-functions.ts";
import type { Background } from "./background.ts";
import { eigenvalueBound, hierarchy, outerGrid, type Potential, type RadialEquations } from "./exterior.ts";
import { SphereHarmonics } from "./harmonics.ts";
import { type OnDomain, OUTER, type Sphere } from "./sphere.ts";

/** The condition on the incoming gauge fields, for a system that has them. */
export type GaugeCondition = "anchored" | "sommerfeld" | "frozen";

interface Multipoles extends OnDomain {
  readonly gauge?: GaugeCondition;
  /** The highest ℓ that is treated. Default: the highest that the boundary's grid resolves. */
  readonly lmax?: number;
  /** How many of a shell's highest degrees the evolution's filter removes. Default `TOP_MODES`. */
  readonly filteredDegrees?: number;
}

export interface AbsorbingOptions extends Multipoles {
  /** The L of B_L. */
  readonly order: number;
}

export interface MatchingOptions extends Multipoles {
  /** The size of the outer radial grid. */
  readonly points: number;
}

export interface MasterFunction {
  readonly name: string;
  readonly parity: Parity;
  potential(l: number): Potential;
  /** Φ at the boundary. */
  value(l: number): SourceFactors;
  /** The amplitude of the boundary data: a combination of the sources, of Φ and of L^a ∂_a Φ. */
  datum(l: number): { readonly sources: SourceFactors; readonly Φ: number; readonly LΦ: number };
}

/** How a system's fields on a sphere give its master functions, and those its boundary data. */
export interface Reduction {
  /** Of the boundary data, and so the lowest ℓ that radiates. */
  readonly spin: 0 | 2;
  /** Their initial values are subtracted, so that a stationary solution stays as it is. */
  readonly sources: Readonly<Record<string, Source>>;
  readonly masters: readonly MasterFunction[];
}

export interface Radiation extends BoundaryAuxiliaries {
  readonly background: Background;
  readonly lowest: number;
  readonly lmax: number;
  readonly names: readonly string[];
  /**
   * The real harmonics' amplitudes of each master function where the present outgoing light cone reaches an areal
   * radius, which may be infinite. `state` is the modes followed by the variables. An absorbing boundary lacks this.
   */
  waveform?(state: Float64Array, radius: number): Float64Array[];
}

export interface RadiativeCondition<Name extends string = string> extends BoundaryCondition<Name> {
  readonly auxiliaries: Radiation;
}

export interface RadiativeConditions<Name extends string> {
  absorbing(options: AbsorbingOptions): RadiativeCondition<Name>;
  perturbativeMatching(options: MatchingOptions): RadiativeCondition<Name>;
}

export const MOST_ORDERS = 32;
export const OUTER_POINTS = [2, 100] as const;

function wholeNumber(key: string, value: number, least: number, most: number, why = ""): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`must be a whole number from ${least} to ${most}${why}, not ${value}`, `${OUTER}.${key}`);
}

export const radiativeConditions = <Name extends string>(
  condition: (exterior: RadialEquations, options: Multipoles, treatment: string) => RadiativeCondition<Name>,
): RadiativeConditions<Name> => ({
  absorbing: (options) =>
    condition(hierarchy(wholeNumber("order", options.order, 1, MOST_ORDERS)), options, "an absorbing boundary"),
  perturbativeMatching: (options) =>
    condition(outerGrid(wholeNumber("points", options.points, ...OUTER_POINTS)), options, "perturbative matching"),
});

/**
 * A shell resolves what its filter keeps, and the gradient of a wave reaches `spin` + 1 degrees above the wave's own.
 * A brick's quadrature is accurate for about half of its degrees.
 */
function resolvedDegree({ domain, filteredDegrees = TOP_MODES }: Multipoles, sphere: Sphere, spin: number): number {
  const { degree, spherical } = angularResolution(domain, sphere.center, sphere.radius) as AngularResolution;
  return spherical ? degree - Math.max(filteredDegrees, spin + 1) : Math.floor(degree / 2);
}

function highestDegree(options: Multipoles, sphere: Sphere, lowest: number): number {
  const { lmax } = options;
  const resolved = resolvedDegree(options, sphere, lowest);
  if (resolved < lowest) {
    throw new InputError(
      `needs waves of ℓ = ${lowest}, which the grid at the boundary is too coarse to resolve`,
      OUTER,
    );
  }
  return wholeNumber("lmax", lmax ?? resolved, lowest, resolved, ", the highest ℓ that the grid resolves there");
}

/** Each master function has a run of variables, in the order of ℓ. Cuts each run, or fills it with zeros, to a new total. */
function resized(saved: Float64Array, masters: number, total: number): Float64Array {
  const variables = new Float64Array(total);
  const savedRun = saved.length / masters;
  const run = total / masters;
  for (let n = 0; n < masters; n++) {
    variables.set(saved.subarray(n * savedRun, n * savedRun + Math.min(run, savedRun)), n * run);
  }
  return variables;
}

export function radiation(
  { spin, sources, masters }: Reduction,
  exterior: RadialEquations,
  sphere: Sphere,
  background: Background,
  options: Multipoles,
): Radiation {
  const { radius, mass, clockRate, expansion } = background;
  const lmax = highestDegree(options, sphere, spin);
  const count = harmonicCount(lmax);
  const names = Object.keys(sources);
  const channels = masters.flatMap((master, n) =>
    Array.from({ length: count - spin ** 2 }, (_, k) => ({ master, n, mode: k + spin ** 2 })),
  );
  const modes = names.length * count;
  const variables = channels.length * exterior.size;

  const eachChannel = (rows: number, fill: (put: PutEntry, channel: (typeof channels)[0], c: number) => void) =>
    sparseMatrix(rows, modes + variables, (put) => {
      for (const [c, channel] of channels.entries()) fill(put, channel, c);
    });
  const putSources = (put: PutEntry, row: number, c: number, combination: SourceFactors, factor = 1): void => {
    for (const [name, value] of Object.entries(combination)) {
      put(row, names.indexOf(name) * count + channels[c].mode, factor * value);
    }
  };
  /** `form` multiplies Φ at the boundary and then the variables of channel `c`. */
  const putForm = (put: PutEntry, row: number, c: number, form: Float64Array, factor = 1): void => {
    const { master, mode } = channels[c];
    putSources(put, row, c, master.value(harmonicDegree(mode)), factor * form[0]);
    for (let j = 0; j < exterior.size; j++) put(row, modes + c * exterior.size + j, factor * form[j + 1]);
  };

  const equations: BoundaryAuxiliaries["equations"] = (surface): AuxiliaryEquations => {
    const harmonics = new SphereHarmonics(sphere, surface, lmax);
    const radial = masters.map((master) =>
      Array.from({ length: lmax + 1 }, (_, l) => (l < spin ? [] : exterior.rates(master.potential(l), mass / radius))),
    );
    const rates = eachChannel(variables, (put, { n, mode }, c) => {
      for (const [i, form] of radial[n][harmonicDegree(mode)].entries()) {
        putForm(put, c * exterior.size + i, c, form, clockRate / radius);
      }
    });
    const data = eachChannel(masters.length * count, (put, { master, n, mode }, c) => {
      const datum = master.datum(harmonicDegree(mode));
      const form = exterior.slope.map((χ, j) => (j ? 0 : datum.Φ) - (datum.LΦ * expansion * χ) / radius);
      putSources(put, n * count + mode, c, datum.sources);
      putForm(put, n * count + mode, c, form);
    });
    return {
      initial: new Float64Array(variables),
      adopt: (saved) => resized(saved, masters.length, variables),
      analysis: harmonics.analysis(Object.values(sources).map(({ spin, parity }) => ({ spin, parities: [parity] }))),
      rates,
      synthesis: [data, ...harmonics.synthesis([{ spin, parities: masters.map(({ parity }) => parity) }])],
      spectralRadius: (clockRate / radius) * Math.max(...radial.flat().map(eigenvalueBound)),
    };
  };

  const { valueAt } = exterior;
  const readers = new Map<number, SparseMatrix>();
  const waveform =
    valueAt &&
    ((state: Float64Array, at: number): Float64Array[] => {
      const form = valueAt(radius / at);
      const reader =
        readers.get(at) ??
        eachChannel(masters.length * count, (put, { n, mode }, c) => putForm(put, n * count + mode, c, form));
      readers.set(at, reader);
      const values = applySparse(reader, state);
      return masters.map((_, n) => values.subarray(n * count, (n + 1) * count));
    });

  return {
    sources: () => Object.values(sources).flatMap(({ values }) => values.map(sinceStart)),
    data: (spin ? ["real", "imaginary"] : ["real"]).map((part) => variable(`<boundary data, ${part}>`)),
    equations,
    background,
    lowest: spin,
    lmax,
    names: masters.map(({ name }) => name),
    waveform,
  };
}

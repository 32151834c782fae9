// The coefficient decay of every element at one time, the same on every rank.

import { resolutionOf } from "../../domains/cell.ts";
import type { Domain, Element } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import type { FilterOptions } from "../../domains/filters.ts";
import { degreeCount } from "../../domains/filters.ts";
import type { FieldRows } from "../../domains/spectra.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { axisSpectrum, spectralAxes, type Truncation, truncationOf } from "../../domains/truncation.ts";
import type { Block } from "../../src/kernel/memory.ts";
import type { Communicator } from "../../src/parallel/communicator.ts";
import { Multiplier } from "../../src/parallel/multiplier.ts";
import { inner, vector } from "../../src/spectral/dense.ts";
import type { Multiply } from "../../src/spectral/sparse.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { Evolution } from "../stepping/evolution.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import type { LocalElement } from "../storage/grid.ts";
import type { HyperbolicSystem } from "../systems/system.ts";
import { componentWeights } from "../systems/units.ts";

/** A relative truncation error above this is under-resolution. */
export const ACCEPTABLE = 1e-4;
/** Relative to the size of the fields, amplitudes below this may be round-off. */
const ROUND_OFF = 1e-12;

export interface Survey {
  readonly domain: Domain;
  /** By element and axis. Here and below the fields are dimensionless: each is in units of the length scale. */
  readonly truncations: readonly (readonly Truncation[])[];
  /** What errors are relative to: the most that the fields vary within an element, so that a background is left out. */
  readonly scale: number;
  /** Amplitudes below this are round-off, or noise that was added on purpose. */
  readonly noise: number;
}

export interface SurveySetting {
  readonly filter: FilterOptions;
  /** The amplitude of any noise that was added to the initial data on purpose. */
  readonly addedNoise?: number;
  readonly system: HyperbolicSystem;
  readonly communicator: Communicator;
  readonly multiply?: Multiply;
}

function dimensionless(rows: FieldRows, points: number, weights: readonly number[]): FieldRows {
  if (weights.every((weight) => weight === 1)) return rows;
  const values = rows.values.slice(0, points * rows.stride);
  for (let p = 0; p < points; p++) {
    for (let c = 0; c < rows.columns; c++) values[p * rows.stride + c] *= weights[c];
  }
  return { ...rows, values };
}

/** `rows` with NaN at the points that the system does not want judged. `given` are the same rows in their own units. */
function withoutUnjudged(rows: FieldRows, given: FieldRows, element: Element, system: HyperbolicSystem): FieldRows {
  const unjudged = system.secondOrder?.unjudged;
  if (!unjudged) return rows;
  const variables = flatten(system.fields);
  const column = (node: Expr): Float64Array => {
    const n = variables.indexOf(node);
    return vector(element.size, (p) => given.values[p * given.stride + n]);
  };
  const [test] = evaluate([unjudged], { positions: element.geometry().positions, given: column });
  const values = rows.values.slice(0, element.size * rows.stride);
  for (let p = 0; p < element.size; p++)
    if (test[p] < 0) values.fill(Number.NaN, p * rows.stride, (p + 1) * rows.stride);
  return { ...rows, values };
}

/** The root mean square over the points of the fields' norm, and of that of their departure from their means. */
function sizeAndVariation({ values, columns, stride }: FieldRows, points: number): [number, number] {
  // Departures are taken from the first point, so that one pass serves and a background does not cancel.
  const [first, sums] = [values.slice(0, columns), new Float64Array(columns)];
  let squares = 0;
  for (let p = 0; p < points; p++) {
    for (let c = 0; c < columns; c++) {
      const departure = values[p * stride + c] - first[c];
      sums[c] += departure;
      squares += departure * departure;
    }
  }
  const variation = Math.sqrt(Math.max(0, squares - inner(sums, sums) / points) / points);
  const means = first.map((value, c) => value + sums[c] / points);
  return [Math.hypot(...means, variation), variation];
}

/** `rowsOf` gives each element's fields on exactly one rank. The scale is no less than `leastScale`. */
export function survey(
  domain: Domain,
  rowsOf: (element: number) => FieldRows | undefined,
  { filter, addedNoise = 0, system, communicator, multiply }: SurveySetting,
  leastScale = 0,
): Survey {
  const tensors = Object.values(system.fields).map(({ indices }) => indices);
  const weights = componentWeights(system);
  let length = 0;
  const reserve = (count: number): [number, number] => {
    length += count;
    return [length - count, length];
  };
  const variables = flatten(system.fields);
  const symmetric = new SymmetricFields(symmetryOf(domain), Object.values(system.fields));
  const parities = symmetric.parities(variables, variables.length);
  const places = domain.elements.map((element) => ({
    sizes: reserve(2),
    spectra: resolutionOf(element).map((points, axis) => reserve(degreeCount(element.bases[axis].kind, points))),
  }));
  const all = new Float64Array(length);
  domain.elements.forEach((element, number) => {
    const given = rowsOf(number);
    if (!given) return;
    const rows = { ...dimensionless(given, element.size, weights), parities };
    all.set(sizeAndVariation(rows, element.size), places[number].sizes[0]);
    const judged = domain.lattice?.differences ? withoutUnjudged(rows, given, element, system) : rows;
    for (const axis of spectralAxes(element)) {
      all.set(axisSpectrum(element, axis, judged, tensors, multiply), places[number].spectra[axis][0]);
    }
  });
  communicator.share(all);

  const [size, variation] = [0, 1].map((k) => places.reduce((most, { sizes }) => Math.max(most, all[sizes[0] + k]), 0));
  const noise = ROUND_OFF * Math.max(size, leastScale) + 10 * addedNoise;
  const truncations = domain.elements.map((element, number) => {
    const byAxis: Truncation[] = [];
    for (const axis of spectralAxes(element)) {
      byAxis[axis] = truncationOf(element, axis, all.slice(...places[number].spectra[axis]), filter, noise);
    }
    return byAxis;
  });
  return { domain, truncations, noise, scale: Math.max(variation, leastScale, noise / ACCEPTABLE) };
}

/** Surveys the fields of one evolution. */
export class Surveyor {
  static async create(
    { space, problem, operator }: Evolution,
    options: Pick<SurveySetting, "filter" | "addedNoise">,
  ): Promise<Surveyor> {
    const { multiply } = await Multiplier.create(space.workspace, space.stride);
    const { axisChange } = operator;
    const spare = axisChange && operator.allocate();
    const inGridAxes = ({ time, state }: Snapshot): Block => {
      if (!axisChange || !spare) return state;
      spare.values.set(state.values);
      axisChange.toGrid(spare, time);
      return spare;
    };
    return new Surveyor(space, inGridAxes, {
      ...options,
      system: problem.system,
      communicator: space.grid.communicator,
      multiply,
    });
  }

  private constructor(
    private readonly space: Discretisation,
    /** Tensor harmonics refer to the axes of their shell. */
    private readonly inGridAxes: (snapshot: Snapshot) => Block,
    private readonly setting: SurveySetting,
  ) {}

  of(snapshot: Snapshot, leastScale = 0): Survey {
    const state = this.inGridAxes(snapshot);
    return this.surveyed((local) => state.values.subarray(local.row * this.space.stride), leastScale);
  }

  /** The initial data before any filter, since what that takes from them is lost as surely as what the grid lacks. */
  ofReference(): Survey {
    const { space } = this;
    return this.surveyed((local) => {
      const values = new Float64Array(local.element.size * space.stride);
      space.grid.fill({ values }, space.stride, { ...local, row: 0 }, space.initialColumns(local));
      return values;
    });
  }

  private surveyed(valuesOn: (local: LocalElement) => Float64Array, leastScale = 0): Survey {
    const { grid, stride, variables } = this.space;
    const rowsOf = (element: number): FieldRows | undefined => {
      const local = grid.find(element);
      return local && { values: valuesOn(local), columns: variables.length, stride };
    };
    return survey(grid.domain, rowsOf, this.setting, leastScale);
  }
}

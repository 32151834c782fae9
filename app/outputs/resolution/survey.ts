// The coefficient decay of every element at one time, the same on every rank.
import type { Domain } from "../../../domains/domain.ts";
import { degreeCount } from "../../../domains/filters.ts";
import type { FieldRows } from "../../../domains/spectra.ts";
import { axisSpectrum, spectralAxes, type Truncation, truncationOf } from "../../../domains/truncation.ts";
import type { HyperbolicSystem } from "../../../solvers/systems/system.ts";
import { componentWeights } from "../../../solvers/systems/units.ts";
import type { Communicator } from "../../../src/parallel/communicator.ts";
import { inner } from "../../../src/spectral/dense.ts";
import type { Multiply } from "../../../src/spectral/sparse.ts";
import type { Input } from "../../schema/schema.ts";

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
  /** Amplitudes below this are round-off, or the noise that the input asks for. */
  readonly noise: number;
}

export interface SurveySetting {
  readonly input: Input;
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
  { input, system, communicator, multiply }: SurveySetting,
  leastScale = 0,
): Survey {
  const tensors = Object.values(system.fields).map(({ indices }) => indices);
  const weights = componentWeights(system);
  let length = 0;
  const reserve = (count: number): [number, number] => {
    length += count;
    return [length - count, length];
  };
  const places = domain.elements.map(({ bases }) => ({
    sizes: reserve(2),
    spectra: bases.map(({ kind, size }) => reserve(degreeCount(kind, size))),
  }));
  const all = new Float64Array(length);
  domain.elements.forEach((element, number) => {
    const given = rowsOf(number);
    if (!given) return;
    const rows = dimensionless(given, element.size, weights);
    all.set(sizeAndVariation(rows, element.size), places[number].sizes[0]);
    for (const axis of spectralAxes(element)) {
      all.set(axisSpectrum(element, axis, rows, tensors, multiply), places[number].spectra[axis][0]);
    }
  });
  communicator.share(all);

  const [size, variation] = [0, 1].map((k) => places.reduce((most, { sizes }) => Math.max(most, all[sizes[0] + k]), 0));
  const noise = ROUND_OFF * Math.max(size, leastScale) + 10 * (input.initialData.noise?.amplitude ?? 0);
  const truncations = domain.elements.map((element, number) => {
    const byAxis: Truncation[] = [];
    for (const axis of spectralAxes(element)) {
      byAxis[axis] = truncationOf(element, axis, all.slice(...places[number].spectra[axis]), input.filter, noise);
    }
    return byAxis;
  });
  return { domain, truncations, noise, scale: Math.max(variation, leastScale, noise / ACCEPTABLE) };
}

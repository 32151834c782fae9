// The truncation error of evolved fields, from the modes that the filter leaves alone, and the resolution that meets one.

import { harmonicCount } from "../src/spectral/harmonics.ts";
import type { Shape } from "../src/spectral/lines.ts";
import { isHemisphere, isMeridian, lmaxOf, slicePoints } from "../src/spectral/lines.ts";
import { meridianTransform } from "../src/spectral/meridian-transform.ts";
import { applyChain, type Multiply, WIDTH_UNIT } from "../src/spectral/sparse.ts";
import { sphereAnalysis } from "../src/spectral/sphere-transform.ts";
import { tensorPower } from "../src/spectral/tensor-spectrum.ts";
import type { Indices } from "../src/tensor/indices.ts";
import { resolutionOf } from "./cell.ts";
import type { Element } from "./domain.ts";
import { type FilterOptions, highestUnfiltered } from "./filters.ts";
import { type Decay, decay, degreesToReach, differenceSpectrum, type FieldRows, lineSpectrum } from "./spectra.ts";

/** The axes that have a spectrum. On a shell or ball, axis 1 stands for both angles. */
export const spectralAxes = ({ topology, shape }: Element): number[] =>
  topology === "brick" ? [0, 1, 2].filter((axis) => shape[axis] > 1) : [0, 1];

/** Neighbouring lines of a large element tell the same story, so some are skipped, by a step that meets every row. */
function sampledLines({ shape }: Element, axis: number): Int32Array {
  const starts = slicePoints(shape, axis, 0);
  const across = shape.filter((_, other) => other !== axis);
  const step = [7, 5, 3].find((n) => starts.length >= 16 * n && across.every((size) => size % n)) ?? 1;
  return starts.filter((_, n) => n % step === 0);
}

/** A third of an element's spheres, evenly spread, by their numbers. */
function sampledSpheres(layers: number): number[] {
  const spheres = Math.ceil((layers + 2) / 3);
  return Array.from({ length: spheres }, (_, n) => Math.round((n * (layers - 1)) / (spheres - 1)));
}

function meridianSpectrum(
  { shape }: Element,
  { values, stride }: FieldRows,
  tensors: readonly Indices[],
  multiply: Multiply,
) {
  const lmax = lmaxOf(shape);
  const { analysisMatrices, couple, degrees } = meridianTransform(tensors, lmax, stride);
  const spheres = sampledSpheres(shape[0]);
  const width = WIDTH_UNIT * Math.ceil(spheres.length / WIDTH_UNIT);
  const meridians = new Float64Array(degrees.length * width);
  spheres.forEach((sphere, n) => {
    for (let k = 0; k < degrees.length; k++) meridians[k * width + n] = values[sphere * degrees.length + k];
  });
  const parts = multiply([...analysisMatrices(), couple], meridians, width);
  const power = new Float64Array(lmax + 1);
  for (let at = 0; at < parts.length; at++) power[Math.min(degrees[Math.floor(at / width)], lmax)] += parts[at] ** 2;
  return power.map((sum) => Math.sqrt(sum / (4 * Math.PI * spheres.length)));
}

/** The rows of one sphere, with the southern ones that equatorial symmetry leaves out. */
function wholeSphere(shape: Shape, { values, stride, parities }: FieldRows, sphere: number): Float64Array {
  const ring = shape[2] * stride;
  const own = values.subarray(sphere * shape[1] * ring, (sphere + 1) * shape[1] * ring);
  if (!isHemisphere(shape)) return own;
  const lmax = lmaxOf(shape);
  const whole = new Float64Array((lmax + 1) * ring);
  for (let at = 0; at < own.length; at++) {
    whole[at + (lmax - 2 * Math.floor(at / ring)) * ring] = (parities?.[at % stride] ?? 1) * own[at];
  }
  whole.set(own);
  return whole;
}

/** By total angular momentum, as the filter counts: a Cartesian component's own ℓ differs from it by up to the rank. */
function angularSpectrum({ shape }: Element, rows: FieldRows, tensors: readonly Indices[], multiply: Multiply) {
  const { columns, stride } = rows;
  const lmax = lmaxOf(shape);
  const count = harmonicCount(lmax);
  const sampled = sampledSpheres(shape[0]);
  const spheres = sampled.length;
  const width = WIDTH_UNIT * Math.ceil(spheres / WIDTH_UNIT);
  const coefficients = new Float64Array(count * columns * width);
  for (let n = 0; n < spheres; n++) {
    const found = multiply(sphereAnalysis(lmax, lmax), wholeSphere(shape, rows, sampled[n]), stride);
    for (let k = 0; k < count; k++) {
      for (let c = 0; c < columns; c++) coefficients[(k * columns + c) * width + n] = found[k * stride + c];
    }
  }
  return tensorPower(tensors, coefficients, lmax, multiply).map((power) => Math.sqrt(power / (4 * Math.PI * spheres)));
}

/** The amplitude of each degree along one of the `spectralAxes`, as a norm over all the tensors' components. */
export const axisSpectrum = (
  element: Element,
  axis: number,
  rows: FieldRows,
  tensors: readonly Indices[],
  multiply: Multiply = applyChain,
): Float64Array => {
  const { kind, differences } = element.bases[axis];
  if (kind === "polar")
    return (isMeridian(element.shape) ? meridianSpectrum : angularSpectrum)(element, rows, tensors, multiply);
  const starts = sampledLines(element, axis);
  return differences
    ? differenceSpectrum(element, rows, axis, starts)
    : lineSpectrum(element, rows, axis, starts, multiply);
};

export interface Truncation extends Decay {
  readonly amplitudes: Float64Array;
  /** The highest degree that the filter leaves alone. */
  readonly unfiltered: number;
}

/** In a long run, round-off may build up to this fraction of a lone multipole in the others. */
const STRAY = 1e-7;

/** Amplitudes below `noise` count as round-off. */
export function truncationOf(
  element: Element,
  axis: number,
  spectrum: Float64Array,
  filter: FilterOptions,
  noise: number,
): Truncation {
  const { kind, differences } = element.bases[axis];
  if (differences) {
    const amplitudes = spectrum.subarray(0, differences.order + 3);
    return {
      amplitudes,
      unfiltered: amplitudes.length - 1,
      rate: 1,
      truncationError: amplitudes[amplitudes.length - 1],
    };
  }
  const unfiltered = highestUnfiltered(element, kind, resolutionOf(element)[axis], filter);
  // A constant background would make a short spectrum seem to fall steeply. On a sphere that fall is real: it is the
  // ratio by which a weak multipole drives the higher ones.
  const mean = kind === "polar" ? spectrum[0] : Math.min(spectrum[0], Math.max(...spectrum.subarray(1)));
  const amplitudes = spectrum.with(0, mean);
  const { rate, truncationError } = decay(amplitudes.subarray(0, unfiltered + 1));
  // Only a symmetry leaves one multipole or one wave number alone, and then there is no tail to cut off.
  // A constant background is no second wave, provided that the grid has another wave number that is seen to be empty.
  const lowest = kind === "fourier" && unfiltered >= 2 && spectrum.subarray(1).some((size) => size > noise) ? 1 : 0;
  const [strongest, next = 0] = spectrum.slice(lowest, unfiltered + 1).sort((a, b) => b - a);
  const alone =
    (kind === "polar" || kind === "fourier") && strongest > noise && next <= Math.max(noise, STRAY * strongest);
  const tail = alone ? Math.min(truncationError, next > noise ? next : 0) : truncationError;
  const error = Math.max(tail, ...amplitudes.subarray(unfiltered + 1));
  return { amplitudes, unfiltered, rate, truncationError: error };
}

/** The highest degree that must be left unfiltered for the truncation error to be within `target`. */
export function degreeNeeded({ amplitudes, unfiltered, rate, truncationError }: Truncation, target: number): number {
  if (truncationError > target) {
    return unfiltered + Math.ceil(degreesToReach({ rate, truncationError }, target));
  }
  const suffices = (degree: number): boolean =>
    amplitudes[degree + 1] <= target && decay(amplitudes.subarray(0, degree + 1)).truncationError <= target;
  let degree = unfiltered;
  while (degree > 1 && suffices(degree - 1)) degree--;
  return degree;
}

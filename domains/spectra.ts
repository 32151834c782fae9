// How well an element resolves a field, from the decay of its coefficients.

import type { Basis, Modes } from "../src/spectral/bases.ts";
import { inner, scale } from "../src/spectral/dense.ts";
import { gridHarmonics } from "../src/spectral/grid-harmonics.ts";
import { harmonicDegree, harmonicIndex } from "../src/spectral/harmonics.ts";
import { isMeridian, lmaxOf, partner, slicePoints, stride } from "../src/spectral/lines.ts";
import { ofParity } from "../src/spectral/operators.ts";
import { applyChain, fromRows, type Multiply } from "../src/spectral/sparse.ts";
import type { Element } from "./domain.ts";

/** Fields side by side: `columns` numbers for each point, which are `stride` apart from one point to the next. */
export interface FieldRows {
  readonly values: Float64Array;
  readonly columns: number;
  readonly stride: number;
  /** Of each column, on a mesh with a symmetry. */
  readonly parities?: Float64Array;
}

/** The even and the odd modes of a mirrored axis, on the values along its image and then along itself. */
function wholeLineModes(basis: Basis): Pick<Modes, "degrees" | "analysis"> {
  const analysis = Array.from({ length: 2 * basis.size }, (_, degree) => {
    const parity = degree % 2 ? -1 : 1;
    const row = (ofParity(basis, parity).modes as Modes).analysis[degree >> 1];
    return Float64Array.of(...scale(row.toReversed(), parity / 2), ...scale(row, 0.5));
  });
  return { degrees: [...analysis.keys()], analysis };
}

/** The amplitudes along one axis, as a norm over the fields and a root mean square over the lines from `starts`. */
export function lineSpectrum(
  { bases, shape }: Element,
  { values, columns, stride: row, parities }: FieldRows,
  axis: number,
  starts = slicePoints(shape, axis, 0),
  multiply: Multiply = applyChain,
): Float64Array {
  const { kind, size, modes } = bases[axis];
  const { degrees, analysis } = kind === "mirrored" ? wholeLineModes(bases[axis]) : (modes as Modes);
  const power = new Float64Array(Math.max(...degrees) + 1);
  const [step, count] = [stride(shape, axis), degrees.length];
  const behind = count - size;
  const opposite = (start: number): number => (kind === "mirrored" ? start : partner(kind, shape, start));
  const width = starts.length * row;
  const lines = new Float64Array(count * width);
  starts.forEach((start, n) => {
    for (let j = 0; j < count; j++) {
      // A diameter comes in from the antipode's side, and a mirrored axis from its image.
      const point = j < behind ? opposite(start) + (behind - 1 - j) * step : start + (j - behind) * step;
      for (let column = 0; column < columns; column++)
        lines[j * width + n * row + column] =
          values[point * row + column] * (j < behind && parities ? parities[column] : 1);
    }
  });
  const coefficients = multiply([fromRows(analysis)], lines, width);
  degrees.forEach((degree, k) => {
    const mode = coefficients.subarray(k * width, (k + 1) * width);
    power[degree] += inner(mode, mode) / starts.length;
  });
  return power.map(Math.sqrt);
}

/**
 * Finite differences have no modes. Their amplitudes are those of the undivided differences up to two above their order,
 * scaled so that the shortest wave keeps its size. The last is what the dissipation acts on. Differences that reach a NaN are left out.
 */
export function differenceSpectrum(
  { bases, shape }: Element,
  rows: FieldRows,
  axis: number,
  starts: Int32Array,
): Float64Array {
  const { size, differences } = bases[axis];
  const power = new Float64Array(Math.min(size, (differences?.order ?? 0) + 3));
  const step = stride(shape, axis);
  const line = new Float64Array(size);
  for (const start of starts) {
    for (let column = 0; column < rows.columns; column++) {
      for (let j = 0; j < size; j++) line[j] = rows.values[(start + j * step) * rows.stride + column];
      for (let k = 0; k < power.length; k++) {
        for (let j = 0; j < size - k; j++) power[k] += line[j] ** 2 / ((size - k) * starts.length) || 0;
        for (let j = 1; j < size - k; j++) line[j - 1] = (line[j] - line[j - 1]) / 2;
      }
    }
  }
  return power.map(Math.sqrt);
}

function harmonicSpectra({ shape }: Element, field: Float64Array, parity: number): Float64Array[] {
  const [spheres, rings, around] = shape;
  const lmax = lmaxOf(shape);
  const analysis = gridHarmonics(shape)
    .analysis(lmax)
    .map((matrix) => ofParity(matrix, parity));
  const [byDegree, byOrder] = [new Float64Array(lmax + 1), new Float64Array(lmax + 1)];
  for (let sphere = 0; sphere < spheres; sphere++) {
    const values = field.subarray(sphere * rings * around, (sphere + 1) * rings * around);
    applyChain(analysis, values).forEach((coefficient, index) => {
      const l = isMeridian(shape) ? index : harmonicDegree(index);
      const power = coefficient ** 2 / (4 * Math.PI * spheres);
      byDegree[l] += power;
      byOrder[isMeridian(shape) ? 0 : Math.abs(index - harmonicIndex(l, 0))] += power;
    });
  }
  return [byDegree.map(Math.sqrt), byOrder.map(Math.sqrt)];
}

/**
 * For each axis, the amplitude of each polynomial degree or wave number, as a root mean square over the other axes.
 * A shell's or ball's angular spectra are by ℓ and by |m|. All are in the field's own units.
 */
export function powerSpectra(element: Element, field: Float64Array, parity = 1): Float64Array[] {
  const rows = { values: field, columns: 1, stride: 1, parities: Float64Array.of(parity) };
  const along = (axis: number): Float64Array => lineSpectrum(element, rows, axis);
  return element.topology === "brick" ? [0, 1, 2].map(along) : [along(0), ...harmonicSpectra(element, field, parity)];
}

export interface Decay {
  /** The factor by which amplitudes fall from one degree to the next, over the upper half; 1 if they do not fall. */
  readonly rate: number;
  /** The expected amplitude of the first degree that is missing. */
  readonly truncationError: number;
}

/** Degrees are taken in pairs, because a symmetry can empty every other one. */
export function decay(spectrum: Float64Array): Decay {
  const last = spectrum.length - 1;
  if (last === 0) return { rate: 1, truncationError: 0 };
  const middle = Math.max(1, last - 2 * Math.ceil(last / 4));
  const envelope = (k: number): number => Math.max(spectrum[k - 1], spectrum[k]);
  const falls = envelope(last) < envelope(middle);
  const rate = falls ? (envelope(last) / envelope(middle)) ** (1 / (last - middle)) : 1;
  return { rate, truncationError: rate * Math.max(spectrum[last], rate * spectrum[last - 1]) };
}

/** A spectrum that has barely begun to fall says little of its later rate. */
const SLOWEST_RATE = 0.6;

/** How many more degrees bring the truncation error down to `target`, if the decay goes on. Every refinement uses this. */
export const degreesToReach = ({ rate, truncationError }: Decay, target: number): number =>
  Math.log(target / truncationError) / Math.log(Math.min(rate, SLOWEST_RATE));

// Matrices along the grid lines of an element, in even–odd form.
import type { Basis } from "./bases.ts";
import { type Rows, vector } from "./dense.ts";
import type { LineOperator } from "./operators.ts";

export type Shape = readonly [number, number, number];

export const stride = (shape: Shape, axis: number): number => [shape[1] * shape[2], shape[2], 1][axis];

/** The points whose index along `axis` is `index`, ascending. */
export function slicePoints(shape: Shape, axis: number, index: number): Int32Array {
  const step = stride(shape, axis);
  const count = (shape[0] * shape[1] * shape[2]) / shape[axis];
  return new Int32Array(count).map((_, n) => (Math.floor(n / step) * shape[axis] + index) * step + (n % step));
}

/** A sphere's grid has twice as many points around as from pole to pole, unless a symmetry leaves a meridian or the north. */
export const isMeridian = ([, , around]: Shape): boolean => around === 1;
export const isHemisphere = ([, rings, around]: Shape): boolean => around > 2 * rings;

/** The highest ℓ of a shell or ball of this shape. */
export const lmaxOf = (shape: Shape): number => (isMeridian(shape) ? shape[1] : shape[2] / 2) - 1;

/** The point at φ + π on the same sphere; for a `diameter`, at π − θ too. If the grid lacks it, its mirror image. */
export function partner(kind: Basis["kind"], shape: Shape, point: number): number {
  const [, rings, around] = shape;
  const k = point % around;
  const j = Math.floor(point / around) % rings;
  const acrossEquator = kind === "diameter" && !isHemisphere(shape) ? (rings - 1 - 2 * j) * around : 0;
  return point - k + ((k + (around >> 1)) % around) + acrossEquator;
}

function pairedLines(starts: Int32Array, high: (low: number) => number): Int32Array {
  const lines: number[] = [];
  for (const low of starts) if (low <= high(low)) lines.push(low, high(low));
  return Int32Array.from(lines);
}

/** The even–odd form of `rows`, in which column j pairs with column `other(j)`. */
function evenOdd(
  rows: Rows,
  pairs: number,
  other: (j: number) => number,
): Pick<LineOperator, "pairs" | "even" | "odd"> {
  const part = (sign: number): Float64Array =>
    vector(pairs * pairs, (n) => {
      const row = rows[Math.floor(n / pairs)];
      const j = n % pairs;
      return (row[j] + sign * row[other(j)]) / (other(j) === j ? 4 : 2);
    });
  return { pairs, even: part(1), odd: part(-1) };
}

/** A centrosymmetric or skew-centrosymmetric matrix, along one axis of a grid. */
export function lineOperator(rows: Rows, shape: Shape, axis: number): LineOperator {
  const last = shape[axis] - 1;
  const largest = Math.max(...rows.map((row) => Math.max(...row.map(Math.abs))));
  const mirrors = (sign: number): boolean =>
    rows.every((row, i) =>
      row.every((value, j) => Math.abs(value - sign * rows[last - i][last - j]) <= 1e-11 * largest),
    );
  const sign = rows.length === shape[axis] ? ([1, -1] as const).find(mirrors) : undefined;
  if (!sign) throw new RangeError(`expected a ${last + 1} × ${last + 1} matrix that is even or odd under reflection`);
  // Averaging with the mirror image makes a middle point's two results equal to the last bit.
  const exact = rows.map((row, i) => row.map((value, j) => (value + sign * rows[last - i][last - j]) / 2));
  const step = stride(shape, axis);
  return {
    lines: pairedLines(slicePoints(shape, axis, 0), (low) => low + last * step),
    lowStep: step,
    highStep: -step,
    sign,
    ...evenOdd(exact, Math.ceil(shape[axis] / 2), (j) => last - j),
  };
}

/** `rows`, in the form of `basis.derivative` and with its symmetry, along the axis that has this basis. */
export function basisOperator(basis: Basis, rows: Rows, shape: Shape, axis: number): LineOperator {
  const { kind, size } = basis;
  const step = stride(shape, axis);
  if (kind === "mirrored" || basis.extent === "mirrored") {
    const starts = [...slicePoints(shape, axis, 0)];
    return generalOperator(
      rows,
      starts.flatMap((start) => [start, start]),
      step,
    );
  }
  const hasPartners = kind === "azimuthal" || kind === "diameter" || (kind === "polar" && !isMeridian(shape));
  if (!hasPartners) return lineOperator(rows, shape, axis);
  const pairs = kind === "azimuthal" ? size / 2 : size;
  return {
    lines: pairedLines(slicePoints(shape, axis, 0), (low) => partner(kind, shape, low)),
    lowStep: step,
    highStep: step,
    sign: 1,
    ...evenOdd(rows, pairs, (j) => j + pairs),
  };
}

/** A matrix with no symmetry, along the lines from `starts`. The lines pair with one another, and an odd one with itself. */
export function generalOperator(rows: Rows, starts: readonly number[], step: number): LineOperator {
  const pairs = rows.length;
  const half = vector(pairs * pairs, (n) => rows[Math.floor(n / pairs)][n % pairs] / 2);
  const lines = Int32Array.from(starts.length % 2 ? [...starts, starts[starts.length - 1]] : starts);
  return { lines, lowStep: step, highStep: step, sign: 1, pairs, even: half, odd: half };
}

/** Applies an operator to data that have `width` numbers at each point. */
export function applyLines(operator: LineOperator, data: Float64Array, width = 1): Float64Array {
  const { lines, lowStep, highStep, pairs, even, odd, sign } = operator;
  const result = new Float64Array(data.length);
  const sums = new Float64Array(pairs);
  const differences = new Float64Array(pairs);
  for (let line = 0; line < lines.length; line += 2) {
    for (let field = 0; field < width; field++) {
      const low = lines[line] * width + field;
      const high = lines[line + 1] * width + field;
      for (let j = 0; j < pairs; j++) {
        sums[j] = data[low + j * lowStep * width] + data[high + j * highStep * width];
        differences[j] = data[low + j * lowStep * width] - data[high + j * highStep * width];
      }
      for (let i = 0; i < pairs; i++) {
        let p = 0;
        let q = 0;
        for (let j = 0; j < pairs; j++) {
          p += even[i * pairs + j] * sums[j];
          q += odd[i * pairs + j] * differences[j];
        }
        result[low + i * lowStep * width] = p + q;
        result[high + i * highStep * width] = sign * (p - q);
      }
    }
  }
  return result;
}

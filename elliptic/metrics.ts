// The few averages of an element's geometry from which its preconditioner is made.

import type { Element, Face } from "../domains/domain.ts";
import { INVERSE_JACOBIAN, WEIGHT } from "../solvers/storage/element-data.ts";
import { total } from "../src/spectral/dense.ts";
import type { Where } from "../src/tensor/evaluate.ts";
import type { Expr } from "../src/tensor/expression.ts";

export const endOf = ({ shape }: Element, { axis, side }: Face): number => (side < 0 ? 0 : shape[axis] - 1);

/** For each axis, the weighted mean of `values` over each slice across it. */
export function sliceMeans(shape: Element["shape"], weights: readonly Float64Array[], values: Float64Array) {
  const [u, v, w] = weights;
  const means = shape.map((size) => new Float64Array(size));
  for (let i = 0, p = 0; i < shape[0]; i++) {
    for (let j = 0; j < shape[1]; j++) {
      for (let k = 0; k < shape[2]; k++, p++) {
        means[0][i] += v[j] * w[k] * values[p];
        means[1][j] += u[i] * w[k] * values[p];
        means[2][k] += u[i] * v[j] * values[p];
      }
    }
  }
  return means;
}

export class Metrics {
  /** Whether the last slice along axis 0 is at infinity. */
  readonly infinite: boolean;
  /** For each axis, weights that add up to 1; none at infinity. */
  readonly weights: readonly Float64Array[];
  /** For each axis and each slice across it: the mean of |∇ξ|, and the area. */
  readonly gradients: Float64Array[] = [];
  readonly areas: Float64Array[] = [];

  constructor(
    readonly element: Element,
    where: Where,
  ) {
    const { shape, size, bases } = element;
    const read = where.given as (node: Expr) => Float64Array;
    this.infinite = element.tags.atInfinity === true;
    this.weights = bases.map(({ kind, nodes, weights }, axis) => {
      const raw = weights.map((weight, i) => (kind === "polar" ? weight * Math.sin(nodes[i]) : weight));
      if (this.infinite && axis === 0) raw[raw.length - 1] = 0;
      const sum = total(raw.length, (i) => raw[i]);
      return raw.map((weight) => weight / sum);
    });
    const volumes = read(WEIGHT);
    const plain = shape.map((n, axis) => new Float64Array(n).fill(1, 0, this.infinite && axis === 0 ? -1 : n));
    INVERSE_JACOBIAN.forEach((gradient, axis) => {
      const [x, y, z] = gradient.map(read);
      const [length, area] = [new Float64Array(size), new Float64Array(size)];
      for (let p = 0; p < size; p++) {
        length[p] = Math.sqrt(x[p] * x[p] + y[p] * y[p] + z[p] * z[p]);
        area[p] = volumes[p] * length[p];
      }
      this.gradients.push(sliceMeans(shape, this.weights, length)[axis]);
      this.areas.push(sliceMeans(shape, plain, area)[axis].map((sum, i) => sum / bases[axis].weights[i]));
    });
  }

  /** The mean of values at a face's points. */
  faceMean({ axis }: Face, values: Float64Array): number {
    const [u, v] = this.weights.filter((_, other) => other !== axis);
    return total(values.length, (p) => u[Math.floor(p / v.length)] * v[p % v.length] * values[p]);
  }

  /** The mean of |∇ξ| over a face. */
  faceGradient(face: Face): number {
    return this.gradients[face.axis][endOf(this.element, face)];
  }
}

// A solved problem's fields: at any points, in integrals, and as the start of another solve.

import type { Domain, Element, Face, Point } from "../domains/domain.ts";
import { symmetryOf } from "../domains/domain.ts";
import { tensorGrid } from "../domains/element.ts";
import { liesAtInfinity } from "../domains/faces.ts";
import { type DomainInterpolator, domainInterpolator, parityInterpolator } from "../domains/interpolation.ts";
import { SymmetricFields } from "../domains/symmetric-fields.ts";
import { withLimitAtInfinity } from "../solvers/sampling/integrals.ts";
import { ElementData, type FacePoints, pointsOf, WEIGHT } from "../solvers/storage/element-data.ts";
import { InputError } from "../src/errors.ts";
import { total } from "../src/spectral/dense.ts";
import { evaluate, type Where } from "../src/tensor/evaluate.ts";
import { constant, type Expr, mul, type Positions, sqrt, tabulated, variable } from "../src/tensor/expression.ts";
import { type Fields, flatten, unflatten } from "../src/tensor/fields.ts";
import { substitute } from "../src/tensor/graph.ts";
import type { Tensor } from "../src/tensor/tensor.ts";
import { FACE_GRADIENT_SQUARED, FACE_GRADIENT_TENSOR, NORMAL, withConstantParameters } from "./equations.ts";
import { endOf } from "./metrics.ts";
import { type EllipticSolution, type NewtonStep, parameter, type SolveReport } from "./problem.ts";

const sumOf = (values: Float64Array): number => total(values.length, (p) => values[p]);

export class Solution<Name extends string> implements EllipticSolution<Name> {
  readonly fields: Fields<Name>;
  readonly history: readonly NewtonStep[];
  readonly iterations: number;
  private readonly unknowns: readonly Expr[];
  private readonly symmetric: SymmetricFields;
  private readonly data = new Map<number, ElementData>();
  private readonly interpolators = new WeakMap<Positions, DomainInterpolator>();

  /** `values` has each element's values of each component. */
  constructor(
    readonly domain: Domain,
    fields: Fields<Name>,
    private readonly values: readonly (readonly Float64Array[])[],
    readonly parameters: Readonly<Record<string, number>>,
    { history, iterations }: SolveReport,
  ) {
    [this.history, this.iterations, this.unknowns] = [history, iterations, flatten(fields)];
    this.symmetric = new SymmetricFields(symmetryOf(domain), [...Object.values<Tensor>(fields), FACE_GRADIENT_TENSOR]);
    const table = ({ name }: Expr): Expr =>
      tabulated({
        name: `solved ${name}`,
        values: (positions, derivative) => this.interpolated(variable(name, derivative), positions),
      });
    this.fields = unflatten(this.unknowns.map(table), fields);
  }

  valuesOn(element: number, expressions: readonly Expr[]): Float64Array[] {
    return evaluate(this.bound(expressions), this.where(element));
  }

  valuesAt([x, y, z]: Point, expressions: readonly Expr[]): number[] {
    const positions = [Float64Array.of(x), Float64Array.of(y), Float64Array.of(z)] as const;
    const given = (node: Expr): Float64Array => this.interpolated(node, positions);
    return evaluate(this.bound(expressions), { positions, given }).map(([value]) => value);
  }

  volumeIntegrals(integrands: readonly Expr[], elements = [...this.domain.elements.keys()]): number[] {
    const weighted = this.symmetric.imageAverager(this.bound(integrands).map((integrand) => mul(WEIGHT, integrand)));
    const sums = integrands.map(() => 0);
    for (const index of elements) {
      const [element, where] = [this.domain.elements[index], this.where(index)];
      const infinite = element.tags.atInfinity;
      for (const [n, values] of weighted(where).entries())
        sums[n] += sumOf(infinite ? withLimitAtInfinity(element, values) : values);
    }
    return sums;
  }

  surfaceIntegrals(boundary: string, integrands: (normal: Tensor) => readonly Expr[], hole?: number): number[] {
    const roots = this.bound(integrands(NORMAL));
    const weighted = this.symmetric.imageAverager(roots.map((root) => mul(WEIGHT, sqrt(FACE_GRADIENT_SQUARED), root)));
    const wanted = (face: Face): boolean => face.boundary === boundary && (hole === undefined || face.hole === hole);
    const faces = this.domain.elements.flatMap(({ faces }, index) =>
      faces.filter(wanted).map((face) => ({ index, face })),
    );
    if (!faces.length) {
      throw new InputError(`the domain has no ${boundary} boundary${hole === undefined ? "" : ` around hole ${hole}`}`);
    }
    const sums = roots.map(() => 0);
    for (const { index, face } of faces) {
      const element = this.domain.elements[index];
      const infinite = liesAtInfinity(element, face);
      const points = infinite ? new Int32Array(element.size).map((_, p) => p) : face.points;
      for (const [n, values] of weighted(this.where(index, pointsOf({ ...face, points }))).entries()) {
        const onFace = infinite ? withLimitAtInfinity(element, values).subarray(face.points[0]) : values;
        sums[n] += sumOf(onFace) / element.bases[face.axis].weights[endOf(element, face)];
      }
    }
    return sums;
  }

  private bound(roots: readonly Expr[]): Expr[] {
    const values = new Map(Object.entries(this.parameters).map(([name, value]) => [parameter(name), constant(value)]));
    return substitute(withConstantParameters(roots, [...values.keys()]), (node) => values.get(node));
  }

  private where(index: number, on?: FacePoints): Required<Where> {
    const fields = (node: Expr): Float64Array => this.values[index][this.unknowns.indexOf(node)];
    const data = this.data.get(index) ?? new ElementData(this.domain.elements[index], 0, fields, this.symmetric);
    this.data.set(index, data);
    return data.where(on) as Required<Where>;
  }

  private interpolated(node: Expr, positions: Positions): Float64Array {
    const interpolator = this.interpolators.get(positions) ?? domainInterpolator(this.domain, positions);
    this.interpolators.set(positions, interpolator);
    if (interpolator.outside.length) {
      const point = positions.map((values) => Number(values[interpolator.outside[0]].toPrecision(6)));
      throw new InputError(
        `(${point.join(", ")}) is outside the domain on which ${node.name} was solved for`,
        "domain",
      );
    }
    const { symmetric } = this;
    return symmetric.valuesAt(node, positions, (part) =>
      interpolator.interpolate((index) => this.where(index).given(part), symmetric.parity(part)),
    );
  }
}

/** Whether two elements cover nearly the same region in the same way. */
function alike(a: Element, b: Element | undefined): b is Element {
  if (a.topology !== b?.topology || a.symmetry !== b.symmetry) return false;
  const logical = [Float64Array.of(0.2, 0.8), Float64Array.of(0.3, 0.9), Float64Array.of(0.1, 0.7)] as const;
  const [here, there] = [a, b].map((element) => element.geometryAt(logical).positions);
  const distance = (p: number, other: Positions, q: number): number =>
    Math.hypot(...here.map((x, i) => x[p] - other[i][q]));
  return Math.max(distance(0, there, 0), distance(1, there, 1)) < 0.1 * distance(0, here, 1);
}

/** A solution's fields on an element of another domain, good enough for a guess. NaN where it has none. */
export function transferred(solution: EllipticSolution, fields: Fields, element: Element, index: number) {
  const unknowns = flatten(fields);
  const symmetric = new SymmetricFields(symmetryOf(solution.domain), Object.values(fields));
  const old = solution.domain.elements[index];
  if (alike(element, old)) {
    const values = solution.valuesOn(index, unknowns);
    if (element.bases.every((basis, axis) => basis === old.bases[axis])) return values;
    const interpolate = parityInterpolator(old, tensorGrid(element.bases.map(({ nodes }) => nodes)));
    return values.map((column, n) => interpolate(column, symmetric.parity(unknowns[n])));
  }
  const { positions } = element.geometry();
  const interpolator = domainInterpolator(solution.domain, positions);
  const columns = unknowns.map((field) =>
    interpolator.interpolate((other) => solution.valuesOn(other, [field])[0], symmetric.parity(field)),
  );
  return symmetric.unfolder(unknowns)(columns, positions);
}

// The unit vectors on a coordinate sphere: as functions of position, as symbols in index notation, and as values.
import type { SphereGrid } from "../src/spectral/sphere-grid.ts";
import { evaluator } from "../src/tensor/evaluate.ts";
import {
  COORDINATES,
  div,
  type Expr,
  ifNegative,
  mul,
  neg,
  sqrt,
  sub,
  sum,
  variable,
  ZERO,
} from "../src/tensor/expression.ts";
import type { Bindings, Scope } from "../src/tensor/notation.ts";
import { Tensor } from "../src/tensor/tensor.ts";

/** A point with sin θ below this is on the axis, to within round-off. */
const ON_AXIS = 1e-9;

const offsetFrom = (center: readonly number[]): Expr[] => center.map((value, i) => sub(COORDINATES[i + 1], value));
const length = (components: Expr[]): Expr => sqrt(sum(components.map((value) => mul(value, value))));

export const distanceFrom = (center: readonly number[]): Expr => length(offsetFrom(center));

/** The Cartesian components of the flat unit vectors along r, θ and φ. On the axis φ is 0, and at the centre θ is too. */
export function polarUnitVectors(center: readonly number[]): Expr[][] {
  const r = distanceFrom(center);
  const [x, y, cosθ] = offsetFrom(center).map((value, i) => ifNegative(neg(r), div(value, r), Number(i === 2)));
  const sinθ = length([x, y]);
  const cosφ = ifNegative(sub(sinθ, ON_AXIS), 1, div(x, sinθ));
  const sinφ = ifNegative(sub(sinθ, ON_AXIS), 0, div(y, sinθ));
  return [
    [x, y, cosθ],
    [mul(cosθ, cosφ), mul(cosθ, sinφ), neg(sinθ)],
    [neg(sinφ), cosφ, ZERO],
  ];
}

const component = (vector: number, i: number): Expr => variable(`<sphere ${vector} ${i}>`);
const forms = (vector: number): Tensor[] => ["^i", "_i"].map((index) => new Tensor(index, (i) => component(vector, i)));

/** The flat unit vectors n, u and v along r, θ and φ, with either index. */
export const SPHERE_FRAME: Bindings = { n: forms(0), u: forms(1), v: forms(2) };

/**
 * Adds a^i and b^i, which are tangent to the sphere and orthonormal in g_ij. They are (u, v) times the inverse square
 * root of the sphere's metric. Unlike Gram–Schmidt this favours no direction, so they turn with u and v at the poles.
 */
export const withDyad = (sphere: Scope): Scope =>
  sphere.define(`
    guu = g_ij u^i u^j
    guv = g_ij u^i v^j
    gvv = g_ij v^i v^j
    area = sqrt(guu gvv − guv²)
    size = area sqrt(guu + gvv + 2 area)
    a^i = ((gvv + area) u^i − guv v^i) / size
    b^i = ((guu + area) v^i − guv u^i) / size
  `);

export type Values = ReadonlyMap<Expr, Float64Array>;

/** Prepares expressions for evaluation at `count` places, given the values of their variables there. */
export function listEvaluator(expressions: readonly Expr[]): (count: number, values: Values) => Float64Array[] {
  const evaluate = evaluator(expressions);
  return (count, values) => {
    const nowhere = new Float64Array(count);
    return evaluate({ positions: [nowhere, nowhere, nowhere], given: (node) => values.get(node) as Float64Array });
  };
}

/** The same for named expressions. */
export function namedEvaluator<Name extends string>(
  expressions: Readonly<Record<Name, Expr>>,
): (count: number, values: Values) => Record<Name, Float64Array> {
  const evaluate = listEvaluator(Object.values<Expr>(expressions));
  const names = Object.keys(expressions);
  return (count, values) => {
    const results = evaluate(count, values);
    return Object.fromEntries(names.map((name, k) => [name, results[k]])) as Record<Name, Float64Array>;
  };
}

/** The values of SPHERE_FRAME on a grid, and those of `symbols`. */
export const onSphere = (grid: SphereGrid, symbols: readonly Expr[], values: readonly Float64Array[]): Values =>
  new Map([
    ...grid.frame.flatMap((vector, k) => vector.map((each, i) => [component(k, i + 1), each] as const)),
    ...symbols.map((symbol, k) => [symbol, values[k]] as const),
  ]);

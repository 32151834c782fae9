// The perturbations of a spherical solution that have one degree ℓ and one parity. Linearised equations do not mix them.
import type { Element } from "../../domains/domain.ts";
import type { Fields } from "../../index.ts";
import { add, COORDINATES, div, type Expr, mul, partial, RADIUS, sub } from "../../index.ts";
import { inner } from "../../src/spectral/dense.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import { ONE, ZERO } from "../../src/tensor/expression.ts";
import { independentIndices } from "../../src/tensor/indices.ts";

export interface Sector {
  readonly degree: number;
  readonly parity: "even" | "odd";
}

const radial = (f: Expr, i: number): Expr => mul(div(COORDINATES[i], RADIUS), f);
const gradient = (f: Expr, i: number): Expr => mul(RADIUS, partial(f, i));
function rotation(f: Expr, i: number): Expr {
  const [j, k] = [(i % 3) + 1, ((i + 1) % 3) + 1];
  return sub(radial(gradient(f, k), j), radial(gradient(f, j), k));
}
/** Each adds an index and keeps ℓ. The last changes the parity. */
const OPERATORS = [radial, gradient, rotation];

function legendre(degree: number): Expr {
  let [p, next] = [ONE, radial(ONE, 3)];
  for (let l = 1; l <= degree; l++) [p, next] = [next, div(sub(mul(2 * l + 1, radial(next, 3)), mul(l, p)), l + 1)];
  return p;
}

const sequences = (length: number): (typeof OPERATORS)[] =>
  length ? sequences(length - 1).flatMap((head) => OPERATORS.map((operator) => [...head, operator])) : [[]];

/** Axisymmetric sets of components that span the sector, for fields that are symmetric in their last two indices. */
function spanningSet(fields: Fields, { degree, parity }: Sector): Expr[][] {
  const columns = Object.values(fields).flatMap((field) =>
    independentIndices(field.indices).map((index) => ({ field, index })),
  );
  return Object.values(fields).flatMap((field) =>
    [0, 1, 2, 3]
      .flatMap(sequences)
      .filter((sequence) => sequence.filter((each) => each === rotation).length % 2 === Number(parity === "odd"))
      .map((sequence) => {
        const component = (index: number[]): Expr =>
          index.filter(Boolean).reduce((f, i, k) => sequence[k](f, i), legendre(degree));
        return columns.map(({ field: own, index }) =>
          own === field && index.filter(Boolean).length === sequence.length
            ? add(component([...index]), component([...index.slice(0, -2), ...index.slice(-2).reverse()]))
            : ZERO,
        );
      }),
  );
}

/** An orthonormal basis of the sector on one sphere of a shell, each vector as rows `stride` apart. */
export function sectorBasis(fields: Fields, sector: Sector, shell: Element, stride: number): Float64Array[] {
  const points = shell.size / shell.shape[0];
  const [x, y, z] = shell.geometry().positions.map((values) => values.subarray(0, points));
  const basis: Float64Array[] = [];
  for (const components of spanningSet(fields, sector)) {
    const columns = evaluate(components, { positions: [x, y, z] });
    let vector = Float64Array.from(
      { length: points * stride },
      (_, k) => columns[k % stride]?.[Math.floor(k / stride)] ?? 0,
    );
    for (const other of [...basis, ...basis]) {
      const overlap = inner(vector, other);
      vector = vector.map((value, k) => value - overlap * other[k]);
    }
    const length = Math.sqrt(inner(vector, vector));
    if (length > 1e-8) basis.push(vector.map((value) => value / length));
  }
  return basis;
}

// The validation runs and the benchmarks import this too, so it is type-checked with them.
import type { Domain, Point } from "../../domains/domain.ts";
import type { EllipticBoundaryPoint, EllipticProblem, EllipticSolution, SolveOptions } from "../../elliptic/problem.ts";
import { solveElliptic } from "../../elliptic/solver.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { partial, withValues } from "../../src/tensor/differentiate.ts";
import { add, COORDINATES, div, type Expr, mul, pow, type Scalar, sin, sub } from "../../src/tensor/expression.ts";
import { declareFields, type Fields, flatten, unflatten } from "../../src/tensor/fields.ts";
import { scalar, type Tensor } from "../../src/tensor/tensor.ts";

export const [, X, Y, Z] = COORDINATES;
export const FIELDS = declareFields({ u: "" });
export const U = FIELDS.u.at();
export const laplacian = (f: Expr) => add(...[1, 2, 3].map((i) => partial(partial(f, i), i)));
export const along = (normal: Tensor, f: Expr) => add(...[1, 2, 3].map((i) => mul(normal.at(i), partial(f, i))));

/** A smooth function with no symmetry. */
export const wave = (k: number) => sin(add(mul(0.6 * k, X), mul(-0.48 * k, Y), mul(0.64 * k, Z), 0.4));

/** Falls off as 1/r, and is smooth at infinity. */
export const bump = (width: number, [x, y, z]: Point) =>
  div(width, pow(add(width * width, pow(sub(X, x), 2), pow(sub(Y, y), 2), pow(sub(Z, z), 2)), 0.5));

type LeftSides = Record<string, (point: EllipticBoundaryPoint) => Expr[]>;

interface Manufactured extends EllipticProblem {
  readonly exact: readonly Expr[];
}

/** The problem with these left sides whose solution is `exact`, a list of components. */
export function manufactured(fields: Fields, exact: Expr[], residuals: Expr[], boundaries: LeftSides): Manufactured {
  const values = new Map(flatten(fields).map(({ name }, n) => [name, exact[n]]));
  const balanced = (roots: Expr[]) => {
    const sources = withValues(roots, values);
    return unflatten(
      roots.map((root, n) => sub(root, sources[n])),
      fields,
    );
  };
  const conditions = Object.entries(boundaries).map(([name, left]) => [
    name,
    (point: EllipticBoundaryPoint) => balanced(left(point)),
  ]);
  return { fields, residuals: balanced(residuals), boundaries: Object.fromEntries(conditions), exact };
}

export const dirichlet = () => [U];

/** Δu − mass² u = f */
export const helmholtz = (exact: Expr, mass = 0, boundaries: LeftSides = {}) =>
  manufactured(FIELDS, [exact], [sub(laplacian(U), mul(mass, mass, U))], {
    inner: dirichlet,
    outer: dirichlet,
    ...boundaries,
  });

export const single = (value: Scalar) => ({ u: scalar(value) });

export function largestError(solution: EllipticSolution, { fields, exact }: Manufactured) {
  const differences = flatten(fields).map((field, n) => sub(field, exact[n]));
  return [...solution.domain.elements.keys()]
    .flatMap((element) => solution.valuesOn(element, differences))
    .reduce((most, values) => values.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0);
}

export async function solved(engine: Engine, domain: Domain, problem: Manufactured, options: SolveOptions = {}) {
  const solution = await solveElliptic(engine, domain, problem, { tolerance: 1e-13, ...options });
  return { solution, iterations: solution.iterations, error: largestError(solution, problem) };
}

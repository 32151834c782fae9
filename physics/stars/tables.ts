// A star's functions on its grid, as expressions in the Cartesian coordinates that can be differentiated anywhere.
import { inner, matrix, multiply, type Rows, transposed } from "../../src/spectral/dense.ts";
import { gaussLegendre, lagrange } from "../../src/spectral/polynomials.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import {
  add,
  COORDINATES,
  div,
  mul,
  ONE,
  RADIUS,
  SQUARED_RADIUS,
  sub,
  tabulated,
  ZERO,
} from "../../src/tensor/expression.ts";
import type { GridFunction, StarGrid } from "./grid.ts";

/** `factor` times a polynomial in two functions of position. */
interface Patch {
  readonly factor: Expr;
  readonly variables: readonly [Expr, Expr];
  readonly bases: readonly ReturnType<typeof lagrange>[];
  readonly values: Rows;
}

/** A coefficient times a derivative of the polynomial, of these orders in its two variables. */
type Term = readonly [coefficient: Expr, first: number, second: number];

function termsOf({ factor, variables: [a, b] }: Patch, derivative: readonly number[]): Term[] {
  const differentiated = (terms: Term[], i: number): Term[] =>
    terms
      .flatMap(([coefficient, m, n]): Term[] => [
        [partial(coefficient, i), m, n],
        [mul(coefficient, partial(a, i)), m + 1, n],
        [mul(coefficient, partial(b, i)), m, n + 1],
      ])
      .filter(([coefficient]) => coefficient !== ZERO);
  return derivative.reduce(differentiated, [[factor, 0, 0]]);
}

function patchValues(patch: Patch, positions: Positions, derivative: readonly number[]): Float64Array {
  const { bases, variables, values } = patch;
  const terms = termsOf(patch, derivative);
  const roots = [...variables, ...terms.map(([coefficient]) => coefficient)];
  const [a, b, ...coefficients] = evaluate(roots, { positions, time: 0 });
  const derived = (m: number, n: number): Rows => {
    if (m) return multiply(bases[0].derivative, derived(m - 1, n));
    return n ? multiply(derived(0, n - 1), transposed(bases[1].derivative)) : values;
  };
  const tables = terms.map(([, m, n]) => derived(m, n));
  return positions[0].map((_, p) => {
    const first = bases[0].interpolation(a[p]);
    const second = bases[1].interpolation(b[p]);
    const interpolated = (rows: Rows): number => rows.reduce((sum, row, i) => sum + first[i] * inner(row, second), 0);
    return tables.reduce((sum, rows, t) => sum + coefficients[t][p] * interpolated(rows), 0);
  });
}

/** Polar coordinates fail at the centre, so within this fraction of the first layer the variables are ϖ² and z². */
const CORE = 0.3;
const CORE_POINTS = 5;

/** `f`, or f/r² if it vanishes that fast at the centre. The grid's unit of length is `unit`. */
export function starTable(name: string, grid: StarGrid, unit: number, f: GridFunction, overR2 = false): Expr {
  const { radii } = grid;
  const isRound = grid.angles === 1;
  const z2 = isRound ? ZERO : mul(COORDINATES[3], COORDINATES[3]);
  const bases = [grid.nodes, grid.cosines].map(lagrange);
  const r = div(RADIUS, unit);
  const layers = radii.map((from, layer): Patch => {
    const to = radii[layer + 1];
    const ξ = to ? div(sub(mul(2, r), from + to), to - from) : sub(1, div(2 * from, r));
    const factor = overR2 ? div(1, SQUARED_RADIUS) : ONE;
    return { factor, variables: [ξ, div(z2, SQUARED_RADIUS)], bases, values: grid.inLayer(f, layer) };
  });

  const coreRadius = CORE * radii[1] * unit;
  const across = gaussLegendre(CORE_POINTS).nodes.map((x) => (1 + x) / 2);
  const along = isRound ? Float64Array.of(0) : across;
  const ϖ2 = isRound ? SQUARED_RADIUS : add(...[1, 2].map((i) => mul(COORDINATES[i], COORDINATES[i])));
  const core: Patch = {
    factor: ONE,
    variables: [div(ϖ2, coreRadius ** 2), div(z2, coreRadius ** 2)],
    bases: [across, along].map(lagrange),
    values: matrix(across.length, along.length, (i, k) => {
      const distance = coreRadius * Math.sqrt(across[i] + along[k]);
      return grid.interpolate(f, distance / unit, along[k] / (across[i] + along[k])) / (overR2 ? distance ** 2 : 1);
    }),
  };

  function values(positions: Positions, derivative: readonly number[]): Float64Array {
    const result = new Float64Array(positions[0].length).fill(Number.NaN);
    const points = new Map<Patch, number[]>([core, ...layers].map((patch) => [patch, []]));
    result.forEach((_, p) => {
      const distance = Math.hypot(positions[0][p], positions[1][p], positions[2][p]);
      points.get(distance < coreRadius ? core : layers[radii.findLastIndex((from) => from * unit < distance)])?.push(p);
    });
    for (const [patch, held] of points) {
      if (!held.length) continue;
      const within = positions.map((x) => Float64Array.from(held, (p) => x[p])) as unknown as Positions;
      for (const [n, value] of patchValues(patch, within, derivative).entries()) result[held[n]] = value;
    }
    return result;
  }
  return tabulated({ name: `star ${name}`, values });
}

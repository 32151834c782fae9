// Dual frames (Scheel et al., gr-qc/0607056). A mesh stays as it is, in the grid's coordinates X, and a map x(X, t)
// carries it through the inertial coordinates x. Tensors always have inertial components.

import { partial } from "../src/tensor/differentiate.ts";
import type { Where } from "../src/tensor/evaluate.ts";
import { evaluator } from "../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../src/tensor/expression.ts";
import { COORDINATES, ifNegative, initial, mul } from "../src/tensor/expression.ts";
import { substitute } from "../src/tensor/graph.ts";
import type { Parameters } from "../src/tensor/parameters.ts";
import { determinant, inverse, Tensor } from "../src/tensor/tensor.ts";
import { dot, length, minus, pointAt, triple } from "./vectors.ts";

export interface FrameDefinition {
  /** x, y and z as functions of the time, of parameters, and of the grid's coordinates. At the start x = X. */
  position(X: readonly Expr[]): readonly Expr[];
  /** A rough inverse, from which Newton's method starts. X = x unless given. */
  guess?(x: readonly Expr[]): readonly Expr[];
  /** R[i][j], if the map turns the whole grid: the inertial component i of the grid's axis j. */
  readonly rotation?: Matrix;
  /** Times and parameters that show all the kinds of motion that a run will meet. */
  readonly trials: readonly Instant[];
  /** Whether the grid follows the solution, so that whatever belongs to that is to be carried along with the grid. */
  readonly comoving?: boolean;
}

export type Matrix = readonly (readonly Expr[])[];

export interface Instant {
  readonly time: number;
  readonly parameters?: Parameters;
}

/** The map's values at some points of the grid. */
export interface Displacement {
  readonly positions: Positions;
  readonly velocity: Positions;
  /** [k][i] is ∂X^k/∂x^i. */
  readonly inverseJacobian: readonly Positions[];
  readonly determinant: Float64Array;
}

const [TIME_COORDINATE, ...SPACE_COORDINATES] = COORDINATES;

/**
 * The grid's coordinates, for expressions whose own coordinates are inertial: they are where the point was at the
 * start. `initial` leaves a function of position as it is, so each is written as one of time too.
 */
export const GRID_COORDINATES = SPACE_COORDINATES.map((x) =>
  initial(ifNegative(mul(TIME_COORDINATE, TIME_COORDINATE), 0, x)),
);

/** `roots` with these expressions in place of x, y and z. */
export const atPosition = (roots: readonly Expr[], position: readonly Expr[]): Expr[] =>
  substitute(roots, (node) => (node.op === "coordinate" && node.value ? position[node.value - 1] : undefined));

const MOST_ITERATIONS = 40;
/** After a step of Newton's method of this relative size, the error is its square. */
const CONVERGED = 1e-9;

export class Frame {
  /** These are in GRID_COORDINATES. `inverseJacobian[k][i]` is ∂X^k/∂x^i. */
  readonly position: readonly Expr[];
  readonly velocity: readonly Expr[];
  readonly inverseJacobian: Matrix;
  readonly determinant: Expr;
  private readonly forwards: (where: Where) => Float64Array[];
  private readonly guess: (where: Where) => Float64Array[];

  constructor(readonly definition: FrameDefinition) {
    const position = definition.position(SPACE_COORDINATES);
    const jacobian = new Tensor("^i_j", (i, j) => partial(position[i - 1], j));
    const inverted = inverse(jacobian);
    const velocity = position.map((x) => partial(x, 0));
    const all = [...position, ...velocity, ...inverted.components, determinant(jacobian)];
    this.forwards = evaluator(all);
    this.guess = evaluator(definition.guess?.(SPACE_COORDINATES) ?? SPACE_COORDINATES);
    const onGrid = atPosition(all, GRID_COORDINATES);
    this.position = onGrid.slice(0, 3);
    this.velocity = onGrid.slice(3, 6);
    this.inverseJacobian = triple((k) => onGrid.slice(6 + 3 * k, 9 + 3 * k));
    this.determinant = onGrid[15];
  }

  displacement(grid: Positions, instant: Instant): Displacement {
    const values = this.forwards({ ...instant, positions: grid });
    const from = (first: number): Positions => triple((i) => values[first + i]);
    return {
      positions: from(0),
      velocity: from(3),
      inverseJacobian: triple((k) => from(6 + 3 * k)),
      determinant: values[15],
    };
  }

  /** The grid's coordinates of inertial points, by Newton's method. They are NaN where it finds none. */
  toGrid(inertial: Positions, instant: Instant): Positions {
    const start = this.guess({ ...instant, positions: inertial });
    const grid = triple((k) => start[k]);
    const unsettled = new Uint8Array(inertial[0].length).fill(1);
    for (let n = 0; n < MOST_ITERATIONS && unsettled.includes(1); n++) {
      const { positions, inverseJacobian } = this.displacement(grid, instant);
      for (let p = 0; p < unsettled.length; p++) {
        if (!unsettled[p]) continue;
        const residual = minus(pointAt(inertial, p), pointAt(positions, p));
        const step = triple((k) => dot(pointAt(inverseJacobian[k], p), residual));
        const size = length(pointAt(grid, p)) + length(pointAt(inertial, p));
        const damping = Math.min(1, (0.3 * size) / length(step)) || 1;
        for (let k = 0; k < 3; k++) grid[k][p] += damping * step[k];
        unsettled[p] = Number(length(step) > CONVERGED * size);
      }
    }
    return triple((k) => grid[k].map((value, p) => (unsettled[p] ? Number.NaN : value)));
  }
}

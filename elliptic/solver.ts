// Solves an elliptic problem on a grid, once or many times.

import type { Domain, Face, Neighbours } from "../domains/domain.ts";
import { Grid } from "../solvers/storage/grid.ts";
import { InputError } from "../src/errors.ts";
import type { Block } from "../src/kernel/memory.ts";
import type { Engine } from "../src/parallel/engine.ts";
import { Workspace } from "../src/parallel/workspace.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { Equations, jetOf } from "./equations.ts";
import { Newton } from "./newton.ts";
import { EllipticOperator } from "./operator.ts";
import type { EllipticProblem, EllipticSolution, SolveOptions, SolveReport } from "./problem.ts";
import { checkProblemSymmetry } from "./problem-symmetry.ts";
import { Solution, transferred } from "./solution.ts";

/** For each field at each point: the Krylov vectors, the linearised equations and the derivatives. */
export const BYTES_PER_UNKNOWN = 1500;

/** Transfers between a sphere and bricks are costly to build, and are needed twice. */
function rememberingNeighbours(domain: Domain): Domain {
  const known = new Map<Face, Neighbours>();
  return {
    elements: domain.elements,
    locate: (point) => domain.locate(point),
    neighbours(element, face) {
      if (!known.has(face)) known.set(face, domain.neighbours(element, face));
      return known.get(face) as Neighbours;
    },
  };
}

export class EllipticSolver<Name extends string = string> {
  /** After a solve, for each of the grid's rows: the fields, and then their derivatives along x, y and z. */
  readonly rows: Block;
  readonly stride: number;
  readonly columns: readonly Expr[];
  private readonly equations: Equations;
  private readonly operator: EllipticOperator;
  private readonly newton: Newton;
  private readonly parameters: Record<string, number>;
  private solved = false;

  /** Its memory is that of the grid's workspace. */
  static async create<Name extends string>(grid: Grid, problem: EllipticProblem<Name>): Promise<EllipticSolver<Name>> {
    const solver = new EllipticSolver(grid, problem);
    await solver.operator.plan();
    return solver;
  }

  private constructor(
    private readonly grid: Grid,
    private readonly problem: EllipticProblem<Name>,
  ) {
    if (!grid.axes.length) throw new InputError("needs more than one point for an elliptic problem", "domain");
    this.equations = new Equations(problem, grid.domain);
    checkProblemSymmetry(grid.domain, problem, this.equations);
    this.operator = new EllipticOperator(
      new Grid(grid.workspace, rememberingNeighbours(grid.domain), grid.costs),
      this.equations,
    );
    this.newton = new Newton(this.operator, this.equations.linear);
    this.parameters = { ...problem.parameters };
    this.rows = this.operator.storage.state;
    this.stride = this.operator.strides.jet;
    this.columns = jetOf(this.equations.unknowns);
  }

  /** Leaves the solution in `rows`. Throws a ConvergenceError if there is none to be had. */
  converge(options: SolveOptions = {}): SolveReport {
    const { operator, newton, equations } = this;
    const { tolerance, given, start } = options;
    if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
      throw new InputError(`must be between 0 and 1, not ${tolerance}`, "tolerance");
    }
    this.setParameters(options.parameters ?? {});
    if (equations.given.length) {
      if (!given) throw new InputError("this problem has given fields, so each solve needs their rows", "given");
      operator.given = given;
      operator.readGiven();
    }
    if (start || given || !this.solved) {
      operator.start(newton.state, start && ((rows) => this.overwrite(rows, start)));
    }
    this.solved = false;
    const report = newton.solve(options);
    const { values } = operator.storage.parameters;
    for (const [n, name] of Object.keys(this.parameters).entries()) this.parameters[name] = values[n];
    this.solved = true;
    return report;
  }

  solve(options?: SolveOptions): EllipticSolution<Name> {
    const report = this.converge(options);
    const { grid, rows, stride } = this;
    const { unknowns } = this.equations;
    const values = grid.domain.elements.map(({ size }, index) => {
      const local = grid.find(index);
      const all = new Float64Array(unknowns.length * size);
      if (local) for (const n of unknowns.keys()) all.set(grid.column(rows, stride, local, n), n * size);
      grid.communicator.share(all);
      return unknowns.map((_, n) => all.subarray(n * size, (n + 1) * size));
    });
    return new Solution(grid.domain, this.problem.fields, values, { ...this.parameters }, report);
  }

  private setParameters(changed: Readonly<Record<string, number>>): void {
    const merged = { ...this.parameters, ...changed };
    for (const [name, value] of Object.entries(merged)) {
      const path = `parameters.${name}`;
      if (!Object.hasOwn(this.parameters, name)) throw new InputError("is not a parameter of this problem", path);
      if (!Number.isFinite(value)) throw new InputError(`must be a finite number, not ${value}`, path);
    }
    this.operator.storage.parameters.values.set(Object.values(Object.assign(this.parameters, merged)));
  }

  private overwrite({ values }: Block, start: EllipticSolution): void {
    const stride = this.operator.strides.fields;
    for (const { element, index, row } of this.grid.local) {
      transferred(start, this.problem.fields, element, index).forEach((column, n) => {
        for (let p = 0; p < column.length; p++)
          if (!Number.isNaN(column[p])) values[(row + p) * stride + n] = column[p];
      });
    }
  }
}

/** Solves a problem once, and frees the memory that this took. */
export async function solveElliptic<Name extends string>(
  engine: Engine,
  domain: Domain,
  problem: EllipticProblem<Name>,
  options?: SolveOptions,
): Promise<EllipticSolution<Name>> {
  const workspace = new Workspace(engine);
  try {
    return (await EllipticSolver.create(new Grid(workspace, domain), problem)).solve(options);
  } finally {
    workspace.release();
  }
}

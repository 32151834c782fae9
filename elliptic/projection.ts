// Optimal constraint projection (Holst et al., gr-qc/0407011): moves the fields of an evolution to the nearest ones,
// in the norm of the system's symmetrizer, that satisfy its reduction constraints.

import { Norms } from "../solvers/sampling/norms.ts";
import { VolumeKernel } from "../solvers/stages/volume-kernel.ts";
import type { Evolution, Intervention } from "../solvers/stepping/evolution.ts";
import type { Snapshot } from "../solvers/storage/discretisation.ts";
import type { Projectable } from "../solvers/systems/projectable.ts";
import { InputError } from "../src/errors.ts";
import { Arena, advance, bound } from "../src/kernel/memory.ts";
import { throwTogether } from "../src/parallel/communicator.ts";
import { Pointwise } from "../src/parallel/pointwise.ts";
import { split } from "../src/parallel/row-calls.ts";
import { evaluator } from "../src/tensor/evaluate.ts";
import { type Expr, expression, ZERO } from "../src/tensor/expression.ts";
import { ProjectionEquations } from "./projection-equations.ts";
import { DEFAULT_TOLERANCE, type ProjectionOptions, type ProjectionTimes } from "./projection-options.ts";
import { EllipticSolver } from "./solver.ts";

/** A change this small, relative to the fields, is not worth solving for. */
const ROUND_OFF = 1e-15;
/** Points in one task of the update. */
const PIECE = 1024;

function declarationOf({ problem }: Evolution): Projectable {
  if (problem.system.projection) return problem.system.projection;
  throw new InputError("this system declares no constraints that can be projected", "projection");
}

function indefinite({ space }: Evolution, pivots: Expr[], lambda: number | undefined): InputError | undefined {
  const pivotsAt = evaluator([...new Set(pivots)]);
  for (const local of space.grid.local) {
    for (const values of pivotsAt(space.data(local).where())) {
      const point = values.findIndex((value) => !(value > 0));
      if (point < 0) continue;
      const problem = `the symmetrizer is not positive definite at ${space.grid.describe(local.element, point)}`;
      return new InputError(
        `${lambda ?? "the default"} is too small: ${problem}. Λ² must exceed γ2²`,
        "projection.lambda",
      );
    }
  }
  return undefined;
}

async function simpleProjection({ space, operator }: Evolution, equations: ProjectionEquations): Promise<Intervention> {
  const kernel = await VolumeKernel.create(space, "projection", { values: equations.simple() });
  return (snapshot) => {
    kernel.run(snapshot);
    operator.combine([{ target: snapshot.state, terms: [[1, kernel.output]] }]);
  };
}

async function optimalProjection(
  { space, operator }: Evolution,
  equations: ProjectionEquations,
  tolerance: number,
): Promise<Intervention> {
  const { grid, workspace, variables, stride } = space;
  const problem = equations.problem(space.start);
  const solver = await EllipticSolver.create(grid, { ...problem, parameters: problem.parametersAt(space.start) });
  // This takes no iteration, but fits the preconditioner to the reference fields, so that it does not depend on when
  // projections begin or where a run was resumed.
  const temporary = new Arena(workspace.engine.device);
  try {
    const reference = operator.allocate(temporary);
    space.fillInitial(reference);
    solver.converge({ given: reference, reduction: 1 });
  } finally {
    temporary.release();
  }
  const update = new Pointwise(workspace, "projection", {
    inputs: [
      { columns: variables, stride },
      { columns: solver.columns, stride: solver.stride },
    ],
    outputs: [{ columns: equations.projected, stride }],
  });
  const tasks = grid.local.flatMap((local) => {
    const statics = update.staticsAt(space.data(local).where());
    return split([0, local.element.size], PIECE).map((range) => {
      const state = { rows: advance(bound(0), (local.row + range[0]) * stride) };
      const solution = { rows: advance(bound(1), (local.row + range[0]) * solver.stride) };
      return [update.call({ statics, range, inputs: [state, solution], outputs: [state] })];
    });
  });
  const program = await workspace.program(tasks);
  return ({ time, state }) => {
    solver.converge({
      given: state,
      parameters: problem.parametersAt(time),
      reduction: tolerance,
      tolerance: ROUND_OFF,
    });
    update.setTime(time);
    program.run(state, solver.rows);
  };
}

/** Sets up the operator and its preconditioner, and returns the projection. Apply it with `evolution.modify`. */
export async function createProjection(
  evolution: Evolution,
  { lambda, tolerance = DEFAULT_TOLERANCE }: ProjectionOptions = {},
): Promise<Intervention> {
  const declaration = declarationOf(evolution);
  const simple = lambda === Number.POSITIVE_INFINITY;
  const Λ = expression(simple ? declaration.lambda : (lambda ?? declaration.lambda));
  const equations = new ProjectionEquations(evolution.problem, declaration, Λ);
  throwTogether(evolution.space.grid.communicator, indefinite(evolution, equations.pivots, lambda));
  return simple ? simpleProjection(evolution, equations) : optimalProjection(evolution, equations, tolerance);
}

/** The volume-averaged norm of the constraints that a projection removes. */
async function violationOf(evolution: Evolution): Promise<(snapshot: Snapshot) => number> {
  const { space, problem } = evolution;
  const { removes } = declarationOf(evolution);
  const unknown = removes.find((name) => !Object.hasOwn(problem.system.constraints, name));
  if (unknown) throw new InputError(`its projection removes ${unknown}, which is not among its constraints`, "system");
  const constraints = Object.fromEntries(removes.map((name) => [name, problem.system.constraints[name]]));
  const system = { ...problem.system, constraints, constraintScale: ZERO };
  const norms = await Norms.create({ space, problem: { ...problem, system, exact: undefined } });
  return (snapshot) => norms.measure(snapshot)[0];
}

/** Makes the evolution project from now on. `onProjection` is told the time of each. */
export async function keepProjecting(
  evolution: Evolution,
  { every, threshold, ...options }: ProjectionOptions & ProjectionTimes,
  onProjection: (time: number) => void = () => {},
): Promise<void> {
  const project = await createProjection(evolution, options);
  const violation = threshold === undefined ? undefined : await violationOf(evolution);
  evolution.intervene((snapshot) => {
    if (violation && !(violation(snapshot) > (threshold as number))) return;
    project(snapshot);
    onProjection(snapshot.time);
  }, every);
}

// The fields at chosen points, by spectral interpolation.

import type { Point } from "../../domains/domain.ts";
import { InputError } from "../../src/errors.ts";
import { Arena, advance, type Block, bound } from "../../src/kernel/memory.ts";
import { sparseCall } from "../../src/parallel/row-calls.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import { sparseMatrix } from "../../src/spectral/sparse.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import type { Evolution } from "../stepping/evolution.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";

export class Probes {
  /** `p0.g_tt` and so on, probe by probe. */
  readonly names: readonly string[];
  private readonly quantities: ReturnType<typeof evaluator>;
  private readonly positions: Positions;
  private atStart: Float64Array = new Float64Array();

  /** Call before the first step: the start's values are what `initial(…)` in a probed quantity refers to. */
  static async create(evolution: Evolution, points: readonly Point[]): Promise<Probes> {
    const { space, problem } = evolution;
    const { grid, workspace, stride, variables } = space;
    const rows = workspace.arena.allocate(points.length * stride);
    const tasks = points.flatMap((point, n) => {
      const location = grid.domain.locate(point);
      if (!location)
        throw new InputError(`the point (${point.join(", ")}) is outside the domain`, `output.probes.${n}`);
      const local = grid.find(location.element);
      if (!local) return [];
      const weights = local.element.interpolation(location.logical);
      const matrix = sparseMatrix(1, weights.length, (put) => {
        for (const [p, weight] of weights.entries()) put(0, p, weight);
      });
      return [
        [sparseCall(workspace, matrix, advance(bound(0), local.row * stride), advance(rows, n * stride), stride)],
      ];
    });
    const quantities = problem.system.probes ?? Object.fromEntries(variables.map((field) => [field.name, field]));
    const probes = new Probes(space, quantities, points, rows, await workspace.program(tasks));
    const temporary = new Arena(workspace.engine.device);
    const reference = evolution.operator.allocate(temporary);
    space.fillInitial(reference);
    probes.atStart = probes.interpolate(reference);
    temporary.release();
    // So that a quantity which cannot be recorded is refused before the run writes anything.
    probes.measure(evolution.current);
    return probes;
  }

  private constructor(
    private readonly space: Discretisation,
    quantities: Readonly<Record<string, Expr>>,
    points: readonly Point[],
    private readonly rows: Block,
    private readonly program: Program,
  ) {
    this.names = points.flatMap((_, n) => Object.keys(quantities).map((name) => `p${n}.${name}`));
    this.quantities = evaluator(Object.values(quantities));
    const [x, y, z] = [0, 1, 2].map((i) => Float64Array.from(points, (point) => point[i]));
    this.positions = [x, y, z];
  }

  measure({ time, state }: Snapshot): number[] {
    const { positions, space } = this;
    const given =
      (rows: Float64Array) =>
      (node: Expr): Float64Array => {
        if (node.op === "initial")
          return evaluator(node.args)({ positions, time: space.start, given: given(this.atStart) })[0];
        const column = space.variables.indexOf(node);
        if (column < 0) {
          const problem = `a probe can record fields but not derivatives, such as that of ${node.name}`;
          throw new InputError(`${problem}. Change the system's probes`, "output.probes");
        }
        return positions[0].map((_, n) => rows[n * space.stride + column]);
      };
    const values = this.quantities({ positions, time, given: given(this.interpolate(state)) });
    return [...positions[0].keys()].flatMap((n) => values.map((quantity) => quantity[n]));
  }

  private interpolate(state: Block): Float64Array {
    this.program.run(state);
    const rows = this.rows.values.map((value) => value + 0);
    this.space.grid.communicator.share(rows);
    return rows;
  }
}

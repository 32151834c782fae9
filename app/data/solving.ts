// Solves for initial data, for `lobatto solve` and at the start of a run.

import { symmetryOf } from "../../domains/domain.ts";
import { isAxisymmetric } from "../../domains/symmetry.ts";
import { BYTES_PER_UNKNOWN } from "../../elliptic/solver.ts";
import { checkCovered } from "../../physics/initial-data/coverage.ts";
import { buildLayout, type Layout } from "../../physics/initial-data/layout.ts";
import { type DataSolution, solveData } from "../../physics/initial-data/solve.ts";
import { construct, type DataParameters, spacetimeOf } from "../../physics/initial-data/solved-data.ts";
import { InputError, RunError } from "../../src/errors.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import { sliceOf } from "../formats/slice.ts";
import { checkMemory } from "../machine/memory.ts";
import { stopIfCalledOff } from "../machine/world.ts";
import type { BuildContext, InitialData } from "./initial-data.ts";
import { describeSolution, levelLine, SolveRecord, summaryEntries } from "./solve-record.ts";

export type SolveContext = Pick<BuildContext, "engine" | "notice" | "signal" | "solveTolerance" | "solveMemory"> &
  Partial<Pick<BuildContext, "domain">>;

export function checkSolveMemory(points: number, parameters: DataParameters, { backend }: Engine): void {
  checkMemory(BYTES_PER_UNKNOWN * componentNames(construct(parameters).problem.fields).length * points, backend);
}

export function solveWithRecord(
  parameters: DataParameters,
  { engine, notice, signal, solveTolerance, solveMemory, domain }: SolveContext,
  record: SolveRecord,
  layout?: Layout,
): Promise<DataSolution> {
  return solveData(engine, parameters, {
    tolerance: solveTolerance as number,
    layout,
    axisymmetric: domain && isAxisymmetric(symmetryOf(domain)),
    memory: solveMemory,
    async beforeSolve(points) {
      await stopIfCalledOff({ signal });
      try {
        checkSolveMemory(points, parameters, engine);
      } catch (error) {
        if (layout || !(error instanceof InputError)) throw error;
        throw new RunError(`the next grid, of ${points} points, does not fit in memory; raise solve.tolerance`);
      }
    },
    onStep: (step, level, solve) => record.addStep(step, level, solve),
    onLevel: (level) => notice(levelLine(level, record.levels.push(level) - 1)),
  });
}

/** The first of the unknowns. */
function sliceText({ data: { layout, values } }: DataSolution): string {
  const [[name, field]] = Object.entries(values);
  return `${JSON.stringify(sliceOf(buildLayout(layout), [`The solution ${name}`], (element) => [field[element]]))}\n`;
}

function coarserData({ coarser, levels }: DataSolution): InitialData["coarser"] {
  if (!coarser) return undefined;
  const { truncationError } = levels[levels.length - 2];
  return { solved: coarser.data, summary: { ...coarser.adm, ...coarser.report, solve: { truncationError } } };
}

export const initialDataOf = (solution: DataSolution, record: SolveRecord, start: number): InitialData => ({
  spacetime: spacetimeOf(solution.data, start),
  solved: solution.data,
  coarser: coarserData(solution),
  horizonGuesses: solution.construction.horizonGuesses,
  summary: summaryEntries(solution),
  files: { ...record.files(), "solve/slice.json": sliceText(solution) },
});

export async function dataForEvolution(parameters: DataParameters, context: BuildContext): Promise<InitialData> {
  // Data with controls may move their excisions, so only the others can be refused before the wait.
  const first = construct(parameters);
  checkCovered(context.domain, first.controls.length ? { ...first, excisions: [] } : first);

  const record = new SolveRecord();
  const solution = await solveWithRecord(parameters, context, record);
  for (const line of describeSolution(solution)) context.notice(line);
  const data = initialDataOf(solution, record, context.start);
  context.onSolved?.(data);
  checkCovered(context.domain, solution.construction);
  return data;
}

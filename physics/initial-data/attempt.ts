// One elliptic solve, on one grid and at one setting of the controls.
import type { Domain } from "../../domains/domain.ts";
import type { EllipticSolution, SolveOptions, SolveReport } from "../../elliptic/problem.ts";
import { Solution } from "../../elliptic/solution.ts";
import { solveElliptic } from "../../elliptic/solver.ts";
import { RunError } from "../../src/errors.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { Construction, Measurement } from "./construction.ts";
import type { FieldValues } from "./grid-fields.ts";
import { type AdmQuantities, admQuantities } from "./integrals.ts";
import { buildLayout, type ElementSpectra, type Layout, spectraOf } from "./layout.ts";

export interface Attempt extends Measurement {
  readonly construction: Construction;
  readonly layout: Layout;
  readonly solution: EllipticSolution;
  readonly values: FieldValues;
  readonly spectra: readonly ElementSpectra[];
  readonly adm: AdmQuantities;
}

/** What an elliptic solve has found, as plain data. */
export interface FinishedSolve extends SolveReport {
  /** Each element's values of each unknown. */
  readonly values: readonly (readonly Float64Array[])[];
}

/** Lets a search that was stopped be made again without its cost. `question` is plain data that identify a solve. */
export interface SolveMemory {
  /** Called before each solve. */
  recall(question: object): Promise<FinishedSolve | undefined>;
  keep(question: object, solve: FinishedSolve): Promise<void>;
}

/** The equations also have solutions in which ψ or N changes sign, and those are no initial data. */
function checkPositive({ conformalFactor, slice, advice }: Construction, solution: EllipticSolution): void {
  solution.domain.elements.forEach((element, number) => {
    const fault = solution
      .valuesOn(number, [conformalFactor, slice.lapse])
      .findIndex((values) => !values.every((x) => x > 0));
    if (fault < 0) return;
    throw new RunError(
      `the solution's ${fault ? "lapse" : "conformal factor"} is not positive in ${element.name}.\n${advice}`,
    );
  });
}

function revived(
  { problem }: Construction,
  domain: Domain,
  solve: FinishedSolve,
  { onStep }: SolveOptions,
): EllipticSolution {
  for (const step of solve.history) onStep?.(step);
  return new Solution(domain, problem.fields, solve.values, { ...problem.parameters }, solve);
}

export async function attempt(
  engine: Engine,
  construction: Construction,
  layout: Layout,
  options: SolveOptions,
  memory?: SolveMemory,
): Promise<Attempt> {
  const { problem, slice, advice, controls } = construction;
  const domain = buildLayout(layout);
  const question = { controls, layout, tolerance: options.tolerance };
  const recalled = await memory?.recall(question);
  const solution = recalled
    ? revived(construction, domain, recalled, options)
    : await solveElliptic(engine, domain, problem, options).catch((error) => {
        throw error instanceof RunError ? new RunError(`${error.message}\n${advice}`, { cause: error }) : error;
      });
  const unknowns = flatten(problem.fields);
  const byElement = domain.elements.map((_, number) => solution.valuesOn(number, unknowns));
  const values = Object.fromEntries(unknowns.map(({ name }, k) => [name, byElement.map((columns) => columns[k])]));
  checkPositive(construction, solution);
  const { history, iterations } = solution;
  if (!recalled) await memory?.keep(question, { values: byElement, history, iterations });
  const adm = admQuantities(slice, construction.adm, solution);
  const own = construction.measure?.(solution, adm) ?? { report: {}, masses: [], mismatch: 0, step: [] };
  return {
    ...own,
    masses: [adm.admMass, ...own.masses],
    construction,
    layout,
    solution,
    values,
    spectra: spectraOf(domain, construction.problem.fields, values),
    adm,
  };
}

// The one public import. docs/reference/library.md describes it.

export type { Summary } from "./app/folder/summary.ts";
export { readSeries } from "./app/formats/csv.ts";
export type { OwnSystem } from "./app/kinds/systems/own-system.ts";
export type { Progress, RunOptions } from "./app/machine/options.ts";
export type { RunResult } from "./app/run/record.ts";
export { type ResumeOptions, resume } from "./app/run/resume.ts";
export { run } from "./app/run/run.ts";
export type { RunInput, SolveInput } from "./app/schema/schema.ts";
export {
  type OwnEllipticOptions,
  type OwnEllipticProblem,
  type OwnEllipticSolution,
  solveElliptic,
} from "./app/solve/own-problem.ts";
export { type SolveResult, type SolveSummary, solve } from "./app/solve/solve.ts";
export { type CompareOptions, type Comparison, compare } from "./app/studies/compare.ts";
export { type ConvergeOptions, type ConvergeResult, converge, resumeStudy } from "./app/studies/converge.ts";
export { characteristicsFromSpeeds } from "./solvers/systems/characteristics.ts";
export type { Projectable } from "./solvers/systems/projectable.ts";
export type {
  BoundaryCondition,
  BoundaryPoint,
  Characteristic,
  EvolutionProblem,
  HyperbolicSystem,
} from "./solvers/systems/system.ts";
export { InputError, RunError } from "./src/errors.ts";
export { partial } from "./src/tensor/differentiate.ts";
export {
  abs,
  add,
  atan,
  COORDINATES,
  cos,
  div,
  type Expr,
  exp,
  ifNegative,
  initial,
  log,
  max,
  min,
  mul,
  neg,
  pow,
  RADIUS,
  type Scalar,
  sin,
  sqrt,
  sub,
  tan,
} from "./src/tensor/expression.ts";
export { declareFields, type Fields, mapFields } from "./src/tensor/fields.ts";
export { type Bindings, Scope } from "./src/tensor/notation.ts";
export { type Bracket, root } from "./src/tensor/root.ts";
export { determinant, inverse, Tensor } from "./src/tensor/tensor.ts";

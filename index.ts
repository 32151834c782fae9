// The one public import. docs/library.md describes it.

export { type CompareOptions, type Comparison, compare } from "./app/compare/compare.ts";
export { type ConvergeOptions, type ConvergeResult, converge, resumeStudy } from "./app/convergence/converge.ts";
export type { RunInput, SolveInput } from "./app/input/schema.ts";
export type { OwnSystem } from "./app/kinds/systems/own-system.ts";
export { readSeries } from "./app/run/folder.ts";
export type { Progress, RunOptions } from "./app/run/options.ts";
export { type ResumeOptions, resume } from "./app/run/resume.ts";
export { type RunResult, run, type Summary } from "./app/run/run.ts";
export {
  type OwnEllipticOptions,
  type OwnEllipticProblem,
  type OwnEllipticSolution,
  solveElliptic,
} from "./app/solve/own-problem.ts";
export { type SolveResult, type SolveSummary, solve } from "./app/solve/solve.ts";
export { characteristicsFromSpeeds } from "./solvers/characteristics.ts";
export type { Projectable } from "./solvers/projectable.ts";
export type {
  BoundaryCondition,
  BoundaryPoint,
  Characteristic,
  EvolutionProblem,
  HyperbolicSystem,
} from "./solvers/system.ts";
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
export { determinant, inverse, Tensor } from "./src/tensor/tensor.ts";

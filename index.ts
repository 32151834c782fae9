// The one public import. docs/reference/library.md describes it.

export type { Summary } from "./app/folder/summary.ts";
export { readSeries } from "./app/formats/csv.ts";
export type { OwnSystem, SystemSetting } from "./app/kinds/systems/own-system.ts";
export type { ScriptCallback, ScriptController, ScriptObserver } from "./app/library/callbacks.ts";
export type { SimulationInput } from "./app/library/script-input.ts";
export { type LoadOptions, load, type SimulateOptions, simulate } from "./app/library/simulate.ts";
export type { ScriptSimulation as Simulation } from "./app/library/simulation.ts";
export type { FieldView, Mode } from "./app/library/view.ts";
export type { Progress, RunOptions } from "./app/machine/options.ts";
export type { Quantity } from "./app/outputs/quantities.ts";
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
export { binary } from "./domains/binary.ts";
export { box } from "./domains/box.ts";
export { cubedSphere } from "./domains/cubed-sphere.ts";
export { type CustomBlock, customDomain } from "./domains/custom.ts";
export type { Mesh } from "./domains/mesh.ts";
export { shells } from "./domains/shells.ts";
export { withMatter } from "./physics/generalized-harmonic/matter.ts";
export { generalizedHarmonic } from "./physics/generalized-harmonic/system.ts";
export type { Horizon } from "./physics/horizons/measures.ts";
export { kst } from "./physics/kst/system.ts";
export type { Geometry, MatterSystem } from "./physics/matter.ts";
export { scalarMatter } from "./physics/scalar-wave/self-gravitating.ts";
export { scalarWave } from "./physics/scalar-wave/system.ts";
export type { SliceDescription } from "./physics/slice.ts";
export { kerrSchild } from "./physics/spacetimes/kerr-schild.ts";
export { atTime, metricFromComponents, minkowski, type Spacetime } from "./physics/spacetimes/spacetime.ts";
export { threePlusOne } from "./physics/spacetimes/split.ts";
export { characteristicsFromSpeeds } from "./solvers/systems/characteristics.ts";
export { conservationLaw, conservedFields } from "./solvers/systems/conservation-law.ts";
export type { ConservationLaw } from "./solvers/systems/law.ts";
export type { Projectable } from "./solvers/systems/projectable.ts";
export { radiationBoundary, type SecondOrderSystem, secondOrderSystem } from "./solvers/systems/second-order.ts";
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
  parameter,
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

// Goes through an element block by block, so that the derivatives of its fields stay in cache.

import type { Element } from "../../domains/domain.ts";
import type { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { advance, type Pointer, SCRATCH } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import { linesTask, linesTasks } from "../../src/parallel/line-calls.ts";
import type { Parities } from "../../src/parallel/parity-forms.ts";
import { type Range, split } from "../../src/parallel/row-calls.ts";
import type { Call, Task, Workspace } from "../../src/parallel/workspace.ts";
import { type Expr, mul, sum, VARIABLES, variable } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { INVERSE_JACOBIAN } from "../storage/element-data.ts";
import { elementPhases } from "../storage/sharing.ts";

/** Slabs are merged or cut into blocks of about this many points: few enough for the cache, and enough to be worth a call. */
const BLOCK_POINTS = 160;

export const logicalDerivative = (field: Expr, axis: number): Expr => variable(`${field.name}<ξ${axis}>`);

/** Tells whether a node is a first derivative in space of one of `fields`. */
export function gradientTest(fields: readonly Expr[]): (node: Expr) => boolean {
  const names = new Set(fields.map((field) => field.name));
  return ({ op, name, derivative }) =>
    op === "variable" && names.has(name) && derivative.length === 1 && derivative[0] > 0;
}

/** What the chain rule must know of a grid: the axes along which it differentiates, and what its symmetry says of the fields. */
export interface Chart {
  readonly axes: readonly number[];
  readonly symmetric: SymmetricFields;
}

/** Replaces first derivatives of `fields` along the directions that a symmetric mesh lacks. */
export function withinMesh(roots: readonly Expr[], fields: readonly Expr[], { symmetric }: Chart): readonly Expr[] {
  if (!symmetric.symmetry) return roots;
  const isGradient = gradientTest(fields);
  return substitute(roots, (node) => {
    if (!(node.depends & VARIABLES)) return node;
    const [direction] = node.derivative;
    if (isGradient(node) && symmetric.lacks(direction))
      return symmetric.derivativeAcross(variable(node.name), direction);
  });
}

/** Rewrites first derivatives of `fields` by the chain rule, in terms of those that a sweep provides. */
export function inLogicalDerivatives(roots: readonly Expr[], fields: readonly Expr[], chart: Chart): Expr[] {
  const { axes } = chart;
  const isGradient = gradientTest(fields);
  return substitute(withinMesh(roots, fields, chart), (node) => {
    if (!(node.depends & VARIABLES)) return node;
    if (!isGradient(node)) return;
    return sum(axes.map((axis) => mul(INVERSE_JACOBIAN[axis][node.derivative[0] - 1], logicalDerivative(node, axis))));
  });
}

/** The inputs of a kernel that a sweep feeds: the fields, then their derivative along each of `axes`. */
export function sweepInputs(fields: readonly Expr[], stride: number, axes: readonly number[], indexed = false): Rows[] {
  const derivatives = axes.map((axis) => fields.map((field) => logicalDerivative(field, axis)));
  return [fields, ...derivatives].map((columns) => ({ columns, stride, indexed }));
}

/** Where a block of a lattice lies in a padded tile. Distances are in rows. */
export interface PaddedBlock {
  readonly start: Pointer;
  /** The block is this many runs of equal length, `pitch` apart. */
  readonly lines: number;
  readonly pitch: number;
  /** To the next point along each axis that has more than one. */
  readonly steps: readonly number[];
  /** Scratch space for MOST_COEFFICIENTS numbers at each of the block's points. */
  readonly spare: Pointer;
}

/** Two for each axis, padded to the widest vector. */
export const MOST_COEFFICIENTS = 8;

/** Consecutive points of an element. Each pointer is to where the row of the element's point 0 would be. */
export interface SweepBlock {
  readonly points: Range;
  /** In the order of `sweepInputs`. */
  readonly inputs: readonly Pointer[];
  /** Scratch rows, one for each of the block's points, with the stride of the fields. */
  readonly spare: Pointer;
  readonly padded?: PaddedBlock;
}

export interface SweepRequest {
  readonly element: Element;
  /** The element's rows. */
  readonly input: Pointer;
  readonly stride: number;
  readonly parities: Parities;
  /** The axes along which derivatives are wanted. */
  readonly axes: readonly number[];
  /** Rows for the whole element in which its derivative along axis 0 may go. The body may overwrite its block's. */
  readonly room?: Pointer;
  body(block: SweepBlock): readonly Call[];
}

/** The tasks for axis 0, and then those for each run of slabs. The blocks are the same whether or not they are `shared`. */
function sweepTasks(workspace: Workspace, request: SweepRequest, shared: boolean): [first: Task[], runs: Task[]] {
  const { element, input, stride, parities, axes, room, body } = request;
  const [slabs, rings, ringPoints] = element.shape;
  const slabPoints = rings * ringPoints;
  const slabsPerRun = Math.max(1, Math.floor(BLOCK_POINTS / slabPoints));
  const ringsPerBlock = slabPoints > 2 * BLOCK_POINTS ? Math.ceil(BLOCK_POINTS / ringPoints) : slabsPerRun * rings;
  const runSize = slabsPerRun * slabPoints * stride;
  const operators = [0, 1, 2].map((axis) => (axes.includes(axis) ? element.derivative(axis) : undefined));
  /** The derivative at a range of points that holds whole lines. */
  const derive = (axis: number, [first, end]: Range, output: Pointer): Call[] => {
    const operator = operators[axis];
    if (!operator) return [];
    const line = (point: number): number => (point * operator.lines.length) / (2 * element.size);
    return linesTask(workspace, operator, { input, output, stride, parities, lines: [line(first), line(end)] });
  };

  const [across] = operators;
  const acrossSize = across && !room ? element.size * stride : 0;
  // Scratch space: a run each for the spare rows and for axes 1 and 2, then the element for axis 0.
  workspace.reserveScratch(3 * runSize + (shared ? 0 : acrossSize));
  const output = room ?? (shared ? workspace.handover(element, acrossSize) : advance(SCRATCH, 3 * runSize));
  const first = across
    ? linesTasks(workspace, across, { input, output, stride, parities, shared, readLater: true })
    : [];

  const runs = split([0, slabs], slabsPerRun).map(([start, end]) => {
    const scratch = (n: number, point: number): Pointer => advance(SCRATCH, n * runSize - point * stride);
    const inSlab = scratch(1, start * slabPoints);
    const blocks = split([start * rings, end * rings], ringsPerBlock).flatMap(([from, to]) => {
      const points: Range = [from * ringPoints, to * ringPoints];
      const derivatives = [output, inSlab, scratch(2, points[0])];
      const inputs = [input, ...axes.map((axis) => derivatives[axis])];
      return [...derive(2, points, derivatives[2]), ...body({ points, inputs, spare: scratch(0, points[0]) })];
    });
    return [...derive(1, [start * slabPoints, end * slabPoints], inSlab), ...blocks];
  });
  return [first, runs];
}

/** The sweep of one element by one thread. */
export const sweep = (workspace: Workspace, request: SweepRequest): Task =>
  sweepTasks(workspace, request, false).flat(2);

/** Two phases that sweep these elements. Threads share a large one by its lines along axis 0, and then by its slabs. */
export const sweepPhases = (workspace: Workspace, requests: readonly SweepRequest[]): Task[][] =>
  elementPhases(workspace.engine.threads, requests, (request, shared) => sweepTasks(workspace, request, shared));

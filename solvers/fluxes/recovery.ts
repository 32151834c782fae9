// Plans the stage that fills the rows of primitive variables, and that finds each element's share of subcells.

import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { roughnessKernel } from "../../src/kernel/blend-kernels.ts";
import { WORD } from "../../src/kernel/ir.ts";
import type { Block, Pointer } from "../../src/kernel/memory.ts";
import { advance, bound, SCRATCH } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import type { Parities } from "../../src/parallel/parity-forms.ts";
import type { RowsAt } from "../../src/parallel/pointwise.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import type { Call, Task } from "../../src/parallel/workspace.ts";
import type { Modes } from "../../src/spectral/bases.ts";
import { total, vector } from "../../src/spectral/dense.ts";
import { slicePoints, stride } from "../../src/spectral/lines.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { ifNegative, SPACE, variable, ZERO } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { LocalElement } from "../storage/grid.ts";
import type { RecoveryStage } from "./stages.ts";
import { forEachBases, weakAxes } from "./weak-form.ts";

/** A row holds its element's own blend after the primitive variables, so that the neighbours learn it with the face's values. */
const OWN_BLEND = variable("<own blend>");
const UNREAD = variable("<unread>");

/** An element's verdicts in the latest stage. Each is a vector, whose greatest lane counts. */
export interface Verdicts {
  /** The blend that the element's own spectrum asks for, the greatest of its neighbours', and the one that it takes. */
  readonly own: Block;
  readonly neighbours: Block;
  readonly blend: Block;
  /** Positive if an attempt at the stage left an invalid state. */
  readonly failed: readonly Block[];
}

/** A stage is tried once, and again at most twice, each time with first order at more of the nodes. */
export const ATTEMPTS = 3;

/** The tables that `roughnessKernel` describes. */
const modalTables = forEachBases((element) => {
  const [layout, starts, weights]: number[][] = [[], [], []];
  for (const axis of weakAxes(element)) {
    const { size, modes } = element.bases[axis];
    const { degrees, analysis, synthesis } = modes as Modes;
    const lines = slicePoints(element.shape, axis, 0);
    layout.push(lines.length, size, stride(element.shape, axis), starts.length, weights.length);
    for (const start of lines) starts.push(start);
    const [mean] = analysis;
    // A line's mean and slope are no sign of roughness.
    const orthonormal = (mode: number, j: number): number =>
      degrees[mode] < 2 ? 0 : analysis[mode][j] * Math.sqrt(total(size, (l) => mean[l] * synthesis[l][mode] ** 2));
    weights.push(1 / (0.5 * 10 ** (-1.8 * size ** 0.25)));
    for (let j = 0; j < size; j++) weights.push(orthonormal(size - 1, j), orthonormal(size - 2, j), mean[j]);
  }
  return { layout: Int32Array.from(layout), starts: Int32Array.from(starts), weights: Float64Array.from(weights) };
});

const LANE_NUMBERS = vector(8, (lane) => lane);

export class Recovery {
  /** The variable in each column, the array, and the doubles from one of its rows to the next. */
  readonly columns: readonly Expr[];
  readonly array: Block;
  readonly stride: number;
  readonly parities: Parities;
  /** A vector of ones, for a scalar that is to be 1. */
  readonly one: Block;
  readonly tasks: Task[];
  readonly kernel: Pointwise;
  private readonly verdicts = new Map<LocalElement, Verdicts>();
  /** Whether the coefficients are written once, rather than in every stage. */
  private readonly isStationary: boolean;

  /** The array has `rows` rows, the ghosts included. */
  constructor(
    private readonly space: Discretisation,
    private readonly stage: RecoveryStage,
    rows: number,
  ) {
    const { workspace, grid } = space;
    const { primitives, values, coefficients, coefficientValues, indicators, rough } = stage;
    this.columns = this.rowOf([...primitives, ...coefficients], OWN_BLEND);
    this.stride = workspace.stride(this.columns.length);
    this.parities = new SymmetricFields(space.symmetric.symmetry, [...stage.tensors, scalar(OWN_BLEND)]).parities(
      this.columns,
      this.stride,
    );
    this.array = workspace.arena.allocate(rows * this.stride);
    this.one = workspace.arena.copy(vector(workspace.lanes, () => 1));
    this.isStationary = coefficientValues.every(({ depends }) => !(depends & ~SPACE));
    this.kernel = new Pointwise(workspace, "recovery", {
      inputs: this.fieldInputs,
      outputs: [
        { columns: this.present(this.rowOf([...values, ...coefficients], ZERO)), stride: this.stride },
        { columns: this.present(indicators), stride: workspace.stride(indicators.length) },
      ],
      reductions: [{ kind: "max", of: ifNegative(this.present([rough])[0], 1, 0) }],
    });
    const coefficientsAt = evaluator(this.isStationary ? coefficientValues : []);
    this.tasks = grid.local.map((local) => {
      const where = space.data(local).where();
      grid.fill(
        { values: this.array.values.subarray(primitives.length + 1) },
        this.stride,
        local,
        coefficientsAt(where),
      );
      return this.task(local, where);
    });
  }

  /** The inputs of a kernel whose expressions are in the fields and the coefficients: see `present` and `fieldRows`. */
  get fieldInputs(): Rows[] {
    const { variables, stride } = this.space;
    // The primitive variables in the rows are out of date, and may have the names of the fields.
    const columns = this.columns.map((column) => (this.stage.coefficients.includes(column) ? column : UNREAD));
    return [
      { columns: variables, stride },
      { columns, stride: this.stride },
    ];
  }

  fieldRows(local: LocalElement): RowsAt[] {
    return [{ rows: advance(bound(0), local.row * this.space.stride) }, { rows: this.rowsOf(local) }];
  }

  /** Rewrites expressions so that they see the coefficients at the kernel's own time. */
  present(roots: readonly Expr[]): Expr[] {
    const { coefficients, coefficientValues } = this.stage;
    return this.isStationary ? [...roots] : substitute(roots, (node) => coefficientValues[coefficients.indexOf(node)]);
  }

  /** The columns of a row that has these primitive variables and coefficients. */
  rowOf(values: readonly Expr[], blend = UNREAD): Expr[] {
    return values.toSpliced(this.stage.primitives.length, 0, blend);
  }

  rowsOf({ row }: LocalElement): Pointer {
    return advance(this.array, row * this.stride);
  }

  verdictsOf(local: LocalElement): Verdicts {
    const { arena, lanes } = this.space.workspace;
    const slot = (): Block => arena.allocate(lanes);
    const verdicts = this.verdicts.get(local) ?? {
      own: slot(),
      neighbours: slot(),
      blend: slot(),
      failed: Array.from({ length: ATTEMPTS }, slot),
    };
    this.verdicts.set(local, verdicts);
    return verdicts;
  }

  private task(local: LocalElement, where: Where): Task {
    const { workspace } = this.space;
    const { lanes } = workspace;
    const { size } = local.element;
    const indicatorStride = workspace.stride(this.stage.indicators.length);
    const least = SCRATCH;
    const indicators = advance(SCRATCH, lanes);
    workspace.reserveScratch(lanes + size * indicatorStride);
    const recover = this.kernel.call({
      statics: this.kernel.staticsAt(where),
      range: [0, size],
      inputs: this.fieldRows(local),
      outputs: [{ rows: this.rowsOf(local) }, { rows: indicators }],
      partials: least,
    });
    const axes = weakAxes(local.element);
    const { layout, starts, weights } = modalTables(local.element);
    const column = this.columns.indexOf(OWN_BLEND);
    const lane = column % lanes;
    const judge: Call = {
      kernel: workspace.engine.kernel("roughness", `${lane}`, (k) => roughnessKernel(k, lane)),
      args: [
        ...[indicators, ...[layout, starts, weights].map((table) => workspace.upload(table))],
        ...[
          least,
          this.verdictsOf(local).own,
          advance(this.rowsOf(local), column - lane),
          workspace.upload(LANE_NUMBERS),
        ],
        ...[axes.length, indicatorStride * WORD, size, this.stride * WORD],
      ],
      cost: (4 * axes.length * size * indicatorStride) / lanes,
    };
    return [recover, judge];
  }
}

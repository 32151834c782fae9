// The discrete residual and its Jacobian, each followed by the preconditioner.
import type { Face } from "../domains/domain.ts";
import { Exterior, type GhostUpdate } from "../solvers/storage/exterior.ts";
import type { Grid } from "../solvers/storage/grid.ts";
import type { Block } from "../src/kernel/memory.ts";
import { onEveryRank } from "../src/parallel/communicator.ts";
import type { Program } from "../src/parallel/workspace.ts";
import { vector } from "../src/spectral/dense.ts";
import { memoized } from "../src/spectral/memo.ts";
import { evaluate, evaluator } from "../src/tensor/evaluate.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { MeanParameter } from "./boundary-means.ts";
import { type PlannedElement, planElement, type Shared, type Storage } from "./element-plan.ts";
import { type Equations, jetOf } from "./equations.ts";
import { Impedances } from "./impedance.ts";
import { type Action, Kernels } from "./kernels.ts";
import { fitModels, type OnFace } from "./linearisation.ts";
import { Preconditioner } from "./preconditioner.ts";
import { Vectors } from "./vectors.ts";

type Stage = keyof PlannedElement["tasks"];

/** The relative change in a parameter from which the residual's derivative by it is found. */
const PARAMETER_STEP = 1e-7;

export class EllipticOperator {
  readonly vectors: Vectors;
  readonly storage: Storage;
  readonly strides: Kernels["strides"];
  /** The rows of the given fields. */
  given: Block;
  private readonly shared: Shared;
  private readonly exterior: Exterior;
  private readonly preconditioner: Preconditioner;
  /** The jet of a change in the fields; also the rows from which a start is loaded. */
  private readonly change: Block;
  private elements: readonly PlannedElement[] = [];
  private means: readonly MeanParameter[] = [];
  private programs!: Record<Stage, Program>;
  private ghosts!: GhostUpdate;

  /** Starts compiling the kernels. `plan` must follow. */
  constructor(
    private readonly grid: Grid,
    private readonly equations: Equations,
  ) {
    const { arena } = grid.workspace;
    const kernels = new Kernels(grid, equations);
    const { strides } = kernels;
    this.strides = strides;
    this.vectors = new Vectors(
      grid,
      equations.unknowns.map((node) => equations.symmetric.parity(node)),
    );
    this.exterior = new Exterior(grid);
    this.preconditioner = new Preconditioner(grid, this.vectors.segments);
    this.change = arena.allocate(this.exterior.rows * strides.jet);
    this.given = arena.allocate(0);
    this.storage = {
      state: arena.allocate(this.exterior.rows * strides.jet),
      scales: arena.allocate(grid.rows * strides.fields),
      data: arena.allocate(grid.rows * strides.data),
      frozen: arena.allocate(grid.rows * strides.frozen),
      coefficients: arena.allocate(grid.rows * strides.coefficients),
      parameters: arena.allocate(grid.workspace.stride(equations.parameters.length)),
    };
    const staticsAt = evaluator([...equations.statics.values()]);
    const zeros = memoized((length: number) => new Int32Array(length));
    this.shared = {
      equations,
      kernels,
      storage: this.storage,
      grid,
      impedances: new Impedances(grid.domain),
      staticsAt,
      zeros,
    };
  }

  async plan(): Promise<void> {
    const { vectors, preconditioner, exterior } = this;
    onEveryRank(this.grid.communicator, () => {
      this.elements = vectors.segments.map((segment, n) =>
        planElement(this.shared, segment, preconditioner.solvers[n], exterior.faces[n]),
      );
    });
    this.means = Object.keys(this.equations.boundaryMeans).map(
      (name) => new MeanParameter(this.grid, this.equations, this.elements, name, vectors.allocate()),
    );
    const stages = Object.keys(this.elements[0].tasks) as Stage[];
    const program = async (stage: Stage) =>
      [stage, await this.grid.workspace.program(this.elements.map(({ tasks }) => tasks[stage]))] as const;
    const [programs, ghosts] = await Promise.all([
      Promise.all(stages.map(program)),
      exterior.update(this.strides.jet, this.shared.kernels.parities.jet),
      vectors.plan(),
      preconditioner.plan(this.elements),
    ]);
    this.programs = Object.fromEntries(programs) as Record<Stage, Program>;
    this.ghosts = ghosts;
  }

  /** Writes the guess to `state`. `adjust` may first change its rows, which have the stride of the fields. */
  start(state: Block, adjust?: (rows: Block) => void): void {
    this.run("guess", state, this.change);
    adjust?.(this.change);
    this.run("load", state, this.change);
  }

  /** Takes from the given fields what the residuals need. */
  readGiven(): void {
    this.run("data", this.change, this.change);
  }

  /** Brings `storage.state` up to date. */
  expand(state: Block): void {
    this.run("gradient", state, this.storage.state);
  }

  /** result = P⁻¹ F(state). From now on the Jacobian is that of this state. */
  residual(state: Block, result: Block): void {
    this.updateMeans(state);
    this.residualAtFixedParameters(state, result);
    for (const mean of this.means) this.findSlope(mean, state, result);
  }

  /** result = P⁻¹ F′ change */
  jacobian(change: Block, result: Block): void {
    this.apply("jacobian", change, this.change);
    this.preconditioner.finish(result);
    for (const mean of this.means) this.vectors.add(result, [mean.slope], [mean.of(this.change, this.strides.jet)]);
  }

  /** Builds the preconditioner for this state. That rescales the equations, so residuals must be computed anew. */
  refit(state: Block): void {
    this.updateMeans(state);
    this.apply("residual", state, this.storage.state);
    this.run("coefficients", state, this.change);
    onEveryRank(this.grid.communicator, () => {
      for (const planned of this.elements) fitModels(this.shared, planned, this.onFace(planned));
    });
    this.preconditioner.couple();
  }

  /** The name of the first element on which the latest residual is not finite. */
  faultyElement(): string | undefined {
    const { domain, communicator } = this.grid;
    const faults = new Float64Array(domain.elements.length);
    for (const { segment, solver } of this.elements) {
      faults[segment.local.index] = solver.moments.values.every(Number.isFinite) ? 0 : 1;
    }
    communicator.share(faults);
    return domain.elements[faults.indexOf(1)]?.name;
  }

  private residualAtFixedParameters(state: Block, result: Block): void {
    this.apply("residual", state, this.storage.state);
    this.preconditioner.finish(result);
  }

  private updateMeans(state: Block): void {
    if (this.means.length) this.expand(state);
    for (const mean of this.means) {
      this.storage.parameters.values[mean.index] = mean.of(this.storage.state, this.strides.jet);
    }
  }

  /** By a finite difference. That leaves the Jacobian wrong by about PARAMETER_STEP, which Newton's method can bear. */
  private findSlope({ index, slope }: MeanParameter, state: Block, residual: Block): void {
    const parameters = this.storage.parameters.values;
    const value = parameters[index];
    const step = PARAMETER_STEP * Math.max(1, Math.abs(value));
    parameters[index] = value + step;
    this.residualAtFixedParameters(state, slope);
    parameters[index] = value;
    for (let n = 0; n < slope.values.length; n++) slope.values[n] = (slope.values[n] - residual.values[n]) / step;
  }

  private run(stage: Stage, vector: Block, jet: Block): void {
    this.programs[stage].run(vector, jet, this.given);
  }

  private apply(action: Action, vector: Block, jet: Block): void {
    this.run("gradient", vector, jet);
    this.ghosts.start(jet);
    this.ghosts.finish(jet);
    this.run(action, vector, jet);
  }

  private onFace({ segment: { local } }: PlannedElement): OnFace {
    const { unknowns, given, parameters } = this.equations;
    const arrays = [
      { columns: jetOf(unknowns), block: this.storage.state, stride: this.strides.jet },
      { columns: given, block: this.given, stride: this.strides.given },
      { columns: parameters, block: this.storage.parameters, stride: 0 },
    ];
    const read = ({ points }: Face, node: Expr): Float64Array | undefined => {
      const array = arrays.find(({ columns }) => columns.includes(node));
      if (!array) return undefined;
      const column = array.columns.indexOf(node);
      return vector(points.length, (p) => array.block.values[(local.row + points[p]) * array.stride + column]);
    };
    return ({ face, where }, roots) => {
      return evaluate(roots, { ...where, given: (node) => read(face, node) ?? where.given(node) });
    };
  }
}

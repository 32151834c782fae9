// A set of fields on a grid: how they are stored, and the reference fields that `initial(…)` refers to.

import type { Domain } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import type { Frame } from "../../domains/frame.ts";
import { movedDomain, movedElement } from "../../domains/moved.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { InputError } from "../../src/errors.ts";
import type { Block } from "../../src/kernel/memory.ts";
import type { Parities } from "../../src/parallel/parity-forms.ts";
import type { Workspace } from "../../src/parallel/workspace.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { type Fields, flatten } from "../../src/tensor/fields.ts";
import type { Parameters } from "../../src/tensor/parameters.ts";
import { ElementData, type FacePoints, isGeometry } from "./element-data.ts";
import type { Grid, LocalElement } from "./grid.ts";
import type { Reference } from "./reference.ts";

/** The fields at one time. The rows are valid until the evolution moves on or is sampled again. */
export interface Snapshot {
  readonly time: number;
  readonly state: Block;
}

/** An element with the reference fields. Several kernels want the same `initial(…)`, which may take every gradient. */
class ReferenceData extends ElementData {
  constructor(
    private readonly kept: Map<Expr, Float64Array>,
    ...rest: ConstructorParameters<typeof ElementData>
  ) {
    super(...rest);
  }

  override where(on?: FacePoints): Where {
    const where = super.where(on);
    const compute = where.given as (node: Expr) => Float64Array;
    const given = (node: Expr): Float64Array => {
      if (node.op !== "initial" || node.args[0].op === "variable") return compute(node);
      const values = this.kept.get(node) ?? compute(node);
      this.kept.set(node, values);
      return values;
    };
    return on ? where : { ...where, given };
  }
}

/** An element with the fields of a snapshot. What stands inside `initial(…)` still comes from the reference. */
class SnapshotData extends ElementData {
  constructor(
    private readonly reference: ElementData,
    private readonly parameters: Parameters,
    ...rest: ConstructorParameters<typeof ElementData>
  ) {
    super(...rest);
  }

  override where(on?: FacePoints): Where {
    const where = super.where(on);
    const present = where.given as (node: Expr) => Float64Array;
    const atStart = this.reference.where(on).given as (node: Expr) => Float64Array;
    const given = (node: Expr): Float64Array =>
      node.op === "initial" && !isGeometry(node) ? atStart(node) : present(node);
    return { ...where, parameters: this.parameters, given };
  }
}

export class Discretisation {
  readonly workspace: Workspace;
  /** The variable in each column of a row. */
  readonly variables: readonly Expr[];
  readonly stride: number;
  /** What the mesh's symmetry, if it has one, says of the fields; and the parity of each column. */
  readonly symmetric: SymmetricFields;
  readonly parities: Parities;
  private readonly columns: ReadonlyMap<Expr, number>;
  private readonly referenceExpressions = new Map<LocalElement, Map<Expr, Float64Array>>();

  constructor(
    readonly grid: Grid,
    readonly fields: Fields,
    readonly reference: Reference,
    readonly frame?: Frame,
  ) {
    this.workspace = grid.workspace;
    this.variables = flatten(fields);
    if (this.variables.some((node) => node.op !== "variable")) {
      throw new InputError("a system's fields must come from declareFields", "system");
    }
    this.stride = this.workspace.stride(this.variables.length);
    this.symmetric = new SymmetricFields(symmetryOf(grid.domain), Object.values(fields));
    this.parities = this.symmetric.parities(this.variables, this.stride);
    this.columns = new Map(this.variables.map((node, n) => [node, n]));
  }

  /** The time of the reference fields. */
  get start(): number {
    return this.reference.time;
  }

  /** An element's reference fields, column by column. */
  initialColumns({ element }: LocalElement): Float64Array[] {
    return this.reference.columnsOn(element);
  }

  fillInitial(state: Block): void {
    for (const local of this.grid.local) this.grid.fill(state, this.stride, local, this.initialColumns(local));
  }

  /** One field component on one element. */
  values(state: Block, local: LocalElement, variable: Expr): Float64Array | undefined {
    const column = this.columns.get(variable);
    return column === undefined ? undefined : this.grid.column(state, this.stride, local, column);
  }

  /** For evaluating expressions on an element in JavaScript: with the fields of `snapshot`, else the reference's. */
  data(local: LocalElement, snapshot?: Snapshot): ElementData {
    const kept = this.referenceExpressions.get(local) ?? new Map<Expr, Float64Array>();
    this.referenceExpressions.set(local, kept);
    const referenceField = (node: Expr) => this.initialColumns(local)[this.columns.get(node) ?? -1];
    const reference = new ReferenceData(kept, local.element, this.start, referenceField, this.symmetric);
    if (!snapshot) return reference;
    const field = (node: Expr) => this.values(snapshot.state, local, node);
    const { parameters } = this.workspace;
    const element = this.frame
      ? movedElement(local.element, this.frame, { time: snapshot.time, parameters })
      : local.element;
    return new SnapshotData(reference, parameters, element, snapshot.time, field, this.symmetric);
  }

  /** The domain in the inertial coordinates. */
  domainAt(time: number): Domain {
    const { frame, grid, workspace } = this;
    return frame ? movedDomain(grid.domain, frame, { time, parameters: workspace.parameters }) : grid.domain;
  }
}

// Parameters that equal the mean of a field over a boundary. Each adds a term of rank one to the Jacobian.
import { WEIGHT } from "../solvers/storage/element-data.ts";
import type { Grid } from "../solvers/storage/grid.ts";
import { InputError } from "../src/errors.ts";
import type { Block } from "../src/kernel/memory.ts";
import { total } from "../src/spectral/dense.ts";
import { evaluate } from "../src/tensor/evaluate.ts";
import { mul, sqrt } from "../src/tensor/expression.ts";
import type { PlannedElement } from "./element-plan.ts";
import { type Equations, FACE_GRADIENT_SQUARED } from "./equations.ts";
import { endOf } from "./metrics.ts";
import { type BoundaryMean, parameter } from "./problem.ts";

/** One face's part of the boundary: the grid's rows on it, and the area that each stands for. */
interface Patch {
  readonly element: number;
  readonly rows: Int32Array;
  readonly areas: Float64Array;
}

function patchesOf({ segment: { local }, faces }: PlannedElement, { boundary, hole }: BoundaryMean): Patch[] {
  return faces.flatMap((planned) => {
    const { face } = planned;
    if (!("where" in planned) || face.boundary !== boundary || (hole !== undefined && face.hole !== hole)) return [];
    const [weights] = evaluate([mul(WEIGHT, sqrt(FACE_GRADIENT_SQUARED))], planned.where);
    const across = local.element.bases[face.axis].weights[endOf(local.element, face)];
    const rows = face.points.map((point) => local.row + point);
    return [{ element: local.index, rows, areas: weights.map((weight) => weight / across) }];
  });
}

export class MeanParameter {
  /** Its place among the problem's parameters. */
  readonly index: number;
  private readonly column: number;
  private readonly patches: readonly Patch[];
  private readonly area: number;

  /** `slope` is room for the derivative of the preconditioned residual by this parameter. */
  constructor(
    private readonly grid: Grid,
    equations: Equations,
    elements: readonly PlannedElement[],
    name: string,
    readonly slope: Block,
  ) {
    const mean = equations.boundaryMeans[name];
    const path = `boundaryMeans.${name}`;
    this.index = equations.parameters.indexOf(parameter(name));
    if (this.index < 0) throw new InputError("is not a parameter of this problem", path);
    this.column = equations.unknowns.indexOf(mean.field);
    if (this.column < 0) throw new InputError("must be a component of the problem's fields", `${path}.field`);
    this.patches = elements.flatMap((planned) => patchesOf(planned, mean));
    this.area = this.integral(() => 1);
    if (!(this.area > 0)) throw new InputError("the domain has no such boundary", `${path}.boundary`);
  }

  /** The mean in these rows of a jet. */
  of({ values }: Block, stride: number): number {
    return this.integral((row) => values[row * stride + this.column]) / this.area;
  }

  /** Summed in one order, however the elements are divided among ranks. */
  private integral(valueAt: (row: number) => number): number {
    const byElement = new Float64Array(this.grid.domain.elements.length);
    for (const { element, rows, areas } of this.patches) {
      byElement[element] += total(rows.length, (p) => areas[p] * valueAt(rows[p]));
    }
    this.grid.communicator.share(byElement);
    return total(byElement.length, (element) => byElement[element]);
  }
}

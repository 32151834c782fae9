// A boundary's auxiliary variables. They follow the ghost rows in each array of fields, one to a vector, so a stepper
// advances them with everything else. Every process holds and advances them all.
import type { Domain, Face } from "../../domains/domain.ts";
import { faceGeometry, facesOn } from "../../domains/faces.ts";
import { advance, type Block, bound, SCRATCH } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import { Pointwise, type RowsAt } from "../../src/parallel/pointwise.ts";
import { chainCalls, type Range, selection, sparseCall } from "../../src/parallel/row-calls.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import { applyChain } from "../../src/spectral/sparse.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import type { Tensor } from "../../src/tensor/tensor.ts";
import type { Combiner } from "../storage/combinations.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { pointsOf } from "../storage/element-data.ts";
import type { AuxiliaryEquations, BoundaryAuxiliaries, BoundarySurface } from "../systems/system.ts";

const joined = (parts: Float64Array[]): Float64Array => Float64Array.from(parts.flatMap((part) => [...part]));

export function boundarySurface(domain: Domain, boundary: string): BoundarySurface {
  const geometries = facesOn(domain, boundary).map(({ element, face }) => faceGeometry(domain.elements[element], face));
  const [x, y, z] = [0, 1, 2].map((i) => joined(geometries.map(({ positions }) => positions[i])));
  return { positions: [x, y, z], weights: joined(geometries.map(({ weights }) => weights)) };
}

export class Auxiliaries {
  readonly equations: AuxiliaryEquations;
  /** The rows that the variables take in an array of fields. */
  readonly rows: Range;
  /** How a boundary kernel reads the data. */
  readonly dataRows: readonly Rows[];
  private readonly faces: { element: number; face: Face; first: number }[] = [];
  private readonly points: number;
  private readonly sources: readonly Expr[];
  private readonly sourceKernel: Pointwise;
  private readonly sourceValues: Block;
  private readonly data: Block;
  private programs!: { gather: Program; advance: Program };

  constructor(
    private readonly space: Discretisation,
    boundary: string,
    declared: BoundaryAuxiliaries,
    normal: Tensor,
    firstRow: number,
  ) {
    const { grid, workspace, variables, stride } = space;
    const { lanes } = workspace;
    let points = 0;
    for (const { element, face } of facesOn(grid.domain, boundary)) {
      this.faces.push({ element, face, first: points });
      points += face.points.length;
    }
    this.points = points;
    this.equations = declared.equations(boundarySurface(grid.domain, boundary));
    this.rows = [firstRow, firstRow + Math.ceil((this.equations.initial.length * lanes) / stride)];
    this.sources = declared.sources(normal);
    const alone = (column: Expr): Rows => ({ columns: [column], stride: lanes });
    this.sourceKernel = new Pointwise(workspace, "boundary", {
      inputs: [{ columns: variables, stride, indexed: true }],
      outputs: this.sources.map(alone),
    });
    this.dataRows = declared.data.map(alone);
    this.sourceValues = workspace.arena.allocate(this.sources.length * points * lanes);
    this.data = workspace.arena.allocate(declared.data.length * points * lanes);
  }

  /** The data for a face's points from its `skipped`-th on, in the order of `dataRows`. */
  dataAt(element: number, face: Face, skipped: number): RowsAt[] {
    const { first } = this.faces.find((entry) => entry.element === element && entry.face === face) as { first: number };
    return this.dataRows.map((_, n) => this.vectorsAt(this.data, n, first + skipped));
  }

  async plan(combiner: Combiner): Promise<void> {
    const { grid, workspace, stride } = this.space;
    const { lanes, arena } = workspace;
    const gather = this.faces.flatMap(({ element, face, first }) => {
      const local = grid.find(element);
      if (!local) return [];
      return this.sourceKernel.call({
        statics: this.sourceKernel.staticsAt(this.space.data(local).where(pointsOf(face))),
        range: [0, face.points.length],
        inputs: [{ rows: advance(bound(0), local.row * stride), table: face.points }],
        outputs: this.sources.map((_, n) => this.vectorsAt(this.sourceValues, n, first)),
      });
    });
    const { initial, analysis, rates, synthesis } = this.equations;
    const modes = arena.allocate(rates.columns * lanes);
    const rate = arena.allocate((this.rows[1] - this.rows[0]) * stride);
    const copy = selection(Int32Array.from(initial.keys()), initial.length);
    const variables = advance(modes, (rates.columns - initial.length) * lanes);
    const calls = [
      ...chainCalls(workspace, analysis, { input: this.sourceValues, output: modes, scratch: SCRATCH, stride: lanes }),
      sparseCall(workspace, copy, advance(bound(0), this.rows[0] * stride), variables, lanes),
      sparseCall(workspace, rates, modes, rate, lanes),
      ...chainCalls(workspace, synthesis, { input: modes, output: this.data, scratch: SCRATCH, stride: lanes }),
      combiner.call(this.rows, rate),
    ];
    this.programs = { gather: await workspace.program([gather]), advance: await workspace.program([calls]) };
  }

  /** Computes the data for the boundary terms, and uses the variables' rates in the combiner's combinations. */
  evaluate(time: number, state: Block): void {
    this.gather(time, state);
    this.programs.advance.run(state);
  }

  /** For output: the modes followed by the variables, on every rank. */
  measure({ time, state }: Snapshot): Float64Array {
    this.gather(time, state);
    const { lanes } = this.space.workspace;
    const sources = this.sourceValues.values.filter((_, n) => n % lanes === 0);
    return joined([applyChain(this.equations.analysis, sources), this.read(state)]);
  }

  read({ values }: Block): Float64Array {
    return this.equations.initial.map((_, n) => values[this.place(n)]);
  }

  write({ values }: Block, variables: Float64Array): void {
    const adopted = variables.length ? (this.equations.adopt?.(variables) ?? variables) : variables;
    for (const [n, value] of adopted.entries()) values[this.place(n)] = value;
  }

  private gather(time: number, state: Block): void {
    const { communicator } = this.space.grid;
    if (communicator.size > 1) this.sourceValues.values.fill(0);
    this.sourceKernel.setTime(time);
    this.programs.gather.run(state);
    communicator.share(this.sourceValues.values);
  }

  private place(variable: number): number {
    return this.rows[0] * this.space.stride + variable * this.space.workspace.lanes;
  }

  private vectorsAt(block: Block, quantity: number, point: number): RowsAt {
    return { rows: advance(block, (quantity * this.points + point) * this.space.workspace.lanes) };
  }
}

// Evaluates expressions in the fields and their first derivatives all over a grid: to store them, or to integrate them.
import { advance, type Block } from "../../src/kernel/memory.ts";
import type { Program } from "../../src/parallel/workspace.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { keyOf, variablesIn } from "../../src/tensor/graph.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import type { LocalElement } from "../storage/grid.ts";
import { planStages } from "./planner.ts";
import type { Stage } from "./stages.ts";

export interface VolumeRequest {
  /** Stored for each point. */
  readonly values?: readonly Expr[];
  /** Summed over the points; a factor WEIGHT makes an integral. */
  readonly sums?: readonly Expr[];
  readonly maxima?: readonly Expr[];
  /** The numbers of the elements to cover. All if omitted. */
  readonly elements?: readonly number[];
}

/** The reductions of one block of an element's points: a vector for each. */
interface Partials {
  readonly element: number;
  readonly block: Block;
}

const differentiating = new Map<string, boolean>();

function hasDerivatives(roots: readonly Expr[]): boolean {
  const key = keyOf(roots);
  const found = differentiating.get(key) ?? variablesIn(roots).some((node) => node.derivative.length);
  differentiating.set(key, found);
  return found;
}

export class VolumeKernel {
  static async create(space: Discretisation, name: string, request: VolumeRequest): Promise<VolumeKernel> {
    const { values = [], sums = [], maxima = [] } = request;
    const { grid, workspace } = space;
    const reductions = [
      ...sums.map((of) => ({ kind: "add" as const, of })),
      ...maxima.map((of) => ({ kind: "max" as const, of })),
    ];
    const stages: Stage[] = [{ kind: "pointwise", name, values, reductions }];
    if (hasDerivatives([...values, ...sums, ...maxima])) stages.unshift({ kind: "derivative" });

    const wanted = request.elements && new Set(request.elements);
    const elements = grid.local.filter(({ index }) => wanted?.has(index) ?? true);
    const firstRows = new Map<number, number>();
    let rows = 0;
    for (const { index, element } of elements) {
      firstRows.set(index, rows);
      rows += element.size;
    }
    const stride = workspace.stride(values.length);
    const output = workspace.arena.allocate(rows * stride);
    const partials: Partials[] = [];
    const { ready, setTime, sharing } = planStages(space, stages, {
      elements,
      output: ({ index }) => advance(output, (firstRows.get(index) as number) * stride),
      partials({ index }) {
        const block = workspace.arena.allocate(reductions.length * workspace.lanes);
        partials.push({ element: index, block });
        return block;
      },
    });
    const kinds = reductions.map(({ kind }) => kind);
    const [share, sweep] = await Promise.all([sharing(), workspace.program(...ready)]);
    const program: Program = {
      run(state) {
        share(state);
        sweep.run(state);
      },
    };
    return new VolumeKernel(space, output, stride, firstRows, kinds, partials, program, setTime);
  }

  private constructor(
    private readonly space: Discretisation,
    /** The rows of `values`, numbered as the covered elements' points in turn. */
    readonly output: Block,
    readonly stride: number,
    private readonly firstRows: ReadonlyMap<number, number>,
    private readonly kinds: readonly ("add" | "max")[],
    private readonly partials: readonly Partials[],
    private readonly program: Program,
    private readonly setTime: (time: number) => void,
  ) {}

  /** Returns the sums and then the maxima, on every rank. They are taken in one order, however the work is divided. */
  run({ time, state }: Snapshot): number[] {
    const { grid, workspace } = this.space;
    const { kinds } = this;
    this.setTime(time);
    this.program.run(state);
    if (!kinds.length) return [];
    const count = grid.domain.elements.length;
    const empty = (n: number): number => (kinds[n] === "add" ? 0 : Number.NEGATIVE_INFINITY);
    const merge = (n: number, a: number, b: number): number => (kinds[n] === "add" ? a + b : Math.max(a, b));
    const byElement = new Float64Array(count * kinds.length);
    for (const { index } of grid.local) for (let n = 0; n < kinds.length; n++) byElement[n * count + index] = empty(n);
    for (const { element, block } of this.partials) {
      for (let at = 0; at < block.values.length; at++) {
        const n = Math.floor(at / workspace.lanes);
        byElement[n * count + element] = merge(n, byElement[n * count + element], block.values[at]);
      }
    }
    grid.communicator.share(byElement);
    return kinds.map((_, n) =>
      byElement.subarray(n * count, (n + 1) * count).reduce((a, b) => merge(n, a, b), empty(n)),
    );
  }

  /** The latest values of the n-th stored expression on a covered element. */
  values(local: LocalElement, n: number): Float64Array {
    return this.space.grid.column(
      this.output,
      this.stride,
      { ...local, row: this.firstRows.get(local.index) as number },
      n,
    );
  }
}

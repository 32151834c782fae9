// The unknowns of an elliptic problem as compact vectors: values on a brick, and harmonic coefficients on a shell or ball.

import type { Element } from "../domains/domain.ts";
import type { Grid, LocalElement } from "../solvers/storage/grid.ts";
import { type Int, type KernelBuilder, WORD } from "../src/kernel/ir.ts";
import { advance, type Block, bound, type Pointer, Words } from "../src/kernel/memory.ts";
import { chainCalls } from "../src/parallel/row-calls.ts";
import type { Call, Program, Workspace } from "../src/parallel/workspace.ts";
import { vector } from "../src/spectral/dense.ts";
import { gridHarmonics } from "../src/spectral/grid-harmonics.ts";
import { lmaxOf } from "../src/spectral/lines.ts";
import { type Grouping, regroupCall } from "./dense-calls.ts";

/** A Cartesian derivative raises ℓ by one, and must still fit on the grid to be differentiated again. */
export const highestDegree = (element: Element): number => lmaxOf(element.shape) - 1;

/** An element's part of a vector: [field][point] on a brick, [ℓm][field][radius] otherwise. Padding is zero. */
export class Segment {
  readonly doubles: number;
  /** Doubles from one field's run to the next. */
  readonly run: number;
  /** Turns a sum of squares into a mean square. */
  readonly weight: number;
  readonly fields: number;
  private readonly grouping: Grouping;

  /** `parities` has that of each field. */
  constructor(
    readonly workspace: Workspace,
    readonly local: LocalElement,
    private readonly parities: readonly number[],
    readonly start: number,
  ) {
    const { size, shape, topology } = local.element;
    const brick = topology === "brick";
    const fields = parities.length;
    this.fields = fields;
    this.run = workspace.stride(brick ? size + workspace.lanes : shape[0]);
    this.doubles = (brick ? 1 : gridHarmonics(shape).firstOf(highestDegree(local.element) + 1)) * fields * this.run;
    this.weight = brick ? 1 / size : 1 / (4 * Math.PI * shape[0]);
    this.grouping = { fields, batches: brick ? 1 : size / shape[0], length: brick ? size : shape[0], run: this.run };
  }

  /** Converts between the segment and the element's rows, with the scratch space from `scratch` on. */
  convert(direction: "to rows" | "to runs", rows: Pointer, segment: Pointer, scratch: Pointer): Call[] {
    const { workspace, grouping } = this;
    const { element } = this.local;
    if (element.topology === "brick") return [regroupCall(workspace, grouping, direction, rows, segment)];
    const stride = this.fields * this.run;
    const { analysis, synthesis } = gridHarmonics(element.shape);
    const keep = highestDegree(element);
    const parities = vector(stride, (n) => this.parities[Math.floor(n / this.run)]);
    const regroup = regroupCall(workspace, grouping, direction, rows, scratch);
    const spare = { scratch: advance(scratch, grouping.batches * stride), stride, parities };
    return direction === "to rows"
      ? [...chainCalls(workspace, synthesis(keep), { input: segment, output: scratch, ...spare }), regroup]
      : [regroup, ...chainCalls(workspace, analysis(keep), { input: scratch, output: segment, ...spare })];
  }
}

export const MOST_VECTORS = 128;
const GROUP = 4;

/** The table has the number of arrays, and then for each its address and a factor. */
function eachGroup(k: KernelBuilder, body: (arrays: Int[], entries: Int, first: Int, own: Int, bytes: Int) => void) {
  const [table, own] = [k.pointer(), k.pointer()];
  const [offset, bytes] = [k.count(), k.count()];
  k.loop(0, k.loadWord(table), GROUP, (first) => {
    const entries = k.offset(k.intOp("add", table, WORD), first, 2 * WORD);
    const arrays = Array.from({ length: GROUP }, (_, n) => k.intOp("add", k.loadWord(entries, 2 * n * WORD), offset));
    body(arrays, entries, first, k.intOp("add", own, offset), bytes);
  });
}

function dotsKernel(k: KernelBuilder): void {
  const partials = k.pointer();
  eachGroup(k, (arrays, _, first, own, bytes) => {
    const sums = arrays.map(() => k.constant(0));
    k.loop(0, bytes, k.width, (at) => {
      const value = k.load(k.intOp("add", own, at));
      for (const [n, array] of arrays.entries()) k.accumulate(sums[n], value, k.load(k.intOp("add", array, at)));
    });
    for (const [n, sum] of sums.entries()) k.store(sum, k.offset(partials, first, k.width), n * k.width);
  });
}

function additionKernel(k: KernelBuilder): void {
  eachGroup(k, (arrays, entries, _, own, bytes) => {
    const factors = arrays.map((_, n) => k.splat(entries, (2 * n + 1) * WORD));
    k.loop(0, bytes, k.width, (at) => {
      const sum = k.load(k.intOp("add", own, at));
      for (const [n, array] of arrays.entries()) k.accumulate(sum, factors[n], k.load(k.intOp("add", array, at)));
      k.store(sum, k.intOp("add", own, at));
    });
  });
}

export class Vectors {
  readonly segments: readonly Segment[];
  private readonly doubles: number;
  private readonly table: Block;
  private readonly words: Words;
  private readonly partials: readonly Block[];
  private programs!: { dots: Program; addition: Program };

  /** `plan` must follow. */
  constructor(
    private readonly grid: Grid,
    parities: readonly number[],
  ) {
    const { workspace } = grid;
    let doubles = 0;
    this.segments = grid.local.map((local) => {
      const segment = new Segment(workspace, local, parities, doubles);
      doubles += segment.doubles;
      return segment;
    });
    this.doubles = doubles;
    this.table = workspace.arena.allocate(1 + 2 * MOST_VECTORS);
    this.words = new Words(this.table);
    this.partials = this.segments.map(() => workspace.arena.allocate(MOST_VECTORS * workspace.lanes));
  }

  async plan(): Promise<void> {
    const { workspace } = this.grid;
    const program = (name: string, write: typeof dotsKernel, first: (n: number) => Pointer[]): Promise<Program> =>
      workspace.program(
        this.segments.map(({ start, doubles }, n) => [
          {
            kernel: workspace.engine.kernel(name, "", write),
            args: [...first(n), this.table, bound(0), start * WORD, doubles * WORD],
            cost: (10 * doubles) / workspace.lanes,
          },
        ]),
      );
    const [dots, addition] = await Promise.all([
      program("dots", dotsKernel, (n) => [this.partials[n]]),
      program("addition", additionKernel, () => []),
    ]);
    this.programs = { dots, addition };
  }

  allocate(): Block {
    return this.grid.workspace.arena.allocate(this.doubles);
  }

  /** Products in which every element counts alike. They are summed in one order, however the work is divided. */
  dots(vector: Block, others: readonly Block[]): Float64Array {
    const { domain, workspace, communicator } = this.grid;
    const { lanes } = workspace;
    const [count, elements] = [others.length, domain.elements.length];
    this.list(others, []);
    this.programs.dots.run(vector);
    const byElement = new Float64Array(elements * count);
    this.segments.forEach(({ local, weight }, n) => {
      const { values } = this.partials[n];
      for (let other = 0; other < count; other++) {
        let sum = 0;
        for (let lane = 0; lane < lanes; lane++) sum += values[other * lanes + lane];
        byElement[local.index * count + other] = (weight * sum) / elements;
      }
    });
    communicator.share(byElement);
    const totals = new Float64Array(count);
    for (let at = 0; at < byElement.length; at++) totals[at % count] += byElement[at];
    return totals;
  }

  norm(vector: Block): number {
    return Math.sqrt(this.dots(vector, [vector])[0]);
  }

  /** vector += Σ factors × others */
  add(vector: Block, others: readonly Block[], factors: ArrayLike<number>): void {
    this.list(others, factors);
    this.programs.addition.run(vector);
  }

  /** The last group is filled up with the first array, times zero. */
  private list(arrays: readonly Block[], factors: ArrayLike<number>): void {
    this.words.set(0, arrays.length);
    for (let n = 0; n < GROUP * Math.ceil(arrays.length / GROUP); n++) {
      this.words.set(1 + 2 * n, (arrays[n] ?? arrays[0]).offset);
      this.table.values[2 + 2 * n] = factors[n] ?? 0;
    }
  }
}

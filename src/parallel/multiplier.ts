// Sparse products by kernel, on the main thread and at once: for analysis, whose matrices are not known in advance.
import { WORD } from "../kernel/ir.ts";
import { type Block, type Pointer, Words } from "../kernel/memory.ts";
import { sparseKernel } from "../kernel/row-kernels.ts";
import type { SparseMatrix } from "../spectral/operators.ts";
import { type Multiply, WIDTH_UNIT } from "../spectral/sparse.ts";
import type { Kernel } from "./engine.ts";
import { vectorsAtOnce } from "./row-calls.ts";
import type { TaskList } from "./schedule.ts";
import type { Workspace } from "./workspace.ts";

const integers = ({ values }: Block): Int32Array => new Int32Array(values.buffer, values.byteOffset, 2 * values.length);

export class Multiplier {
  private readonly blocks = new Map<string, Block>();
  private readonly words: Words;
  private readonly products: TaskList;

  /** The width of the rows must be a multiple of `stride` or of WIDTH_UNIT. */
  static async create(workspace: Workspace, stride: number): Promise<Multiplier> {
    const kernels = [stride, WIDTH_UNIT].map((width) => {
      const vectors = vectorsAtOnce(workspace, width);
      return workspace.engine.kernel("sparse", `${vectors}`, (k) => sparseKernel(k, vectors));
    });
    await Promise.all(kernels.map(({ loaded }) => loaded));
    return new Multiplier(workspace, stride, kernels);
  }

  private constructor(
    private readonly workspace: Workspace,
    private readonly stride: number,
    kernels: readonly Kernel[],
  ) {
    const args = workspace.arena.allocate(12);
    this.words = new Words(args);
    const calls = Float64Array.from(kernels.flatMap(({ id }) => [id, args.offset]));
    this.products = { calls, tasks: Int32Array.of(0, 2, 4) };
  }

  /** At least this many doubles that kernels can reach. They keep their values until more are asked for by this name. */
  block(name: string, doubles: number): Block {
    let block = this.blocks.get(name);
    if (!block || block.values.length < doubles) {
      block = this.workspace.arena.allocate(Math.max(doubles, 2 * (block?.values.length ?? 0)));
      this.blocks.set(name, block);
    }
    return block;
  }

  /** output = matrix × input, as a function that is valid until the next matrix is given. */
  by(matrix: SparseMatrix, width: number): (input: Pointer, output: Pointer) => void {
    const { words, products } = this;
    if (width % this.stride && width % WIDTH_UNIT) throw new RangeError(`no kernel takes rows of width ${width}`);
    const point = (argument: number, { slot, offset }: Pointer): void => {
      words.set(2 * argument, slot);
      words.set(2 * argument + 1, offset);
    };
    (["starts", "indices", "values"] as const).forEach((name, n) => {
      const block = this.block(name, Math.ceil(matrix[name].byteLength / WORD));
      (name === "values" ? block.values : integers(block)).set(matrix[name]);
      point(2 + n, block);
    });
    words.set(10, matrix.rows);
    words.set(11, width * WORD);
    const task = width % this.stride ? 1 : 0;
    return (input, output) => {
      point(0, input);
      point(1, output);
      this.workspace.engine.pool.runner.call(products, task, task + 1);
    };
  }

  /** The result is valid until the next call. */
  readonly multiply: Multiply = (chain, data, width) => {
    const longest = Math.max(data.length, ...chain.map(({ rows }) => rows * width));
    let [from, to] = [this.block("from", longest), this.block("to", longest)];
    from.values.set(data);
    for (const matrix of chain) {
      this.by(matrix, width)(from, to);
      [from, to] = [to, from];
    }
    return from.values.subarray(0, chain[chain.length - 1].rows * width);
  };
}

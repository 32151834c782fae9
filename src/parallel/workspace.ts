// Programs: lists of kernel calls that are planned once and then run many times without allocating.
import { roundUp } from "../kernel/backend.ts";
import { Arena, type Block, type Pointer, SCRATCH, SLOTS, Words } from "../kernel/memory.ts";
import { Parameters } from "../tensor/parameters.ts";
import { fasterOf } from "./contest.ts";
import type { Engine, Kernel } from "./engine.ts";
import type { ScheduledPhase } from "./threads.ts";

export interface Call {
  readonly kernel: Kernel;
  /** Takes the same arguments and gives the same bits. A program uses its rivals where it finds them faster. */
  readonly rival?: Kernel;
  readonly args: readonly (number | Pointer)[];
  /** Roughly the number of vector operations, for balancing the threads. */
  readonly cost: number;
}

/** Calls that one thread makes in order. */
export type Task = readonly Call[];

export interface Program {
  /** Runs the phases in turn, with `bound(n)` pointing at the n-th of `arrays`. */
  run(...arrays: Pointer[]): void;
}

/** Memory and programs with one lifetime, such as those of one evolution. */
export class Workspace {
  readonly arena: Arena;
  private readonly owned = new WeakMap<object, Map<string, Block>>();
  private readonly scheduled: ScheduledPhase[] = [];

  /** The kernels that are planned here read their parameters from `parameters`. */
  constructor(
    readonly engine: Engine,
    readonly parameters = new Parameters(),
  ) {
    this.arena = new Arena(engine.device);
  }

  get lanes(): number {
    return this.engine.device.target.lanes;
  }

  /** Doubles from one row to the next, for rows of this many columns. */
  stride(columns: number): number {
    return roundUp(columns, this.lanes);
  }

  /** A copy of `data` that kernels can read, made once. */
  upload(data: Float64Array | Int32Array): Block {
    return this.derived(data, "", () => data);
  }

  /** A copy of what `make` returns, made once for each `owner` and `key`. */
  derived(owner: object, key: string, make: () => Float64Array | Int32Array): Block {
    return this.kept(owner, key, () => this.arena.copy(make()));
  }

  /** Space in which one phase leaves values for the next. Programs with the same `owner` use the same. */
  handover(owner: object, doubles: number): Block {
    return this.kept(owner, `handover ${doubles}`, () => this.arena.allocate(doubles));
  }

  /** Declares that tasks use this many doubles from SCRATCH on. */
  reserveScratch(doubles: number): void {
    this.engine.pool.reserve(SCRATCH, doubles);
  }

  /** Waits for the kernels to compile. The tasks of one phase must not write what another reads or writes. */
  async program(...phases: (readonly Task[])[]): Promise<Program> {
    const { pool } = this.engine;
    const kernels = new Set(phases.flat(2).flatMap(({ kernel, rival }) => (rival ? [kernel, rival] : kernel)));
    await Promise.all([...kernels].map(({ loaded }) => loaded));
    const filled = phases.filter((tasks) => tasks.length);
    const usual = filled.map((tasks) => this.schedule(tasks, (call) => call.kernel));
    const rivals = filled.map((tasks, n) =>
      tasks.flat().some((call) => call.rival) ? this.schedule(tasks, (call) => call.rival ?? call.kernel) : usual[n],
    );
    const inTurn = (scheduled: readonly ScheduledPhase[]) => (): void => {
      for (const phase of scheduled) pool.run(phase);
    };
    const work = rivals.some((phase, n) => phase !== usual[n])
      ? fasterOf(inTurn(usual), inTurn(rivals))
      : inTurn(usual);
    return {
      run(...arrays) {
        for (let n = 0; n < arrays.length; n++) pool.bind(SLOTS.firstBound + n, arrays[n].offset);
        work();
      },
    };
  }

  /** Frees the memory. Nothing made here may be used afterwards. */
  release(): void {
    this.engine.pool.forget(this.scheduled.splice(0));
    this.arena.release();
  }

  private schedule(tasks: readonly Task[], kernelOf: (call: Call) => Kernel): ScheduledPhase {
    const phase = this.engine.pool.schedule(
      tasks.map((task) => ({
        calls: task.flatMap((call) => [kernelOf(call).id, this.pack(call.args)]),
        cost: task.reduce((total, call) => total + call.cost, 0),
      })),
    );
    this.scheduled.push(phase);
    return phase;
  }

  private kept(owner: object, key: string, make: () => Block): Block {
    const blocks = this.owned.get(owner) ?? new Map<string, Block>();
    this.owned.set(owner, blocks);
    const block = blocks.get(key) ?? make();
    blocks.set(key, block);
    return block;
  }

  private pack(args: Call["args"]): number {
    const words = args.flatMap((arg) => (typeof arg === "number" ? [arg] : [arg.slot, arg.offset]));
    const block = this.arena.allocate(words.length);
    const packed = new Words(block);
    for (const [n, word] of words.entries()) packed.set(n, word);
    return block.offset;
  }
}

// The pool of threads, as the main thread sees it. The main thread is thread 0, and works too.
import { Worker } from "node:worker_threads";
import type { Backend, Binary } from "../kernel/backend.ts";
import { Arena, type Block, type Pointer, SLOTS, Words } from "../kernel/memory.ts";
import { CONTROL, loadBinary, type Message, type Phase, Runner, sharedIntegers, waitWhile, wake } from "./schedule.ts";
import { divide, layOut, type PackedTask, totalCost } from "./shares.ts";

// Node cannot start a worker from TypeScript, so when run from source the pool uses the built one.
const WORKER = new URL(
  import.meta.url.endsWith(".ts") ? "../../dist/src/parallel/worker.js" : "worker.js",
  import.meta.url,
);

/** A worker runs a few lines of JavaScript. Node's default reserves far more addresses, which `ulimit -v` counts. */
const WORKER_LIMITS = { codeRangeSizeMb: 16 };

/** Below this many vector operations, sharing a phase costs more than it saves. */
const SMALLEST_SHARED_COST = 100_000;

export interface ScheduledPhase extends Phase {
  readonly shared: boolean;
  /** One thread takes the tasks forwards and backwards in turn, so that it starts with what is still in cache. */
  backwards: boolean;
}

export class Threads {
  private readonly control = sharedIntegers(CONTROL.length);
  private readonly tables: Block[];
  private readonly bases: Words[];
  private readonly alarms: Block[];
  readonly runner: Runner;
  private readonly binaries: Message[] = [];
  private readonly reserved = new Map<number, { arena: Arena; doubles: number }>();
  private workers: Worker[] = [];
  private phases = 0;
  /** Whether the time spent in kernels, which leaves out all waiting for other processes, is added up below. */
  timesPhases = false;
  busyMilliseconds = 0;

  constructor(
    private readonly backend: Backend,
    readonly count: number,
  ) {
    const arena = new Arena(backend);
    this.tables = Array.from({ length: count }, () => arena.allocate(SLOTS.count));
    this.bases = this.tables.map((table) => new Words(table));
    this.alarms = this.bases.map((bases) => {
      const alarm = arena.allocate(backend.target.lanes);
      bases.set(SLOTS.alarm, alarm.offset);
      return alarm;
    });
    this.runner = new Runner(0, this.tables[0].offset, this.control);
  }

  load(kernel: number, binary: Binary): void {
    this.runner.kernels[kernel] = loadBinary(binary);
    this.binaries.push({ kernel, binary });
    this.send({ kernel, binary });
  }

  /** Gives each thread at least this many doubles of its own at `slot`. */
  reserve({ slot }: Pointer, doubles: number): void {
    if (doubles <= (this.reserved.get(slot)?.doubles ?? 0)) return;
    this.reserved.get(slot)?.arena.release();
    const arena = new Arena(this.backend);
    this.reserved.set(slot, { arena, doubles });
    for (const bases of this.bases) bases.set(slot, arena.allocate(doubles).offset);
  }

  bind(slot: number, address: number): void {
    for (const bases of this.bases) bases.set(slot, address);
  }

  /** Whether any kernel has raised its thread's ALARM since the last time this was asked. */
  takeAlarm(): boolean {
    let raised = false;
    for (const { values } of this.alarms) {
      for (let lane = 0; lane < values.length; lane++) {
        if (values[lane] === 0) continue;
        raised = true;
        values[lane] = 0;
      }
    }
    return raised;
  }

  schedule(tasks: readonly PackedTask[]): ScheduledPhase {
    const shared = this.count > 1 && tasks.length > 1 && totalCost(tasks) >= SMALLEST_SHARED_COST;
    const phase = {
      id: this.phases++,
      ...layOut(shared ? divide(tasks, this.count) : [[tasks]]),
      shared,
      backwards: false,
    };
    if (phase.shared) {
      if (!this.workers.length) this.startWorkers();
      this.send({ phase });
    }
    return phase;
  }

  forget(phases: readonly Phase[]): void {
    this.send({ forget: phases.map((phase) => phase.id) });
  }

  run(phase: ScheduledPhase): void {
    const begun = this.timesPhases ? performance.now() : 0;
    this.runPhase(phase);
    if (this.timesPhases) this.busyMilliseconds += performance.now() - begun;
  }

  private runPhase(phase: ScheduledPhase): void {
    const { control } = this;
    if (!phase.shared) {
      const count = phase.claims.length;
      if (phase.backwards) for (let end = count; end > 0; end--) this.runner.call(phase, end - 1, end);
      else this.runner.call(phase, 0, count);
      phase.backwards = !phase.backwards;
      return;
    }
    phase.claims.fill(control[CONTROL.epoch]);
    Atomics.store(control, CONTROL.remaining, phase.claims.length);
    this.runner.share(phase, this.announce(phase.id));
    for (let left = Atomics.load(control, CONTROL.remaining); left; left = Atomics.load(control, CONTROL.remaining)) {
      waitWhile(control, CONTROL.remaining, left);
    }
    if (Atomics.exchange(control, CONTROL.failed, 0)) throw new Error("a kernel failed on one of the threads");
  }

  async close(): Promise<void> {
    this.announce(-1);
    await Promise.all(
      this.workers.splice(0).map((worker) => {
        worker.ref();
        return worker.threadId < 0 ? undefined : new Promise((resolve) => worker.once("exit", resolve));
      }),
    );
  }

  private announce(phase: number): number {
    Atomics.add(this.control, CONTROL.epoch, 1);
    Atomics.store(this.control, CONTROL.phase, phase);
    const epoch = (Atomics.add(this.control, CONTROL.epoch, 1) + 1) | 0;
    wake(this.control, CONTROL.epoch);
    return epoch;
  }

  private startWorkers(): void {
    this.workers = this.tables.slice(1).map((table, n) => {
      const workerData = { thread: n + 1, bases: table.offset, control: this.control };
      const worker = new Worker(WORKER, { workerData, execArgv: [], resourceLimits: WORKER_LIMITS });
      worker.unref();
      return worker;
    });
    for (const message of this.binaries) this.send(message);
  }

  private send(message: Message): void {
    for (const worker of this.workers) worker.postMessage(message);
  }
}

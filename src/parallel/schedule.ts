// What every thread does during a phase: claim tasks and make their calls.
import type { Binary, KernelFunction } from "../kernel/backend.ts";
import { loadNative } from "../kernel/native.ts";
import { loadWasm } from "../kernel/wasm.ts";

export interface TaskList {
  /** Kernel number and address of the arguments, for each call. */
  readonly calls: Float64Array;
  /** Where each task's calls start in `calls`, and then their end. */
  readonly tasks: Int32Array;
}

/** Tasks that may run in any order, on any thread. */
export interface Phase extends TaskList {
  readonly id: number;
  readonly threads: number;
  /** The first task of each thread's share, round after round, and then their end. */
  readonly shares: Int32Array;
  /** For each task, the last epoch in which it was claimed. Shared. */
  readonly claims: Int32Array;
}

export type Message = { kernel: number; binary: Binary } | { phase: Phase } | { forget: number[] };

export const sharedIntegers = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));

/** Places in the shared control array, a cache line apart where different threads write them. */
export const CONTROL = { epoch: 0, phase: 1, failed: 2, remaining: 16, sleepers: 32, length: 48 };

/** Waits are usually a few microseconds, far shorter than the time to put a thread to sleep and wake it. */
const SPINS = 40_000;

export function waitWhile(control: Int32Array, place: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, place) !== value) return;
  Atomics.add(control, CONTROL.sleepers, 1);
  Atomics.wait(control, place, value);
  Atomics.sub(control, CONTROL.sleepers, 1);
}

export function wake(control: Int32Array, place: number): void {
  if (Atomics.load(control, CONTROL.sleepers)) Atomics.notify(control, place);
}

export const loadBinary = (binary: Binary): KernelFunction =>
  "library" in binary ? loadNative(binary.library) : loadWasm(binary.module, binary.memory);

export class Runner {
  readonly kernels: KernelFunction[] = [];

  constructor(
    private readonly thread: number,
    private readonly bases: number,
    private readonly control: Int32Array,
  ) {}

  call({ calls, tasks }: TaskList, firstTask: number, endTask: number): void {
    for (let n = tasks[firstTask]; n < tasks[endTask]; n += 2) this.kernels[calls[n]](calls[n + 1], this.bases);
  }

  /** In each round, works through this thread's share from the front, then through the others' from the back. */
  share(phase: Phase, epoch: number): void {
    const { shares, threads } = phase;
    for (let round = 0; round < shares.length - 1; round += threads) {
      const own = round + this.thread;
      for (let task = shares[own]; task < shares[own + 1]; task++) this.attempt(phase, task, epoch);
      for (let n = 1; n < threads; n++) {
        const other = round + ((this.thread + n) % threads);
        for (let task = shares[other + 1] - 1; task >= shares[other] && this.attempt(phase, task, epoch); task--);
      }
    }
  }

  /** A thread that wakes late holds an old epoch, so its claims fail. */
  private attempt(phase: Phase, task: number, epoch: number): boolean {
    const unclaimed = (epoch - 2) | 0;
    if (Atomics.compareExchange(phase.claims, task, unclaimed, epoch) !== unclaimed) return false;
    try {
      this.call(phase, task, task + 1);
    } catch {
      Atomics.store(this.control, CONTROL.failed, 1);
    }
    if (Atomics.sub(this.control, CONTROL.remaining, 1) === 1) wake(this.control, CONTROL.remaining);
    return true;
  }
}

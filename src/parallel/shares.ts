// Divides a phase's tasks among the threads.
import { type Phase, sharedIntegers } from "./schedule.ts";

export interface PackedTask {
  /** Kernel number and address of the arguments, for each call. */
  readonly calls: readonly number[];
  readonly cost: number;
}

export const totalCost = (tasks: readonly PackedTask[]): number => tasks.reduce((sum, task) => sum + task.cost, 0);

/** For each round in turn, each thread's tasks. */
type Rounds = readonly (readonly (readonly PackedTask[])[])[];

/** A task is large if it costs this many times the cheapest. */
const LARGE = 4;

/**
 * Gives each thread consecutive tasks of equal total cost. The large ones are a round of their own, ahead of the rest,
 * so that the small ones are left to even out cores of unequal speed.
 */
export function divide(tasks: readonly PackedTask[], threads: number): Rounds {
  const total = totalCost(tasks);
  const cheapest = tasks.reduce((least, task) => Math.min(least, task.cost), total);
  const [large, small] = [0, 1].map(() => Array.from({ length: threads }, (): PackedTask[] => []));
  let done = 0;
  for (const task of tasks) {
    const thread = Math.min(threads - 1, Math.floor((threads * (done + task.cost / 2)) / total));
    (task.cost > LARGE * cheapest ? large : small)[thread].push(task);
    done += task.cost;
  }
  return [large, small];
}

/** Where each of these lists would start if they were joined, and then their end. */
function starts(lists: readonly (readonly unknown[])[]): Int32Array {
  const places = new Int32Array(lists.length + 1);
  for (const [n, list] of lists.entries()) places[n + 1] = places[n] + list.length;
  return places;
}

/** The arrays that the threads read. */
export function layOut(rounds: Rounds): Omit<Phase, "id"> {
  const calls = rounds.flat(2).map((task) => task.calls);
  return {
    calls: Float64Array.from(calls.flat()),
    tasks: starts(calls),
    threads: rounds[0].length,
    shares: starts(rounds.flat()),
    claims: sharedIntegers(calls.length),
  };
}

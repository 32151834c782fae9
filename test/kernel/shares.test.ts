// How a phase's tasks are divided, and the order in which a thread takes them.
import fc from "fast-check";
import { expect, it } from "vitest";
import { CONTROL, Runner, sharedIntegers } from "../../src/parallel/schedule.ts";
import { divide, layOut } from "../../src/parallel/shares.ts";

/** Each task makes one call, whose argument is the task's number. */
const tasksOf = (costs) => costs.map((cost, n) => ({ calls: [0, n], cost }));

/** The tasks that one thread takes if all the others have stalled. */
function takenAlone(costs, threads, thread) {
  const taken = [];
  const runner = new Runner(thread, 0, sharedIntegers(CONTROL.length));
  runner.kernels[0] = (task) => taken.push(task);
  runner.share({ id: 0, ...layOut(divide(tasksOf(costs), threads)) }, 2);
  return taken;
}

const anyCosts = fc.array(fc.integer({ min: 1, max: 100 }), { minLength: 1, maxLength: 40 });
const anyThreads = fc.integer({ min: 1, max: 9 });

it("takes every large task, its own first, before any small one", () => {
  const costs = [12, 12, 1, 1, 12, 12, 1, 1];
  expect(takenAlone(costs, 2, 0)).toEqual([0, 1, 5, 4, 2, 3, 7, 6]);
  expect(takenAlone(costs, 2, 1)).toEqual([4, 5, 1, 0, 6, 7, 3, 2]);
});

it("keeps to its own share first if the tasks are of like size", () => {
  expect(takenAlone([10, 10, 10, 10, 10, 13], 2, 0)).toEqual([0, 1, 2, 5, 4, 3]);
});

it("lets any one thread finish the phase, with every task done once", () => {
  fc.assert(
    fc.property(anyCosts, anyThreads, fc.nat(), (costs, threads, n) => {
      expect(takenAlone(costs, threads, n % threads).sort((a, b) => a - b)).toEqual([...costs.keys()]);
    }),
  );
});

it("gives each thread its part of the cost, to within one task", () => {
  const costOf = (tasks) => tasks.reduce((total, task) => total + task.cost, 0);
  fc.assert(
    fc.property(anyCosts, anyThreads, (costs, threads) => {
      const rounds = divide(tasksOf(costs), threads);
      for (let thread = 0; thread < threads; thread++) {
        const excess = costOf(rounds.flatMap((round) => round[thread])) - costOf(tasksOf(costs)) / threads;
        expect(Math.abs(excess)).toBeLessThanOrEqual(Math.max(...costs));
      }
    }),
  );
});

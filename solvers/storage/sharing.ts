// Divides work on elements among threads: whole elements where that balances, and parts of them where it does not.
import type { Element } from "../../domains/domain.ts";
import type { Task } from "../../src/parallel/workspace.ts";

/** With fewer whole elements than this to each thread, the threads would finish far apart. */
const TASKS_PER_THREAD = 3;

/**
 * Joins the phases that `phasesOf` gives for each element. One that is too large for a single thread is `shared` among
 * them. So is the last in each thread's list, to leave small tasks for a thread that finishes early. The phases of any
 * other become one task, which may keep its intermediate values in scratch space.
 */
export function elementPhases<Work extends { readonly element: Element }>(
  threads: number,
  works: readonly Work[],
  phasesOf: (work: Work, shared: boolean) => Task[][],
): Task[][] {
  const points = works.reduce((total, { element }) => total + element.size, 0);
  const phases: Task[][] = [];
  let done = 0;
  for (const work of works) {
    const { size } = work.element;
    const endsList = Math.floor((threads * (done + size)) / points) > Math.floor((threads * done) / points);
    done += size;
    const shared = threads > 1 && (endsList || TASKS_PER_THREAD * threads * size > points);
    const own = phasesOf(work, shared);
    own.forEach((tasks, n) => {
      phases[n] ??= [];
      if (shared) phases[n].push(...tasks);
    });
    if (!shared) phases[own.length - 1].push(own.flat(2));
  }
  return phases;
}

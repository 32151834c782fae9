// The processes of a run: this one alone, or with --mpi all that the launcher started. MPI is joined once in a
// process's life, so this is global.
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Communicator, onEveryRank, SINGLE_PROCESS } from "../../src/parallel/communicator.ts";
import type { MpiWorld } from "../../src/parallel/mpi.ts";

let mpi: MpiWorld | undefined;

export const world = (): Communicator => mpi ?? SINGLE_PROCESS;

export async function joinMpi(): Promise<void> {
  const { MpiWorld } = await import("../../src/parallel/mpi.ts");
  mpi = await MpiWorld.join();
}

/** Ends this process's part. `speak` is given if it has failed, and is called on one rank only. */
export function leaveWorld(failure?: { readonly status: number; speak(): void }): void {
  if (mpi) mpi.leave(failure);
  else failure?.speak();
}

/** For a rank that has failed: whether some other has not, in which case nothing more can be done together. */
export const failedAlone = (): boolean => mpi !== undefined && !mpi.allFailed();

/** If `work` is refused or fails on any rank, that error is thrown on all. It must not communicate. */
export const together = <T>(work: () => T): T => onEveryRank(world(), work);

/** For each of `conditions`, whether it holds on any rank. */
export function onAnyRank(...conditions: boolean[]): boolean[] {
  const { rank, size } = world();
  if (size === 1) return conditions;
  const votes = new Float64Array(conditions.length * size);
  for (const [n, holds] of conditions.entries()) votes[n * size + rank] = Number(holds);
  world().share(votes);
  return conditions.map((_, n) => votes.subarray(n * size, (n + 1) * size).includes(1));
}

/** Throws the signal's reason on every rank, if it has been given on any. */
export async function stopIfCalledOff({ signal }: { readonly signal?: AbortSignal }): Promise<void> {
  // A turn of the event loop may begin after the phase in which signals arrive.
  await nextTurn();
  await nextTurn();
  const [calledOff] = onAnyRank(signal?.aborted === true);
  if (calledOff) throw signal?.reason ?? AbortSignal.abort().reason;
}

/** The number that `decide` returns on rank 0, or its error, on every rank. */
export function decidedByFirst(decide: () => number): number {
  const decision = Float64Array.of(together(() => (world().rank === 0 ? decide() : 0)));
  world().share(decision);
  return decision[0];
}

/** As `decidedByFirst`, for anything that survives JSON. */
export function foundByFirst<T>(find: () => T): T {
  let bytes = new Uint8Array();
  const length = decidedByFirst(() => {
    bytes = new TextEncoder().encode(JSON.stringify({ found: find() }));
    return bytes.length;
  });
  const shared = new Float64Array(length);
  shared.set(bytes);
  world().share(shared);
  return JSON.parse(new TextDecoder().decode(Uint8Array.from(shared))).found;
}

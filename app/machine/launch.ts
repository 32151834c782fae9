// Remarks on how a command was launched.
import { allowedCores } from "../../src/parallel/allowance.ts";
import type { Communicator } from "../../src/parallel/communicator.ts";
import { launchOfSeveral } from "../../src/parallel/launcher.ts";

/** For a command that was not given --mpi. It is not refused, since each process may have a run of its own. */
export function missingMpiRemark(): string | undefined {
  const launch = launchOfSeveral();
  if (!launch) return undefined;
  const { launcher, processes } = launch;
  return `${launcher} started ${processes} processes, and each works alone. To share one run among them, add --mpi.`;
}

/** Unless told otherwise, Open MPI's mpiexec binds each of one or two ranks to a single core. */
export function bindingRemark(
  { neighbours }: Pick<Communicator, "neighbours">,
  threads: number | undefined,
  bound = allowedCores().length,
  ofLauncher = allowedCores(process.ppid).length,
): string | undefined {
  if (process.env.OMPI_COMM_WORLD_SIZE === undefined) return undefined;
  const wanted = threads ?? Math.floor(ofLauncher / neighbours);
  // Two hardware threads may make one core.
  if (bound >= wanted || bound >= ofLauncher || (threads === undefined && bound > 2)) return undefined;
  const remedy = `To use ${wanted} threads on each, start it with --bind-to none.`;
  return `mpiexec has bound each rank to ${bound} of this machine's ${ofLauncher} processors. ${remedy}`;
}

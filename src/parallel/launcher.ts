// What a launcher (mpiexec or srun) tells the processes that it starts.
import { fstatSync } from "node:fs";

/** Open MPI's or MPICH's. Inside a Slurm job either may use srun for its daemons, whose variables the ranks inherit. */
export const isUnderMpiexec = (env: NodeJS.ProcessEnv): boolean =>
  env.OMPI_COMM_WORLD_SIZE !== undefined || env.MPI_LOCALNRANKS !== undefined;

export interface Launch {
  readonly launcher: "mpiexec" | "srun";
  readonly processes: number;
}

/** The launch of which this process is part, if it is one of several. */
export function launchOfSeveral(env: NodeJS.ProcessEnv = process.env): Launch | undefined {
  const processes = Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS);
  const launcher = env.SLURM_STEP_NUM_TASKS && !isUnderMpiexec(env) ? "srun" : "mpiexec";
  return processes > 1 ? { launcher, processes } : undefined;
}

/** Why MPI finds a process alone although it is part of `launch`, and what to do. */
export function mismatchText({ launcher, processes }: Launch, wrapper: string): string {
  if (launcher === "mpiexec") {
    return `${wrapper} and the launcher belong to different MPIs. Set MPICC to the launcher's mpicc`;
  }
  const remedy = "Use srun --mpi=pmix for Open MPI, or srun --mpi=pmi2 for MPICH";
  return `srun started ${processes} tasks, but the MPI of ${wrapper} finds each of them alone. ${remedy}`;
}

/** MPICH's launcher hands each rank an open socket, which a program in between, such as npx, does not pass on. */
export function hasLostLauncher(): boolean {
  const { PMI_FD } = process.env;
  try {
    return PMI_FD !== undefined && !fstatSync(Number(PMI_FD)).isSocket();
  } catch {
    return true;
  }
}

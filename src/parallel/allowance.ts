// How much of the machine this process may use. On a cluster or in a container that is less than the machine has.
import { availableParallelism, totalmem } from "node:os";
import { cgroupCores, cgroupMemory, type SystemFiles, systemFiles } from "./cgroups.ts";
import type { Communicator } from "./communicator.ts";
import { isUnderMpiexec } from "./launcher.ts";

/** Where the limits are read from. */
export interface Host {
  readonly read: SystemFiles;
  readonly env: NodeJS.ProcessEnv;
}

const THIS_HOST: Host = { read: systemFiles, env: process.env };

const limitOrNone = (value: string | number | undefined): number => (Number(value) > 0 ? Number(value) : Infinity);

/** The numbers of the cores on which a process may run, after any cpuset and any binding by a launcher. */
export function allowedCores(pid: number | "self" = "self", { read }: Host = THIS_HOST): number[] {
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(read(`/proc/${pid}/status`))?.[1];
  return (list ?? `0-${availableParallelism() - 1}`).split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, n) => first + n);
  });
}

/** The threads that this process can keep busy, beside the other ranks on its machine. */
export function freeCores(
  { neighbours, cores = availableParallelism() }: Pick<Communicator, "neighbours" | "cores">,
  { read, env }: Host = THIS_HOST,
): number {
  const ofMachine = Math.min(cgroupCores(read), limitOrNone(env.SLURM_CPUS_ON_NODE));
  // One rank that mpiexec starts inside a batch job may stand for several of Slurm's tasks.
  const ofTask = env.SLURM_STEP_NUM_TASKS && !isUnderMpiexec(env) ? limitOrNone(env.SLURM_CPUS_PER_TASK) : Infinity;
  // Threads wait for each other, so one that has only part of a core holds up the rest.
  return Math.max(1, Math.floor(Math.min(cores, ofTask, ofMachine / neighbours) + 1e-9));
}

export interface MemoryLimit {
  readonly bytes: number;
  /** Completes the sentence "… 8 GB". */
  readonly holder: string;
}

/** The limits on the memory that all the ranks on this machine hold together. */
export function sharedMemoryLimits({ read, env }: Host = THIS_HOST): MemoryLimit[] {
  // Slurm counts in MiB. Where it uses no control groups, it ends a job that takes more than it asked for.
  const perCore = Number(env.SLURM_MEM_PER_CPU) * Number(env.SLURM_CPUS_ON_NODE);
  const asked = 2 ** 20 * limitOrNone(env.SLURM_MEM_PER_NODE ?? perCore);
  return [
    { bytes: totalmem(), holder: "this machine has" },
    { bytes: asked, holder: "the Slurm job has asked for" },
    { bytes: cgroupMemory(read), holder: "the control group of this job or container allows" },
  ];
}

/** One of the process's soft limits, in bytes, or Infinity. */
const processLimit = (name: string, { read }: Host): number =>
  limitOrNone(new RegExp(`^Max ${name}\\s+(\\d+)`, "m").exec(read("/proc/self/limits"))?.[1]);

function inUse(name: string, { read }: Host): number {
  return 1024 * Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(read("/proc/self/status"))?.[1] ?? 0);
}

/** The bytes of address space that `ulimit -v` allows, or Infinity. */
export const addressLimit = (host: Host = THIS_HOST): number => processLimit("address space", host);

export const freeAddressSpace = (host: Host = THIS_HOST): number => addressLimit(host) - inUse("VmSize", host);

/** What this process can still allocate under its own limits. */
export function ownMemoryLimits(host: Host = THIS_HOST): MemoryLimit[] {
  return [
    { bytes: freeAddressSpace(host), holder: "the limit on address space (ulimit -v) leaves" },
    { bytes: processLimit("data size", host) - inUse("VmData", host), holder: "the limit on data (ulimit -d) leaves" },
  ];
}

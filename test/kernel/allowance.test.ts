import { afterEach, describe, expect, it, vi } from "vitest";
import { bindingRemark } from "../../app/machine/launch.ts";
import { allowedCores, freeCores, ownMemoryLimits, sharedMemoryLimits } from "../../src/parallel/allowance.ts";
import { launchOfSeveral, mismatchText } from "../../src/parallel/launcher.ts";

afterEach(() => vi.unstubAllEnvs());

const host = (files, env = {}) => ({ read: (path) => files[path] ?? "", env });
const alone = { neighbours: 1, cores: 64 };
/** The limits but for the size of the machine that runs the test. */
const jobMemory = (where) =>
  Math.min(
    ...sharedMemoryLimits(where)
      .slice(1)
      .map(({ bytes }) => bytes),
  );

const JOB = "/sys/fs/cgroup/system.slice/slurmstepd.scope/job_7";
const VERSION_2 = {
  "/proc/self/cgroup": "0::/system.slice/slurmstepd.scope/job_7/step_0/user/task_0\n",
  "/proc/self/mountinfo": "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n",
  [`${JOB}/memory.max`]: "8000000000\n",
  [`${JOB}/cpu.max`]: "650000 100000\n",
  [`${JOB}/step_0/memory.max`]: "9000000000\n",
  [`${JOB}/step_0/user/task_0/memory.max`]: "max\n",
  [`${JOB}/step_0/user/task_0/cpu.max`]: "max 100000\n",
};

/** A container sees its own group at the top of each mount. */
const VERSION_1 = {
  "/proc/self/cgroup": "5:memory:/docker/abc/inner\n3:cpuset:/other\n2:cpu,cpuacct:/docker/abc\n0::/\n",
  "/proc/self/mountinfo": [
    "40 36 0:36 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory",
    "41 36 0:37 /docker/abc /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct",
    "42 36 0:36 /docker/xyz /another ro - cgroup cgroup rw,memory",
  ].join("\n"),
  "/another/memory.limit_in_bytes": "1000\n",
  "/sys/fs/cgroup/memory/memory.limit_in_bytes": "8000000000\n",
  "/sys/fs/cgroup/memory/inner/memory.limit_in_bytes": "9223372036854771712\n",
  "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "650000\n",
  "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
};

describe("a job's share of a machine", () => {
  it.each([
    [1, VERSION_1],
    [2, VERSION_2],
  ])("comes from the ancestors of its control group, in version %i", (_, files) => {
    expect(jobMemory(host(files))).toBe(8e9);
    expect(freeCores(alone, host(files))).toBe(6);
    expect(freeCores({ neighbours: 2, cores: 32 }, host(files))).toBe(3);
    expect(freeCores({ neighbours: 8, cores: 8 }, host(files))).toBe(1);
    expect(freeCores({ neighbours: 1, cores: 4 }, host(files))).toBe(4);
  });

  it("is all of it with no limits, or no files that tell of them", () => {
    const unlimited = { ...VERSION_1, "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "-1\n" };
    expect([freeCores(alone, host(unlimited)), freeCores(alone, host({}))]).toEqual([64, 64]);
    expect(jobMemory(host({}, { SLURM_MEM_PER_NODE: "0" }))).toBe(Infinity);
    expect(ownMemoryLimits(host({})).map(({ bytes }) => bytes)).toEqual([Infinity, Infinity]);
  });

  it("is what it asked Slurm for, where nothing enforces that", () => {
    const batch = { SLURM_CPUS_ON_NODE: "16", SLURM_CPUS_PER_TASK: "4", SLURM_MEM_PER_CPU: "1024" };
    const step = { ...batch, SLURM_STEP_NUM_TASKS: "4" };
    expect([freeCores(alone, host({}, batch)), freeCores(alone, host({}, step))]).toEqual([16, 4]);
    expect(freeCores({ neighbours: 2, cores: 32 }, host({}, { ...step, OMPI_COMM_WORLD_SIZE: "2" }))).toBe(8);
    expect(jobMemory(host({}, batch))).toBe(16 * 2 ** 30);
  });

  it("follows its cpuset and its ulimits", () => {
    const where = host({
      "/proc/self/status": "VmSize:\t 1000 kB\nVmData:\t 10 kB\nCpus_allowed_list:\t2-4,9,64-65\n",
      "/proc/self/limits":
        "Max data size   unlimited  unlimited  bytes\nMax address space   5024000  unlimited  bytes\n",
    });
    expect(allowedCores("self", where)).toEqual([2, 3, 4, 9, 64, 65]);
    expect(ownMemoryLimits(where).map(({ bytes }) => bytes)).toEqual([4e6, Infinity]);
  });
});

it("tells srun's tasks from the ranks of an mpiexec inside a Slurm job", () => {
  expect(launchOfSeveral({ SLURM_NTASKS: "8" })).toBeUndefined();
  expect(launchOfSeveral({ SLURM_STEP_NUM_TASKS: "2", OMPI_COMM_WORLD_SIZE: "1" })).toBeUndefined();
  const hydra = { SLURM_STEP_NUM_TASKS: "2", PMI_SIZE: "6", MPI_LOCALNRANKS: "3" };
  expect(launchOfSeveral(hydra)).toEqual({ launcher: "mpiexec", processes: 6 });
  for (const env of [{ SLURM_STEP_NUM_TASKS: "8" }, { SLURM_STEP_NUM_TASKS: "8", PMI_SIZE: "8" }]) {
    expect(mismatchText(launchOfSeveral(env), "mpicc")).toMatch(/^srun started 8 tasks.*--mpi=pmix for Open MPI/);
  }
});

it("remarks on Open MPI's binding only when it keeps threads from free cores", () => {
  vi.stubEnv("OMPI_COMM_WORLD_SIZE", "2");
  const remark = (neighbours, threads, bound) => bindingRemark({ neighbours }, threads, bound, 32);
  expect(remark(2, undefined, 1)).toMatch(/1 of this machine's 32 processors. To use 16 threads.*--bind-to none/);
  expect(remark(2, 8, 4)).toMatch(/To use 8 threads/);
  for (const [neighbours, threads, bound] of [
    [2, 1, 1],
    [32, undefined, 1],
    [2, undefined, 8],
    [2, 64, 32],
  ]) {
    expect(remark(neighbours, threads, bound)).toBeUndefined();
  }
});

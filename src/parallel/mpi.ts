// The communicator for runs under mpiexec or srun.
import { InputError } from "../errors.ts";
import { loadKoffi, NativeBackend, type NativeLibrary } from "../kernel/native.ts";
import { commandText } from "../kernel/native-command.ts";
import type { Compiler } from "../kernel/native-compiler.ts";
import { allowedCores } from "./allowance.ts";
import type { Communicator, Exchange, Parcel } from "./communicator.ts";
import { hasLostLauncher, launchOfSeveral, mismatchText } from "./launcher.ts";
import { buildShim, mpiWrapper } from "./mpi-shim.ts";

/** How long, in seconds, a rank that has failed waits to learn whether all the others have failed with it. */
const PATIENCE = 3;
/** Seconds for the launcher to pass a message on, before the ranks are ended. */
const MESSAGE_DELAY = 0.2;

type ShimCall = "share" | "post" | "complete" | "allFailed" | "earlierRankFailed" | "leave" | "endAll";

/** The most processors that Linux can be built for. */
const MOST_CORES = 8192;

function shareOfCores(library: NativeLibrary): number {
  const cores = allowedCores();
  const ranksOnCore = new Int32Array(MOST_CORES);
  for (const core of cores) ranksOnCore[core] = 1;
  library.func("void sum_on_machine(void *, int)")(ranksOnCore, MOST_CORES);
  return cores.reduce((total, core) => total + 1 / ranksOnCore[core], 0);
}

/**
 * Rows are padded to whole vectors, so all ranks need one vector width. They also need the same rounding, because each
 * repeats some of the work, such as finding a horizon, and all must take the same number of iterations over it.
 */
function commonInstructionSet(world: Communicator, { fingerprint, instructionSet }: Compiler): number | undefined {
  const fromEveryRank = (value: number): Float64Array => {
    const values = new Float64Array(world.size);
    values[world.rank] = value;
    world.share(values);
    return values;
  };
  const fingerprints = new Set(fromEveryRank(Number.parseInt(fingerprint.slice(0, 12), 16)));
  return fingerprints.size > 1 ? Math.min(...new Set(fromEveryRank(instructionSet))) : undefined;
}

/** The ranks that mpiexec started together. MPI can be joined once in a process's life. */
export class MpiWorld implements Communicator {
  readonly rank: number;
  readonly size: number;
  readonly neighbours: number;
  readonly cores: number;
  readonly instructionSet: number | undefined;
  private readonly shim: Record<ShimCall, (...args: unknown[]) => number>;
  private failedTogether: boolean | undefined;

  static async join(): Promise<MpiWorld> {
    if (hasLostLauncher()) {
      throw new InputError(
        `the launcher must start lobatto itself, not npx or npm: mpiexec -n N node ${process.argv[1]} …`,
      );
    }
    const native = await NativeBackend.start(() => {}, { jobs: 1 });
    if (typeof native === "string") throw new InputError(`--mpi needs the native back end, but ${native}`);
    const wrapper = mpiWrapper(native.compiler);
    const world = new MpiWorld(await buildShim(native.compiler, wrapper), native.compiler);
    // With the launcher of another MPI, each process would believe itself alone and do the whole run.
    const launch = launchOfSeveral();
    if (world.size === 1 && launch) throw new InputError(mismatchText(launch, commandText(wrapper)));
    return world;
  }

  private constructor(path: string, compiler: Compiler) {
    // UCX, which many MPIs use, rewrites mmap and its kin as it loads. Node's other threads may be running them just then.
    process.env.UCX_MEM_MMAP_HOOK_MODE ??= "none";
    process.env.UCX_MEM_EVENTS ??= "no";
    const library = loadKoffi().load(path, { global: true });
    const place = new Int32Array(3);
    library.func("void join(const char *, void *)")(path, place);
    [this.rank, this.size, this.neighbours] = place;
    this.shim = {
      share: library.func("void share(void *, int)"),
      post: library.func("void post(int, int64_t, int, int)"),
      complete: library.func("void complete()"),
      allFailed: library.func("int all_failed(int, int, double)"),
      earlierRankFailed: library.func("int earlier_rank_failed()"),
      leave: library.func("void leave()"),
      endAll: library.func("void end_all(int, double)"),
    };
    this.cores = shareOfCores(library);
    this.instructionSet = commonInstructionSet(this, compiler);
  }

  share(values: Float64Array): void {
    if (values.length) this.shim.share(values, values.length);
  }

  exchange(sends: readonly Parcel[], receives: readonly Parcel[]): Exchange {
    const { post, complete } = this.shim;
    return {
      start(from, to) {
        for (const { rank, offset, doubles } of receives) post(0, to + 8 * offset, doubles, rank);
        for (const { rank, offset, doubles } of sends) post(1, from + 8 * offset, doubles, rank);
      },
      finish: () => void complete(),
    };
  }

  /** For a rank that has failed: whether all the others have failed too. It waits a few seconds to find out, once. */
  allFailed(): boolean {
    this.failedTogether ??= this.shim.allFailed(this.rank, this.size, PATIENCE) === 1;
    return this.failedTogether;
  }

  /** Ends this rank's part. If it has failed and some have not, they would wait for ever, so they are ended too. */
  leave(failure?: { readonly status: number; speak(): void }): void {
    if (failure && !this.allFailed()) {
      const silent = this.shim.earlierRankFailed();
      if (!silent) failure.speak();
      this.shim.endAll(failure.status, silent ? 2 * PATIENCE : MESSAGE_DELAY);
    }
    if (this.rank === 0) failure?.speak();
    this.shim.leave();
  }
}

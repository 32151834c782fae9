// Node reserves 10 GB of addresses for each WebAssembly memory, HDF5's included, so that the processor can catch stray
// accesses. Under a cluster's `ulimit -v` that may be more than there is. Only a flag at Node's start turns it off.
import { loadKoffi, type NativeLibrary } from "../../src/kernel/native.ts";
import { addressLimit } from "../../src/parallel/allowance.ts";

const FLAG = "--disable-wasm-trap-handler";
const F_SETFD = 2;
/** At its start Node marks at least this many descriptors to be closed by exec, standard output among them. */
const INHERITED_DESCRIPTORS = 16;

/**
 * Under a limit on address space, starts the command again with the flag. It stays the same process, so launchers and
 * signals still reach it. Returns if there is no need, or no way.
 */
export function restartIfAddressesAreLimited(): void {
  const { execPath, execArgv, argv, env } = process;
  const hasFlag = execArgv.includes(FLAG) || env.NODE_OPTIONS?.includes(FLAG);
  if (hasFlag || addressLimit() === Infinity || !process.allowedNodeEnvironmentFlags.has(FLAG)) return;
  let libc: NativeLibrary;
  try {
    libc = loadKoffi().load(null);
  } catch {
    return;
  }
  const fcntl = libc.func("int fcntl(int, int, int)");
  for (let descriptor = 0; descriptor < INHERITED_DESCRIPTORS; descriptor++) fcntl(descriptor, F_SETFD, 0);
  if (env.PMI_FD) fcntl(Number(env.PMI_FD), F_SETFD, 0);
  // glibc reserves 64 MB of addresses for each thread that allocates.
  env.MALLOC_ARENA_MAX ??= "2";
  libc.func("int execv(const char *, const char **)")(execPath, [execPath, FLAG, ...execArgv, ...argv.slice(1), null]);
}

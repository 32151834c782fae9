// Handles differ between MPI libraries, so a small shim, compiled by the system's own mpicc, stands between.
import { InputError } from "../errors.ts";
import { ask, type Command, commandText, parseCommand } from "../kernel/native-command.ts";
import type { Compiler } from "../kernel/native-compiler.ts";

const SHIM = `
#include <dlfcn.h>
#include <math.h>
#include <mpi.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

static MPI_Comm machine, farewell, failure;
static MPI_Request *requests;
static int pending;

void join(const char *own_path, int *place) {
  int provided;
  /* koffi unloads its libraries as Node ends, but Open MPI has left handlers that run after that. */
  dlopen(own_path, RTLD_NOW | RTLD_GLOBAL | RTLD_NODELETE);
  MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, place);
  MPI_Comm_size(MPI_COMM_WORLD, place + 1);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, place + 2);
  MPI_Comm_dup(MPI_COMM_WORLD, &farewell);
  MPI_Comm_dup(MPI_COMM_WORLD, &failure);
  requests = malloc(2 * place[1] * sizeof *requests);
}

/* MPI's own waits spin, which starves the awaited rank where two share a core. Returns 0 if patience runs out. */
static int await(MPI_Request *request, double patience) {
  int done;
  double begun = MPI_Wtime();
  while (MPI_Test(request, &done, MPI_STATUS_IGNORE), !done) {
    double waited = MPI_Wtime() - begun;
    if (waited > patience) return 0;
    if (waited > 0.01) usleep(100);
    else sched_yield();
  }
  return 1;
}

void share(void *values, int count) {
  MPI_Request request;
  MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_UINT64_T, MPI_BOR, MPI_COMM_WORLD, &request);
  await(&request, INFINITY);
}

void sum_on_machine(int *values, int count) {
  MPI_Request request;
  MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT, MPI_SUM, machine, &request);
  await(&request, INFINITY);
}

void post(int sending, long long address, int count, int rank) {
  if (sending) MPI_Isend((void *)address, count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD, requests + pending++);
  else MPI_Irecv((void *)address, count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD, requests + pending++);
}

void complete(void) {
  for (int n = 0; n < pending; n++) await(requests + n, INFINITY);
  pending = 0;
}

/* Whether every rank has come here in time. */
static int meet(MPI_Comm place, double patience) {
  MPI_Request request;
  MPI_Ibarrier(place, &request);
  return await(&request, patience);
}

/* The later ranks are told, so that of several that fail only the first need speak. */
int all_failed(int rank, int size, double patience) {
  for (int later = rank + 1; later < size; later++) {
    MPI_Request request;
    MPI_Isend(0, 0, MPI_INT, later, 0, failure, &request);
    MPI_Request_free(&request);
  }
  if (!meet(failure, patience)) return 0;
  for (int earlier = 0; earlier < rank; earlier++) MPI_Recv(0, 0, MPI_INT, earlier, 0, failure, MPI_STATUS_IGNORE);
  return 1;
}

int earlier_rank_failed(void) {
  int told;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, failure, &told, MPI_STATUS_IGNORE);
  return told;
}

void leave(void) {
  meet(farewell, INFINITY);
  MPI_Finalize();
}

void end_all(int status, double delay) {
  usleep(1e6 * delay);
  MPI_Abort(MPI_COMM_WORLD, status);
}
`;

const INSTALL = "Install an MPI with its compiler wrapper (on Debian or Ubuntu: apt-get install mpich libmpich-dev)";

/** The compiler wrapper that `MPICC` names, else mpicc. */
export function mpiWrapper(compiler: Compiler): Command {
  const wrapper = parseCommand(process.env.MPICC || "mpicc");
  const { status } = ask(wrapper, ["--version"]);
  if (status === null) throw new InputError(`--mpi needs ${commandText(wrapper)}, which was not found. ${INSTALL}`);
  if (status === 0) return wrapper;
  // The compiler that built the MPI may be absent, as in a conda environment. Both MPIs can be told to call another.
  const ours = commandText(compiler.command);
  return { ...wrapper, env: { OMPI_CC: ours, MPICH_CC: ours, ...process.env } };
}

/** The path of the shim, built against the MPI of `wrapper`. */
export function buildShim(compiler: Compiler, wrapper: Command): Promise<string> {
  return compiler.libraryFrom(wrapper, ask(wrapper, ["-show"]).stdout, SHIM).catch((error: Error) => {
    throw new InputError(`${error.message}. ${INSTALL}`);
  });
}

// HDF5 is loaded on first use, which spares a short run the time. On some machines that is too late.
import { addressLimit } from "../../src/parallel/allowance.ts";
import type { Communicator } from "../../src/parallel/communicator.ts";
import { loadHdf5 } from "../formats/hdf5.ts";

/**
 * Under `ulimit -v` there may be no room for HDF5, which must be known before the run and not at its first checkpoint.
 * And Open MPI's mpiexec kills the ranks a quarter of a second after it has asked them to stop.
 */
export async function readyForCheckpoints({ rank, size }: Communicator): Promise<void> {
  if (rank === 0 && (size > 1 || addressLimit() < Infinity)) await loadHdf5();
}

// The choice between native code and WebAssembly.
import { InputError } from "../errors.ts";
import type { Backend, BackendName } from "../kernel/backend.ts";
import { NativeBackend } from "../kernel/native.ts";
import { WasmBackend } from "../kernel/wasm.ts";
import { addressLimit, freeAddressSpace, freeCores } from "./allowance.ts";
import type { Communicator } from "./communicator.ts";

/** For the error of a WebAssembly memory that could not be made. */
export function noAddressesFor(user: string): InputError {
  const limit = addressLimit() === Infinity ? "the system allows" : "ulimit -v allows";
  const remedy = "Start Node 20.15 or later with NODE_OPTIONS=--disable-wasm-trap-handler, or raise the limit";
  return new InputError(`Node reserves more address space for ${user} than ${limit}. ${remedy}`);
}

function startWasm(): Backend {
  try {
    // The other half is for the threads, the output and HDF5.
    return new WasmBackend(freeAddressSpace() / 2);
  } catch {
    throw noAddressesFor("WebAssembly");
  }
}

export async function chooseBackend(
  wanted: "auto" | BackendName,
  communicator: Communicator,
  notice: (line: string) => void,
): Promise<Backend> {
  if (wanted === "wasm") return startWasm();
  const { instructionSet, size } = communicator;
  const native = await NativeBackend.start(notice, { jobs: freeCores(communicator), instructionSet });
  if (typeof native !== "string") return native;
  // Ranks send each other rows from native memory.
  if (wanted === "native" || size > 1) throw new InputError(`the native back end is not available: ${native}`);
  notice(`Running on WebAssembly, which is several times slower than native code: ${native}.`);
  return startWasm();
}

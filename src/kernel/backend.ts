// What the two back ends have in common.
import type { KernelCode, Target } from "./ir.ts";

export type BackendName = "native" | "wasm";
export type KernelFunction = (argumentsAddress: number, basesAddress: number) => void;

/** A compiled kernel, in a form that can be sent to another thread. */
export type Binary =
  { readonly library: string } | { readonly module: WebAssembly.Module; readonly memory: WebAssembly.Memory };

/** Zeroed memory that kernels on every thread can reach. It starts on a cache line. */
export interface Chunk {
  readonly address: number;
  /** As doubles, because on Node 20 an array of bytes ends at 4 GiB. */
  readonly values: Float64Array;
}

export interface Backend {
  readonly name: BackendName;
  readonly target: Target;
  allocate(bytes: number): Chunk;
  free(chunk: Chunk): void;
  compile(code: KernelCode): Promise<Binary>;
}

export const roundUp = (value: number, unit: number): number => unit * Math.ceil(value / unit);

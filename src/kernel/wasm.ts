// The WebAssembly back end, which needs nothing installed.

import { InputError } from "../errors.ts";
import { type Backend, type Binary, type Chunk, type KernelFunction, roundUp } from "./backend.ts";
import { bytesText } from "./bytes.ts";
import { emitWasm, MAXIMUM_PAGES } from "./emit-wasm.ts";
import { type KernelCode, WORD } from "./ir.ts";

const PAGE = 65536;

export class WasmBackend implements Backend {
  readonly name = "wasm";
  /** Of 16 registers, V8 keeps some for itself, and products that are not fused need others. */
  readonly target = { lanes: 2, registers: 12 };
  private readonly memory: WebAssembly.Memory;
  private readonly pages: number;
  /** Freed ranges in ascending order, none touching another. */
  private gaps: { start: number; end: number }[] = [];

  /** Addresses for all of `capacity` bytes are reserved at once. */
  constructor(capacity = Infinity) {
    this.pages = Math.max(1, Math.min(MAXIMUM_PAGES, Math.floor(capacity / PAGE)));
    this.memory = new WebAssembly.Memory({ initial: 1, maximum: this.pages, shared: true });
  }

  allocate(bytes: number): Chunk {
    const size = roundUp(bytes, PAGE);
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    const address = gap ? gap.start : this.grow(size);
    const chunk = { address, values: new Float64Array(this.memory.buffer, address, size / WORD) };
    if (gap) {
      gap.start += size;
      chunk.values.fill(0);
    }
    return chunk;
  }

  free({ address, values }: Chunk): void {
    const ranges = [...this.gaps, { start: address, end: address + values.byteLength }].sort(
      (a, b) => a.start - b.start,
    );
    this.gaps = [];
    for (const range of ranges) {
      const last = this.gaps.at(-1);
      if (last?.end === range.start) last.end = range.end;
      else if (range.end > range.start) this.gaps.push(range);
    }
  }

  async compile(code: KernelCode): Promise<Binary> {
    return { module: new WebAssembly.Module(emitWasm(code)), memory: this.memory };
  }

  private grow(bytes: number): number {
    try {
      return PAGE * this.memory.grow(bytes / PAGE);
    } catch {
      const limit =
        this.pages < MAXIMUM_PAGES
          ? `${bytesText(this.pages * PAGE)} of memory that ulimit -v leaves to WebAssembly`
          : "4 GB of memory that WebAssembly can address";
      throw new InputError(`this needs more than the ${limit}; use the native back end`);
    }
  }
}

export function loadWasm(module: WebAssembly.Module, memory: WebAssembly.Memory): KernelFunction {
  return new WebAssembly.Instance(module, { env: { memory } }).exports.kernel as KernelFunction;
}

// The native back end: kernels compiled by the system's C compiler and called through koffi.
import { createRequire } from "node:module";
import { RunError } from "../errors.ts";
import { type Backend, type Binary, type Chunk, type KernelFunction, roundUp } from "./backend.ts";
import { bytesText, isOutOfMemory, OUT_OF_MEMORY_REMEDY } from "./bytes.ts";
import { emitC, trialC } from "./emit-c.ts";
import { CACHE_LINE, type KernelCode, type Target, WORD } from "./ir.ts";
import { KernelCache } from "./native-cache.ts";
import { parseCommand } from "./native-command.ts";
import { Compiler, type CompilerSetting } from "./native-compiler.ts";

export interface NativeLibrary {
  func(declaration: string): (...args: unknown[]) => number;
}

/** The part of koffi that is used. It is an optional dependency, so its own types may be absent. */
export interface Koffi {
  address(array: ArrayBufferView): bigint;
  /** With no path, the libraries that the process has already. */
  load(path: string | null, options?: { global: boolean }): NativeLibrary;
}

export const loadKoffi = (): Koffi => createRequire(import.meta.url)("koffi");

const HUGE_PAGE = 2 ** 21;

// A step streams through many megabytes, and with small pages much of its time goes on TLB misses.
const ADVISE_HUGE_PAGES = `
#include <sys/mman.h>
void kernel(long long address, long long bytes) {
#ifdef MADV_HUGEPAGE
  madvise((void *)address, bytes, MADV_HUGEPAGE);
#endif
}
`;

export function loadNative(library: string): KernelFunction {
  return loadKoffi().load(library).func("void kernel(int64_t, int64_t)");
}

function sharedBuffer(bytes: number): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(bytes);
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    throw new RunError(`the system refused another ${bytesText(bytes)} of memory; ${OUT_OF_MEMORY_REMEDY}`);
  }
}

export class NativeBackend implements Backend {
  readonly name = "native";
  readonly target: Target;
  /** Kernels hold bare addresses, which would not keep a buffer from being collected. */
  private readonly live = new Set<Chunk>();

  /**
   * The back end, or the reason why this machine cannot have it. The compiler is the one that `CC` names, else the first
   * of cc, gcc and clang that can build a kernel.
   */
  static async start(
    notice: (line: string) => void,
    setting: Omit<CompilerSetting, "cache">,
  ): Promise<NativeBackend | string> {
    let koffi: Koffi;
    try {
      koffi = loadKoffi();
    } catch {
      return "the optional package koffi is not installed";
    }
    let cache: KernelCache | undefined;
    const problems: string[] = [];
    for (const name of process.env.CC?.trim() ? [process.env.CC] : ["cc", "gcc", "clang"]) {
      try {
        cache ??= new KernelCache(notice);
        const compiler = Compiler.probe(parseCommand(name), { ...setting, cache });
        if (compiler) return await NativeBackend.tryOut(koffi, compiler);
      } catch (error) {
        problems.push((error as Error).message.split("\n")[0]);
      }
    }
    return problems[0] ?? "no C compiler was found";
  }

  private static async tryOut(koffi: Koffi, compiler: Compiler): Promise<NativeBackend> {
    const library = await compiler.library(ADVISE_HUGE_PAGES + trialC(compiler.target.lanes));
    try {
      return new NativeBackend(koffi, compiler, loadNative(library));
    } catch (error) {
      const remedy = "set LOBATTO_CACHE to a folder from which programs may be run";
      throw new RunError(`a compiled kernel could not be loaded (${(error as Error).message}); ${remedy}`);
    }
  }

  private constructor(
    private readonly koffi: Koffi,
    readonly compiler: Compiler,
    private readonly adviseHugePages: KernelFunction,
  ) {
    this.target = compiler.target;
  }

  allocate(bytes: number): Chunk {
    const alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
    const size = roundUp(bytes, alignment);
    const buffer = sharedBuffer(size + alignment);
    const start = Number(this.koffi.address(new Uint8Array(buffer, 0, 1)));
    const address = roundUp(start, alignment);
    if (alignment === HUGE_PAGE) this.adviseHugePages(address, size);
    const chunk = { address, values: new Float64Array(buffer, address - start, size / WORD) };
    this.live.add(chunk);
    return chunk;
  }

  free(chunk: Chunk): void {
    this.live.delete(chunk);
  }

  async compile(code: KernelCode): Promise<Binary> {
    const library = await this.compiler.library(emitC(code, this.target.lanes)).catch((error: Error) => {
      throw new RunError(`${error.message}. Name another compiler in CC, or use --backend wasm`, { cause: error });
    });
    return { library };
  }
}

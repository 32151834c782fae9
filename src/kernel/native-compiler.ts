// The system's C compiler, and the flags that suit it and the processor.
import { execFile } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../errors.ts";
import type { Target } from "./ir.ts";
import { digestOf, type KernelCache } from "./native-cache.ts";
import { ask, type Command, commandText, complaint } from "./native-command.ts";

const SHARED_LIBRARY = ["-O2", "-shared", "-fPIC"];
// Fast math, whether from CC or as a compiler's default, would remove the tests for NaN and the rounding in exp and sin.
const ARITHMETIC = ["-fno-fast-math", "-ffp-contract=fast", "-fno-math-errno", "-fno-strict-aliasing"];
const NATIVE_FLAGS = [["-march=native"], ["-mcpu=native"], []];

/** The instruction sets of x86-64 on which unlike processors can agree. Each includes those before it. */
const INSTRUCTION_SETS = [
  { macros: [], flags: ["-mno-avx"] },
  { macros: ["__AVX__"], flags: ["-mavx", "-mno-avx2", "-mno-fma"] },
  { macros: ["__AVX2__", "__FMA__"], flags: ["-mavx2", "-mfma", "-mno-avx512f"] },
  { macros: ["__AVX512F__"], flags: ["-mavx512f", "-mfma"] },
];

const defines = (macros: string, name: string): boolean => macros.includes(`#define ${name} `);

function tuning(macros: string): string[] {
  if (defines(macros, "__clang__")) return [];
  // Left to itself GCC gathers a kernel's prefetches into bursts, which stall it.
  const keepOrder = ["-fno-tree-ter", "-fno-schedule-insns2"];
  // A GCC that is older than a Zen 4 or 5 tunes for Zen 3, which has no AVX-512, and then reloads far more values.
  const outdated = defines(macros, "__tune_znver3__") && defines(macros, "__AVX512F__");
  return outdated ? [...keepOrder, "-mtune=icelake-server"] : keepOrder;
}

function cpuFlagsToTry({ words }: Command, instructionSet: number | undefined): string[][] {
  if (instructionSet === undefined) return words.some((word) => /^-m(arch|cpu)=/.test(word)) ? [[]] : NATIVE_FLAGS;
  if (process.arch !== "x64") return [[]];
  return [["-march=x86-64", "-mtune=generic", ...INSTRUCTION_SETS[instructionSet].flags]];
}

export interface CompilerSetting {
  readonly cache: KernelCache;
  /** How many copies of the compiler may run at once. */
  readonly jobs: number;
  /** Compile for this instruction set, which is some compiler's `instructionSet`, and not for this very processor. */
  readonly instructionSet?: number;
}

export class Compiler {
  readonly target: Target;
  /** Compilers with the same fingerprint make the same code. */
  readonly fingerprint: string;
  /** Of the instruction sets on which processors can agree, the number of the widest that this compiler uses. */
  readonly instructionSet: number;
  private readonly flags: readonly string[];
  private readonly cache: KernelCache;
  private readonly queues: { done: Promise<unknown>; load: number }[];

  /** Undefined if there is no such program. */
  static probe(command: Command, setting: CompilerSetting): Compiler | undefined {
    let problem = "";
    for (const flags of cpuFlagsToTry(command, setting.instructionSet)) {
      const { error, status, stdout, stderr } = ask(command, [...flags, "-dM", "-E", "-x", "c", "-"]);
      if (status === 0) return new Compiler(command, flags, stdout, setting);
      if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") return undefined;
      problem = complaint(stderr ?? "") ?? error?.message ?? `status ${status}`;
    }
    throw new RunError(`${commandText(command)} does not work as a C compiler: ${problem}`);
  }

  /** `macros`, the predefined ones, give the compiler's version and every feature of the CPU that it will use. */
  private constructor(
    readonly command: Command,
    cpuFlags: readonly string[],
    macros: string,
    { cache, jobs }: CompilerSetting,
  ) {
    const has = (name: string): boolean => defines(macros, name);
    const lanes = has("__AVX512F__") ? 8 : has("__AVX__") ? 4 : 2;
    this.target = { lanes, registers: lanes === 8 || has("__aarch64__") ? 32 : 16 };
    this.flags = [...cpuFlags, ...SHARED_LIBRARY, ...ARITHMETIC, ...tuning(macros)];
    this.fingerprint = digestOf([...command.words, ...this.flags, macros].join("\0"));
    this.instructionSet = INSTRUCTION_SETS.findLastIndex((set) => set.macros.every(has));
    this.cache = cache;
    this.queues = Array.from({ length: jobs }, () => ({ done: Promise.resolve(), load: 0 }));
  }

  /** The path of a shared library built from `source`. */
  library(source: string): Promise<string> {
    return this.cachedOrBuilt(this.command, this.flags, "", source);
  }

  /** The same from a wrapper such as mpicc, which may call a compiler that does not know this one's flags. */
  libraryFrom(wrapper: Command, identity: string, source: string): Promise<string> {
    return this.cachedOrBuilt(wrapper, SHARED_LIBRARY, commandText(wrapper) + identity, source);
  }

  private async cachedOrBuilt(
    command: Command,
    flags: readonly string[],
    identity: string,
    source: string,
  ): Promise<string> {
    const key = digestOf([this.fingerprint, identity, source].join("\0"));
    const cached = this.cache.find(key);
    if (cached) return cached;
    const queue = this.queues.reduce((least, other) => (other.load < least.load ? other : least));
    queue.load += source.length;
    // Another rank may have built it while this one waited its turn.
    const built = queue.done.then(
      async () => this.cache.find(key) ?? this.cache.keep(key, await this.build(command, flags, source)),
    );
    const finish = (): void => {
      queue.load -= source.length;
    };
    queue.done = built.then(finish, finish);
    return built;
  }

  private async build(command: Command, flags: readonly string[], source: string): Promise<Buffer> {
    const folder = this.cache.workFolder();
    const output = join(folder, "kernel.so");
    const [program, ...fixed] = command.words;
    const args = [...fixed, ...flags, "-pipe", "-x", "c", "-", "-o", output];
    try {
      await new Promise<void>((resolve, reject) => {
        const child = execFile(program, args, { env: command.env }, (error, _, stderr) => {
          if (!error) return resolve();
          const problem = complaint(stderr) ?? `it ended with ${error.signal ?? error.code}`;
          reject(new RunError(`${commandText(command)} could not compile a kernel: ${problem}`));
        });
        child.stdin?.on("error", () => {}).end(source);
      });
      return readFileSync(output);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

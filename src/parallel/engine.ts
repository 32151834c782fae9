// The engine: a back end, the kernels compiled for it, and the threads that run them.
import type { Backend, BackendName } from "../kernel/backend.ts";
import { KernelBuilder } from "../kernel/ir.ts";
import { freeCores } from "./allowance.ts";
import { chooseBackend } from "./choose-backend.ts";
import { type Communicator, SINGLE_PROCESS } from "./communicator.ts";
import { Threads } from "./threads.ts";

export interface EngineOptions {
  readonly backend?: "auto" | BackendName;
  /** All the cores that this process may use, if omitted. */
  readonly threads?: number;
  /** The other processes of the run, if there are any. */
  readonly communicator?: Communicator;
  /** Receives one-line remarks, such as that the run fell back to WebAssembly. */
  readonly notice?: (line: string) => void;
}

export interface Kernel {
  readonly name: string;
  readonly id: number;
  readonly loaded: Promise<void>;
}

export class Engine {
  readonly pool: Threads;
  private readonly kernels = new Map<string, Kernel>();

  constructor(
    readonly device: Backend,
    readonly threads: number,
    readonly communicator: Communicator,
  ) {
    this.pool = new Threads(device, threads);
  }

  get backend(): BackendName {
    return this.device.name;
  }

  get ranks(): number {
    return this.communicator.size;
  }

  /** Starts compiling a kernel, unless one with the same name and `key` exists. */
  kernel(name: string, key: string, write: (builder: KernelBuilder) => void): Kernel {
    const id = this.kernels.size;
    const fullKey = `${name} ${key}`;
    let kernel = this.kernels.get(fullKey);
    if (!kernel) {
      const builder = new KernelBuilder(this.device.target);
      write(builder);
      const loaded = this.device.compile(builder).then((binary) => this.pool.load(id, binary));
      loaded.catch(() => {}); // The program that needs the kernel reports the failure.
      kernel = { name, id, loaded };
      this.kernels.set(fullKey, kernel);
    }
    return kernel;
  }

  /** How many kernels have been compiled. They last as long as the engine. */
  get kernelCount(): number {
    return this.kernels.size;
  }

  /** The name and milliseconds of every kernel call that the main thread makes during `work`, in order. */
  profile(work: () => void): { name: string; milliseconds: number }[] {
    const functions = this.pool.runner.kernels;
    const plain = [...functions];
    const calls: { name: string; milliseconds: number }[] = [];
    for (const { name, id } of this.kernels.values()) {
      functions[id] = (args, bases) => {
        const begun = performance.now();
        plain[id](args, bases);
        calls.push({ name, milliseconds: performance.now() - begun });
      };
    }
    try {
      work();
    } finally {
      Object.assign(functions, plain);
    }
    return calls;
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

export async function startEngine({
  backend = "auto",
  threads,
  communicator = SINGLE_PROCESS,
  notice = () => {},
}: EngineOptions = {}): Promise<Engine> {
  return new Engine(
    await chooseBackend(backend, communicator, notice),
    threads ?? freeCores(communicator),
    communicator,
  );
}

// How a run is carried out, as opposed to what it computes.

import { z } from "zod";
import { type Engine, startEngine } from "../../src/parallel/engine.ts";
import { validate } from "../input/validate.ts";
import { LIMITS } from "../limits.ts";
import { world } from "./world.ts";

const BACKENDS = ["auto", "native", "wasm"] as const;

export interface EngineOptions {
  /** `auto`, the default, is native where there is a C compiler, and WebAssembly elsewhere. */
  readonly backend?: (typeof BACKENDS)[number];
  readonly threads?: number;
  /** Receives remarks, such as that the run falls back to WebAssembly. */
  readonly onNotice?: (line: string) => void;
}

export interface InputOptions extends EngineOptions {
  /** Changes to the input, each `path.to.key=VALUE` with a YAML value. */
  readonly set?: readonly string[];
}

export interface Progress {
  readonly time: number;
  /** From 0 to 1. */
  readonly fraction: number;
}

export interface RunOptions extends InputOptions {
  /** The run folder; `runs/NAME` unless given. */
  readonly out?: string;
  /** Whether to replace a run that the folder already holds. */
  readonly overwrite?: boolean;
  /** Stops the run, with the status `interrupted`. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second. */
  readonly onProgress?: (progress: Progress) => void;
}

const engineSchema = z.strictObject({
  backend: z.enum(BACKENDS).default("auto"),
  threads: z.int().min(1).max(LIMITS.threads).optional(),
});

export const engineChoices = ({ backend, threads }: EngineOptions): z.output<typeof engineSchema> =>
  validate(engineSchema, { backend, threads });

export const openEngine = (options: EngineOptions): Promise<Engine> =>
  startEngine({ ...engineChoices(options), communicator: world(), notice: options.onNotice });

export async function withEngine<T>(options: EngineOptions, work: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = await openEngine(options);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

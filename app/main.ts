#!/usr/bin/env node
// The `lobatto` command. Exit status: 0 done, 2 bad input, 1 the run failed, 128 + n stopped by signal n.
import { setFlagsFromString } from "node:v8";
import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../src/errors.ts";
import { isOutOfMemory, OUT_OF_MEMORY_REMEDY } from "../src/kernel/bytes.ts";
import { COMMANDS } from "./commands/index.ts";
import { bindingRemark, missingMpiRemark } from "./machine/launch.ts";
import { restartIfAddressesAreLimited } from "./machine/restart.ts";
import { joinMpi, leaveWorld, world } from "./machine/world.ts";
import { VERSION } from "./package.ts";

restartIfAddressesAreLimited();

// Kernels do the arithmetic. The JavaScript around them is hundreds of functions that are each hot for a moment, and V8
// would spend longer on inlining them, on the cores that a run needs, than it could save.
setFlagsFromString("--no-turbo-inlining");

// A reader that has gone, as with `| head`, must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

// Node would answer SIGUSR1 by opening its debugger. Once a listener has come and gone, it is a signal like any other.
process.on("SIGUSR1", () => {}).removeAllListeners("SIGUSR1");

const program = new Command("lobatto")
  .description("Pseudospectral multi-domain numerical relativity")
  .version(VERSION)
  .exitOverride();
for (const define of COMMANDS) define(program);

/** Set if a launcher started several processes without --mpi, which may be why one of them is refused its folder. */
let withoutMpi: string | undefined;

program.hook("preAction", async (_, command) => {
  const { mpi, backend, threads, quiet } = command.opts();
  if (!mpi) {
    if (command.options.some(({ long }) => long === "--mpi")) withoutMpi = missingMpiRemark();
    if (withoutMpi && !quiet) console.error(withoutMpi);
    return;
  }
  await joinMpi();
  if (backend === "wasm") throw new InputError("--mpi needs the native back end; leave out --backend wasm");
  if (world().rank > 0) return void command.setOptionValue("quiet", true);
  const remark = bindingRemark(world(), Number(threads) || undefined);
  if (remark && !quiet) console.error(remark);
});

function messageOf(error: Error): string {
  if (error instanceof InputError && withoutMpi) return `${error.message}\n${withoutMpi}`;
  if (error instanceof InputError || error instanceof RunError) return error.message;
  if (isOutOfMemory(error)) return `the system refused more memory; ${OUT_OF_MEMORY_REMEDY}`;
  return `${error.message}\nThis is a fault in Lobatto. Set LOBATTO_DEBUG=1 to see where it arose.`;
}

function failureOf(error: Error): { status: number; speak(): void } {
  if (error instanceof CommanderError) return { status: error.exitCode && 2, speak() {} };
  if (error.name === "AbortError") {
    const status = Number(process.exitCode ?? 0);
    return { status, speak: () => console.error("lobatto: interrupted before the run began") };
  }
  // Users' text appears in messages, and must not control the terminal.
  const text = `lobatto: ${messageOf(error)}`.replace(/(?!\n)\p{Cc}/gu, "?");
  const speak = (): void => console.error(process.env.LOBATTO_DEBUG ? error : text);
  return { status: error instanceof InputError ? 2 : 1, speak };
}

const failure = await program.parseAsync().then(() => undefined, failureOf);
if (failure) process.exitCode = failure.status;
leaveWorld(failure);

// A command is one file that declares its arguments, and imports its work only when it is called.
import { type Command, Option } from "commander";
import type { RunOptions } from "../machine/options.ts";

export type CommandDefinition = (program: Command) => void;

export interface Flags extends Pick<RunOptions, "out" | "overwrite" | "set" | "threads" | "backend"> {
  readonly mpi?: boolean;
  readonly quiet?: boolean;
}

const FLAGS: Record<keyof Flags, () => Option> = {
  out: () => new Option("--out <dir>", "the run folder (default: runs/NAME, after the input)"),
  overwrite: () => new Option("--overwrite", "replace a run that the folder already holds"),
  set: () =>
    new Option("--set <path.to.key=value>", "change one key of the input to a YAML value; repeatable").argParser(
      (setting, earlier: string[] = []) => [...earlier, setting],
    ),
  threads: () => new Option("--threads <n>", "the number of threads"),
  backend: () => new Option("--backend <name>", "auto (the default), native or wasm"),
  mpi: () => new Option("--mpi", "share the work among the processes that mpiexec or srun has started"),
  quiet: () => new Option("--quiet", "print nothing but errors"),
};

export const INPUT_HELP = "a YAML or JSON file, or the name of a shipped example";

const USUAL = (Object.keys(FLAGS) as (keyof Flags)[]).filter((name) => name !== "mpi");

/** Adds the named flags to `command`, or all but `--mpi`. */
export function withFlags(command: Command, names: readonly (keyof Flags)[] = USUAL): Command {
  for (const name of names) command.addOption(FLAGS[name]());
  return command;
}

import type { LadderOptions } from "../convergence/ladder.ts";
import type { ConvergeResult } from "../studies/converge.ts";
import { type CommandDefinition, type Flags, INPUT_HELP, withFlags } from "./command.ts";
import { attended } from "./terminal.ts";

/** Prints a study's result, and sets the exit status. */
export function showStudy({ study, description }: ConvergeResult, flags: Flags): void {
  if (!flags.quiet) console.log(description);
  const failure = study.levels.at(-1)?.failure;
  if (failure && flags.quiet) console.error(`lobatto: ${failure}`);
  if (failure) process.exitCode ||= 1;
}

export default ((program) => {
  withFlags(program.command("converge"))
    .description("run an input at rising resolution; report rates of convergence and error bars")
    .argument("<input>", INPUT_HELP)
    .option("--vary <what>", "space (the default) or time")
    .option("--levels <n>", "the number of runs (default: 4)")
    .option(
      "--ladder <path.to.key=list>",
      "the values of one key, coarsest first, in place of --vary and --levels; repeatable",
      (list, earlier: string[] = []) => [...earlier, list],
    )
    .action(async (input: string, flags: Flags & LadderOptions) => {
      const { converge } = await import("../studies/converge.ts");
      showStudy(await attended(flags, (options) => converge(input, options)), flags);
    });
}) satisfies CommandDefinition;

import type { TestbedChoices } from "../studies/testbeds.ts";
import { type CommandDefinition, type Flags, withFlags } from "./command.ts";
import { attended } from "./terminal.ts";

const list = (text: string): string[] => [...new Set(text.split(",").map((name) => name.trim()))];

export default ((program) => {
  withFlags(program.command("testbeds"))
    .description("run the standard testbeds with each formulation, and set the results side by side")
    .option("--systems <names>", "the formulations, with commas between them (default: all)", list)
    .option("--tests <names>", "of noise, linear-wave, gauge-wave, shifted-gauge-wave and gowdy (default: all)", list)
    .option("--points <n>", "points across the box (default: 50)")
    .option(
      "--order <n>",
      "2, 4 (the default), 6 or 8 for finite differences, or fourier",
      (text) => Number(text) || text,
    )
    .option("--duration <time>", "the length of each run; a wave crosses the box in 1 (default: 100)")
    .action(async ({ systems, tests, points, order, duration, ...flags }: Flags & TestbedChoices) => {
      const { testbeds } = await import("../studies/testbeds.ts");
      const choices = { systems, tests, points, order, duration };
      const { description, directory } = await attended(flags, (options) => testbeds(choices, options));
      if (!flags.quiet) console.log(`${description}\nThe plots are in ${directory}/report.html`);
    });
}) satisfies CommandDefinition;

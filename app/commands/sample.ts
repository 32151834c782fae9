import type { CommandDefinition, Flags } from "./command.ts";
import { withFlags } from "./command.ts";
export default ((program) => {
  withFlags(program.command("sample"), ["threads", "backend", "quiet"])
    .description("write quantities of a run's last state, or of solved data, at listed points or on a Cartesian grid")
    .argument("<dir>", "the folder of a run or a solve")
    .option("--points <file>", "a table with the columns x, y and z")
    .option("--grid <ranges>", "FIRST:LAST:COUNT for all the axes, or one such range or one coordinate for each")
    .option("--quantities <list>", "names or formulas, with commas between (default: g_ij,K_ij,lapse,shift)")
    .requiredOption("--out <file>", "a .csv or .h5 file")
    .option("--overwrite", "replace that file")
    .action(async (directory: string, flags: Flags & { out: string }) => {
      const { sampleFolder } = await import("../library/sample.ts");
      const report = await sampleFolder(directory, { ...flags, onNotice: flags.quiet ? () => {} : console.error });
      if (!flags.quiet) console.log(report);
    });
}) satisfies CommandDefinition;

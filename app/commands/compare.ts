import { type CommandDefinition, type Flags, withFlags } from "./command.ts";

const FILE = "difference.csv";

export default ((program) => {
  withFlags(program.command("compare"), ["quiet"])
    .description("the difference between two runs, where their domains overlap")
    .argument("<a>", "a run folder with output.fields")
    .argument("<b>", "another")
    .option("--within <radius>", "leave out the points beyond this radius", Number)
    .option("--out <dir>", `also write ${FILE} there, at full precision`)
    .option("--overwrite", "replace an earlier comparison in that folder")
    .action(async (a: string, b: string, flags: Flags & { within?: number }) => {
      const { compare } = await import("../studies/compare.ts");
      const { writeComparison, comparisonText } = await import("../studies/comparison-text.ts");
      const comparison = await compare(a, b, flags);
      if (flags.out !== undefined) writeComparison(comparison, flags.out, FILE, flags.overwrite);
      if (!flags.quiet) console.log(comparisonText(comparison));
    });
}) satisfies CommandDefinition;

import { InputError } from "../../src/errors.ts";
import { type CommandDefinition, type Flags, withFlags } from "./command.ts";
import { showStudy } from "./converge.ts";
import { attended } from "./terminal.ts";

export default ((program) => {
  withFlags(program.command("resume"), ["set", "threads", "backend", "mpi", "quiet"])
    .description("continue a run or a convergence study; a run perhaps to a later time.end or at another resolution")
    .argument("<dir>", "its folder")
    .action(async (directory: string, flags: Flags) => {
      const { holdsStudy } = await import("../studies/plan.ts");
      if (holdsStudy(directory)) {
        if (flags.set?.length) throw new InputError("--set cannot change a study that has begun");
        const { resumeStudy } = await import("../studies/converge.ts");
        return showStudy(await attended(flags, (options) => resumeStudy(directory, options)), flags);
      }
      const { resume } = await import("../run/resume.ts");
      const { description } = await attended(flags, (options) => resume(directory, options));
      if (!flags.quiet) console.log(description);
    });
}) satisfies CommandDefinition;

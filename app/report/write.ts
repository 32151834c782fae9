// Writes report.html. The code that makes it is loaded only then.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../folder/disk.ts";
import type { RunFolder } from "../folder/folder.ts";

const REPORT = "report.html";

const reportOf = async (directory: string): Promise<string> => (await import("./report.ts")).reportOf(directory);

/** Returns the report's path. It takes no lock, so that a run can be looked at while it goes on. */
export async function writeReport(directory: string): Promise<string> {
  const contents = await reportOf(directory);
  const path = join(directory, REPORT);
  writeWhole(path, (partial) => writeFileSync(partial, contents));
  return path;
}

/** The last thing that a run, solve or study does. A report that cannot be written costs a notice, and no more. */
export async function finishWithReport(folder: RunFolder, notice?: (line: string) => void): Promise<void> {
  if (!folder.writes) return;
  try {
    folder.write(REPORT, await reportOf(folder.directory));
  } catch (error) {
    notice?.(`No ${REPORT} was written (${(error as Error).message}); \`lobatto report\` can make it later.`);
  }
}

// Runs the code of the tutorial, and the examples that are programs, as a reader would.
// A block of YAML or JavaScript whose first line names a file is saved as that file, and a block of shell is run.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { claim } from "./support.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** The one command of the tutorial that is there to show a warning. */
const WARNS_ON_PURPOSE = /runs\/coarse/;

/** A folder in which the package is installed. */
function projectFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "lobatto-tutorial-"));
  mkdirSync(join(folder, "node_modules", ".bin"), { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules", "lobatto"));
  const command = '#!/bin/sh\nexec node "$(dirname "$0")/../lobatto/dist/app/main.js" "$@"\n';
  writeFileSync(join(folder, "node_modules", ".bin", "lobatto"), command, { mode: 0o755 });
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  return folder;
}

function runIn(folder: string, command: string): void {
  const env = { ...process.env, PATH: `${join(folder, "node_modules", ".bin")}${delimiter}${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", command], { cwd: folder, env, encoding: "utf8" });
  console.log(stdout + stderr);
  claim(
    `${command.trim()} succeeds`,
    status === 0 && /WARNING/.test(stdout + stderr) === WARNS_ON_PURPOSE.test(command),
  );
}

const filesIn = (folder: string): string[] =>
  readdirSync(join(ROOT, folder))
    .sort()
    .map((name) => join(ROOT, folder, name));

const folder = projectFolder();
try {
  for (const page of filesIn("docs/tutorial")) {
    for (const [, language, code] of readFileSync(page, "utf8").matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
      if (language === "sh") runIn(folder, code);
      else writeFileSync(join(folder, /^(?:#|\/\/) (\S+)\n/.exec(code)?.[1] as string), code);
    }
  }
  // A program's opening comment gives its commands, indented.
  for (const program of filesIn("examples").filter((path) => /\.(mjs|py)$/.test(path))) {
    const commands = readFileSync(program, "utf8").match(/(?<=^(?:\/\/ {3}| {4}))(?:lobatto|node|python3) .*$/gm) ?? [];
    const python = process.env.PYTHON ?? "python3";
    if (commands.some((line) => !line.startsWith("lobatto")))
      runIn(folder, commands.join("\n").replace(/^python3/m, python));
  }
} finally {
  rmSync(folder, { recursive: true });
}

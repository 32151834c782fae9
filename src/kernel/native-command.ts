// Commands that the environment names, such as CC="ccache gcc". They are split into words, and never given to a shell.
import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

/** A program and the arguments that it always gets. */
export interface Command {
  readonly words: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** Spaces part the words, unless they are quoted or the whole text is the path of a file. */
export function parseCommand(text: string): Command {
  if (existsSync(text)) return { words: [text] };
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [text];
  return { words: words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2")) };
}

export const commandText = ({ words }: Command): string => words.join(" ");

/** Runs `command` with nothing on its standard input. */
export function ask({ words: [program, ...fixed], env }: Command, args: readonly string[]): SpawnSyncReturns<string> {
  return spawnSync(program, [...fixed, ...args], { input: "", encoding: "utf8", env });
}

/** The line of a compiler's output that best says what went wrong. */
export function complaint(stderr: string): string | undefined {
  const lines = stderr.split("\n").filter((line) => /\w/.test(line));
  return lines.find((line) => /error/i.test(line)) ?? lines[0];
}

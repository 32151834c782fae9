// CSV series. They are read a piece at a time, since a long one does not fit in a string.
import { closeSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";

const PIECE_BYTES = 2 ** 20;

const cell = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

export const headerLine = (columns: readonly string[]): string => `${columns.map(cell).join(",")}\n`;

const namesIn = (header: string): string[] =>
  [...header.matchAll(/"((?:[^"]|"")*)"|[^,]+/g)].map(([all, quoted]) => quoted?.replaceAll('""', '"') ?? all);

/** Those that are not blank, without their endings. */
function* linesOf(path: string): Generator<string> {
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  const decoder = new StringDecoder();
  const file = openSync(path, "r");
  try {
    let unfinished = "";
    for (let got = readSync(file, piece); got > 0; got = readSync(file, piece)) {
      const lines = (unfinished + decoder.write(piece.subarray(0, got))).split("\n");
      unfinished = lines.pop() as string;
      yield* lines.map((line) => line.trimEnd()).filter(Boolean);
    }
    if (unfinished.trim()) yield unfinished.trimEnd();
  } finally {
    closeSync(file);
  }
}

/** The columns of a series, with every `stride`-th row from the first, and the last. */
export function readEveryNthRow(path: string, stride: number): Record<string, number[]> {
  let names: string[] | undefined;
  let columns: number[][] = [];
  const keep = (line: string): void => {
    const cells = line.split(",");
    for (let k = 0; k < columns.length; k++) columns[k].push(Number(cells[k]));
  };
  let row = 0;
  let skipped: string | undefined;
  for (const line of linesOf(path)) {
    if (names) {
      skipped = row++ % stride ? line : undefined;
      if (skipped === undefined) keep(line);
    } else {
      names = namesIn(line);
      columns = names.map(() => []);
    }
  }
  if (skipped !== undefined) keep(skipped);
  return Object.fromEntries((names ?? []).map((name, k) => [name, columns[k]]));
}

/** The columns of a CSV series, by name. */
export function readSeries(path: string): Record<string, number[]> {
  return readEveryNthRow(path, 1);
}

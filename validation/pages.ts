// Writes a validation's results into its page of the manual, so that no figure there is copied by hand.
// A result lies between the lines <!-- begin NAME --> and <!-- end NAME -->. The text around it is left alone.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Plot, plotSvg } from "../app/report/plot.ts";

const DOCS = fileURLToPath(new URL("../docs", import.meta.url));

export type Cell = string | number;

function cellText(value: Cell): string {
  if (typeof value === "string" || Number.isSafeInteger(value)) return String(value);
  return Math.abs(value) < 1e-2 || Math.abs(value) >= 1e5 ? value.toExponential(1) : value.toPrecision(3);
}

export function tableText(head: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const line = (row: readonly Cell[]): string => `| ${row.map(cellText).join(" | ")} |`;
  return [line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n");
}

/** A page that lacks the region gets it at its end. */
export function withRegion(page: string, region: string, markdown: string): string {
  const begin = `<!-- begin ${region} -->`;
  const end = `<!-- end ${region} -->`;
  const filled = `${begin}\n\n${markdown}\n\n${end}`;
  const from = page.indexOf(begin);
  if (from < 0) return `${page}\n${filled}\n`;
  const upTo = page.indexOf(end, from);
  if (upTo < 0) throw new Error(`the page has ${begin} without ${end}`);
  return page.slice(0, from) + filled + page.slice(upTo + end.length);
}

/** Writes docs/figures/NAME.svg. */
export function figure(name: string, plot: Plot): void {
  mkdirSync(join(DOCS, "figures"), { recursive: true });
  writeFileSync(join(DOCS, "figures", `${name}.svg`), plotSvg(plot));
}

export interface Page {
  /** Prints Markdown, and writes it into a region. */
  text(region: string, markdown: string): void;
  table(region: string, head: readonly string[], rows: readonly (readonly Cell[])[]): void;
  /** Writes docs/figures/NAME.svg, and shows it in the region of the same name. */
  figure(name: string, description: string, plot: Plot): void;
}

/** The page docs/validation/NAME.md. */
export function page(name: string): Page {
  const file = join(DOCS, "validation", `${name}.md`);
  const write = (region: string, markdown: string): void => {
    const before = existsSync(file) ? readFileSync(file, "utf8") : `# ${name}\n`;
    writeFileSync(file, withRegion(before, region, markdown));
  };
  const text = (region: string, markdown: string): void => {
    console.log(`${markdown}\n`);
    write(region, markdown);
  };
  return {
    text,
    table: (region, head, rows) => text(region, tableText(head, rows)),
    figure(name, description, plot) {
      figure(name, plot);
      write(name, `![${description}](../figures/${name}.svg)`);
    },
  };
}

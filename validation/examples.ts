// Every example, whole and as it is shipped. None may warn.
import { readFileSync } from "node:fs";
import { exampleNames, examplePath } from "../app/package.ts";
import { solve } from "../index.ts";
import { claim, evolve, inTurn, page, runFolder, THREADS } from "./support.ts";

async function outcomeOf(name: string): Promise<{ name: string; constraints: number | string; warnings: string[] }> {
  const folder = `examples/${name}`;
  if (!readFileSync(examplePath(name), "utf8").includes(`lobatto run ${name}`)) {
    const { summary } = await solve(name, { out: runFolder(folder), overwrite: true, threads: THREADS });
    return { name, constraints: "Solved only", warnings: (summary.warnings ?? []) as string[] };
  }
  const { summary, series } = await evolve(folder, name);
  return { name, constraints: Math.max(...series().constraints), warnings: [...(summary.warnings ?? [])] };
}

const outcomes = await inTurn(exampleNames(), async (name) => {
  const outcome = await outcomeOf(name);
  console.error([name, ...outcome.warnings].join("\n  "));
  return outcome;
});
page("examples").table(
  "examples",
  ["Example", "Largest constraints", "Warnings"],
  outcomes.map(({ name, constraints, warnings }) => [`\`${name}\``, constraints, warnings.length]),
);
claim(
  "no example warns",
  outcomes.every(({ warnings }) => !warnings.length),
);

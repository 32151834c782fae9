// Files of format version 1, which every release must go on reading. Never write these fixtures again: add others.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readSeries, resume, run } from "../../index.ts";
import { results, scratch, summaryOf } from "./support.ts";

const path = scratch();
const options = { threads: 1, backend: "wasm" };

function copyOf(fixture) {
  const copy = path(fixture);
  cpSync(fileURLToPath(new URL(`fixtures/${fixture}`, import.meta.url)), copy, { recursive: true });
  return copy;
}

test("a run folder of version 1 is resumed, and goes on as a new run does", async () => {
  const old = copyOf("run-1");
  const fresh = await run(join(old, "input.yaml"), { ...options, set: ["time.end=1"], out: path("fresh") });
  const rows = readFileSync(join(old, "probes.csv"), "utf8").split("\n").slice(0, -2).join("\n");
  const notices = [];
  const { summary } = await resume(old, { ...options, set: ["time.end=1"], onNotice: (line) => notices.push(line) });
  expect(notices).toEqual([expect.stringMatching(/^Resuming from t = 0.5/)]);
  expect(summary).toMatchObject({ status: "finished", projections: fresh.summary.projections });
  expect(readFileSync(join(old, "probes.csv"), "utf8").startsWith(rows)).toBe(true);
  // To within the error of this coarse grid, since a later release may well discretise otherwise.
  for (const name of ["probes.csv", "modes/psi-R5.csv"]) {
    const [resumed, expected] = [old, fresh.directory].map((directory) => readSeries(join(directory, name)));
    for (const [column, values] of Object.entries(expected)) {
      expect(resumed[column], column).toEqual(values.map((value) => expect.closeTo(value, 2)));
    }
  }
});

const fromSaved = (source) => ({
  initialData: { kind: "saved", path: source },
  domain: { kind: "box", points: 3, lower: [1, 1, 1], upper: [1.2, 1.2, 1.2] },
  time: { end: 0.02, step: 0.005 },
  output: { every: 0.01, probes: [[1.1, 1.1, 1.1]] },
});

test("solved data of version 1 start a run, which can be resumed when they have gone", async () => {
  const source = copyOf("brill-wave-1");
  const whole = await run(fromSaved(source), { ...options, out: path("whole") });
  expect(whole.summary.admMass).toBe(summaryOf(source).admMass);
  expect(readFileSync(join(whole.directory, "input.yaml"), "utf8")).toMatch(/lengthScale: 2\n/);
  // The stored solve is very coarse, and this is its own violation. Data that were misread would have another.
  expect(whole.summary.norms.constraintsRelative).toBeCloseTo(0.01553, 4);

  const { directory } = await run(fromSaved(source), { ...options, set: ["time.end=0.01"], out: path("half") });
  rmSync(source, { recursive: true });
  await resume(directory, { ...options, set: ["time.end=0.02"] });
  expect(results(directory)).toEqual(results(whole.directory));
});

test("saved data that are missing, damaged or of another kind are refused", async () => {
  const attempt = (source) => run(fromSaved(source), { ...options, out: path("refused") });
  await expect(attempt(path("none"))).rejects.toThrow(/initialData.path: there is no file/);
  await expect(attempt(join(copyOf("run-1"), "checkpoint.h5"))).rejects.toThrow(/not lobatto-initial-data/);
  await expect(resume(copyOf("brill-wave-1"))).rejects.toThrow(/holds no evolution/);
  const file = join(copyOf("brill-wave-1"), "initial-data.h5");
  writeFileSync(file, readFileSync(file).fill(7, 5000, 5001));
  await expect(attempt(file)).rejects.toThrow(/initialData.path: .* is damaged/);
});

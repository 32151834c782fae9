import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { RunFolder } from "../../app/folder/folder.ts";
import { readSeries } from "../../app/formats/csv.ts";
import { Schedule } from "../../solvers/simulation/schedule.ts";
import { scratch } from "./support.ts";

const path = scratch();

function times(start, end, every) {
  const [schedule, all] = [new Schedule({ start, end }, every, "output.every"), []];
  for (; schedule.next !== undefined; schedule.advance()) all.push(schedule.next);
  return all;
}

test("rows fall at start + n·every and at the end, once", () => {
  expect(times(0, 1, 0.4)).toEqual([0, 0.4, 0.8, 1]);
  expect(times(1, -0.25, 0.5)).toEqual([1, 0.5, 0, -0.25]);
  expect(times(2, 2, 1)).toEqual([2]);
  expect(times(0, 1, 5)).toEqual([0, 1]);
  for (let n = 1; n < 200; n++) expect(times(9.875, -30.3, (9.875 + 30.3) / n)).toHaveLength(n + 1);
  expect(() => times(0, 1, 1e-9)).toThrow(/output.every: .* the limit/);
});

test("a series keeps every digit, and is on disk row by row", () => {
  const folder = new RunFolder(path("run"));
  const series = folder.series("modes/a.csv", ["time", 'x,"y"']);
  expect(existsSync(folder.directory)).toBe(false);
  folder.claim();
  series.append([0.1 + 0.2, -1e-300]);
  expect(readSeries(join(folder.directory, "modes/a.csv"))).toEqual({ time: [0.1 + 0.2], 'x,"y"': [-1e-300] });
  folder.release();
});

test("overwriting must be asked for, and removes the earlier run's files alone", () => {
  const directory = path("run");
  const first = new RunFolder(directory);
  first.claim();
  first.write("modes/old.csv", "");
  expect(() => new RunFolder(directory, true).claim()).toThrow(/in use/);
  first.release();
  writeFileSync(join(directory, "notes.txt"), "mine");
  expect(() => new RunFolder(directory).checkAvailable()).toThrow(/already holds a run/);
  const second = new RunFolder(directory, true);
  second.claim();
  second.release();
  expect(readdirSync(directory).filter((name) => name[0] !== ".")).toEqual(["notes.txt"]);
});

function claimed(directory, work = () => {}) {
  const folder = new RunFolder(directory, true);
  folder.claim();
  work(folder);
  folder.release();
}

test("overwriting spares a user's files within the run's own folders, and within a study's levels", () => {
  const directory = path("study");
  claimed(directory, (study) => {
    study.write("modes/old.csv", "");
    for (const name of ["level-1", "level-2"]) claimed(study.subfolder(name), (run) => run.write("modes/old.csv", ""));
  });
  for (const name of ["modes/fit.py", "level-1/modes/plot.png"]) writeFileSync(join(directory, name), "mine");
  claimed(directory);
  const left = [".files", "level-1", "level-1/modes", "level-1/modes/plot.png", "modes", "modes/fit.py"];
  expect(readdirSync(directory, { recursive: true }).sort()).toEqual(left);
});

test("a list of files may name a whole folder, but reaches nothing outside its own", () => {
  const [directory, other] = [path("run"), path("other")];
  for (const folder of [join(directory, "modes"), other]) mkdirSync(folder, { recursive: true });
  for (const file of [join(directory, "modes/old.csv"), join(other, "data")]) writeFileSync(file, "");
  symlinkSync(other, join(directory, "link"));
  const outside = [join(other, "data"), `../${basename(other)}/data`, "link/data", "modes/.."];
  writeFileSync(join(directory, ".files"), [...outside, "modes", "modes/old.csv"].join("\n"));
  claimed(directory);
  expect([readdirSync(directory).sort(), readdirSync(other)]).toEqual([[".files", "link"], ["data"]]);
});

test("a user's own input.yaml is not replaced", () => {
  const directory = path("run");
  mkdirSync(directory);
  writeFileSync(join(directory, "input.yaml"), "mine");
  expect(() => new RunFolder(directory).checkAvailable()).toThrow(/already holds input.yaml/);
  expect(readFileSync(join(directory, "input.yaml"), "utf8")).toBe("mine");
});

test("the lock of a process that has ended is cleared", () => {
  const folder = new RunFolder(path("run"));
  mkdirSync(folder.directory);
  writeFileSync(join(folder.directory, `.lock-${spawnSync(process.execPath, ["-v"]).pid}@${hostname()}`), "");
  folder.claim();
  folder.release();
  expect(readdirSync(folder.directory)).toEqual([]);
});

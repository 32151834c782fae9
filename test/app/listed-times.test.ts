import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSeries, resume, run } from "../../index.ts";
import { Schedule } from "../../solvers/simulation/schedule.ts";
import { results, scratch, WAVE } from "./support.ts";

const path = scratch();
const start = (input, ...set) => run(input, { set, out: path("run"), threads: 1, backend: "wasm" });

function times(start, end, every, listed) {
  const schedule = new Schedule({ start, end }, every, "output.every", listed);
  const all = [];
  for (; schedule.next !== undefined; schedule.advance()) all.push(schedule.next);
  return all;
}

test("listed times join the regular ones in order, and each has one row", () => {
  expect(times(0, 1, 0.4, [0.9, 0.1, 0.9, 0, 1, 0.4, 7])).toEqual([0, 0.1, 0.4, 0.8, 0.9, 1]);
  expect(times(1, -1, 1, [-0.5, 0.25, -3])).toEqual([1, 0.25, 0, -0.5, -1]);
  expect(times(0, 0.4, 0.1, [0.3])).toEqual([0, 1, 2, 3, 4].map((n) => n * 0.1));
  expect(times(2, 2, 1, [2, 3])).toEqual([2]);
});

test("a row at a listed time holds the solution at that time", async () => {
  const input = {
    system: "scalar-wave",
    initialData: { kind: "scalar-field", psi: "sin(2*pi*(x - t))" },
    domain: { kind: "box", points: [9, 1, 1], periodic: true },
    time: { end: 1, step: 0.003 },
    output: { every: 0.5, times: [0.777, 0.13], probes: [[0.1, 0, 0]], fields: {}, volume: { every: 1 } },
  };
  const { directory } = await start(input, "initialData.exact=true");
  const probes = readSeries(join(directory, "probes.csv"));
  expect(probes.time).toEqual([0, 0.13, 0.5, 0.777, 1]);
  for (const [n, t] of probes.time.entries())
    expect(probes["p0.psi"][n]).toBeCloseTo(Math.sin(2 * Math.PI * (0.1 - t)), 7);
  expect(readSeries(join(directory, "fields/times.csv")).time).toEqual(probes.time);
  expect(readFileSync(join(directory, "volume.pvd"), "utf8").match(/\.vtu/g)).toHaveLength(2);
  await expect(start(input, "output.times=[0.5, -1]")).rejects.toThrow(/output.times.1: -1 comes before the start/);
});

test("listed times change no other row, and survive a resume", async () => {
  const listed = "output.times=[0.13, 0.45, 0.5000001, 0.77]";
  const plain = await start(WAVE);
  const whole = await start(WAVE, listed);
  const rows = ({ directory }) => readFileSync(join(directory, "modes/psi-R3.csv"), "utf8").split("\n");
  expect(rows(whole).filter((row) => !/^0\.(13|45|5000001|77),/.test(row))).toEqual(rows(plain));
  expect(rows(whole)).toHaveLength(rows(plain).length + 4);

  const { directory } = await start(WAVE, listed, "time.end=0.45");
  await resume(directory, { set: ["time.end=1"], threads: 1 });
  expect(results(directory)).toEqual(results(whole.directory));
});

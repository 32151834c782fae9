import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSeries, run } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
let count = 0;
const start = (input, threads = 1) => run(input, { out: path(`run-${count++}`), backend: "wasm", threads });

const pulse = {
  system: { kind: "scalar-wave", gamma2: -1, background: "kerr-schild" },
  initialData: { kind: "scalar-pulse", l: 1, m: -1, width: 2 },
  domain: { kind: "shells", radii: [1.9, 5, 11.9], radialPoints: 17, lmax: 5 },
  time: { end: 20, step: 0.1 },
  output: { every: 2.5, modes: { quantities: ["psi"], radii: [8], lmax: 1 } },
};

test("projection gives an unstable system the waveform of the stable one", async () => {
  const stable = await start({ ...pulse, system: { ...pulse.system, gamma2: 0 } });
  const free = await start({ ...pulse, time: { ...pulse.time, ifRuined: "warn" } });
  const projected = await start({ ...pulse, projection: { every: 1.5 } });
  expect(free.summary.warnings[0]).toMatch(/The run is ruined/);
  expect(projected.summary.warnings).toEqual([]);
  const waveform = ({ directory }) => readSeries(join(directory, "modes/psi-R8.csv"))["im_1_-1"];
  const error = (result) => Math.max(...waveform(result).map((value, k) => Math.abs(value - waveform(stable)[k])));
  expect(Math.max(...waveform(stable).map(Math.abs))).toBeGreaterThan(0.1);
  expect(error(free)).toBeGreaterThan(0.01);
  expect(error(projected)).toBeLessThan(1e-5);
  expect(projected.summary.projections).toBe(13);
});

test("a projection on a time-dependent background leaves an exact solution alone", async () => {
  // x − t is a null coordinate of the gauge wave too.
  const { summary } = await start({
    system: { kind: "scalar-wave", gamma2: -1, background: { kind: "gauge-wave", amplitude: 0.2 } },
    initialData: { kind: "scalar-field", psi: "cos(2*pi*(x - t))", exact: true },
    domain: { kind: "box", lower: [0, 0, 0], upper: [1, 1, 1], points: [45, 1, 1], periodic: true },
    time: { end: 2, step: 0.01, stepper: "dormand-prince-8" },
    projection: { every: 0.3 },
  });
  expect(summary.projections).toBe(6);
  expect(summary.norms.error).toBeLessThan(1e-9);
});

test("threads do not change a projected run", async () => {
  const input = { ...pulse, time: { end: 2 }, projection: { threshold: 1e-8 } };
  const [one, two] = [await start(input), await start(input, 2)];
  expect(one.summary.projections).toBeGreaterThan(0);
  expect(readFileSync(join(two.directory, "norms.csv"), "utf8")).toBe(
    readFileSync(join(one.directory, "norms.csv"), "utf8"),
  );
});

test.each([
  [{ projection: { lambda: 2 } }, /projection: needs every, threshold or both/],
  [{ projection: { every: 1, lambda: 1 } }, /projection\.lambda: 1 is too small/],
  [{ projection: { every: 1e-30 } }, /projection\.every/],
  [{ system: { ...pulse.system, gamma1: -1 } }, /system\.gamma1/],
  [
    { system: { kind: "scalar-wave", background: { kind: "kerr-schild", spin: [0, 0, 2] } } },
    /system\.background\.spin/,
  ],
  [{ initialData: "kerr-schild" }, /system\.background/],
  [{ initialData: { kind: "scalar-pulse", l: 7 } }, /initialData\.l.*lmax 11/],
  [{ initialData: { kind: "scalar-field", Phi: [0, "q", 0] } }, /initialData\.Phi/],
])("%o is refused", async (change, message) => {
  await expect(start({ ...pulse, ...change })).rejects.toThrow(message);
});

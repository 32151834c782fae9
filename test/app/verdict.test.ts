// Runs that go wrong must say so, with the cause and the key to change.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSeries, run } from "../../index.ts";
import { lobatto, scratch, summaryOf } from "./support.ts";

const path = scratch();
const attempt = (input) => run(input, { out: path("run"), backend: "wasm", threads: 1 });
const warningsOf = async (input) => (await attempt(input)).summary.warnings.join("\n");
const line = (points) => ({ kind: "box", points: [points, 1, 1], periodic: true });
const scalar = (psi, points, time) => ({
  system: "scalar-wave",
  initialData: { kind: "scalar-field", psi },
  domain: line(points),
  time,
  output: { probes: [[0.25, 0, 0]] },
});

test("data that the 2/3 rule cuts off count as truncation error, and the rule is named", async () => {
  const { summary } = await attempt(scalar("sin(2*pi*x) + sin(8*pi*x)", 11, { end: 0.01 }));
  expect(summary.warnings.join()).toMatch(/filter removes a part of the initial data.*domain.points.*filter.dealias/);
  expect(summary.resolution.truncationError).toBeGreaterThan(0.5);
});

test("the estimate of the steps' error is the true error, to a factor 2, and warns only when that is large", async () => {
  const after = async (step) => {
    const { summary, directory } = await attempt(scalar("sin(2*pi*(x - t))", 9, { end: 20, step }));
    const { "p0.psi": psi, "p0.Pi": Pi } = readSeries(join(directory, "probes.csv"));
    // There ψ = 1 and Π = 0, and a lag in phase shows in Π / 2π.
    const error = Math.hypot(psi.at(-1) - 1, Pi.at(-1) / (2 * Math.PI));
    expect(Math.abs(Math.log2(summary.stepError / error))).toBeLessThan(1);
    return summary.warnings.join();
  };
  expect(await after(0.05)).toMatch(/errors of the time steps.*Lower time.step from 0.05/);
  expect(await after(0.01)).toBe("");
});

test("a weak sine wave on a constant background is resolved, unless the grid has no room to show it", async () => {
  const wave = (points) => scalar("1 + 1e-8 * sin(2*pi*(x - t))", points, { end: 0.1, step: 0.01 });
  expect(await warningsOf(wave(7))).toBe("");
  expect(await warningsOf(wave(3))).toMatch(/under-resolved/);
});

test("data that do not solve Einstein's equations are told from a coarse grid", async () => {
  const initialData = { kind: "metric", components: { yy: "1 + 0.1*sin(2*pi*x)" } };
  const warnings = await warningsOf({ initialData, domain: line(21), time: { end: 0.01 } });
  expect(warnings).toMatch(/initial data violate the constraints.*no finer grid will help/);
});

test.each([
  [{ initialData: "gowdy", domain: line(9), time: { end: 1.5 } }, /domain.points: is 1 along z/],
  [
    {
      initialData: "kerr-schild",
      domain: { kind: "shells", radii: [0, 4], radialPoints: 5, lmax: 5 },
      time: { end: 1 },
    },
    /singularity of the initial data, at \(0, 0, 0\)/,
  ],
])("data that no resolution could hold are refused", (input, message) =>
  expect(attempt(input)).rejects.toThrow(message),
);

test("data that do not fit a periodic box are named", async () => {
  expect(await warningsOf(scalar("sin(x)", 9, { end: 0.01 }))).toMatch(/periodic along x.*differs at its two ends/);
});

/** With γ2 = −1 a violation of the constraints grows as exp(t). */
const unstable = (end, more = {}) => ({
  ...scalar("sin(2*pi*(x - t))", 9, { end, step: 0.02, ...more }),
  system: { kind: "scalar-wave", gamma2: -1 },
  initialData: { kind: "scalar-field", psi: "sin(2*pi*(x - t))", Phi: ["2*pi*cos(2*pi*(x - t))", "1e-9", 0] },
});

test("growing constraints are named with their rate and the key that damps them", async () => {
  expect(await warningsOf(unstable(15))).toMatch(/grow exponentially, by a factor e every 1 in time.*system.gamma2/);
});

test("a ruined run fails with status 1, and says why on the terminal, in its summary and in its report", async () => {
  const out = path("ruined");
  const input = path("ruined.json", JSON.stringify(unstable(40)));
  const { status, stdout, stderr } = lobatto("run", input, "--out", out, "--backend", "wasm", "--threads", "1");
  expect([status, summaryOf(out).status]).toEqual([1, "failed"]);
  expect(stdout).not.toMatch(/Finished/);
  for (const text of [stderr, summaryOf(out).warnings[0], readFileSync(join(out, "report.html"), "utf8")]) {
    // 1e-9 exp(t) passes 1% of the fields' derivatives, which are about 4π², at t = 19.8.
    expect(text).toMatch(/The run is ruined after t = 19\./);
  }
  const { summary } = await attempt(unstable(40, { ifRuined: "warn" }));
  expect([summary.status, summary.warnings[0]]).toEqual(["finished", summaryOf(out).warnings[0]]);
});

test("a weak wave that the grid loses beside its hole is warned of, and so is a multipole that one layer blocks", async () => {
  const warningsOf = async (initialData, domain, lmax) => {
    const input = { initialData, domain: { kind: "shells", symmetry: "axial", ...domain }, time: { end: 0 } };
    const output = { modes: { quantities: ["psi4"], radii: [8], lmax } };
    const { summary } = await run({ ...input, output }, { out: path("wave"), threads: 1, backend: "wasm" });
    return summary.warnings.join();
  };
  const struck = { kind: "perturbed-black-hole", wave: { l: 2, center: 6, width: 1.5, amplitude: 1e-5 } };
  const radii = [1.7, 4, 9, 17];
  expect(await warningsOf(struck, { radii, radialPoints: 9, lmax: 7 }, 2)).toMatch(/but not the wave/);
  expect(await warningsOf(struck, { radii, radialPoints: 22, lmax: 7 }, 2)).toBe("");
  expect(await warningsOf("kerr-schild", { radii, radialPoints: 13, lmax: [9, 9, 6] }, 4)).toMatch(
    /layer 2 keeps only ℓ ≤ 2/,
  );
});

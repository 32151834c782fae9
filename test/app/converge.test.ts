import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { errorBar, trendOf } from "../../app/convergence/analysis.ts";
import { planLadder } from "../../app/convergence/ladder.ts";
import { quantitiesOf } from "../../app/convergence/quantities.ts";
import { writeReport } from "../../app/report/write.ts";
import { resolveInput } from "../../app/schema/schema.ts";
import { converge, readSeries, resumeStudy } from "../../index.ts";
import { lobatto, scratch } from "./support.ts";

describe("the trend of errors", () => {
  const trend = (errors, more = {}) =>
    trendOf({ law: "exponential", sizes: errors.map((_, n) => 10 + 2 * n), errors, roundOff: 1e-11, ...more });

  test.each([
    [[1e-2, 1e-4, 1e-6, 1e-8], "converges", 3],
    [[0.5, 0.7, 1e-2, 1e-4], "converges", 3],
    [[1e-5, 1e-8, 1e-11, 2e-13, 1e-13, 3e-13], "round-off", 3],
    [[3e-14, 1e-14, 2e-14, 1e-14], "round-off", 0],
    [[0, 0, 0], "round-off", 0],
    [[1e-2, 1e-4, 1e-6, 7e-7], "stalls", 2],
    [[1e-2, 1e-4, 1e-6, 1e-1], "stalls", 2],
    [[1e-3, 1e-2, 1e-1], "stalls", 0],
    [[1e-3, 1, 1e-2], "stalls", 0],
    [[1e-3, 0.9e-3, 0.7e-3], "stalls", 0],
  ])("%j: %s", (errors, verdict, best) => expect(trend(errors)).toMatchObject({ verdict, best }));

  test("the fit leaves out the floor", () => {
    expect(trend([1e-5, 1e-8, 1e-11, 2e-13, 1e-13]).fit.rate).toBeCloseTo(Math.log(1000) / 2, 10);
  });

  test("an error bar covers the rest of a slow series", () => {
    const errors = [1, 2, 3, 4].map((n) => 0.7 ** n);
    expect(errorBar(errors, trend(errors), errors)).toBeGreaterThan(errors[3]);
  });
});

const path = scratch();
const PSI = "exp(sin(2 * pi * (x - t)))";
const wave = (points, time, data = {}) => ({
  system: "scalar-wave",
  initialData: { kind: "scalar-field", psi: PSI, exact: true, ...data },
  domain: { kind: "box", points: [points, 1, 1], periodic: true },
  time: { end: 0.73, ...time },
  output: { every: 0.2, probes: [[0.1, 0, 0]] },
});
const study = (input, options = {}) => converge(input, { out: path("study"), backend: "wasm", threads: 1, ...options });
const ACCURATE = { stepper: "dormand-prince-8", step: 0.002 };

function expectBarHolds({ quantities }, tightness) {
  const { value, errorBar } = quantities.find(({ name }) => name === "probes:p0.psi");
  expect(Math.abs(value - Math.exp(Math.sin(2 * Math.PI * (0.1 - 0.73))))).toBeLessThan(errorBar);
  expect(errorBar).toBeLessThan(tightness);
}

test("a study finds exponential convergence and the round-off floor", async () => {
  const { study: found, directory, description } = await study(wave(21, ACCURATE), { levels: 7 });
  expect(found).toMatchObject({ converged: true, reference: "exact", sizes: [21, 27, 33, 39, 45, 51, 57] });
  expect(description).toMatch(/error: falls as exp.*round-off takes over after domain.points = 4\d/);
  // The modes of exp(sin) fall by 2k from one to the next, and k = 7 … 14 are a third of the points.
  expect(found.measures[0].fit.rate).toBeCloseTo(Math.log(2 * 10) / 3, 0.7);
  expectBarHolds(found, 1e-12);
  expect(readSeries(join(directory, "convergence.csv")).error).toEqual(found.measures[0].values);
  expect(JSON.parse(readFileSync(join(directory, "convergence.json"), "utf8")).measures[0].verdict).toBe("round-off");
});

test("with no exact solution, it finds a stepper's order from the finest run", async () => {
  const { study: found } = await study(wave(45, { step: 0.01 }, { exact: false }), { vary: "time" });
  expect(found).toMatchObject({ converged: true, reference: "finest" });
  // At fourth order the differences are as 4096 − 1, 256 − 1 and 16 − 1.
  expect(found.measures[0].fit.rate).toBeCloseTo(Math.log2(4095 / 15) / 2, 1);
  expectBarHolds(found, 1e-6);
});

test("an error that every level shares is named, and is in the error bars", async () => {
  const { study: found, description } = await study(wave(39, { step: 0.005 }), { levels: 3 });
  expect(description).toMatch(/held at .* by the time step[\s\S]*DOES NOT CONVERGE/);
  expectBarHolds(found, 1e-5);
});

test("a resolution that the ladder leaves out is in the error bars", async () => {
  // The filter keeps ℓ ≤ 2, and so drops the last term on every level alike.
  const input = {
    system: "scalar-wave",
    initialData: { kind: "scalar-field", psi: "1/r + 1e-4 * x * y * z" },
    domain: { kind: "shells", radii: [1, 2], radialPoints: 10, lmax: 3 },
    boundary: { inner: "freezing", outer: "freezing" },
    filter: { topModes: 1 },
    time: { end: 0.01, step: 0.002 },
    output: { probes: [[0.9, 0.9, 0.9]] },
  };
  const { study: found } = await study(input, { ladder: ["domain.radialPoints=[10, 12, 14]"] });
  const { value, errorBar } = found.quantities.find(({ name }) => name === "probes:p0.psi");
  const error = Math.abs(value - 1 / Math.hypot(0.9, 0.9, 0.9) - 1e-4 * 0.9 ** 3);
  expect(error).toBeGreaterThan(5e-5);
  expect(errorBar).toBeGreaterThan(error);
  expect(errorBar).toBeLessThan(3 * error);
});

test("a study refines a binary's holes and outer shells too", async () => {
  const holes = [3, -3].map((x) => ({ position: [x, 0, 0], radius: 1, ...(x < 0 && { lmax: 6 }) }));
  const domain = { kind: "binary", holes, outerRadius: 40, points: 8, outer: { radialPoints: 10 } };
  const { key, levels } = await planLadder(resolveInput({ initialData: "minkowski", domain, time: { end: 1 } }), {});
  expect(key).toBe("domain.points");
  expect(levels[1]).toEqual({ "domain.points": 10, "domain.holes.1.lmax": 8, "domain.outer.radialPoints": 12 });
});

test("data that violate the constraints do not converge, however well the runs agree", async () => {
  const { study: found, description } = await study(wave(15, ACCURATE, { exact: false, Phi: [0, 0, 0] }));
  expect(found.measures.map(({ verdict }) => verdict)).toEqual(["converges", "stalls"]);
  expect(description).toMatch(/DOES NOT CONVERGE\.[\s\S]*need not bound the error/);
  expect(description).toMatch(/Likely cause: the initial data, whose constraints start at .* violate the constraints/);
});

test("a study that is killed can be reported, and goes on to the same result", async () => {
  const [out, killed] = [path("whole"), path("killed")];
  // A copy made as the third run begins is what a kill then would leave.
  const onNotice = (line) => line.startsWith("level-3") && cpSync(out, killed, { recursive: true });
  const whole = await study(wave(9, { step: 0.01 }), { out, levels: 3, onNotice });
  for (const name of readdirSync(killed)) if (name.startsWith(".lock")) rmSync(join(killed, name));
  expect(readFileSync(await writeReport(killed), "utf8")).toMatch(/NOT FINISHED/);
  await expect(study(wave(9, { step: 0.01 }), { out: killed })).rejects.toThrow(/lobatto resume/);

  const summary = () => readFileSync(join(killed, "level-2", "summary.json"), "utf8");
  const before = summary();
  const resumed = await resumeStudy(killed, { backend: "wasm", threads: 1 });
  expect(summary()).toBe(before);
  expect(resumed.study.unfinished).toBeUndefined();
  expect(resumed.study.quantities).toEqual(whole.study.quantities);
});

test("a study solves its data once, and the solve's error goes only where it reaches", async () => {
  const input = {
    initialData: { kind: "brill-wave", amplitude: 1 },
    solve: { tolerance: 1e-3 },
    domain: { kind: "shells", radii: [4, 5], radialPoints: 5, lmax: 6 },
    boundary: { inner: "freezing", outer: "freezing" },
    time: { end: 0.01, step: 0.01 },
    output: { every: 0.001, checkpoint: false, modes: { radii: [4.5] } },
  };
  const notices = [];
  const options = { ladder: ["domain.radialPoints=[5, 6, 7]"], onNotice: (line) => notices.push(line) };
  const { study: found, description } = await study(input, options);
  expect(notices.filter((line) => line.startsWith("Grid 0"))).toHaveLength(1);
  const named = (wanted) => found.quantities.find(({ name }) => name === wanted);
  expect(found.quantities[0].name).toBe("admMass");
  expect(Math.abs(named("admMass").value - 0.03392950166)).toBeLessThan(named("admMass").errorBar);
  expect(named("modes/psi4-R4.5:re_2_0").parts.initialData).toBeGreaterThan(0);
  expect(named("radiatedEnergy.0.radius").errorBar).toBeLessThan(1e-13);
  expect(description).toMatch(/admMass .* mostly from the initial data/);
  expect(description).not.toMatch(/\.radius|\.window/);
});

test("a frequency's bar has the fit's own uncertainty, and follows the mode wherever a level lists it", () => {
  const main = (error) => ({ frequency: [0.3 + error, -0.1], uncertainty: 2e-6 });
  const other = { frequency: [0.25, -0.3], uncertainty: 1e-3 };
  const levels = [[main(1e-4)], [other, main(1e-7)], [main(0), other]].map((modes) => ({
    summary: {},
    results: { ringdown: { radius: 10, modes } },
    lastRows: new Map(),
  }));
  const [first] = quantitiesOf({ levels }, { verdict: "converges", best: 1, values: [1e-3, 1e-6] });
  expect(first.name).toBe("ringdown.modes.0.frequency.0");
  expect(first.errorBar).toBeCloseTo(2.1e-6, 12);
});

test.each([
  [{ levels: 2 }, /levels/],
  [{ vary: "colour" }, /vary/],
  [{ ladder: ["time.step=0.1"] }, /--ladder needs/],
  [{ ladder: ["time.step=[0.001, 0.002, 0.004]"] }, /fall from level to level/],
  [{ ladder: ["domain.pints=[5, 7, 9]"] }, /pints/],
  [{ ladder: ["time.step=[3, 2, 1]"] }, /unstable/],
  [{ ladder: ["time.step=[3, 2, 1]"], levels: 3 }, /cannot go with/],
])("%j is refused with nothing written", async (options, message) => {
  const out = path("refused");
  await expect(study(wave(15, ACCURATE), { ...options, out })).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

test("the command reports the levels before one that fails", () => {
  const input = path("wave.json", JSON.stringify(wave(9, { step: 0.03 })));
  const ladder = "domain.points=[[9, 1, 1], [15, 1, 1], [201, 1, 1]]";
  const { status, stdout } = lobatto("converge", input, "--ladder", ladder, "--out", path("out"), "--backend", "wasm");
  expect(stdout).toMatch(/\[15,1,1\] +24 [\s\S]*did not finish: .*unstable[\s\S]*DOES NOT CONVERGE/);
  expect(status).toBe(1);
});

import { join } from "node:path";
import { partial, readSeries, resume, run, simulate } from "lobatto";
import { describe, expect, test } from "vitest";
import { results, scratch } from "./support.ts";

const path = scratch();
const ENGINE = { threads: 1, backend: "wasm", onNotice() {} };

/** The files to leave out of a comparison, since they record when they were written. */
const DATED = /^(checkpoint|summary|report|input|Horizons|\.)/;

const WAVE = {
  system: { kind: "scalar-wave", gamma2: 1 },
  initialData: { kind: "scalar-field", psi: "sin(0.6*x + 0.8*z - t)", exact: true },
  domain: { kind: "shells", radii: [0, 1, 2], radialPoints: 9, lmax: 13 },
  boundary: { outer: "analytic" },
  time: { end: 1, step: 0.01 },
};
const WOBBLE = {
  kind: "prescribed",
  angularVelocity: [0.3, 0, 0.5],
  translation: ["0.1*sin(2*t)", 0, "0.1*t"],
  expansion: "1 + 0.1*t^2",
};
const SWIRL = { kind: "map", position: ["x + 0.1*t*y", "y - 0.05*sin(t)*x*z", "z"] };

describe("a prescribed motion", () => {
  test.each([
    ["shells", WOBBLE, WAVE.domain],
    [
      "a box",
      SWIRL,
      { kind: "box", lower: [-1.5, -1.5, -1.5], upper: [1.5, 1.5, 1.5], points: 10, elements: [2, 1, 1] },
    ],
  ])("of %s leaves a wave's inertial values, integrals and modes as they are", async (_, motion, domain) => {
    const simulation = await simulate({ ...WAVE, motion, domain }, ENGINE);
    await simulation.advanceTo(1);
    const [psi, rate] = await simulation.valuesAt([0.4, -0.7, 0.5], ["psi", partial(simulation.fields.psi.at(), 0)]);
    expect(psi).toBeCloseTo(Math.sin(0.64 - 1), 5);
    expect(rate).toBeCloseTo(-Math.cos(0.64 - 1), 4);
    expect((await simulation.norms()).error).toBeLessThan(2e-5);
    // The mean of a plane wave over the unit sphere is j0(1) times its value at the centre.
    const [monopole] = await simulation.waves({ radius: 1, lmax: 0, quantity: "psi" });
    expect(monopole.re).toBeCloseTo(-Math.sqrt(4 * Math.PI) * Math.sin(1) ** 2, 5);
    if (motion === WOBBLE)
      expect((await simulation.volumeIntegrals([1]))[0]).toBeCloseTo((4 * Math.PI * 2.2 ** 3) / 3, 9);
    await simulation.close();
  });

  test("turns a boundary that fixes time derivatives without changing the solution", async () => {
    const pulse = {
      ...WAVE,
      initialData: { kind: "scalar-field", psi: "x * exp(-r^2)", Pi: 0 },
      boundary: { outer: "sommerfeld" },
      domain: { ...WAVE.domain, radialPoints: 12, lmax: 6 },
    };
    const lastProbe = async (motion) => {
      const { directory } = await run(
        { ...pulse, motion, output: { probes: [[1.2, 0.5, 0.3]] } },
        { ...ENGINE, out: path("run"), set: ["time.end=2"] },
      );
      return readSeries(join(directory, "probes.csv"))["p0.psi"].at(-1);
    };
    expect(await lastProbe({ kind: "prescribed", angularVelocity: [0, 0.2, 0.4] })).toBeCloseTo(
      await lastProbe(undefined),
      6,
    );
  });

  test.each([
    [/motion: must leave the grid in its place/, { motion: { kind: "prescribed", expansion: 2 } }],
    [/motion: folds the grid over by t = 0.5/, { motion: { kind: "map", position: ["x*(1 - 2*t)", "y", "z"] } }],
    [/motion.expansion: may depend on t alone/, { motion: { kind: "prescribed", expansion: "1 + t*x" } }],
    [/boundary.outer: fixes time derivatives/, { motion: SWIRL, boundary: { outer: "freezing" } }],
    [/does not keep the equatorial symmetry/, { motion: WOBBLE, domain: { ...WAVE.domain, symmetry: "equatorial" } }],
    [/needs a system that evolves the spacetime/, { motion: "follow-horizons" }],
  ])("is refused with %s", (message, change) =>
    expect(simulate({ ...WAVE, ...change }, ENGINE)).rejects.toThrow(message),
  );
});

describe("a grid that follows the horizon", () => {
  const BOOSTED = {
    initialData: { kind: "kerr-schild", velocity: [0, 0, 0.4] },
    domain: { kind: "shells", radii: [1.65, 4, 9], radialPoints: 14, lmax: 15, symmetry: "axial" },
    motion: "follow-horizons",
    boundary: { outer: "analytic" },
    system: { kind: "generalized-harmonic", gauge: "analytic" },
    output: { every: 2, horizons: true },
  };

  test("keeps a moving hole, and gives the same bits across a resume and threads", async () => {
    const whole = await run({ ...BOOSTED, time: { end: 12 } }, { ...ENGINE, out: path("whole") });
    const [horizon] = whole.summary.horizons;
    expect(horizon.center[2]).toBeCloseTo(0.4 * 12, 5);
    expect(horizon.mass).toBeCloseTo(1, 6);
    expect(whole.summary.norms.error).toBeLessThan(1e-6);
    const part = await run({ ...BOOSTED, time: { end: 6 } }, { ...ENGINE, threads: 2, out: path("part") });
    await resume(part.directory, { ...ENGINE, set: ["time.end=12"] });
    expect(results(part.directory, DATED)).toEqual(results(whole.directory, DATED));
  });

  test("keeps its distance from a horizon that swells in a new gauge", async () => {
    const input = {
      system: { kind: "generalized-harmonic", gauge: { kind: "damped-harmonic", rollOnTime: 25 } },
      initialData: { kind: "kerr-schild", coordinates: "harmonic" },
      domain: { kind: "shells", radii: [0.9, 3, 9, 25], radialPoints: 21, symmetry: "spherical" },
      motion: "follow-horizons",
      time: { end: 20 },
      output: { horizons: true, every: 2 },
    };
    const { directory, summary } = await run(input, { ...ENGINE, out: path("swelling") });
    const { horizonRadius, gap, outflowSpeed } = readSeries(join(directory, "control.csv"));
    expect(horizonRadius.at(-1)).toBeGreaterThan(1.4 * horizonRadius[0]);
    for (const [n, radius] of horizonRadius.entries()) expect(gap[n] / radius).toBeCloseTo(0.1, 1.7);
    expect(Math.min(...outflowSpeed)).toBeGreaterThan(0);
    expect(summary.horizons[0].mass).toBeCloseTo(1, 6);
  });
});

test("a horizon in the data's matter is excised in mid-run, with the same bits across a resume", async () => {
  const set = ["system.options.width=0.15", "domain.radii=[0, 0.25, 0.7, 2, 6]", "output.every=0.1"];
  const collapse = (name, end) =>
    run("scalar-collapse", { ...ENGINE, out: path(name), set: [...set, `time.end=${end}`] });
  const { directory, summary } = await collapse("collapse", 0.7);
  const { time, outflowSpeed } = readSeries(join(directory, "control.csv"));
  expect(time.length).toBeGreaterThan(2);
  expect(Math.min(...outflowSpeed)).toBeGreaterThan(0);
  expect(summary.warnings).toEqual([]);
  // The relative violation peaks at 6e-5 while the control takes back the surface's starting speed.
  expect(Math.max(...readSeries(join(directory, "norms.csv")).constraintsRelative)).toBeLessThan(1e-4);
  // The area theorem and the Penrose inequality.
  const masses = readSeries(join(directory, "horizons.csv"))["A.mass"];
  expect(masses).toEqual(masses.toSorted((a, b) => a - b));
  expect(masses.at(-1)).toBeLessThan(1);

  const part = await collapse("collapse in parts", 0.2);
  for (const end of [0.5, 0.7]) await resume(part.directory, { ...ENGINE, set: [`time.end=${end}`] });
  expect(results(part.directory, DATED)).toEqual(results(directory, DATED));
});

test("spheroidal shells excise a hole of spin 0.99, which no sphere can", async () => {
  const input = {
    initialData: { kind: "kerr-schild", spin: [0, 0, 0.99] },
    time: { end: 2 },
    output: { horizons: true },
  };
  const domain = { kind: "shells", radii: [1.08, 3, 10], radialPoints: 17, lmax: 25, symmetry: "axial" };
  await expect(simulate({ ...input, domain }, ENGINE)).rejects.toThrow(/domain.spheroid/);
  const { summary } = await run(
    { ...input, domain: { ...domain, spheroid: [0, 0, 0.99] } },
    { ...ENGINE, out: path("spin") },
  );
  expect(summary.norms.error).toBeLessThan(1e-6);
  expect(summary.horizons[0].spin[2]).toBeCloseTo(0.99, 5);
});

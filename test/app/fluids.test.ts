// Conservation laws and fluids, through whole runs.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSeries, resume, run } from "../../index.ts";
import { results, scratch } from "./support.ts";

const path = scratch();
const evolve = async (input, options = {}) => {
  const { directory, summary } = await run(input, { out: path("run"), threads: 1, backend: "wasm", ...options });
  const series = (name) => readSeries(join(directory, `${name}.csv`));
  const last = (name) => Object.fromEntries(Object.entries(series(name)).map(([key, values]) => [key, values.at(-1)]));
  return { directory, summary, series, last };
};
const relative = (value, truth) => Math.abs(value / truth - 1);

const GAS = { kind: "fluid", adiabaticIndex: 4 / 3 };
const line = (elements, more = {}) => ({ kind: "box", points: [4, 1, 1], elements: [elements, 1, 1], ...more });
const SOD = { kind: "riemann", left: { rho: 1, pressure: 0.5 }, right: { rho: 0.125, pressure: 0.05 } };
const BALL = { kind: "cubed-sphere", radii: [0, 1, 2], points: 4 };
const once = (end, more = {}) => ({ time: { end }, output: { every: end, checkpoint: false, ...more } });

describe("a law of one's own", () => {
  it("Burgers' shock has its place and its two sides, and the integral is kept", async () => {
    const { last, series } = await evolve("burgers", { set: ["output.every=0.1"] });
    // sin 2πξ for the foot ξ of the characteristic that has reached 0.05 from the shock.
    let foot = 0.1;
    for (let n = 0; n < 20; n++)
      foot -= (foot + 0.4 * Math.sin(2 * Math.PI * foot) - 0.45) / (1 + 0.8 * Math.PI * Math.cos(2 * Math.PI * foot));
    const jump = Math.sin(2 * Math.PI * foot);
    const probes = last("probes");
    expect(probes["p0.u"]).toBeCloseTo(0.5, 6);
    expect(Math.abs(probes["p1.u"] - 0.5 - jump)).toBeLessThan(5e-3);
    expect(Math.abs(probes["p2.u"] - 0.5 + jump)).toBeLessThan(5e-3);
    expect(series("norms").error[1]).toBeLessThan(1e-4);
    expect(series("balance").subcells.slice(0, 2)).toEqual([0, 0]);
    expect(relative(last("balance").integral, 0.5)).toBeLessThan(1e-13);
  });

  it("Euler's equations give Sod's plateaus", async () => {
    const probes = (await evolve("euler", { set: ["output.every=0.2"] })).last("probes");
    expect(relative(probes["p0.rho"], 0.42632)).toBeLessThan(5e-3);
    expect(relative(probes["p1.rho"], 0.26557)).toBeLessThan(5e-3);
    expect(relative(probes["p1.pressure"], 0.30313)).toBeLessThan(5e-3);
  });
});

describe("a fluid", () => {
  it.each(["auto", "everywhere"])(
    "keeps a uniform flow uniform on curved wedges, with subcells %s",
    async (subcells) => {
      const initialData = {
        kind: "fluid-field",
        rho: 1,
        pressure: 2,
        velocity: [0.3, -0.2, 0.5],
        B: [0.4, 0.1, -0.3],
        exact: true,
      };
      const system = { ...GAS, kind: "mhd", subcells };
      const { last } = await evolve({
        system,
        initialData,
        domain: BALL,
        boundary: { outer: "analytic" },
        ...once(0.05),
      });
      expect(last("norms").error).toBeLessThan(1e-13);
      expect(last("balance").subcells).toBe(subcells === "auto" ? 0 : 1);
    },
  );

  it.each([
    ["axial", [0, 0, 0.5]],
    ["equatorial", [0.3, 0.4, 0]],
  ])("keeps it uniform with %s symmetry too", async (symmetry, velocity) => {
    const initialData = { kind: "fluid-field", rho: 1, pressure: 2, velocity, B: [0, 0, 0.4], exact: true };
    const system = { ...GAS, kind: "mhd", subcells: "everywhere" };
    const domain = { ...BALL, symmetry };
    const { last } = await evolve({ system, initialData, domain, boundary: { outer: "analytic" }, ...once(0.05) });
    expect(last("norms").error).toBeLessThan(1e-13);
  });

  it("keeps it uniform on a grid that warps as it goes", async () => {
    const initialData = { kind: "fluid-field", rho: 1, pressure: 2, velocity: [0.3, -0.2, 0.5], exact: true };
    const motion = { kind: "map", position: ["x + t*sin(2*y + z)/4", "y + t*cos(2*x)/5", "z*(1 + t*cos(x))"] };
    const system = { ...GAS, subcells: "everywhere" };
    const { last } = await evolve({
      system,
      initialData,
      motion,
      domain: BALL,
      boundary: { outer: "analytic" },
      ...once(0.05),
    });
    expect(last("norms").error).toBeLessThan(1e-13);
  });

  it("falls freely from rest though it has no pressure", async () => {
    // In Rindler's metric a body that is dropped at t = 0 has the speed tanh(gt).
    const background = { kind: "metric", components: { tt: "-(1 + 0.2*x)^2" } };
    const { last } = await evolve({
      system: { ...GAS, background },
      initialData: { kind: "fluid-field", rho: 1, pressure: 0 },
      domain: { kind: "box", lower: [-2, -1, -1], upper: [2, 1, 1], points: [5, 1, 1], elements: [16, 1, 1] },
      boundary: { outer: "outflow" },
      ...once(0.5, { probes: [[0.1, 0, 0]] }),
    });
    expect(relative(last("probes")["p0.v_x"], -Math.tanh(0.1))).toBeLessThan(0.01);
  });

  it("gets Sod's plateaus on a moving grid", async () => {
    const motion = { kind: "map", position: ["x + 0.1*sin(4*t)*sin(2*pi*x)", "y", "z"] };
    const probes = [
      [0.06, 0, 0],
      [0.204, 0, 0],
    ];
    const { last } = await evolve({
      system: GAS,
      initialData: SOD,
      motion,
      domain: line(100),
      ...once(0.4, { probes }),
    });
    expect(relative(last("probes")["p0.rho"], 0.4166259387)).toBeLessThan(0.01);
    expect(relative(last("probes")["p1.rho"], 0.2849987092)).toBeLessThan(0.01);
    expect(relative(last("balance").restMass, 0.5625)).toBeLessThan(1e-4);
  });

  it("gives one explosion with spherical and with axial symmetry, and keeps its mass", async () => {
    const initialData = { kind: "fluid-field", rho: 1, pressure: "2 * max(0, 1 - (r/0.35)^4)" };
    const densities = [];
    for (const symmetry of ["spherical", "axial"]) {
      const domain = { kind: "box", lower: [-1, -1, -1], upper: [1, 1, 1], points: 6, elements: 12, symmetry };
      const { last, series } = await evolve({
        system: GAS,
        initialData,
        domain,
        ...once(0.3, { probes: [[0.1, 0.1, 0.1]] }),
      });
      expect(relative(...series("balance").restMass)).toBeLessThan(1e-12);
      densities.push(last("probes")["p0.rho"]);
    }
    // The value with 200 elements. These grids are 1.5% and 2.9% below it, and within 0.4% with twice their elements.
    for (const density of densities) expect(relative(density, 0.56717)).toBeLessThan(0.035);
  });

  it("gets a blast wave's plateau, with no repairs", async () => {
    const initialData = { kind: "riemann", left: { rho: 1, pressure: 500 }, right: { rho: 1, pressure: 0.005 } };
    const { last, summary } = await evolve({
      system: GAS,
      initialData,
      domain: line(100),
      ...once(0.4, { probes: [[0.345, 0, 0]] }),
    });
    expect(relative(last("probes")["p0.v_x"], 0.9380998055)).toBeLessThan(5e-3);
    expect(last("balance").repairs).toBe(0);
    expect(summary.warnings ?? []).toEqual([]);
  });

  it("stops two streams that meet at W = 22, in a shock that moves out", async () => {
    const stream = (speed) => ({ rho: 1, velocity: [speed, 0, 0] });
    const initialData = { kind: "riemann", left: stream(0.999), right: stream(-0.999) };
    const probes = [
      [0.07, 0, 0],
      [0.16, 0, 0],
    ];
    const found = (await evolve({ system: GAS, initialData, domain: line(50), ...once(0.4, { probes }) })).last(
      "probes",
    );
    // Cold gas is compressed by (Γ W + 1)/(Γ − 1), behind a shock that has reached 0.127.
    expect(relative(found["p0.rho"], 4 / Math.sqrt(1 - 0.999 ** 2) + 3)).toBeLessThan(0.05);
    expect(relative(found["p1.rho"], 1)).toBeLessThan(0.01);
  });

  it("accounts for all its mass and energy as it expands into the atmosphere, on any threads and across a resume", async () => {
    const blob = "max(0, 1 - 4*r^2)";
    const input = {
      system: { ...GAS, atmosphere: 1e-6 },
      initialData: { kind: "fluid-field", rho: blob, pressure: blob },
      domain: BALL,
      time: { end: 0.2, step: 0.005 },
      output: { every: 0.0375, probes: [[0.3, 0.2, 0.1]] },
    };
    const whole = await evolve(input);
    const balance = whole.series("balance");
    expect(Math.abs(balance.restMassAdded.at(-1))).toBeGreaterThan(1e-10);
    for (const name of ["restMass", "energy"]) {
      const drift = balance[name].map((value, n) => relative(value - balance[`${name}Added`][n], balance[name][0]));
      expect(Math.max(...drift)).toBeLessThan(1e-13);
    }
    const part = await evolve({ ...input, time: { ...input.time, end: 0.075 } }, { threads: 2 });
    await resume(part.directory, { set: ["time.end=0.2"], threads: 1, backend: "wasm" });
    const files = (directory) => ["balance.csv", "norms.csv", "probes.csv"].map((name) => results(directory)[name]);
    expect(files(part.directory)).toEqual(files(whole.directory));
  });

  it("converges exponentially on Michel's flow, and measures its rate", async () => {
    const errors = [];
    for (const radialPoints of [7, 13]) {
      const { last } = await evolve("accretion", {
        set: [`domain.radialPoints=${radialPoints}`, "domain.lmax=5", "time.end=2", "output.every=2"],
      });
      errors.push(relative(last("balance").accretionRate, 4 * Math.PI));
    }
    expect(errors[1]).toBeLessThan(1e-9);
    expect(errors[1]).toBeLessThan(1e-4 * errors[0]);
  });

  it("ends a run with a shock on shells, and advises wedges", async () => {
    const initialData = {
      kind: "fluid-field",
      rho: 1,
      pressure: 0.01,
      velocity: ["x", "y", "z"].map((x) => `0.5*${x}/r*sin(pi*r)`),
    };
    const domain = { kind: "shells", radii: [1, 3], radialPoints: 15, lmax: 5 };
    await expect(
      evolve({ system: GAS, initialData, domain, boundary: { inner: "freezing" }, ...once(3) }),
    ).rejects.toThrow(/At t = 0\.\d+ .*shock.*cubed-sphere/);
  });

  const field = (more) => ({ kind: "fluid-field", rho: 1, pressure: 1, ...more });
  it.each([
    [{ initialData: field({ rho: "x" }) }, /density, rho, is negative, at \(-0\.5/],
    [{ initialData: { ...SOD, right: { rho: -1 } } }, /right\.rho, is negative/],
    [{ initialData: field({ pressure: -1 }) }, /pressure is negative/],
    [{ initialData: field({ velocity: [0.8, 0.6, 0] }) }, /speed of velocity is 1 or more/],
    [{ initialData: { ...SOD, left: { rho: 1, velocity: [1.2, 0, 0] } } }, /speed of left\.velocity/],
    [{ system: { ...GAS, kind: "mhd" }, initialData: field({ B: ["x", 0, 0] }) }, /field, B, has a divergence/],
    [
      { system: { ...GAS, kind: "mhd" }, initialData: { ...SOD, left: { rho: 1, B: [1, 0, 0] } } },
      /right\.B.*divergence/,
    ],
    [{ initialData: field({ B: [1, 0, 0] }) }, /system\.kind.*mhd/],
    [{ system: "fluid" }, /adiabaticIndex/],
    [{ initialData: "minkowski" }, /needs a fluid/],
    [{ domain: line(1, { points: [9, 1, 1], periodic: true }), initialData: field() }, /domain\.elements.*Fourier/],
    [{ domain: { ...BALL, points: [4, 5] } }, /different points/],
    [{ time: { end: 1, step: 0.1 } }, /time\.step.*unstable/],
    [{ motion: { kind: "prescribed", angularVelocity: [0, 0, 1] } }, /motion.*not vary along y/],
    [{ time: { end: -1 } }, /backwards/],
    [{ filter: { exponential: {} } }, /filter.*subcells/],
    [
      { initialData: { kind: "michel", sonicRadius: 8, accretionRate: 1 }, domain: { ...BALL, radii: [9, 12] } },
      /excision/,
    ],
  ])("refuses %j", async (change, message) => {
    await expect(
      evolve({ system: GAS, initialData: SOD, domain: line(4), time: { end: 0.1 }, ...change }),
    ).rejects.toThrow(message);
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { simulate } from "../../app/library/simulate.ts";
import { readSeries, resume, run } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const ENGINE = { threads: 1, backend: "wasm" };

/** A spherical pulse needs few harmonics, if the filter takes only the one that a gradient adds. */
const PULSE = {
  system: { kind: "scalar-wave", gamma2: 1 },
  initialData: { kind: "scalar-field", psi: "exp(-(r - t - 4)^2) / r", exact: true },
  domain: { kind: "shells", radii: [1, 5, 9, 13, 17], radialMap: "linear", tolerance: 1e-4 },
  boundary: { inner: "analytic", outer: "sommerfeld" },
  filter: { topModes: 1 },
  time: { end: 16 },
  output: { checkpoint: false },
};

/** sin(sin x) has the Fourier coefficients 2 J_k(1). */
const RIPPLE = {
  system: "scalar-wave",
  initialData: { kind: "scalar-field", psi: "sin(sin(2*pi*(x - t)))", exact: true },
  domain: { kind: "box", points: [5, 1, 1], periodic: true },
  time: { end: 0.05, tolerance: 1e-12 },
  output: { every: 0.05, checkpoint: false },
};

async function evolve(input, set = [], options = {}) {
  const result = await run(input, { ...ENGINE, out: path("run"), set, ...options });
  return { ...result, series: (name) => readSeries(join(result.directory, name)) };
}

describe("the warning of under-resolution", () => {
  test("names the element and the key to raise, and goes when that is raised", async () => {
    const { tolerance: _, ...domain } = { ...PULSE.domain, radii: [1, 2, 9], lmax: 3 };
    const at = (points) => evolve({ ...PULSE, domain }, [`domain.radialPoints=[16, ${points}]`, "time.end=0"]);
    const coarse = await at(12);
    expect(coarse.description).toMatch(/WARNING +shell 1 along the radius.*under-resolved.*Raise domain\.radialPoints/);
    expect(coarse.summary.resolution.warnings).toHaveLength(1);
    expect((await at(32)).description).not.toMatch(/WARNING/);
  });

  test("measures a wave against itself, not against its background", async () => {
    const { summary } = await evolve(RIPPLE, ["initialData.psi=1 + 1e-6 * sin(sin(2*pi*(x - t)))"]);
    expect(summary.resolution.warnings).toEqual([expect.stringMatching(/box along x.*Raise domain\.points/)]);
  });
});

describe("domain.tolerance", () => {
  test.each([1e-3, 1e-6, 1e-9])("of %d holds the error, which half the points would not", async (tolerance) => {
    const { summary } = await evolve(RIPPLE, [`domain.tolerance=${tolerance}`]);
    // Π and Φ_x each have a root mean square of 3.7.
    expect(summary.norms.error / 5.2).toBeLessThan(tolerance);
    const fewer = 2 * Math.floor(summary.points / 4) + 1;
    expect((await evolve(RIPPLE, [`domain.points.0=${fewer}`])).summary.norms.error / 5.2).toBeGreaterThan(tolerance);
  });

  test("refines the layers that a pulse reaches, and coarsens those that it has left", async () => {
    // An outgoing quadrupole, which the outermost shell cannot hold at first.
    const u = "(t - r + 4)";
    const psi = `x * y / r^5 * exp(-${u}^2) * ((4 * ${u}^2 - 2) * r^2 - 6 * ${u} * r + 3)`;
    const set = [`initialData.psi=${psi}`, "domain.lmax=2", "domain.tolerance=1e-3", "domain.radii=[2, 6, 10, 14, 22]"];
    const { summary, series } = await evolve(PULSE, [...set, "time.end=13", "output.every=0.5"]);
    expect(series("resolution.csv")["lmax.3"][0]).toBe(2);
    const [first, last] = [0, 3].map((layer) => series("resolution.csv")[`radialPoints.${layer}`]);
    expect(first.at(-1)).toBeLessThan(first[0] / 2);
    expect(Math.max(...last)).toBeGreaterThan(2 * last[0]);
    expect(summary.resolution.warnings).toEqual([]);
    const { time, error } = series("norms.csv");
    expect(time).toEqual(Array.from({ length: 27 }, (_, n) => n / 2));
    expect(Math.max(...error)).toBeLessThan(1e-3 * 0.25);
  });

  test("gives the same fields whatever the threads, the cadence of output and a resume", async () => {
    const set = ["domain.tolerance=1e-3", "output.checkpoint={}", "output.every=1"];
    const whole = await evolve(PULSE, [...set, "time.end=8"]);
    const part = await evolve(PULSE, [...set, "time.end=4"], { threads: 2 });
    const { summary } = await resume(part.directory, { ...ENGINE, set: ["time.end=8"] });
    expect(part.summary.resolution.regrids).toBeGreaterThan(0);
    expect(summary.resolution.regrids).toBeGreaterThan(part.summary.resolution.regrids);
    for (const name of ["norms.csv", "resolution.csv", "resolution.json", "slice.json"]) {
      expect(readFileSync(join(part.directory, name), "utf8")).toBe(readFileSync(join(whole.directory, name), "utf8"));
    }
    expect((await evolve(PULSE, [...set, "time.end=8", "output.every=0.7"])).summary.norms).toEqual(summary.norms);
  });

  test("splits an element where a narrow pulse is, and merges the parts behind it", async () => {
    const narrow = {
      system: { kind: "scalar-wave", gamma2: 1 },
      initialData: { kind: "scalar-field", psi: "exp(-(x - t + 6)^2 / 0.09)", exact: true },
      domain: { kind: "box", lower: [-8, 0, 0], upper: [8, 1, 1], points: [6, 1, 1], tolerance: 1e-6, mostSplits: 6 },
      boundary: { outer: "analytic" },
      time: { end: 12, tolerance: 1e-9 },
    };
    const simulation = await simulate(narrow, ENGINE);
    const widthAt = (x) => 16 / simulation.mesh.elements[simulation.mesh.locate([x, 0.5, 0.5]).element].parts[0];
    expect([widthAt(-6), widthAt(6)]).toEqual([1, 4]);
    await simulation.advanceTo(12);
    expect([widthAt(-6), widthAt(6) <= 2]).toEqual([4, true]);
    // One element would need the degree 8 k for the wave number k = 27 at which the pulse has fallen to 1e-7.
    expect(simulation.mesh.points).toBeLessThan(8 * 27);
    expect((await simulation.norms()).error).toBeLessThan(1e-5);
    await simulation.close();
  });

  test("keeps within its bounds, and says when they are in the way", async () => {
    const set = ["domain.radialPoints=9", "domain.mostPoints=12", "domain.mostSplits=0", "time.end=0"];
    const { series, description } = await evolve(PULSE, set);
    expect([0, 3].map((layer) => series("resolution.csv")[`radialPoints.${layer}`][0])).toEqual([12, 9]);
    expect(description).toMatch(/Raise domain\.mostPoints/);
  });

  test.each([
    ["time.step=0.01", /time\.step: cannot be fixed/],
    ["boundary.outer=absorbing", /boundary\.outer\.lmax: is required/],
    ["domain={kind: shells, radii: [1, 5], lmax: 6}", /domain\.radialPoints: is required, unless/],
  ])("refuses %s", (setting, message) => expect(evolve(PULSE, [setting])).rejects.toThrow(message));
});

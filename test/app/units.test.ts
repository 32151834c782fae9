import { join } from "node:path";
import { expect, test } from "vitest";
import { resolveInput } from "../../app/schema/schema.ts";
import { readSeries, run } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const shells = (m) => ({ kind: "shells", radii: [1.9 * m, 6 * m, 12 * m], radialPoints: 9, lmax: 5 });

test("defaults that have a dimension scale with the mass, and given values stay", () => {
  const { system, initialData, output } = resolveInput({
    system: { kind: "generalized-harmonic", gauge: { kind: "damped-harmonic", rollOnTime: 7 } },
    initialData: { kind: "perturbed-black-hole", mass: 4, wave: { parity: "odd", center: 40, width: 8 } },
    domain: shells(4),
    time: { end: 400 },
  });
  expect(system).toMatchObject({ gamma0: 1 / 4, gauge: { amplitude: 1 / 4, width: 68, rollOnTime: 7 } });
  expect(initialData).toMatchObject({ wave: { amplitude: 1e-4 * 4 ** 4 } });
  expect(output.every).toBe(4);
});

const planeWave = (system) => (m) => ({
  system,
  initialData: { kind: "gauge-wave", wavelength: m, noise: { amplitude: 1e-6 } },
  domain: { kind: "box", lower: [0, 0, 0], upper: [m, m, m], points: [9, 1, 1], periodic: true },
  time: { end: m },
});

const pulse = (m) => ({
  system: { kind: "scalar-wave", background: { kind: "kerr-schild", mass: m } },
  initialData: { kind: "scalar-pulse", amplitude: 1 / m, width: 2 * m },
  domain: { ...shells(m), tolerance: 1e-3 },
  boundary: { outer: "sponge" },
  time: { end: 2 * m, tolerance: 1e-8 },
});

test.each([
  ["the generalized harmonic system", planeWave("generalized-harmonic")],
  ["the KST system", planeWave("kst")],
  ["a scalar wave with tolerances in space and time", pulse],
])("%s takes the same steps and has the same errors in any unit", async (_, inputAt) => {
  const results = [];
  for (const m of [1, 1 / 1024]) {
    const { directory, summary } = await run(inputAt(m), { out: path("run"), backend: "wasm", threads: 1 });
    const { time, ...norms } = readSeries(join(directory, "norms.csv"));
    const measures = [...Object.values(norms).flat(), summary.resolution.truncationError, ...time.map((t) => t / m)];
    results.push({ measures, counts: [summary.steps, summary.points, summary.warnings.length, time.length] });
  }
  const [unit, scaled] = results;
  expect(Math.min(unit.counts[0], unit.counts[1])).toBeGreaterThan(0);
  expect(scaled.counts).toEqual(unit.counts);
  unit.measures.forEach((value, n) => {
    expect(Math.abs(scaled.measures[n] - value)).toBeLessThanOrEqual(1e-6 * value + 1e-13);
  });
});

import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../app/run/check.ts";
import { resolveInput } from "../../app/schema/schema.ts";
import { readSeries, run } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const PULSE = { kind: "scalar-pulse", l: 1, center: 5, width: 1 };

test("a hole needs no domain, and its excision sphere lies between the horizons", () => {
  for (const spin of [0, 0.6, 0.8]) {
    const input = resolveInput({ initialData: { kind: "kerr-schild", mass: 2, spin: [spin, 0, 0] }, time: { end: 1 } });
    const root = Math.sqrt(1 - spin * spin);
    expect(input.domain.radii[0] / 2).toBeLessThan(1 + root);
    expect(input.domain.radii[0] / 2).toBeGreaterThan(Math.sqrt(2 * (1 - root)));
    expect(resolveInput(input)).toEqual(input);
  }
});

test.each([
  ["harmonic", 0.5, 0],
  ["spherical", 0.9, 0],
  ["painleve-gullstrand", 0.9, 0],
  ["kerr-schild", -0.93, 0],
  ["kerr-schild", 0.3, 0.5],
])("a hole in %s coordinates, with spin %d and speed %d, is excised between its horizons", (coordinates, χ, v) => {
  const initialData = { kind: "kerr-schild", coordinates, mass: 2, spin: [0, 0, χ], velocity: [0, 0, v] };
  const { domain, motion } = resolveInput({ initialData, time: { end: 1 } });
  const kerrRadius = domain.radii[0] / 2 / Math.sqrt(1 - v * v) + Number(coordinates === "harmonic");
  expect(Math.abs(kerrRadius - 1)).toBeLessThan(0.95 * Math.sqrt(1 - χ * χ));
  expect(domain.spheroid).toEqual(v || coordinates === "spherical" ? undefined : [0, 0, 2 * χ]);
  expect(motion?.kind).toBe(v ? "follow-horizons" : undefined);
});

test("a fast spin runs on the domain that is chosen for it", async () => {
  const input = {
    initialData: { kind: "kerr-schild", coordinates: "spherical", mass: 2, spin: [0, 0, 0.9] },
    domain: { symmetry: "axial", outerRadius: 12, tolerance: 1e-5 },
    time: { end: 1 },
    output: { horizons: true },
  };
  const { summary } = await run(input, { out: path("hole"), threads: 1, backend: "wasm", onNotice() {} });
  expect(summary.horizons[0].mass).toBeCloseTo(2, 3);
});

test("the domain holds the outputs, and the user's own choices are kept", () => {
  const wave = { initialData: { kind: "multipole-wave", center: 5, width: 1 }, time: { end: 1 } };
  const chosen = resolveInput({ ...wave, output: { probes: [[0, 30, 40]] } });
  expect([chosen.system.gauge.kind, chosen.time.stepper]).toEqual(["harmonic", "dormand-prince-8"]);
  expect(chosen.domain.radii.at(-1)).toBeGreaterThan(50);

  const system = { kind: "generalized-harmonic", gauge: "frozen" };
  const given = resolveInput({
    ...wave,
    system,
    domain: { outerRadius: 17, symmetry: "axial" },
    time: { end: 1, stepper: "rk6" },
  });
  expect([given.system.gauge.kind, given.time.stepper, given.time.tolerance]).toEqual(["frozen", "rk6", undefined]);
  expect([given.domain.radii.at(-1), given.domain.symmetry]).toEqual([17, "axial"]);
  expect(resolveInput({ ...wave, system: "kst" }).system.kind).toBe("kst");
});

test("what cannot be laid out is refused", () => {
  const refusal = (input) => () => resolveInput({ time: { end: 1 }, ...input });
  expect(refusal({ initialData: { kind: "metric", components: {} } })).toThrow(/cannot be chosen.*outerRadius/);
  expect(refusal({ initialData: "kerr-schild", domain: { outerRadius: 1 } })).toThrow(/outerRadius: must be above/);
  expect(refusal({ initialData: "gowdy", domain: { symmetry: "axial" } })).toThrow(/symmetry: does not apply/);
});

test("check shows the layers and the resolution that were chosen", async () => {
  const input = { system: "scalar-wave", initialData: PULSE, domain: { symmetry: "axial" }, time: { end: 1 } };
  expect(await check(path("input.json", JSON.stringify(input)), { threads: 1 })).toMatch(
    /radii: \[0, .*radialPoints at the start: \d+, /s,
  );
});

test("the error of a gauge wave follows the tolerance", async () => {
  for (const tolerance of [1e-5, 1e-9]) {
    const input = { initialData: "gauge-wave", domain: { tolerance }, time: { end: 1 } };
    const { directory } = await run(input, { out: path("wave"), threads: 1 });
    expect(Math.max(...readSeries(join(directory, "norms.csv")).error)).toBeLessThan(10 * tolerance);
  }
});

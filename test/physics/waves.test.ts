import { afterAll, expect, test } from "vitest";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { shells } from "../../domains/shells.ts";
import { generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { multipoleWave } from "../../physics/initial-data/multipole-wave.ts";
import { kst } from "../../physics/kst/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { atInfinity, energies, exceedsMass, isIllConditioned } from "../../physics/waves/analysis.ts";
import { WaveExtraction } from "../../physics/waves/extraction.ts";
import { ModeHistory } from "../../physics/waves/history.ts";
import { modeList, spinWeightedModes, tensorMultipoles } from "../../physics/waves/multipoles.ts";
import { fitRingdown } from "../../physics/waves/ringdown.ts";
import { radiatedEnergy } from "../../physics/waves/waveforms.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { spinWeightedHarmonic } from "../../src/spectral/harmonics.ts";
import { sphereGrid } from "../../src/spectral/sphere-grid.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { add, COORDINATES, mul, RADIUS, sin } from "../../src/tensor/expression.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { outgoingWave } from "../../validation/solutions/multipole-waves.ts";
import { largest } from "../numbers.ts";
import { onGrid } from "./on-grid.ts";

const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());
const ALL = ["psi4", "psi0", "regge-wheeler", "zerilli", "strain"] as const;

async function extract(formulation, domain, options) {
  const { space, snapshot } = onGrid(engine, domain, formulation.system.fields, formulation.initialData);
  const extraction = await WaveExtraction.create(space, formulation.slice, { quantities: ALL, ...options });
  return extraction.measure(snapshot);
}

test("tensor multipoles give the coefficients of spin-weighted harmonics", () => {
  const grid = sphereGrid(5, 4);
  const [x, y, z] = grid.frame[0];
  for (const spin of [2, -2] as const) {
    for (const [n, [l, m]] of modeList(2, 4).entries()) {
      const values = [...x.keys()].map((p) =>
        spinWeightedHarmonic(spin, l, m, Math.acos(z[p]), Math.atan2(y[p], x[p])),
      );
      const [plus, cross] = [1, spin / 2].map((sign, part) => Float64Array.from(values, (value) => sign * value[part]));
      const found = spinWeightedModes(tensorMultipoles(grid, plus, cross), spin);
      expect(largest(found.map((value, k) => value - Number(k === 2 * n)))).toBeLessThan(1e-13);
    }
  }
});

const layer = { radii: [5, 7], radialPoints: 15 };
test.each([
  ["GH on a shell", generalizedHarmonic, shells({ ...layer, lmax: 7 }), { l: 2, m: 2, parity: "even" }, 1e-5],
  [
    "GH in a ball",
    generalizedHarmonic,
    shells({ radii: [0, 7], radialPoints: 20, lmax: 7 }),
    { l: 2, m: 0, parity: "odd" },
    1e-5,
  ],
  ["KST on a shell", kst, shells({ ...layer, lmax: 7 }), { l: 3, m: -1, parity: "odd" }, 1e-5],
  [
    "GH on a cubed sphere",
    generalizedHarmonic,
    cubedSphere({ ...layer, points: 11 }),
    { l: 3, m: 1, parity: "even" },
    1e-3,
  ],
] as const)("%s: every mode of a linear wave has its closed form", async (_, system, domain, multipole, limit) => {
  const wave = { ...multipole, direction: "outgoing", amplitude: 1e-6, center: 6.5, width: 1.6 } as const;
  const radii = [5.7, 7];
  const spheres = await extract(system({ spacetime: multipoleWave(wave) }), domain, { radii, lmax: 3 });
  spheres.forEach(({ modes }, k) => {
    const exact = outgoingWave(wave, 3, radii[k], 0);
    const size = largest(ALL.flatMap((quantity) => exact[quantity]));
    for (const quantity of ALL) {
      const errors = exact[quantity].map((value, n) => value - modes[quantity][n]);
      expect(largest(errors) / (largest(exact[quantity]) || size), quantity).toBeLessThan(
        quantity === "psi0" ? 100 * limit : limit,
      );
    }
  });
});

test("a change of coordinates about a black hole makes no wave, and the sphere's record is Schwarzschild's", async () => {
  const [t, x, y, z] = COORDINATES;
  const ripple = mul(1e-7, sin(add(mul(0.7, t), mul(0.4, RADIUS))));
  const moved = [mul(x, y), mul(y, z), mul(x, x), add(mul(x, z), y)].map((shape, a) =>
    add(COORDINATES[a], mul(ripple, shape)),
  );
  const { metric } = kerrSchild();
  const g = metric.withComponents(substitute(metric.components, (node) => moved[COORDINATES.indexOf(node)]));
  const J = new Tensor("^a_b", (a, b) => partial(moved[a], b));
  const spacetime = { metric: new Scope({ g, J }).tensor("_(ab) = g_cd J^c_a J^d_b"), exact: true };
  const [{ modes, record }] = await extract(generalizedHarmonic({ spacetime }), shells({ ...layer, lmax: 8 }), {
    radii: [6],
    lmax: 3,
  });
  // The metric changes by 1e-6, and formulas for a flat background would give about as much.
  expect(largest(ALL.flatMap((quantity) => modes[quantity]))).toBeLessThan(1e-10);
  const expected = { arealRadius: 6, averageLapse: Math.sqrt(3 / 4), mass: 1, timeRate: 1, timeSlope: -1 / 2 };
  for (const [name, value] of Object.entries(expected)) expect(record[name], name).toBeCloseTo(value, 5);
});

test("spheres outside the domain and modes beyond the grid are refused", async () => {
  const attempt = (options) =>
    extract(generalizedHarmonic({ spacetime: kerrSchild() }), shells({ ...layer, lmax: 7 }), {
      radii: [6],
      lmax: 2,
      ...options,
    });
  await expect(attempt({ radii: [6, 7.01] })).rejects.toThrow(/radii\.1: the sphere of radius 7.01/);
  await expect(attempt({ center: [1.5, 0, 0] })).rejects.toThrow(/not within the domain/);
  await expect(attempt({ lmax: 4 })).rejects.toThrow(/up to ℓ = 3; ℓ = 4 needs domain.lmax of at least 8/);
  await expect(attempt({ quantities: ["psi"] })).rejects.toThrow(/needs a scalar wave/);
});

test("extrapolation and energy reach their values at infinity", () => {
  const wave = { l: 2, m: 1, parity: "odd", amplitude: 1, center: 0, width: 2 } as const;
  const radii = [15, 20, 30, 40];
  const times = Array.from({ length: 241 }, (_, n) => n / 4);
  const record = (arealRadius) => ({ arealRadius, averageLapse: 1, mass: 0, timeRate: 1, timeSlope: 0 });
  const first = new ModeHistory(radii, 2);
  for (const t of times)
    first.add(
      t,
      radii.map((r) => ({ modes: outgoingWave(wave, 2, r, t), record: record(r) })),
    );
  const history = new ModeHistory(radii, 2);
  history.restore(structuredClone(first.save()));
  const limit = atInfinity(history, "strain", 2);
  const errors = limit.times.flatMap((u, n) =>
    outgoingWave(wave, 2, 2 ** 30, 2 ** 30 + u).strain.map((h, k) => 2 ** 30 * h - limit.rows[n][k]),
  );
  expect(largest(errors)).toBeLessThan(1e-7);
  // (24/16π) × ½ × ∫ (G⁗)² dx, and that integral is 7!! √(π/2) / width⁷.
  const exact = ((12 / (16 * Math.PI)) * 105 * Math.sqrt(Math.PI / 2)) / 2 ** 7;
  const { radius, energy } = energies(history, 2).at(-1);
  expect(radius).toBe("infinity");
  expect(energy / exact).toBeCloseTo(1, 5);
  for (const each of energies(history, 2)) expect(isIllConditioned(each)).toBe(false);
  for (const sphere of energies(history, 2).slice(0, 3)) {
    expect(Math.abs(sphere.energy - exact) / sphere.uncertainty).toBeCloseTo(0.5, 1);
  }

  const half = limit.times.findIndex((u) => u > 0);
  const cut = radiatedEnergy({ times: limit.times.slice(0, half), rows: limit.rows.slice(0, half) });
  expect(cut.uncertainty).toBeGreaterThan(0.1 * exact);
  expect(radiatedEnergy(limit).uncertainty).toBeLessThan(1e-3 * exact);
});

test("an extrapolation from close spheres that disagree by 5% is flagged, and so is an energy above the mass", () => {
  const wave = { l: 2, m: 0, parity: "odd", amplitude: 1, center: 0, width: 1 } as const;
  const radii = [6, 7.5, 9];
  const history = new ModeHistory(radii, 2);
  for (let t = 0; t <= 14; t += 0.125) {
    const spheres = radii.map((r) => ({
      modes: { strain: outgoingWave(wave, 2, r, t).strain.map((h) => h * (r === 7.5 ? 1.05 : 1)) },
      record: { arealRadius: r, averageLapse: 1, mass: 0, timeRate: 1, timeSlope: 0 },
    }));
    history.add(t, spheres);
  }
  expect(energies(history, 2).map(isIllConditioned)).toEqual([false, false, false, true]);
  expect(exceedsMass({ energy: 0.124, uncertainty: 0.1 }, 0.0339)).toBe(true);
  expect(exceedsMass({ energy: 0.0342, uncertainty: 0.001 }, 0.0339)).toBe(false);
});

test("the ringdown fit finds both senses of a Kerr mode within its uncertainty, and nothing in a pulse or in noise", () => {
  const tones = [
    [0.4641, -0.0856, 1],
    [-0.3243, -0.0891, 0.5],
    [0.4474, -0.2602, 2],
    [0.4179, -0.4443, 2],
  ];
  const times = Array.from({ length: 101 }, (_, n) => n);
  const part = (t, f) =>
    tones.reduce((sum, [re, im, size]) => sum + size * Math.exp(im * t) * f(1 - re * t), 0.1 / (t + 5) ** 3);
  const modes = fitRingdown({ times, rows: times.map((t) => [part(t, Math.cos), part(t, Math.sin)]) });
  const errors = modes.map(({ frequency: [x, y] }) => tones.map(([re, im]) => Math.hypot(x - Math.abs(re), y - im)));
  for (const [k, { uncertainty }] of modes.entries()) expect(Math.min(...errors[k])).toBeLessThan(uncertainty);
  for (const tone of [0, 1]) expect(Math.min(errors[0][tone], errors[1][tone])).toBeLessThan(1e-5);
  for (const signal of [(t) => Math.exp(-(((t - 20) / 4) ** 2)), (t) => Math.sin(t * t * t), () => 0]) {
    expect(fitRingdown({ times, rows: times.map((t) => [signal(t), 0]) })).toBeTypeOf("string");
  }
});

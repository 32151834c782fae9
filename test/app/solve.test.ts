import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError, RunError, readSeries, run, solve } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const options = (out = path("solve")) => ({ out, threads: 1, backend: "wasm" });
const solved = async (initialData, tolerance, rest = {}) =>
  (await solve({ initialData, solve: { tolerance }, ...rest }, options())).summary;
const readJson = (folder, name) => JSON.parse(readFileSync(join(folder, name), "utf8"));
const shells = (radii, radialPoints, lmax) => ({ kind: "shells", radii, radialPoints, lmax });
const wave = { parity: "odd", amplitude: 4e-3, center: 5, width: 2.5 };

test("a Brill wave's mass is within the estimated error, and the folder keeps the history", async () => {
  const input = { initialData: { kind: "brill-wave", amplitude: 1 }, solve: { tolerance: 1e-6 } };
  const { summary, directory, description } = await solve(input, options());
  expect(Math.abs(summary.admMass - 0.03392950166)).toBeLessThan(summary.solve.errorEstimate);
  expect(summary.solve.errorEstimate).toBeLessThan(1e-6);
  expect(description).toMatch(/ADM mass: +0\.033929\d* ± .*Hamiltonian constraint/s);
  const levels = readJson(directory, "solve/levels.json");
  expect(levels.at(-1).truncationError).toBeLessThan(levels[0].truncationError / 10);
  expect(levels[0].spectra[1].axes[0].amplitudes).toHaveLength(levels[0].domain.radialPoints);
  const { level, iterations } = readSeries(join(directory, "solve/newton.csv"));
  expect(level.at(-1)).toBe(levels.length - 1);
  expect(iterations.reduce((a, b) => a + b)).toBe(summary.solve.iterations);
});

test("a slow puncture of given mass has the kinetic energy P² / 2M", async () => {
  const hole = { mass: 2, position: [1, 0, 0], momentum: [0, 0.02, 0] };
  const { admMass, punctureMasses, bareMasses, admAngularMomentum } = await solved(
    { kind: "punctures", holes: [hole] },
    1e-7,
  );
  expect(Math.abs(punctureMasses[0] - 2)).toBeLessThan(1e-7);
  expect(Math.abs(admMass - Math.hypot(2, 0.02))).toBeLessThan(1e-7);
  expect(Math.abs(bareMasses[0] - (2 - 0.02 ** 2 / 16))).toBeLessThan(1e-7);
  expect(admAngularMomentum).toEqual([0, 0, 0.02]);
});

test("two punctures at rest get the bare masses of Brill and Lindquist's closed form", async () => {
  const positions = [
    [0, 1, 2],
    [2, -1, 1],
  ];
  const holes = [{ mass: 1 + 0.5 / 6 }, { bareMass: 0.5 }].map((hole, k) => ({ ...hole, position: positions[k] }));
  const filled = positions.map((position) => ({ position, radius: 0.5, filled: true }));
  const domain = { kind: "binary", holes: filled, outerRadius: Infinity, points: 4 };
  const { admMass, punctureMasses } = await solved({ kind: "punctures", holes }, 1e-9, { domain });
  expect(admMass).toBeCloseTo(1.5, 8);
  expect(punctureMasses[1]).toBeCloseTo(0.5 + 0.5 / 6, 8);
});

test("an excised hole at rest is Schwarzschild's: its ADM, Komar and irreducible masses agree", async () => {
  const domain = shells([1, 3, 9, Infinity], 17, 3);
  const { admMass, komarMass, holes } = await solved({ kind: "excised-holes", holes: [{ radius: 1 }] }, 1e-9, {
    domain,
  });
  expect(Math.abs(holes[0].irreducibleMass - admMass)).toBeLessThan(1e-8);
  expect(Math.abs(komarMass - admMass)).toBeLessThan(1e-8);
});

test("the horizon finder confirms an excised hole's mass and spin", async () => {
  const hole = { mass: 2, spin: [0.1, 0, -0.2], position: [1, 0, 0] };
  const { horizons, admAngularMomentum } = await solved({ kind: "excised-holes", holes: [hole] }, 1e-4, {
    output: { horizons: true },
  });
  expect(Math.abs(horizons[0].mass - 2)).toBeLessThan(1e-4);
  hole.spin.forEach((spin, i) => {
    expect(Math.abs(horizons[0].spin[i] - spin)).toBeLessThan(1e-4);
    expect(Math.abs(admAngularMomentum[i] - 4 * spin)).toBeLessThan(4e-4);
  });
});

test("an excised hole reaches spin 0.9, beyond the peak of radius × rotation", async () => {
  const { admMass, holes } = await solved({ kind: "excised-holes", holes: [{ mass: 1, spin: [0, 0, 0.9] }] }, 1e-4);
  // From an independent solve in axisymmetry.
  expect(Math.abs(admMass - 1.0098101)).toBeLessThan(1e-4);
  expect(Math.abs(holes[0].radius - 0.4457081)).toBeLessThan(2e-4);
});

test("a perturbed hole's constraints fall with resolution, and its mass grows as the amplitude squared", async () => {
  const at = (amplitude, points, lmax) =>
    solved({ kind: "perturbed-black-hole", wave: { ...wave, amplitude } }, 1e-11, {
      domain: shells([1.4, 4, 9, 18, Infinity], points, lmax),
    });
  const [coarse, fine, weaker] = [await at(4e-3, 10, 6), await at(4e-3, 17, 8), await at(2e-3, 10, 6)];
  for (const name of ["hamiltonian", "momentum"]) {
    expect(fine.solve.constraints[name].rms).toBeLessThan(coarse.solve.constraints[name].rms / 30);
  }
  expect((coarse.admMass - 1) / (weaker.admMass - 1)).toBeCloseTo(4, 2);
});

test("solved data obey the constraints of the KST system on another kind of domain", async () => {
  const input = {
    system: "kst",
    initialData: { kind: "brill-wave", amplitude: 1 },
    solve: { tolerance: 1e-6 },
    domain: { kind: "box", lower: [0.5, 0.7, -0.2], upper: [1.2, 1.4, 0.5], points: 10 },
    boundary: { outer: "freezing" },
    time: { end: 1e-3, step: 1e-3 },
  };
  const { summary, directory } = await run(input, options());
  expect(summary.admMass).toBeCloseTo(0.0339295, 6);
  expect(readSeries(join(directory, "norms.csv")).constraints[0]).toBeLessThan(1e-5);
  expect(existsSync(join(directory, "solve/newton.csv"))).toBe(true);
});

test("data that do not exist end in a failed solve with its history, and never in an evolution", async () => {
  const [solveFolder, runFolder] = [path("failed"), path("never")];
  const tooFast = { initialData: { kind: "excised-holes", holes: [{ radius: 1, rotation: [0, 0, 0.4] }] } };
  await expect(solve({ ...tooFast, domain: shells([1, 4, Infinity], 8, 4) }, options(solveFolder))).rejects.toThrow(
    /Newton step.*spin too fast: radius × rotation is 0.4000, and no solution has more than 0.164/s,
  );
  expect(readJson(solveFolder, "summary.json")).toMatchObject({ status: "failed" });
  expect(readJson(solveFolder, "summary.json").admMass).toBeUndefined();
  expect(readSeries(join(solveFolder, "solve/newton.csv")).residual.length).toBeGreaterThan(1);

  const tooStrong = {
    initialData: { kind: "brill-wave", amplitude: 25 },
    domain: shells([0, 4], 8, 6),
    time: { end: 1 },
  };
  await expect(run(tooStrong, options(runFolder))).rejects.toThrow(RunError);
  expect(existsSync(runFolder)).toBe(false);
});

const pair = (hole, distance) => [1, -1].map((side) => ({ ...hole, position: [(side * distance) / 2, 0, 0] }));
const perturbed = { kind: "perturbed-black-hole", wave };
const evolving = (initialData, radii) => ({ initialData, domain: shells(radii, 8, 6), time: { end: 1 } });

test.each([
  [solve, { initialData: { kind: "excised-holes", holes: pair({ radius: 1 }, 1.9) } }, /holes 0 and 1 overlap/],
  [solve, { initialData: { kind: "excised-holes", holes: [{ mass: 1, radius: 1 }] } }, /holes\.0: needs either/],
  [solve, { initialData: { kind: "excised-holes", holes: [{ mass: 1, spin: [0, 1, 0] }] } }, /holes\.0\.spin/],
  [solve, { initialData: { kind: "excised-holes", holes: [{ mass: 2, rotation: [0, 0, 0.3] }] } }, /below .* 0\.25/],
  [solve, { initialData: { kind: "excised-holes", holes: [{ mass: 1 }, { mass: 1, position: [0, 0, 9] }] } }, /same z/],
  [solve, { initialData: { kind: "punctures", holes: pair({ mass: 1 }, 0) } }, /same position/],
  [solve, { initialData: { kind: "punctures", holes: [{}] } }, /holes\.0: needs either bareMass or mass/],
  [solve, { initialData: { kind: "punctures", holes: [{ mass: 1, spin: [0, 0, 0.95] }] } }, /cannot reach/],
  [solve, { initialData: { ...perturbed, innerRadius: 2.5 } }, /initialData\.innerRadius/],
  [solve, { initialData: { ...perturbed, wave: { ...wave, m: 3 } } }, /initialData\.wave\.m/],
  [solve, { initialData: perturbed, solve: { tolerance: 1e-15 } }, /solve\.tolerance.*round-off/],
  [solve, { initialData: perturbed, domain: shells([1.5, Infinity], 8, 6) }, /exactly the sphere of radius 1\.4/],
  [solve, { initialData: "kerr-schild" }, /need no solve/],
  [run, evolving(perturbed, [1.2, 5]), /domain: the initial data end at a distance 1\.4 .* within 1\.2/],
  [run, evolving(perturbed, [0, 5]), /domain: the initial data end .* contains that point/],
  [run, evolving({ kind: "punctures", holes: pair({ mass: 1 }, 6) }, [1, 5]), /domain: contains puncture 0/],
])("bad input %# is refused by name, with nothing written", async (command, input, message) => {
  const out = path("refused");
  const error = await command(input, options(out)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(existsSync(out)).toBe(false);
});

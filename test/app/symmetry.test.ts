import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compare, readSeries, resume, run, solve } from "../../index.ts";
import { largestDifference } from "../numbers.ts";
import { lacksMpi, MAIN, MPI_ENV, results, scratch, WAVE } from "./support.ts";

const path = scratch();
const withSymmetry = (input, symmetry) => ({ ...input, domain: { ...input.domain, symmetry } });
const runOf = async (input, options = {}) => (await run(input, { out: path("run"), threads: 1, ...options })).directory;

/** The largest difference between two runs in any column of a file. */
function differenceIn(file, a, b) {
  const [first, second] = [a, b].map((directory) => readSeries(join(directory, file)));
  expect(Object.keys(first)).toEqual(Object.keys(second));
  return Math.max(...Object.keys(first).map((name) => largestDifference(first[name], second[name])));
}

/** It turns about the axis, and has both symmetries. */
const SPINNING_HOLE = {
  initialData: { kind: "kerr-schild", spin: [0, 0, 0.3] },
  domain: { kind: "shells", radii: [1.7, 3, 9], radialPoints: 7, lmax: [8, 7] },
  time: { end: 0.1, step: 0.025 },
  output: {
    every: 0.1,
    probes: [
      [-1.3, 1.1, -1.2],
      [0, 0, 3.5],
    ],
    integrals: ["g_xx", "g_tx * y"],
    horizons: true,
    modes: { quantities: ["psi4", "strain"], radii: [5], lmax: 3 },
    fields: {},
  },
};

test("a hole with axial or equatorial symmetry gives the outputs of the whole space", async () => {
  const whole = await runOf(SPINNING_HOLE);
  for (const symmetry of ["axial", "equatorial"]) {
    const reduced = await runOf(withSymmetry(SPINNING_HOLE, symmetry));
    for (const file of [
      "norms.csv",
      "probes.csv",
      "integrals.csv",
      "horizons.csv",
      "modes/psi4-R5.csv",
      "modes/strain-R5.csv",
    ]) {
      expect(differenceIn(file, whole, reduced), `${symmetry} ${file}`).toBeLessThan(1e-8);
    }
    // What differs is the aliasing along φ of the whole grid. The truncation error is above 1e-4.
    expect(Math.max(...(await compare(reduced, whole)).maximum)).toBeLessThan(1e-9);
  }
});

const PULSES = { axial: { l: 1, m: 0 }, equatorial: { l: 1, m: 1 }, spherical: { l: 0 } };
const pulseWith = (symmetry) => ({
  ...WAVE,
  initialData: { ...WAVE.initialData, center: 5, ...PULSES[symmetry] },
  time: { end: 0.4, step: 0.02 },
});

test.each(Object.keys(PULSES))(
  "a pulse with %s symmetry meets an absorbing boundary as in three dimensions",
  async (symmetry) => {
    const input = {
      ...pulseWith(symmetry),
      domain: { ...WAVE.domain, radii: [1, 4, 6] },
      boundary: { ...WAVE.boundary, inner: "freezing" },
    };
    const [whole, reduced] = [await runOf(input), await runOf(withSymmetry(input, symmetry))];
    for (const file of ["probes.csv", "modes/psi-R5.csv"])
      expect(differenceIn(file, whole, reduced)).toBeLessThan(1e-12);
  },
);

describe("an axisymmetric run has the same bytes", () => {
  const input = { ...withSymmetry(pulseWith("axial"), "axial"), output: { ...WAVE.output, volume: { every: 0.4 } } };

  test("on two threads and across a resume", async () => {
    const alone = await runOf(input);
    const resumed = await runOf(input, { threads: 2, set: ["time.end=0.2"] });
    await resume(resumed, { threads: 1, set: ["time.end=0.4"] });
    expect(results(resumed)).toEqual(results(alone));
    // The pulse is odd in z, so the picture must hold both hemispheres.
    const { planes } = JSON.parse(readFileSync(join(alone, "slice.json"), "utf8"));
    const values = planes[0].patches.flatMap((patch) => patch.values[0]);
    expect(planes[0].axes).toEqual(["x", "z"]);
    expect(Math.min(...values) / Math.max(...values)).toBeCloseTo(-1, 3);
  });

  test.skipIf(lacksMpi())("on two ranks", async () => {
    const out = path("ranks");
    const args = ["-n", "2", process.execPath, MAIN, "run", path("input.json", JSON.stringify(input)), "--out", out];
    expect(spawnSync("mpiexec", [...args, "--mpi", "--threads", "1"], { env: MPI_ENV, timeout: 100_000 }).status).toBe(
      0,
    );
    expect(results(out)).toEqual(results(await runOf(input)));
  });
});

test("data that lack the symmetry are refused, with the size of the violation", async () => {
  const tilted = {
    ...withSymmetry(SPINNING_HOLE, "axial"),
    initialData: { kind: "kerr-schild", spin: [1e-6, 0, 0.3] },
  };
  await expect(runOf(tilted)).rejects.toThrow(/data are not axially symmetric about z: \w+ is off by \d.\de-[67] /);
  await expect(runOf(withSymmetry(pulseWith("axial"), "equatorial"))).rejects.toThrow(/not symmetric under z → −z/);
  const offCentre = { ...WAVE, domain: { ...WAVE.domain, center: [0, 0, 1], symmetry: "spherical" } };
  await expect(runOf(offCentre)).rejects.toThrow(/domain.center: must be the origin/);
});

test("a user's system needs only to declare which fields are pseudotensors", async () => {
  const module = readFileSync(new URL("../../examples/maxwell.mjs", import.meta.url), "utf8");
  const input = (text) => ({
    system: { kind: "module", path: path("maxwell.mjs", text) },
    initialData: "module",
    domain: { kind: "box", points: 12, symmetry: "equatorial" },
    boundary: { outer: { kind: "module", name: "conductor" } },
    time: { end: 0.3 },
  });
  const { error } = readSeries(join(await runOf(input(module)), "norms.csv"));
  expect(error.at(-1)).toBeLessThan(1e-6);
  await expect(runOf(input(module.replace("pseudo _i", "_i")))).rejects.toThrow(/not symmetric.*pseudo/);
});

test("a Brill wave solved for on a meridian has its known mass", async () => {
  const domain = { kind: "shells", radii: [0, 1.5, 3, 6, Infinity], radialPoints: 22, lmax: 26, symmetry: "axial" };
  const { summary } = await solve(
    { initialData: { kind: "brill-wave", amplitude: 1 }, domain },
    { out: path("solve"), threads: 1 },
  );
  expect(summary.admMass).toBeCloseTo(0.03392950166, 9);
});

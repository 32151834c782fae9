// Second-order systems on finite differences, through the command and the library.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resolveInput } from "../../app/schema/schema.ts";
import { readSeries, resume, run } from "../../index.ts";
import { lacksMpi, lobatto, MAIN, MPI_ENV, results, scratch } from "./support.ts";

const path = scratch();
const differences = { kind: "finite-difference", order: 4 };

const NOISY = {
  system: "z4c",
  initialData: { kind: "gauge-wave", amplitude: 0.05, direction: "diagonal", noise: { amplitude: 1e-6 } },
  domain: { kind: "box", points: [6, 34, 6], elements: [3, 1, 1], periodic: [true, true, false], basis: differences },
  time: { end: 0.2, ifRuined: "warn" },
  output: { every: 0.05, probes: [[0.1, 0.2, 0.3]] },
};

test("a run has the same bytes on two threads, on three ranks and across a resume", async () => {
  const input = path("noisy.json", JSON.stringify(NOISY));
  const alone = await run(input, { out: path("alone"), threads: 1 });
  const { directory } = await run(input, { out: path("parts"), threads: 2, set: ["time.end=0.1"] });
  if (!lacksMpi()) {
    const command = [process.execPath, MAIN, "resume", directory, "--set", "time.end=0.15", "--mpi", "--threads", "1"];
    expect(spawnSync("mpiexec", ["-n", "3", ...command], { env: MPI_ENV, timeout: 100_000 }).status).toBe(0);
  }
  await resume(directory, { threads: 1, set: ["time.end=0.2"] });
  expect(results(directory)).toEqual(results(alone.directory));
});

const PUNCTURE = { initialData: { kind: "punctures", holes: [{ bareMass: 1 }] }, time: { end: 1 } };
const CUBE = { kind: "box", lower: [-4, -4, -4], upper: [4, 4, 4], points: 8 };
const FLAT = { initialData: "minkowski", time: { end: 1 } };

test.each([
  [{ ...PUNCTURE, system: "bssn", domain: CUBE }, /Spectral elements cannot hold a puncture/],
  [{ ...PUNCTURE, system: "z4", domain: { ...CUBE, basis: differences } }, /infinite at puncture 0/],
  [{ ...FLAT, system: "bssn", domain: CUBE }, /no characteristic fields/],
  [{ ...FLAT, system: "z4", domain: { ...CUBE, basis: differences } }, /unstable at corners/],
  [{ ...FLAT, system: "bssn", domain: { ...CUBE, fisheye: 2 } }, /needs basis/],
  [{ ...FLAT, system: "bssn", domain: { ...CUBE, points: 5, basis: differences } }, /at least 6/],
  [
    { ...FLAT, system: "bssn", domain: { ...CUBE, basis: differences, tolerance: 1e-4 } },
    /finite differences have none/,
  ],
  [{ ...FLAT, system: "bssn", domain: { ...CUBE, basis: differences }, filter: { kreissOliger: 0.1 } }, /dissipation/],
])("what cannot work is refused with the reason: %#", async (input, reason) => {
  await expect(run(input, { out: path("refused"), threads: 1, overwrite: true })).rejects.toThrow(reason);
});

test("a boosted puncture is tracked, keeps its horizon's mass, and goes on from a checkpoint with the same bytes", async () => {
  const input = {
    system: "z4c",
    initialData: { kind: "punctures", holes: [{ bareMass: 1, momentum: [0, 0, 0.2] }] },
    solve: { tolerance: 1e-4 },
    domain: { kind: "auto", symmetry: "axial", outerRadius: 6 },
    time: { end: 3 },
    output: { every: 1.5, horizons: true },
  };
  // The grid allows for the puncture's travel, and so depends on the end.
  input.domain = resolveInput(input).domain;
  const whole = await run(input, { out: path("boosted"), threads: 1 });
  const z = readSeries(join(whole.directory, "punctures.csv"))["p0.z"];
  const horizons = readSeries(join(whole.directory, "horizons.csv"));
  expect(z[2]).toBeGreaterThan(0.05);
  expect(Math.abs(z[2] - horizons["A.center_z"][2])).toBeLessThan(0.5 * z[2]);
  expect(Math.abs(horizons["A.mass"][2] / horizons["A.mass"][0] - 1)).toBeLessThan(1e-3);

  const { directory } = await run(input, { out: path("halves"), threads: 1, set: ["time.end=1.5"] });
  await resume(directory, { threads: 1, set: ["time.end=3"] });
  // An HDF5 file records when it was written.
  const leftOut = /\.h5$|^(summary|report|input|\.)/;
  expect(results(directory, leftOut)).toEqual(results(whole.directory, leftOut));
});

test("the testbeds command sets formulations side by side, and reports the error that the stencils predict", () => {
  const out = path("testbeds");
  const choices = [
    "--systems",
    "z4,bssn",
    "--tests",
    "linear-wave",
    "--order",
    "2",
    "--points",
    "40",
    "--duration",
    "1",
  ];
  const { status, stdout } = lobatto(
    "testbeds",
    ...choices,
    "--out",
    out,
    "--threads",
    "1",
    "--set",
    "domain.basis.dissipation=0",
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining("| bssn |")]);
  const errors = readFileSync(join(out, "testbeds.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => Number(row.split(",")[4]));
  // The phase lags by 2π (kh)²/6 in a crossing with first derivatives, and by a quarter of that with second ones.
  const lag = (2 * Math.PI * ((2 * Math.PI) / 40) ** 2) / 6;
  expect(errors[0] / lag).toBeCloseTo(1, 1);
  expect(errors[1] / lag).toBeCloseTo(0.25, 1);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("Linear wave: error");
  expect(lobatto("testbeds", "--systems", "adm").status).toBe(2);
});

// Second-order systems on finite differences, through the command and the library.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { resume, run } from "../../index.ts";
import { lacksMpi, MAIN, MPI_ENV, results, scratch } from "./support.ts";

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

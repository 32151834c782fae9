import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { horizonsFile, waveformFile } from "../../app/formats/sxs.ts";
import { readSeries, run } from "../../index.ts";
import { lacks, scratch } from "./support.ts";

// Debian's own Python, which sees the packages python3-h5py and python3-meshio.
const PYTHON = "/usr/bin/python3";
const READERS = fileURLToPath(new URL("readers.py", import.meta.url));
const path = scratch();
const read = (...parts) => JSON.parse(execFileSync(PYTHON, [READERS, join(...parts)], { maxBuffer: 2 ** 28 }));
const start = (input) => run(input, { out: path("run"), threads: 1, backend: "wasm" });
const radius = (point) => Math.hypot(...point);

describe.skipIf(lacks(PYTHON, "-c", "import h5py"))("h5py", () => {
  test("finds a spinning hole's waveforms, horizon and checkpoint", async () => {
    const { directory } = await start({
      initialData: { kind: "kerr-schild", mass: 2, spin: [0, 0, 0.3] },
      domain: { kind: "shells", radii: [3.6, 9], radialPoints: 11, lmax: 9 },
      time: { end: 0.2 },
      output: { every: 0.1, horizons: true, modes: { quantities: ["psi4", "strain"], radii: [6, 8] } },
    });
    for (const [quantity, label] of Object.entries({ psi4: "rPsi4", strain: "rh" })) {
      const file = read(directory, `${label}_FiniteRadii_CodeUnits.h5`);
      const names = ["ArealRadius", "AverageLapse", "CoordRadius", "InitialAdmEnergy"];
      const all = [...names, ...[-2, -1, 0, 1, 2].map((m) => `Y_l2_m${m}`)];
      const expected = ["R0006", "R0008"].flatMap((group) => all.map((name) => `${group}.dir/${name}.dat`));
      expect(Object.keys(file).sort()).toEqual(expected.sort());
      // Schwarzschild's time is t − 2M log(r/2M − 1), to the square of the spin. Two spheres give the offset to 5%.
      const offset = file["R0006.dir/ArealRadius.dat"].rows[0][0];
      expect(Math.abs(offset / (4 * Math.log(2)) - 1)).toBeLessThan(0.05);
      for (const [name, { type, rows, legend }] of Object.entries(file)) {
        const times = [0, 0.1, 0.2].map((time) => time + (name.startsWith("R0006") ? offset : 0));
        expect([type, rows.map(([time]) => time), legend.length]).toEqual(["float64", times, rows[0].length]);
      }
      const factor = quantity === "psi4" ? -8 : 8;
      const { time, re_2_0, im_2_0 } = readSeries(join(directory, `modes/${quantity}-R8.csv`));
      expect(file["R0008.dir/Y_l2_m0.dat"].rows).toEqual(
        time.map((t, n) => [t, factor * re_2_0[n], factor * im_2_0[n]]),
      );
      const [areal, lapse, coordinate, energy] = names.map((name) => file[`R0008.dir/${name}.dat`].rows[0][1]);
      expect([coordinate, energy]).toEqual([8, 2]);
      expect(areal).toBeCloseTo(8, 1);
      expect(lapse).toBeCloseTo(Math.sqrt(1 - 4 / areal), 2);
    }

    const horizons = read(directory, "Horizons.h5");
    const exact = {
      ArealMass: [2 * Math.sqrt((1 + Math.sqrt(1 - 0.09)) / 2)],
      ChristodoulouMass: [2],
      CoordCenterInertial: [0, 0, 0],
      DimensionfulInertialSpin: [0, 0, 1.2],
      chiInertial: [0, 0, 0.3],
    };
    expect(Object.keys(horizons)).toHaveLength(5);
    for (const [name, values] of Object.entries(exact)) {
      expect(horizons[`AhA.dir/${name}.dat`].rows[2]).toEqual([0.2, ...values.map((x) => expect.closeTo(x, 3))]);
    }
    expect(read(directory, "checkpoint.h5")["fields/0"].rows[10][9][19]).toHaveLength(50);
  });
});

test("a horizon has only the times at which it was found, and close radii have groups of their own", () => {
  const keys = ["area", "irreducibleMass", "mass", ...[..."xyz"].flatMap((i) => [`spin_${i}`, `center_${i}`])];
  const columns = (name, values) => Object.fromEntries(keys.map((key) => [`${name}.${key}`, values]));
  const { members } = horizonsFile({ time: [0, 1], ...columns("A", [NaN, NaN]), ...columns("C", [NaN, 3]) });
  expect(Object.keys(members)).toEqual(["AhC.dir"]);
  expect([...members["AhC.dir"].members["ArealMass.dat"].values]).toEqual([1, 3]);

  const sphere = { times: [0], arealRadii: [1], lapses: [1], modes: { time: [0] } };
  const groups = (...radii) =>
    Object.keys(
      waveformFile(
        "rh",
        radii.map((radius) => ({ radius, ...sphere })),
        1,
      ).members,
    );
  expect(groups(11.8, 100)).toEqual(["R0012.dir", "R0100.dir"]);
  expect(groups(11.8, 12)).toEqual(["R0011.8.dir", "R0012.dir"]);
});

describe.skipIf(lacks(PYTHON, "-c", "import meshio"))("meshio", () => {
  const ball = (4 * Math.PI * 8) / 3;
  const onSpheres = (point) => [1, 2].some((r) => Math.abs(radius(point) - r) < 1e-12);
  test.each([
    [{ kind: "shells", radii: [0, 1, 2], radialPoints: 4, lmax: 9, radialMap: "linear" }, ball, 0.06, onSpheres],
    [{ kind: "cubed-sphere", radii: [1, 2], points: 7 }, (7 / 8) * ball, 0.05],
    [{ kind: "box", points: [4, 3, 1], periodic: [false, true, true] }, 1, 1e-12],
  ])("finds a closed mesh and the exact field on %j", async (domain, volume, shortfall, isFace = () => true) => {
    const { directory } = await start({
      system: "scalar-wave",
      initialData: { kind: "scalar-field", psi: "x - t", exact: true },
      domain,
      boundary: { inner: "analytic", outer: "analytic" },
      time: { end: 0.02, step: 0.01 },
      output: { volume: { every: 0.015 } },
    });
    const series = read(directory, "volume.pvd");
    expect(series.map(({ time }) => time)).toEqual([0, 0.015, 0.02]);
    for (const { time, points, data, volumes, exposed } of series) {
      // Once evolved the field has the grid's own error, which is still well below its change from file to file.
      expect(Math.max(...points.map(([x], p) => Math.abs(data.psi[p] - x + time)))).toBeLessThan(time ? 1e-3 : 1e-13);
      expect(Math.min(...volumes)).toBeGreaterThan(0);
      expect(Math.abs(volumes.reduce((a, b) => a + b) / volume - 1)).toBeLessThan(shortfall);
      expect(exposed.every(isFace)).toBe(true);
    }
  });
});

// A boundary as near as 6 M makes the slow modes of a hole quick enough to test.
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSeries, run } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const R = 6;

/** g_tt at r = 3 M above the hole minus that below it, at each unit of time. It is 4/9 of the hole's displacement. */
async function dipole({ gauge = "anchored", end, z = 0, onNotice = undefined }) {
  const input = {
    initialData: { kind: "kerr-schild", center: [0, 0, z], noise: { amplitude: z ? 0 : 1e-6, within: 4 } },
    domain: { kind: "shells", center: [0, 0, z], radii: [1.8, R], radialPoints: 9, lmax: 5 },
    boundary: { outer: { kind: "constraint-preserving", gauge } },
    time: { end },
    output: { every: 1, checkpoint: false, probes: [3, -3].map((offset) => [0, 0, z + offset]) },
  };
  const { directory } = await run(input, { out: path("run"), threads: 1, onNotice });
  const probes = readSeries(join(directory, "probes.csv"));
  return probes["p0.g_tt"].map((above, n) => Math.abs(above - probes["p1.g_tt"][n]));
}

test("the default boundary damps the swing of a disturbed hole", async () => {
  const swing = await dipole({ end: 330 });
  expect(Math.max(...swing.slice(270))).toBeLessThan(0.5 * Math.max(...swing.slice(50, 110)));
});

test("Sommerfeld's gauge condition pushes a hole away at the rate of which the run warns", async () => {
  const notices = [];
  const drift = await dipole({ gauge: "sommerfeld", end: 100, onNotice: (line) => notices.push(line) });
  const warned = Number(notices.join().match(/e-fold faster about every ([\d.]+)/)[1]);
  const growthTime = 20 / Math.log(drift[100] / drift[80]);
  // The warning's time is the limit for R ≫ M. At this radius the operator's eigenvalue makes it a quarter longer.
  expect(growthTime).toBeGreaterThan(warned);
  expect(growthTime).toBeLessThan(1.3 * warned);
});

test("the boundary treats a hole alike wherever the domain's centre is", async () => {
  // Truncation error stirs this hole, and keeps its spherical symmetry only if r is measured from the centre.
  expect(Math.max(...(await dipole({ end: 10, z: 4 })))).toBeLessThan(1e-12);
});

test("a hole stays still on the binary domain, with an error that falls with the resolution", async () => {
  const holes = [
    { position: [0, 0, 0], radius: 1.8 },
    { position: [7, 3, -2], radius: 1.5, filled: true },
  ];
  const normsWith = async (points, end) => {
    const domain = { kind: "binary", holes, outerRadius: 25, points, lmax: points + 2 };
    const input = { initialData: "kerr-schild", domain, time: { end }, output: { every: 1, checkpoint: false } };
    return readSeries(join((await run(input, { out: path("binary"), threads: 1 })).directory, "norms.csv"));
  };
  const coarse = await normsWith(6, 12);
  const fine = await normsWith(8, 1);
  expect(coarse.constraints[12]).toBeLessThan(1.1 * coarse.constraints[6]);
  expect(fine.error[1]).toBeLessThan(coarse.error[1] / 4);
});

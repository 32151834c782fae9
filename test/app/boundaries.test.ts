import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { writeComparison } from "../../app/studies/comparison-text.ts";
import { compare, InputError, readSeries, run } from "../../index.ts";
import { largest } from "../numbers.ts";
import { lobatto, scratch } from "./support.ts";

const path = scratch();
const evolve = async (input, options = {}) =>
  (await run(input, { out: path("run"), threads: 1, set: ["output.checkpoint=false"], ...options })).directory;
const shells = (radii, radialPoints, lmax, more = {}) => ({
  kind: "shells",
  radii,
  radialPoints,
  lmax,
  radialMap: "linear",
  ...more,
});

describe("an outgoing scalar quadrupole on flat space", () => {
  const s = "(r - t - 5)";
  const psi = `(x * y + x * z) / r^3 * exp(-${s}^2) * (4 * ${s}^2 - 2 + 6 * ${s} / r + 3 / r^2)`;
  const input = (outer) => ({
    system: { kind: "scalar-wave", gamma2: 1 },
    initialData: { kind: "scalar-field", psi, exact: true },
    domain: shells([1.5, 10.5], 50, 6),
    boundary: { inner: "analytic", outer },
    // At the automatic step, the stepper makes an error of 3e-9 in the inner boundary's data.
    time: { end: 9, stepper: "dormand-prince-8", step: 0.04 },
    output: { every: 1.5 },
  });
  const errorOf = (directory) => largest(readSeries(join(directory, "norms.csv")).error);

  test("is reflected by B_1, and not by B_2", async () => {
    expect(errorOf(await evolve(input({ kind: "absorbing", order: 1 })))).toBeGreaterThan(1e-6);
    expect(errorOf(await evolve(input({ kind: "absorbing", order: 2 })))).toBeLessThan(1e-9);
  });

  test("is carried to any radius by perturbative matching, alike on one thread and on two", async () => {
    const matched = input({ kind: "perturbative-matching", points: 4, radii: [50, Number.POSITIVE_INFINITY] });
    const [one, two] = [await evolve(matched), await evolve(matched, { threads: 2 })];
    expect(errorOf(one)).toBeLessThan(1e-9);
    for (const [name, r] of [
      ["R50", 50],
      ["infinity", Number.POSITIVE_INFINITY],
    ]) {
      const file = `matching/r-psi-${name}.csv`;
      const modes = readSeries(join(one, file));
      modes.time.forEach((t, n) => {
        const s = 10.5 - t - 5;
        const amplitude = Math.sqrt((2 * Math.PI) / 15) * Math.exp(-s * s) * (4 * s * s - 2 + (6 * s) / r + 3 / r ** 2);
        expect(modes.im_2_2[n]).toBeCloseTo(-amplitude, 7);
        expect(modes.re_2_1[n]).toBeCloseTo(-amplitude, 7);
      });
      expect(readFileSync(join(two, file), "utf8")).toBe(readFileSync(join(one, file), "utf8"));
    }
  });
});

describe("a scalar pulse around a hole, against a distant boundary", () => {
  const input = (radii, outer, more = {}) => ({
    system: { kind: "scalar-wave", gamma2: 1, background: "kerr-schild" },
    initialData: { kind: "scalar-pulse", l: 1, center: 4, width: 1.8 },
    domain: shells(radii, 23, 2),
    boundary: { outer },
    time: { end: 24, step: 0.08 },
    filter: { topModes: 1 },
    output: { every: 4, fields: { within: 12 } },
    ...more,
  });

  test("matching keeps the waves that the curvature scatters back", async () => {
    const domain = shells([1.9, 12], 23, 5);
    const distant = await evolve(
      input([], "sommerfeld", { domain: { ...domain, radii: [1.9, 12, 22, 32] }, filter: {} }),
    );
    const errors = [];
    for (const outer of ["sommerfeld", { kind: "absorbing", order: 1 }, "perturbative-matching"]) {
      errors.push(largest((await compare(await evolve(input([], outer, { domain, filter: {} })), distant)).maximum));
    }
    expect(errors[1]).toBeLessThan(errors[0] / 10);
    expect(errors[2]).toBeLessThan(errors[1] / 100);
  });

  test("a sponge and each compactification reflect less than a frozen boundary", async () => {
    const reference = await evolve(input([1.9, 12, 22, 32], "constraint-preserving"));
    const error = async (...changes) => largest((await compare(await evolve(input(...changes)), reference)).maximum);
    const infinite = (radii, radialMap, filter) => [
      [],
      "constraint-preserving",
      {
        domain: shells([...radii, Number.POSITIVE_INFINITY], 23, 2, { radialMap }),
        filter: { topModes: 1, ...filter },
      },
    ];
    const frozen = await error([1.9, 12], "freezing");
    const errors = [
      await error([1.9, 12, 22], { kind: "sponge", width: 3 }),
      await error(...infinite([1.9, 12], "linear", { exponential: {} })),
      await error(...infinite([1.9, 12], { tan: 12 }, { kreissOliger: 0.25, rates: true })),
    ];
    for (const each of errors) expect(each).toBeLessThan(frozen / 5);
  });
});

describe("compare", () => {
  const still = (initialData, domain, time = { end: 0 }) =>
    evolve({
      system: "scalar-wave",
      initialData: { kind: "scalar-field", ...initialData },
      domain,
      boundary: { inner: "freezing" },
      time,
      output: { fields: {} },
    });
  const box = { kind: "box", lower: [1, 1, 1], upper: [2, 2, 2], points: 9 };
  let runs = [];
  beforeAll(async () => {
    runs = [
      await still({ psi: "x * y", Pi: "z" }, box),
      await still({ psi: "x * y", Pi: "z + x" }, shells([1, 2.5, 4], 6, 6)),
    ];
  });

  test("interpolates between unlike grids, and averages over the one that is covered", async () => {
    const [a, b] = runs;
    const { time, maximum, rms, points, grid } = await compare(b, a);
    expect({ time, points, grid }).toEqual({ time: [0], points: 9 ** 3, grid: a });
    expect(maximum[0]).toBeCloseTo(2, 12);
    expect(rms[0]).toBeCloseTo(Math.sqrt(7 / 3), 12);
    expect((await compare(a, b, { within: 2 })).maximum[0]).toBeLessThan(Math.SQRT2);
  });

  test("prints a table and writes a file, but never over another", async () => {
    const [[a, b], out] = [runs, path("out")];
    expect(lobatto("compare", a, b, "--out", out).stdout).toMatch(/largest difference is 2.000e\+0, at t = 0/);
    expect(readSeries(join(out, "difference.csv")).maximum[0]).toBeCloseTo(2, 12);
    const comparison = await compare(a, b);
    expect(() => writeComparison(comparison, out, "difference.csv")).toThrow(/--overwrite/);
  });

  test("says what is wrong with its runs", async () => {
    const [a] = runs;
    await expect(compare(a, path("nothing"))).rejects.toThrow(/not a run folder/);
    await expect(compare(a, a, { within: 1 })).rejects.toThrow(/do not overlap inside r = 1/);
    const later = await still({}, box, { start: 1, end: 1 });
    await expect(compare(a, later)).rejects.toThrow(/no common time/);
    writeFileSync(join(later, "fields/000000.h5"), "text");
    await expect(compare(a, later)).rejects.toThrow(/000000.h5: it is damaged/);
  });
});

const hole = { initialData: "kerr-schild", domain: shells([1.8, 12], 5, 6), time: { end: 1 } };
const box = { kind: "box", lower: [-1, -1, -1], upper: [1, 1, 1], points: 4 };

test.each([
  ...["sommerfeld", "sponge", "absorbing", "perturbative-matching"].map((outer) => [
    { initialData: "minkowski", domain: box, boundary: { outer } },
    /boundary.outer.*needs a spherical boundary/s,
  ]),
  ...["sommerfeld", "absorbing", "perturbative-matching"].map((outer) => [
    { domain: shells([1.8, 5], 5, 6), boundary: { outer } },
    /needs a nearly flat metric, but at r = 5 it differs from Minkowski's by 0.40/,
  ]),
  [{ domain: shells([1.8, 5, Number.POSITIVE_INFINITY], 5, 6), boundary: { outer: "absorbing" } }, /finite radius/],
  [{ boundary: { inner: "absorbing" } }, /boundary.inner.*outer boundary only/s],
  [{ boundary: { outer: { kind: "absorbing", lmax: 3 } } }, /boundary.outer.lmax.*resolves/s],
  [{ boundary: { outer: "absorbing" }, domain: shells([1.8, 12], 5, 5) }, /too coarse/],
  [{ boundary: { outer: "absorbing" }, time: { end: -1 } }, /forwards in time only/],
  [{ boundary: { outer: { kind: "sponge", width: 7 } } }, /boundary.outer.width/],
  [{ system: "kst", boundary: { outer: "kreiss-winicour" } }, /kst has no kreiss-winicour boundary/],
])("a boundary that cannot work is refused: %#", async (changes, message) => {
  const refusal = evolve({ ...hole, ...changes });
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(message);
});

import { expect, test } from "vitest";
import { resume, run } from "../../index.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { lightTime, rayTo } from "../../physics/waves/echo.ts";
import { scratch } from "./support.ts";

const path = scratch();
const engine = { threads: 1, backend: "wasm" } as const;

/** Mω of Schwarzschild's fundamental scalar mode with ℓ = 1, by Leaver's continued fraction. */
const LEAVER = [0.292936133267, -0.097659988914];

const pulse = ({ l = 1, outer = "constraint-preserving", end = 110, ringdown = undefined }) => ({
  system: { kind: "scalar-wave", gamma2: 1, background: "kerr-schild" },
  initialData: { kind: "scalar-pulse", l, center: 5, width: 2 },
  domain: {
    kind: "shells",
    radii: [1.8, 6, 25],
    radialPoints: [11, 19],
    lmax: 2,
    radialMap: ["logarithmic", "linear"],
  },
  filter: { topModes: 1 },
  boundary: { outer },
  time: { end },
  output: { every: 10, modes: { quantities: ["psi"], radii: [10], lmax: 1, every: 1, ringdown } },
});
const ring = (options) => run(pulse(options), { ...engine, out: path("ring") });

test("light crosses Kerr–Schild's coordinates inwards at speed 1, and outwards with the tortoise delay", () => {
  const time = (from, to) => lightTime(kerrSchild().metric, 0, rayTo([0, 0, 0], [2, 3, 6]), from, to);
  expect(time(40, 10)).toBeCloseTo(30, 10);
  expect(time(10, 40)).toBeCloseTo(30 + 4 * Math.log(38 / 8), 10);
  expect(time(1.5, 10)).toBe(Number.POSITIVE_INFINITY);
});

test("a hole rings at Leaver's frequency, within the stated bar, and another window can be fitted afterwards", async () => {
  const { summary, directory } = await ring({ outer: "perturbative-matching" });
  const error = ({ frequency: [re, im] }) => Math.hypot(re - LEAVER[0], im - LEAVER[1]);
  const [mode] = summary.ringdown.modes;
  expect(summary.ringdown).toMatchObject({ l: 1, m: 0, echo: undefined });
  expect(error(mode)).toBeLessThan(mode.uncertainty);
  expect(mode.uncertainty).toBeLessThan(1e-5);

  const refit = (choice) => resume(directory, { ...engine, set: [`output.modes.ringdown=${JSON.stringify(choice)}`] });
  const [early] = (await refit({ window: [15, 85] })).summary.ringdown.modes;
  expect(early.window[0]).toBeGreaterThanOrEqual(15);
  expect(early.window[1]).toBeLessThanOrEqual(85);
  expect(error(early)).toBeLessThan(early.uncertainty);
  expect((await refit({ l: 0 })).summary.ringdown).not.toMatchObject({ l: 1 });
});

test("the modes of a reflecting domain are not fitted, unless asked for, and the constant they leave is named", async () => {
  const { summary, directory } = await ring({ l: 0, end: 400 });
  expect(summary.ringdown).toMatchObject({ modes: [], reason: expect.stringMatching(/echo from the outer boundary/) });
  expect(summary.warnings.join()).toMatch(/\(0, 0\) of psi settles to a constant/);
  const forced = await resume(directory, { ...engine, set: ["output.modes.ringdown.window=[0, 400]"] });
  expect(forced.summary.warnings.join()).toMatch(/fitted past t = \d\d.*echo/);
});

test.each([
  [{ l: 2 }, /ringdown\.l: must be from 0 to output.modes.lmax/],
  [{ l: 0, m: 1 }, /ringdown\.m/],
  [{ radius: 11 }, /ringdown\.radius/],
  [{ quantity: "psi4" }, /ringdown\.quantity/],
  [{ window: [50, 20] }, /must end after it begins/],
])("the choice %j is refused", (ringdown, message) => expect(ring({ ringdown })).rejects.toThrow(message));

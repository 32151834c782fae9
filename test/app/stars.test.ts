// Stars, through whole solves and runs.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSeries, run, solve } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const options = () => ({ out: path("run"), threads: 1, backend: "wasm" });
const STAR = { kind: "tov", K: 100, centralDensity: 1.28e-3 };
const GAS = { kind: "fluid", adiabaticIndex: 2 };
const DUST = { ...GAS, equationOfState: "polytrope" };
const BALL = { kind: "dust-ball", radius: 5 };
const live = (matter) => ({ kind: "generalized-harmonic", matter });
const ROUND = { kind: "auto", symmetry: "spherical" };

describe("a star", () => {
  it("is reported by a solve, with bars", async () => {
    const { summary, description } = await solve({ initialData: STAR }, options());
    expect(summary.admMass).toBeCloseTo(1.40015973, 8);
    expect(summary.restMass).toBeCloseTo(1.506176244, 8);
    expect(description).toMatch(/Areal radius: +9\.58562401\d* ± \de-\d+/);
  });

  it("stays in equilibrium on its fixed metric, and keeps its mass", async () => {
    const input = {
      system: GAS,
      initialData: STAR,
      domain: ROUND,
      time: { end: 40 },
      output: { every: 10, probes: [[0, 0, 0]] },
    };
    const { directory } = await run(input, options());
    for (const rho of readSeries(join(directory, "probes.csv"))["p0.rho"]) expect(rho / 1.28e-3).toBeCloseTo(1, 3);
    for (const mass of readSeries(join(directory, "balance.csv")).restMass) expect(mass).toBeCloseTo(1.506176244, 6);
  });

  it("of dust collapses as Oppenheimer and Snyder found, on a live metric", async () => {
    const input = {
      system: live(DUST),
      initialData: BALL,
      domain: ROUND,
      time: { end: 6 },
      output: { every: 0.5, probes: [[0, 0, 0]], checkpoint: false },
    };
    const { directory } = await run(input, options());
    const probes = readSeries(join(directory, "probes.csv"));
    const { restMass, restMassAdded } = readSeries(join(directory, "balance.csv"));
    expect(restMass.at(-1) - restMassAdded.at(-1)).toBeCloseTo(restMass[0], 8);
    const lapses = probes["p0.g_tt"].map((value) => Math.sqrt(-value));
    const properTime = lapses.slice(1).reduce((sum, lapse, n) => sum + 0.25 * (lapse + lapses[n]), 0);
    // τ = √(R³/8M) (η + sin η), and the radius is R cos²(η/2).
    let η = 0;
    for (let n = 0; n < 20; n++) η -= (η + Math.sin(η) - properTime / Math.sqrt(125 / 8)) / (1 + Math.cos(η));
    const compression = probes["p0.rho"].at(-1) / (3 / (4 * Math.PI * 125));
    expect(compression).toBeGreaterThan(1.2);
    expect(compression * Math.cos(η / 2) ** 6).toBeCloseTo(1, 4);
  });

  it.each([
    [{ system: live(GAS), initialData: BALL }, /system\.matter\.equationOfState: must be polytrope/],
    [{ system: DUST, initialData: BALL }, /holds the metric fixed/],
    [{ system: live(GAS), initialData: "kerr-schild" }, /obeys the constraints/],
    [{ initialData: { ...STAR, kind: "rotating-star", axisRatio: 0.5 } }, /past mass shedding/],
    [{ system: "generalized-harmonic" }, /would leave out the matter/],
    [{ system: { ...GAS, adiabaticIndex: 1.5 } }, /same adiabaticIndex/],
    [{ system: { ...GAS, background: "minkowski" } }, /their own spacetime/],
    [
      { system: { ...GAS, equationOfState: "polytrope" }, initialData: { ...STAR, pressureDeficit: 0.1 } },
      /needs equationOfState/,
    ],
  ])("is refused with %j", async (change, reason) => {
    const input = { system: GAS, initialData: STAR, domain: ROUND, time: { end: 1 }, ...change };
    await expect(run(input, options())).rejects.toThrow(reason);
  });
});

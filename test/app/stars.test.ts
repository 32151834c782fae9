// Stars, through whole solves and runs.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSeries, run, solve } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const options = () => ({ out: path("run"), threads: 1, backend: "wasm" });
const STAR = { kind: "tov", K: 100, centralDensity: 1.28e-3 };
const GAS = { kind: "fluid", adiabaticIndex: 2 };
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

  it.each([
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

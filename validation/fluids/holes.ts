// Flows around black holes: Michel's, the stiff fluid's, and a torus.

import type { Curve } from "../../app/report/chart.ts";
import type { Expr } from "../../index.ts";
import { root, Scope } from "../../index.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { page } from "../pages.ts";
import type { Finished } from "../support.ts";
import { claim, evolve, fallsBy, inTurn } from "../support.ts";
import { evenly, lastOf, relative } from "./support.ts";

const PAGE = page("fluids");
const GAS = { kind: "fluid", adiabaticIndex: 4 / 3 } as const;
const quietly = (every: number) => ({ every, checkpoint: false }) as const;

/** The largest error of the fields, and the relative error of the last accretion rate. */
function errorsOf({ series }: Finished, rate: number): [number, number] {
  return [Math.max(...series().error), relative(lastOf(series("balance.csv").accretionRate), rate)];
}

export async function michel(): Promise<void> {
  const sizes = [7, 10, 13, 16, 19];
  const slicings = [
    { name: "Kerr–Schild", background: { kind: "kerr-schild" }, inner: 1.8 },
    { name: "Kerr–Schild, B₀ = 2", background: { kind: "kerr-schild" }, inner: 1.8, magneticField: 2 },
    { name: "Maximal trumpet", background: { kind: "trumpet", slicing: "maximal" }, inner: 0.6 },
    { name: "Analytic trumpet", background: { kind: "trumpet", slicing: "analytic" }, inner: 0.8 },
  ] as const;
  const rows = await inTurn(slicings, async ({ name, background, inner, ...field }) => {
    const runs = await inTurn(sizes, async (radialPoints) => {
      const run = await evolve("michel", {
        system: { ...GAS, kind: "magneticField" in field ? "mhd" : "fluid", background },
        initialData: { kind: "michel", sonicRadius: 8, accretionRate: 4 * Math.PI, ...field },
        domain: { kind: "shells", radii: [inner, 2.5 * inner, 12, 50], radialPoints, lmax: 5 },
        time: { end: 50 },
        output: quietly(10),
      });
      return errorsOf(run, 4 * Math.PI);
    });
    const errors = runs.map(([error]) => error);
    claim(
      `${name}: the error falls exponentially to below 1e-10`,
      fallsBy(30, errors.slice(0, 3)) && lastOf(errors) < 1e-10,
    );
    return [name, ...errors, runs[runs.length - 1][1]];
  });
  PAGE.table("michel", ["Slicing", ...sizes.map((size) => `${size} points`), "Error of the last rate"], rows);
}

export async function boosted(): Promise<void> {
  const sizes = [9, 13, 17, 21];
  const errors = await inTurn(sizes, async (radialPoints) => {
    const run = await evolve("michel-boosted", {
      system: { ...GAS, kind: "mhd", background: { kind: "kerr-schild", velocity: [0, 0, 0.1], center: [0, 0, -0.2] } },
      initialData: { kind: "michel", sonicRadius: 10, accretionRate: 4 * Math.PI, magneticField: 1 },
      domain: { kind: "shells", radii: [1.5, 4, 20], radialPoints, lmax: radialPoints + 2, symmetry: "axial" },
      time: { end: 4, stepper: "rk6" },
      output: quietly(1),
    });
    return Math.max(...run.series().error);
  });
  claim(
    "the boosted flow converges exponentially to below 1e-10",
    fallsBy(30, errors.slice(0, 3)) && lastOf(errors) < 1e-10,
  );
  PAGE.table("boosted", ["Radial points", ...sizes.map(String)], [["Error", ...errors]]);
}

/** Like Zilhão and Noble's warp, this crowds the points towards two meridians, which turn once in the run. */
export async function warped(): Promise<void> {
  const phase = "4*pi*t/50";
  const twist = `(0.1*(1 - exp(-t/4))*((x^2 - y^2)*sin(${phase}) - 2*x*y*cos(${phase}))/r^2)`;
  const sizes = [9, 13, 17, 21];
  const errors = await inTurn(sizes, async (lmax) => {
    const run = await evolve("michel-warped", {
      system: GAS,
      initialData: { kind: "michel", sonicRadius: 8, accretionRate: 4 * Math.PI },
      domain: { kind: "shells", radii: [1.7, 10], radialPoints: lmax, lmax, symmetry: "equatorial" },
      motion: { kind: "map", position: [`x*cos${twist} - y*sin${twist}`, `x*sin${twist} + y*cos${twist}`, "z"] },
      time: { end: 50, stepper: "rk6" },
      output: quietly(10),
    });
    return Math.max(...run.series().error);
  });
  claim(
    "under the warp the error falls exponentially to below 1e-10",
    fallsBy(20, errors.slice(0, 3)) && lastOf(errors) < 1e-10,
  );
  PAGE.table("warped", ["lmax and radial points", ...sizes.map(String)], [["Error", ...errors]]);
}

/** No sphere lies between the two horizons of the fastest hole, so its inner boundary is not an excision. */
const HOLES = [
  { spin: 0, inner: 1.8, lmax: 8 },
  { spin: 0.6, inner: 1.7, lmax: 28 },
  { spin: 0.9, inner: 1.38, lmax: 48 },
  { spin: 0.99, inner: 1.5, lmax: 64 },
];

export async function stiff(): Promise<void> {
  const rows = await inTurn(HOLES, async ({ spin, inner, lmax }) => {
    const rate = 8 * Math.PI * (1 + Math.sqrt(1 - spin ** 2));
    const run = await evolve("stiff-flow", {
      system: { kind: "fluid", equationOfState: "stiff", background: { kind: "kerr-schild", spin: [0, 0, spin] } },
      initialData: "stiff-flow",
      domain: { kind: "shells", radii: [inner, 1.3 * inner, 4, 10], radialPoints: 18, lmax, symmetry: "axial" },
      boundary: { inner: spin < 0.95 ? "excision" : "analytic" },
      time: { end: 20 },
      output: quietly(5),
    });
    const [error, rateError] = errorsOf(run, rate);
    claim(`spin ${spin}: the stiff flow keeps its exact rate to 1e-8`, rateError < 1e-8);
    return [String(spin), lmax, rate.toPrecision(10), rateError, error];
  });
  PAGE.table("stiff", ["Spin", "lmax", "Exact rate", "Its relative error", "Error of the fields"], rows);
}

/** The rate of the Michel flow that has unit density and this pressure at infinity. */
function stationaryRate(adiabaticIndex: number, pressure: number): number {
  const scopeAt = (r: Expr): Scope =>
    new Scope({ r, Γ: adiabaticIndex, p: pressure, π: Math.PI }).define(`
      far = 1 + Γ p / (Γ − 1)
      h = 1 / (1 − 1 / ((2 r − 3) (Γ − 1)))
    `);
  const sonicRadius = root((r) => scopeAt(r).scalar("far² − h² (1 − 1.5 / r)"), { lower: 2.3, upper: 100 });
  return evaluateAt(
    [scopeAt(sonicRadius).scalar("4 π r² ((h − 1) / (far − 1))**(1 / (Γ − 1)) / sqrt(2 r)")],
    [0, 0, 0, 0],
  )[0];
}

export async function spins(): Promise<void> {
  const exact = stationaryRate(5 / 3, 0.1);
  // The normal observers fall, so gas that is at rest far away moves outwards as they see it.
  const still = (axis: string): string => `2*${axis}/((r + 4)*sqrt(r*(r + 2)))`;
  const curves: Curve[] = [];
  const rows = await inTurn(HOLES, async ({ spin, inner }) => {
    const rates = await inTurn([4, 5], async (points) => {
      const run = await evolve("spinning-accretion", {
        system: { kind: "fluid", adiabaticIndex: 5 / 3, background: { kind: "kerr-schild", spin: [0, 0, spin] } },
        initialData: { kind: "fluid-field", rho: 1, pressure: 0.1, velocity: [still("x"), still("y"), still("z")] },
        domain: {
          kind: "cubed-sphere",
          radii: [inner, 2.6, 4.5, 8, 15, 30, 60, 120],
          points,
          refinement: 1,
          symmetry: "axial",
        },
        boundary: { inner: spin < 0.95 ? "excision" : "outflow", outer: "freezing" },
        time: { end: 200 },
        output: quietly(2),
      });
      const { time, accretionRate } = run.series("balance.csv");
      if (points === 5) curves.push({ label: `spin ${spin}`, x: time, y: accretionRate });
      return lastOf(accretionRate);
    });
    claim(`spin ${spin}: the two resolutions agree to 1%`, relative(rates[0], rates[1]) < 0.01);
    if (!spin) claim("without spin the rate is within 3% of the stationary flow's", relative(rates[1], exact) < 0.03);
    return [String(spin), ...rates.map((rate) => rate.toPrecision(5)), spin ? "" : exact.toPrecision(5)];
  });
  PAGE.table("spins", ["Spin", "4 points", "5 points", "Michel's rate"], rows);
  PAGE.figure("fluids-spins", "The accretion rate over time", {
    title: "Accretion of a gas that starts uniform",
    x: { label: "t" },
    y: { label: "rate" },
    curves,
  });
}

const TURN = 376.1255924;

export async function torus(turns: number): Promise<void> {
  const radii = [6, 9.2, 12.5, 16, 20, 24, 28.5, 33.5, 39, 44, 50];
  const run = await evolve("torus", {
    system: { ...GAS, atmosphere: 1e-12 },
    initialData: { kind: "torus", angularMomentum: 4.5, innerEdge: 9.411359311, K: 0.01 },
    domain: {
      kind: "cubed-sphere",
      radii,
      radialMap: "linear",
      points: 5,
      radialPoints: 8,
      refinement: 3,
      symmetry: "axial",
    },
    boundary: { inner: "outflow" },
    time: { end: turns * TURN, step: 0.02 },
    output: { ...quietly(TURN / 16), probes: evenly(41, 13.25, 17.35).map((r) => [r, 0, 0]) },
  });
  const { time, restMass, angularMomentum } = run.series("balance.csv");
  const probes = Object.entries(run.series("probes.csv")).filter(([name]) => name.endsWith(".rho"));
  const greatest = time.map((_, row) => Math.max(...probes.map(([, values]) => values[row])));
  // The paper's figures are changes in 200 M, which it takes for one turn.
  const measures = [
    { label: "Greatest density", values: greatest, published: [4.6, 0.055, 0.021] },
    { label: "Rest mass", values: restMass, published: [0.1, 0.32, 0.14] },
    { label: "Angular momentum", values: angularMomentum, published: [0.1, 0.32, 0.14] },
  ];
  const curves = measures.map(({ label, values }) => ({
    label,
    x: time,
    y: values.map((value) => 100 * (value / values[0] - 1)),
  }));
  const drifts = curves.map(({ y }) => (Math.abs(lastOf(y)) * 200) / lastOf(time));
  const rows = measures.map(({ label, published }, n) => [
    label,
    Math.max(...curves[n].y.map(Math.abs)),
    drifts[n],
    ...published.map(String),
  ]);
  PAGE.table(
    `torus-${turns}`,
    ["Change in %", "Largest", "Drift in 200 M", "Paper, 15² × 40", "Paper, 30² × 80", "Paper, 60² × 160"],
    rows,
  );
  PAGE.figure(`fluids-torus-${turns}`, "The changes in the torus over time", {
    title: "A torus in equilibrium",
    x: { label: "t" },
    y: { label: "change in %" },
    curves,
  });
  claim(
    "the rest mass and the angular momentum drift less than on the paper's finest grid",
    drifts[1] < 0.14 && drifts[2] < 0.14,
  );
}

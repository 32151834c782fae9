// Zink, Schnetter and Tiglio's shock tubes, on a line and across their layouts of patches.

import type { Curve } from "../../app/report/chart.ts";
import type { Point } from "../../domains/domain.ts";
import type { Expr, Mesh } from "../../index.ts";
import { abs, add, box, COORDINATES, cubedSphere, customDomain, div, minkowski, mul, pow, sub } from "../../index.ts";
import { fluidField } from "../../physics/fluids/data.ts";
import { idealGas } from "../../physics/fluids/equation-of-state.ts";
import { geometryScope, sliceGeometryOf } from "../../physics/fluids/geometry.ts";
import { fluid } from "../../physics/fluids/system.ts";
import { total } from "../../src/spectral/dense.ts";
import type { Cell } from "../pages.ts";
import { page } from "../pages.ts";
import type { Tube } from "../solutions/shock-tube.ts";
import { shockTube } from "../solutions/shock-tube.ts";
import { claim, fallsBy, inTurn } from "../support.ts";
import { evenly, relative, withSimulation } from "./support.ts";

const PAGE = page("fluids");
const GAMMA = 4 / 3;
const [t, x] = COORDINATES;

/** With the pressure and velocity at the contact, from an independent solver. */
const TUBES = {
  Sod: { left: { rho: 1, pressure: 0.5 }, right: { rho: 0.125, pressure: 0.05 }, contact: [0.155584052, 0.3818530101] },
  Simple: {
    left: { rho: 10, pressure: 20 / 3 },
    right: { rho: 1, pressure: 1e-6 / 3 },
    contact: [0.8037275215, 0.6352296342],
  },
  Blast: { left: { rho: 1, pressure: 500 }, right: { rho: 1, pressure: 0.005 }, contact: [9.35757605, 0.9380998055] },
};

/** The mean error of the density at the end, with exact values on the boundary; and the density at some points. */
function tubeOn(domain: Mesh, sides: Omit<Tube, "adiabaticIndex">, split: number, end: number, points: Point[] = []) {
  const exact = shockTube({ adiabaticIndex: GAMMA, ...sides }, div(sub(x, split), add(t, 1e-30)));
  const state = { ...exact, velocity: [exact.velocity, 0, 0], B: [0, 0, 0] };
  const limits = { atmosphere: 1e-10, maxLorentzFactor: 100, entropyBelowBeta: 0, cleaningRate: 0 };
  const data = fluidField(geometryScope(sliceGeometryOf(minkowski()).values), state, { exact: true });
  const system = fluid({ eos: idealGas(GAMMA), magnetised: false, ...limits }, minkowski(), data);
  const input = {
    system,
    domain,
    boundary: { inner: "analytic", outer: "analytic" },
    time: { stepper: "ssp-rk3" },
  } as const;
  return withSimulation(input, async (simulation) => {
    await simulation.advanceTo(end);
    const [error, volume] = await simulation.volumeIntegrals([abs(sub(system.scope.scalar("ρ"), exact.rho)), "1"]);
    const [found, truth] = await simulation.sample(points, ["rho", exact.rho]);
    return { error: error / volume, found: [...found], truth: [...truth], contact: exact.contact };
  });
}

const line = (points: number): Mesh =>
  box({ lower: [0, 0, 0], upper: [1, 1, 1], points: [4, 1, 1], elements: [points / 4, 1, 1] });

export async function tubes(): Promise<void> {
  const sizes = [100, 200, 400, 800];
  const along = evenly(8000, 0, 1);
  const thinned = (values: number[]): number[] => values.filter((_, n) => n % 16 === 0);
  const rows: Cell[][] = [];
  const curves: Curve[] = [];
  for (const [name, tube] of Object.entries(TUBES)) {
    const runs = await inTurn(sizes, (size) =>
      tubeOn(
        line(size),
        tube,
        0.5,
        0.4,
        along.map((at) => [at, 0.5, 0.5]),
      ),
    );
    // The nodes are too few to integrate the error of a thin shell.
    const errors = runs.map(
      ({ found, truth }) => total(along.length, (n) => Math.abs(found[n] - truth[n])) / along.length,
    );
    const { contact, found, truth } = runs[3];
    rows.push([name, ...errors, Math.log2(errors[0] / errors[3]) / 3]);
    curves.push(
      { label: name, x: thinned(along), y: thinned(found) },
      { label: `${name}, exact`, x: thinned(along), y: thinned(truth), style: "dashed", like: name },
    );
    claim(
      `${name}: the exact solution has its tabulated contact`,
      relative(contact.pressure, tube.contact[0]) + relative(contact.velocity, tube.contact[1]) < 1e-8,
    );
    claim(`${name}: eight times the points give less than half the error`, errors[3] < errors[0] / 2);
  }
  PAGE.table("tubes", ["Tube", ...sizes.map((size) => `${size} points`), "Order"], rows);
  PAGE.figure("fluids-tubes", "The density in the three tubes, with 800 points", {
    title: "Shock tubes at t = 0.4",
    x: { label: "x" },
    y: { label: "ρ", log: true },
    curves,
  });
}

/** Each patch has 4 × 2^level points along each axis. */
function patches(radii: number[], level: number): Mesh {
  let mesh = cubedSphere({ radii, points: 4, refinement: level, radialMap: "linear" });
  for (let n = 0; n < level; n++) mesh = mesh.split(({ tags }) => (tags.role === "wedge" ? [0] : []));
  return mesh;
}

/** Their eq. 16: the second patch runs backwards and quadratically from x = 2.5 to the first one's end. */
function distortedPair(level: number): Mesh {
  const half = (u: Expr): Expr => mul(0.5, add(u, 1));
  const maps = [half, (u: Expr) => sub(3, mul(0.5, pow(add(half(u), 1), 2)))];
  return customDomain(
    maps.map((map, n) => ({
      name: `patch ${n}`,
      points: [4, 2, 2],
      elements: [2 ** level, 1, 1],
      map: (u, v, w) => [map(u), mul(100, v), mul(100, w)],
    })),
  );
}

export async function layouts(): Promise<void> {
  const cases = [
    { name: "2, distorted", levels: [3, 4, 5], mesh: distortedPair, split: 0.8 },
    { name: "6", levels: [0, 1, 2], mesh: (level: number) => patches([1, 2], level), split: 0 },
    { name: "7", levels: [0, 1, 2], mesh: (level: number) => patches([0, 2], level), split: 0 },
    { name: "13", levels: [0, 1, 2], mesh: (level: number) => patches([0, 2, 3], level), split: 0 },
  ];
  const rows = await inTurn(cases, async ({ name, levels, mesh, split }) => {
    const errors = await inTurn(levels, async (level) => (await tubeOn(mesh(level), TUBES.Sod, split, 0.8)).error);
    claim(`${name} patches: the error falls with each doubling`, fallsBy(1.3, errors));
    return [name, levels.map((level) => 4 * 2 ** level).join(", "), ...errors, Math.log2(errors[0] / errors[2]) / 2];
  });
  PAGE.table("layouts", ["Patches", "Points along a patch", "Coarse", "Medium", "Fine", "Order"], rows);
}

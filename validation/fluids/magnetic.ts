// Fedrigo and Lupi's tests of magnetohydrodynamics in flat space, and Zilhão and Noble's loop on a moving warp.

import { join } from "node:path";
import type { Curve } from "../../app/report/chart.ts";
import type { Point } from "../../domains/domain.ts";
import { readSeries } from "../../index.ts";
import { total } from "../../src/spectral/dense.ts";
import { page } from "../pages.ts";
import { claim, evolve, inTurn, runFolder } from "../support.ts";
import { evenly, lastOf, plane, relative, withSimulation } from "./support.ts";

const PAGE = page("mhd");
const line = (elements: number) => ({ kind: "box", points: [4, 1, 1], elements: [elements, 1, 1] }) as const;
const onLine = (places: readonly number[]): Point[] => places.map((x) => [x, 0, 0]);
/** 1 inside the radius `from`, 0 beyond `to`, and linear between. */
const taper = (radius: string, from: number, to: number): string => `min(1, max(0, (${to} - ${radius})/${to - from}))`;
const CYLINDRICAL = "sqrt(x^2 + y^2 + 1e-30)";

export async function tubes(): Promise<void> {
  const sizes = [100, 250];
  const along = evenly(400, -0.5, 0.5);
  const plateaus = [
    { speed: -0.3, exact: [0.6256946187, 0.6594494482] },
    { speed: 0.32, exact: [0.2695232033, -0.4284929411] },
    { speed: 0.65, exact: [0.1223032053, -0.9768667365] },
  ];
  const curves: Curve[] = [];
  const solve = <T>(
    label: string,
    adiabaticIndex: number,
    sides: object,
    elements: number,
    look: (sample: (places: number[], names: string[]) => Promise<Float64Array[]>) => Promise<T>,
  ) =>
    withSimulation(
      {
        system: { kind: "mhd", adiabaticIndex },
        initialData: { kind: "riemann", ...sides } as never,
        domain: line(elements),
      },
      async (simulation) => {
        await simulation.advanceTo(0.4);
        const sample = (places: number[], names: string[]) => simulation.sample(onLine(places), names);
        if (elements === lastOf(sizes)) curves.push({ label, x: along, y: [...(await sample(along, ["rho"]))[0]] });
        return look(sample);
      },
    );

  const first = {
    left: { rho: 1, pressure: 1, B: [0.5, 1, 0] },
    right: { rho: 0.125, pressure: 0.1, B: [0.5, -1, 0] },
  };
  const found = await inTurn(sizes, (elements) =>
    solve("Balsara 1", 2, first, elements, (sample) =>
      sample(
        plateaus.map(({ speed }) => 0.4 * speed),
        ["rho", "B_y"],
      ),
    ),
  );
  const rows = plateaus.flatMap(({ speed, exact }, k) =>
    ["ρ", "B_y"].map((name, n) => [
      String(speed),
      name,
      exact[n].toPrecision(5),
      ...found.map((values) => values[n][k].toPrecision(5)),
    ]),
  );
  PAGE.table("balsara-1", ["x/t", "Quantity", "Exact", ...sizes.map((size) => `${4 * size} points`)], rows);
  claim(
    "Balsara 1: the plateaus are within 1%",
    plateaus.every(({ exact }, k) => exact.every((value, n) => relative(found[1][n][k], value) < 0.01)),
  );

  const stream = (sign: number) => ({
    rho: 1,
    pressure: 0.1,
    velocity: [0.999 * sign, 0, 0],
    B: [10, 7 * sign, 7 * sign],
  });
  const jumps = await inTurn(sizes, (elements) =>
    solve("Balsara 4", 5 / 3, { left: stream(1), right: stream(-1) }, elements, async (sample) => {
      // Behind the fast shock and ahead of it. Each conserved field's jump gives the shock's speed.
      const places = [...evenly(20, 0.1, 0.22), 0.45];
      const fluxes = { D: "D*v_x", tau: "S_x - D*v_x", magneticFlux_y: "B_y*v_x - B_x*v_y" };
      const jump = (values: Float64Array): number => total(20, (n) => values[n]) / 20 - values[20];
      const speeds = await inTurn(Object.entries(fluxes), async (pair) => {
        const [density, flux] = await sample(places, pair);
        return jump(flux) / jump(density);
      });
      const densities = (await sample(along, ["rho"]))[0];
      return [4 * elements, ...speeds, along[densities.findLastIndex((rho) => rho > 20)] / 0.4];
    }),
  );
  PAGE.table("balsara-4", ["Points", "Speed from D", "From τ", "From B_y", "Place of the shock over t"], jumps);
  const [, ...speeds] = jumps[1];
  claim(
    "Balsara 4: the fast shock obeys its jump conditions to 2%",
    speeds.every((speed) => relative(speed, speeds[3]) < 0.02),
  );
  PAGE.figure("mhd-tubes", "The density in the two tubes", {
    title: "Magnetised tubes at t = 0.4",
    x: { label: "x" },
    y: { label: "ρ", log: true },
    curves,
  });
}

export async function monopole(): Promise<void> {
  const curves = await inTurn([0, 0.1, 1], async (damping) => {
    const run = await evolve("monopole", {
      system: { kind: "mhd", adiabaticIndex: 5 / 3, cleaningRate: damping / 0.04 },
      initialData: {
        kind: "fluid-field",
        rho: 1,
        pressure: 1,
        B: [0, 0, "max(0, exp(-r^2/0.04) - exp(-1))"],
        allowDivergence: true,
      },
      domain: { kind: "box", lower: [-2, -2, -2], upper: [2, 2, 2], points: 5, elements: 20, symmetry: "axial" },
      time: { end: 1.5 },
      output: { every: 0.05, checkpoint: false },
    });
    const { time, divergence } = run.series();
    return { label: `κ Δx = ${damping}`, x: time, y: divergence.map((value) => value / divergence[0]) };
  });
  PAGE.table(
    "monopole",
    ["Damping", "Divergence at t = 0.5", "At t = 1.5"],
    curves.map(({ label, y }) => [label, y[10], lastOf(y)]),
  );
  claim("damping removes the monopole", lastOf(curves[1].y) < 0.15 && lastOf(curves[2].y) < 0.15);
}

export async function explosions(): Promise<void> {
  const blast = (radius: string, B: [number, number, number]) => {
    const inside = taper(radius, 0.8, 1);
    return { kind: "fluid-field", rho: `1e-4*100^${inside}`, pressure: `3e-5*(1/3e-5)^${inside}`, B } as const;
  };
  const spin = `9.95*${taper(CYLINDRICAL, 0.1, 0.115)}*min(1, 0.1/${CYLINDRICAL})`;
  const cases = [
    {
      name: "Rotor",
      adiabaticIndex: 5 / 3,
      initialData: {
        kind: "fluid-field",
        rho: `1 + 9*${taper(CYLINDRICAL, 0.1, 0.115)}`,
        pressure: 1,
        velocity: [`-y*${spin}`, `x*${spin}`, 0],
        B: [1, 0, 0],
      },
      domain: plane(0.5, 120),
      end: 0.4,
    },
    {
      name: "Cylindrical blast",
      adiabaticIndex: 4 / 3,
      initialData: blast(CYLINDRICAL, [0.1, 0, 0]),
      domain: plane(5, 120),
      end: 3,
    },
    {
      name: "Spherical blast",
      adiabaticIndex: 4 / 3,
      initialData: blast("r", [0, 0, 0.1]),
      domain: { kind: "box", lower: [-6, -6, -6], upper: [6, 6, 6], points: 5, elements: 24, symmetry: "axial" },
      end: 4,
    },
  ] as const;
  const rows = await inTurn(cases, async ({ name, adiabaticIndex, initialData, domain, end }) => {
    const input = {
      system: { kind: "mhd", adiabaticIndex },
      initialData,
      domain,
      time: { end },
      output: { every: end, checkpoint: false },
    } as const;
    const out = runFolder(name.toLowerCase().replace(" ", "-"));
    const [lorentz, rho] = await withSimulation(
      input,
      async (simulation) => {
        await simulation.advanceTo(end);
        // Between the nodes of an element that holds a shock, the polynomial rings.
        const places = simulation.mesh.elements.flatMap((element) => {
          const { positions } = element.geometry();
          return Array.from(positions[0], (_, p): Point => [positions[0][p], positions[1][p], positions[2][p]]);
        });
        return simulation.sample(places, ["1/sqrt(1 - v_x^2 - v_y^2 - v_z^2)", "rho"]);
      },
      out,
    );
    const { energy, energyAdded, repairs } = readSeries(join(out, "balance.csv"));
    const { constraintsRelative } = readSeries(join(out, "norms.csv"));
    claim(`${name}: the repairs add less than 1% of the energy`, Math.abs(lastOf(energyAdded)) < 0.01 * energy[0]);
    return [
      name,
      Math.max(...lorentz),
      Math.max(...rho),
      lastOf(repairs),
      lastOf(energyAdded) / energy[0],
      lastOf(constraintsRelative),
    ];
  });
  PAGE.table(
    "explosions",
    ["Test", "Greatest W", "Greatest ρ", "States repaired", "Energy that this added", "Relative divergence"],
    rows,
  );
}

export async function loop(): Promise<void> {
  const squeeze = "0.5*(1 - exp(-t))*3/pi";
  const warp = {
    kind: "map",
    position: [`x - ${squeeze}*sin(pi*(x - t/12)/3)`, `y - ${squeeze}*sin(pi*y/3)`, "z"],
  } as const;
  const rows = await inTurn([undefined, warp], (motion) =>
    withSimulation(
      {
        system: { kind: "mhd", adiabaticIndex: 4 / 3 },
        initialData: {
          kind: "fluid-field",
          rho: 1,
          pressure: 3,
          velocity: [1 / 12, 0, 0],
          vectorPotential: [0, 0, `1e-3*max(0, 1 - ${CYLINDRICAL})`],
        },
        domain: plane(3, 30, true),
        motion,
        time: { end: 72 },
        output: { every: 72 },
      },
      async (simulation) => {
        const measure = () => simulation.volumeIntegrals(["B_x^2 + B_y^2", "D", "abs(rho - 1)/36"]);
        const before = await measure();
        await simulation.advanceTo(72);
        const after = await measure();
        return [
          motion ? "Moving warp" : "Uniform",
          after[0] / before[0],
          relative(after[1], before[1]),
          after[2],
        ] as const;
      },
    ),
  );
  PAGE.table("loop", ["Grid", "Magnetic energy that is left", "Change in the rest mass", "Mean error of ρ"], rows);
  claim("the warp keeps more of the loop than the uniform grid", rows[1][1] > rows[0][1]);
}

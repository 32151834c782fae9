import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openInput } from "../../app/input/source.ts";
import { exampleNames, examplePath } from "../../app/package.ts";
import { resolveInput } from "../../app/schema/schema.ts";
import { readSeries, run, solve } from "../../index.ts";
import { scratch } from "./support.ts";

// WebAssembly spares these short runs the wait for the C compiler.
const path = scratch();
const textOf = (name) => readFileSync(examplePath(name), "utf8");

/** Every example runs for a fiftieth of its span. These also get other settings, or a tighter bound on their norms. */
const REDUCED = {
  ringdown: { set: ["domain.radialPoints=11", "domain.lmax=6", "solve.tolerance=1e-3"], bound: 1e-4 },
  "spinning-black-hole": { bound: 1e-3 },
  "cubed-sphere-black-hole": { set: ["domain.radii=[1.8, 4.8]"], bound: 2e-3 },
  "perturbed-black-hole": { set: ["solve.tolerance=1e-5", "domain.radii=[1.9, 5.9, 11.9]"], bound: 1e-7 },
  "adaptive-pulse": { set: ["filter.topModes=1"], bound: 1e-6 },
  "typed-metric": { bound: 1e-6 },
  "gauge-wave": { bound: 1e-9 },
  "gauge-wave-2d": { bound: 1e-7 },
  "random-noise": { bound: 2e-8 },
  "linear-wave": { bound: 1e-12 },
  "gaussian-wave": { bound: 1e-10 },
  "shifted-gauge-wave": { bound: 1e-12 },
  "expanding-gowdy": { bound: 1e-12 },
  "collapsing-gowdy": { bound: 1e-11 },
  "open-gauge-wave": { bound: 1e-10 },
  "open-shifted-wave": { bound: 1e-10 },
  "kst-black-hole": { bound: 1e-10 },
  maxwell: { bound: 1e-6 },
};

test.each(exampleNames())("%s opens with its physics, run time and command", (name) => {
  expect(textOf(name)).toMatch(new RegExp(`^# \\S.*\\n(#.*\\n)*# Run time: .*\\n(#.*\\n)*# +lobatto \\w+ ${name}\\b`));
});

test.each(exampleNames().filter((name) => textOf(name).includes(`lobatto run ${name}`)))(
  "%s keeps its constraints and its error small",
  async (name) => {
    const { set = [], bound = 1e-2 } = REDUCED[name] ?? {};
    const { start, end } = resolveInput(openInput(name).value).time;
    const stop = start + (end - start) / 50;
    const { directory, summary } = await run(name, {
      out: path(name),
      set: [`time.end=${stop}`, `output.every=${Math.abs(stop - start)}`, ...set],
      threads: 1,
      backend: "wasm",
    });
    expect(summary).toMatchObject({ status: "finished", time: stop });
    expect(summary.steps).toBeGreaterThan(0);
    const { constraints, error = [] } = readSeries(join(directory, "norms.csv"));
    expect(Math.max(...constraints, ...error)).toBeLessThan(bound);
  },
);

/** The binding energy of equal masses on a circular orbit, to second post-Newtonian order. */
function bindingEnergy(frequency) {
  const [x, ν] = [frequency ** (2 / 3), 1 / 4];
  return (-ν * x * (1 - (3 / 4 + ν / 12) * x - (27 / 8 - (19 * ν) / 8 + ν ** 2 / 24) * x ** 2)) / 2;
}

/** For each example that is only solved: other settings, and quantities that it finds beside their known values. */
const SOLVED = {
  "brill-wave": { set: ["initialData.amplitude=5"], pairs: ({ admMass }) => [[admMass, 0.69912108229]] },
  punctures: {
    pairs: ({ punctureMasses, admAngularMomentum }) => [
      [punctureMasses[0], 0.6],
      [punctureMasses[1], 0.4],
      [admAngularMomentum[2], 8 * 0.108 + 0.1],
    ],
  },
  "excised-binary": {
    pairs: ({ admMass, holes, orbitalFrequency }) => [
      [admMass - holes[0].mass - holes[1].mass, bindingEnergy(orbitalFrequency)],
    ],
  },
};

test.each(exampleNames().filter((name) => !textOf(name).includes(`lobatto run ${name}`)))(
  "%s finds the known masses",
  async (name) => {
    const { set = [], pairs } = SOLVED[name];
    const coarse = ["solve.tolerance=1e-3", "output.horizons=false"];
    const { summary } = await solve(name, { out: path(name), set: [...coarse, ...set], threads: 1 });
    for (const [found, known] of pairs(summary)) expect(Math.abs(found - known)).toBeLessThan(1e-4);
  },
);

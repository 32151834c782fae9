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

/**
 * Every example runs for a fiftieth of its span; `npm run validate -- examples` runs them whole. Each bound is about
 * three times the constraints and the error that the example has, or ten times where those are round-off.
 */
const BOUNDS = {
  "absorbing-boundary": 2e-9,
  accretion: 1e-11,
  "adaptive-pulse": 6e-9,
  burgers: 1e-7,
  euler: 1e-300,
  "shock-tube": 1e-12,
  "black-hole-projection": 8e-6,
  "collapsing-gowdy": 2e-14,
  compactification: 5e-9,
  "cubed-sphere-black-hole": 1.2e-4,
  "dispersing-brill-wave": 2e-3,
  "moving-black-hole": 4e-8,
  "scalar-collapse": 1.2e-7,
  "expanding-gowdy": 6e-13,
  "gauge-wave": 6e-10,
  "gauge-wave-2d": 4e-9,
  "gaussian-wave": 1e-12,
  "kst-black-hole": 2.5e-12,
  "linear-wave": 5e-14,
  "local-boundaries": 8e-12,
  maxwell: 2e-7,
  "open-gauge-wave": 4e-11,
  "open-shifted-wave": 2e-10,
  "perturbative-matching": 2e-8,
  "perturbed-black-hole": 6e-8,
  "random-noise": 2e-8,
  ringdown: 8e-6,
  "scalar-projection": 5e-9,
  "scalar-pulse": 4e-9,
  "shifted-gauge-wave": 2e-13,
  "sine-gordon": 1e-6,
  "spinning-black-hole": 1.3e-5,
  "sponge-layer": 8e-8,
  trumpet: 1.5e-7,
  "z4-gauge-wave": 1e-6,
  "typed-metric": 6e-14,
  "typed-scalar-wave": 1e-6,
};

/** Settings that make the costly ones cheaper. */
const REDUCED = {
  ringdown: ["domain.radialPoints=11", "domain.lmax=6", "solve.tolerance=1e-3"],
  "cubed-sphere-black-hole": ["domain.radii=[1.8, 4.8]"],
  "perturbed-black-hole": ["solve.tolerance=1e-5", "domain.radii=[1.9, 5.9, 11.9]"],
  "dispersing-brill-wave": ["domain.outerRadius=6", "domain.tolerance=1e-3", "output={ every: 0.52 }"],
  "adaptive-pulse": ["filter.topModes=1"],
};

test.each(exampleNames())("%s opens with its physics, run time and command", (name) => {
  expect(textOf(name)).toMatch(new RegExp(`^# \\S.*\\n(#.*\\n)*# Run time: .*\\n(#.*\\n)*# +lobatto \\w+ ${name}\\b`));
});

const isRun = (name) => textOf(name).includes(`lobatto run ${name}`);

test.each(exampleNames().filter(isRun))("%s keeps its constraints and its error small", async (name) => {
  const set = REDUCED[name] ?? [];
  const { start, end } = resolveInput(openInput(name).value).time;
  const stop = start + (end - start) / 50;
  const { directory, summary } = await run(name, {
    out: path(name),
    set: [`time.end=${stop}`, `output.every=${Math.abs(stop - start)}`, ...set],
    threads: 1,
    backend: "wasm",
  });
  expect(summary).toMatchObject({ status: "finished", time: stop, warnings: [] });
  expect(summary.steps).toBeGreaterThan(0);
  const { constraints, error = [] } = readSeries(join(directory, "norms.csv"));
  expect(BOUNDS, "each example needs a bound").toHaveProperty([name]);
  expect(Math.max(...constraints, ...error)).toBeLessThan(BOUNDS[name]);
});

/** The binding energy of equal masses on a circular orbit, to second post-Newtonian order. */
function bindingEnergy(frequency) {
  const [x, ν] = [frequency ** (2 / 3), 1 / 4];
  return (-ν * x * (1 - (3 / 4 + ν / 12) * x - (27 / 8 - (19 * ν) / 8 + ν ** 2 / 24) * x ** 2)) / 2;
}

/** For each example that is only solved: other settings, and quantities that it finds beside their known values. */
const SOLVED = {
  "brill-wave": { set: ["initialData.amplitude=5"], pairs: ({ admMass }) => [[admMass, 0.69912108229]] },
  // The ADM mass of these holes is that found by TwoPunctures (Ansorg, Brügmann and Tichy, gr-qc/0404056).
  punctures: {
    set: [1, -1].map(
      (side, n) =>
        `initialData.holes.${n}={bareMass: 0.5, position: [${3 * side}, 0, 0], momentum: [0, ${0.2 * side}, 0]}`,
    ),
    pairs: ({ admMass }) => [[admMass, 1.0602224238]],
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

// Runs with a symmetry against whole ones, and a Brill wave that only axial symmetry makes affordable.
// docs/validation/symmetry.md has the results.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { SpatialSymmetry } from "../domains/domain.ts";
import type { RunInput } from "../index.ts";
import { compare, readSeries } from "../index.ts";
import { page } from "./pages.ts";
import { claim, evolve, parts, runFolder } from "./support.ts";

const SHELLS = { kind: "shells", radii: [1.7, 5], radialPoints: 13, lmax: 9 } as const;
const WEDGES = { kind: "cubed-sphere", radii: [1.7, 5], points: 8, radialPoints: 12 } as const;

/** The change of gauge sets the fields in motion. */
const hole = (spin: number) => ({
  initialData: { kind: "kerr-schild", spin: [0, 0, spin] },
  system: { kind: "generalized-harmonic", gauge: { kind: "damped-harmonic", rollOnTime: 3 } },
});

const CASES: Record<string, { input: object; domain: object; symmetries: SpatialSymmetry[] }> = {
  "Spin 0.3, on shells": { input: hole(0.3), domain: SHELLS, symmetries: ["axial", "equatorial"] },
  "Spin 0.3, on the cubed sphere": { input: hole(0.3), domain: WEDGES, symmetries: ["axial", "equatorial"] },
  "No spin, on shells": { input: hole(0), domain: { ...SHELLS, lmax: 6 }, symmetries: ["spherical"] },
};

async function agreement(): Promise<void> {
  const rows: [string, string, number, number][] = [];
  for (const [label, { input, domain, symmetries }] of Object.entries(CASES)) {
    const runOn = async (name: string, changes: object): Promise<string> => {
      const rest = { time: { end: 1.5, step: 0.05 }, output: { every: 1.5, checkpoint: false, fields: {} } };
      return (await evolve(`symmetry/${name}`, { ...input, domain: { ...domain, ...changes }, ...rest } as RunInput))
        .directory;
    };
    const whole = await runOn("whole", {});
    const from = async (other: string): Promise<number> => (await compare(whole, other)).maximum.at(-1) as number;
    const finer = { symmetry: symmetries[0], radialPoints: 20, ...("lmax" in domain ? { lmax: 15 } : { points: 14 }) };
    const truncation = await from(await runOn("finer", finer));
    for (const symmetry of symmetries)
      rows.push([label, symmetry, await from(await runOn(symmetry, { symmetry })), truncation]);
  }
  page("symmetry").table(
    "agreement",
    ["Problem", "Symmetry", "Difference from the whole run", "Error of the whole run"],
    rows,
  );
  claim(
    "reduced runs agree with whole ones to truncation error",
    rows.every(([, , difference, error]) => difference < 2 * error),
  );
}

/** By about this time the peak of the Brill wave has reached the boundary. */
const LEAVES_AT = 20;

async function brillWave(): Promise<void> {
  const input: RunInput = {
    initialData: { kind: "brill-wave", amplitude: 3 },
    domain: { kind: "auto", symmetry: "axial", tolerance: 3e-7, outerRadius: 20 },
    time: { end: 28 },
    output: {
      every: 0.25,
      probes: [[0, 0, 0]],
      modes: { quantities: ["strain"], radii: [10, 12, 15, 18], lmax: 10, every: 0.1 },
    },
  };
  // With REUSE=1 in the environment, the folder of a finished run will do.
  const directory = process.env.REUSE ? runFolder("symmetry/brill") : (await evolve("symmetry/brill", input)).directory;
  const summary = JSON.parse(readFileSync(join(directory, "summary.json"), "utf8"));
  const { time, constraints, constraintsRelative } = readSeries(join(directory, "norms.csv"));
  // Once the wave has left, the derivatives to which the constraints are relative have left with it.
  const inside = constraintsRelative.filter((_, n) => time[n] <= LEAVES_AT);
  const energies: { radius: number | string; energy: number }[] = summary.radiatedEnergy;
  const report = page("symmetry");
  report.table(
    "brill",
    [
      "ADM mass",
      `Relative constraints to t = ${LEAVES_AT}: median`,
      "Largest",
      "Largest constraints",
      "Most points",
      "Steps",
      "Changes of grid",
    ],
    [
      [
        summary.admMass.toFixed(6),
        inside.toSorted((a, b) => a - b)[inside.length >> 1],
        Math.max(...inside),
        Math.max(...constraints),
        Math.max(...readSeries(join(directory, "resolution.csv")).points),
        summary.steps,
        summary.resolution.regrids,
      ],
    ],
  );
  const massLost = ({ radius }: { radius: number | string }): number => {
    const { mass } = readSeries(join(directory, `modes/sphere-R${radius}.csv`));
    return (mass[0] - mass[mass.length - 1]) / summary.admMass;
  };
  const spheres = energies.filter(({ radius }) => radius !== "infinity");
  report.table(
    "brill-energy",
    ["Radius", "Mass that has left the sphere, over the ADM mass", "Energy in the strain, over the ADM mass"],
    energies.map((each) => [
      each.radius,
      spheres.includes(each) ? massLost(each).toFixed(5) : "",
      (each.energy / summary.admMass).toFixed(3),
    ]),
  );
  report.figure("brill-constraints", "The relative constraints of the Brill wave", {
    title: "A Brill wave of amplitude 3",
    x: { label: "t" },
    y: { label: "Relative constraints", log: true },
    curves: [{ label: "constraints", x: time, y: constraintsRelative }],
  });
  claim(
    "each sphere loses the ADM mass, to 0.1%",
    spheres.every((sphere) => Math.abs(massLost(sphere) - 1) < 1e-3),
  );
}

await parts({ agreement, brillWave });

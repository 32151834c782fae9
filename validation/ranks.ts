// One process against two and three MPI ranks, on a run that uses everything: a solve, projection, an absorbing
// boundary, horizons, waves, volume data and a checkpoint. It needs mpiexec.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { loadHdf5, readHdf5 } from "../app/formats/hdf5.ts";
import type { RunInput } from "../index.ts";
import { claim, evolve, runFolder } from "./support.ts";

const MAIN = fileURLToPath(new URL("../dist/app/main.js", import.meta.url));

const INPUT = {
  initialData: {
    kind: "perturbed-black-hole",
    wave: { l: 2, m: 0, parity: "odd", direction: "outgoing", amplitude: 4e-3, center: 5, width: 1.5 },
  },
  solve: { tolerance: 1e-3 },
  domain: { kind: "shells", radii: [1.9, 3.5, 6, 10], radialPoints: 8, lmax: 7 },
  boundary: { outer: { kind: "absorbing", order: 2 } },
  projection: { every: 0.3 },
  time: { end: 0.8 },
  output: {
    every: 0.2,
    probes: [[5, 0, 5]],
    horizons: true,
    modes: { quantities: ["psi4", "psi0", "strain", "zerilli"], radii: [4, 8] },
    volume: { every: 0.4 },
  },
} satisfies RunInput;

function onRanks(ranks: number, ...args: string[]): void {
  execFileSync("mpiexec", ["-n", `${ranks}`, process.execPath, MAIN, ...args, "--mpi", "--quiet"], {
    stdio: "inherit",
  });
}

const { directory: alone } = await evolve("ranks/alone", INPUT);
const [shared, file] = [runFolder("ranks/shared"), runFolder("ranks/input.json")];
mkdirSync(shared, { recursive: true });
writeFileSync(file, JSON.stringify(INPUT));
onRanks(2, "run", file, "--out", shared, "--overwrite", "--set", "time.end=0.5");
onRanks(3, "resume", shared, "--set", "time.end=0.8");

// The rest tell how the run was carried out.
const names = (readdirSync(alone, { recursive: true }) as string[]).filter(
  (name) => !/^(checkpoint|summary|report|\.)/.test(name) && statSync(join(alone, name)).isFile(),
);
// HDF5 notes when each dataset was made, so those files are compared by their contents.
const hdf5 = await loadHdf5();
const read = (path: string): unknown => (path.endsWith(".h5") ? readHdf5(hdf5, path) : readFileSync(path));
for (const name of names) {
  claim(`${name} is the same`, isDeepStrictEqual(read(join(alone, name)), read(join(shared, name))));
}

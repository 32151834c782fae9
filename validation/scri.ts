// The packages scri and sxs, which share no code with Lobatto, read a run's HDF5 files.
// SCRI_PYTHON names a Python that has both.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Columns } from "../app/formats/sxs.ts";
import { resampled } from "../physics/waves/waveforms.ts";
import { largest } from "./boundaries/series.ts";
import { page } from "./pages.ts";
import { claim, evolve, type Finished, parts } from "./support.ts";

const PYTHON = process.env.SCRI_PYTHON ?? "python3";
const READER = fileURLToPath(new URL("readers/read_with_scri.py", import.meta.url));
const QUANTITIES = ["strain", "psi4"] as const;
type WaveQuantity = (typeof QUANTITIES)[number];

/** SpEC's sign of each quantity, relative to that in modes/. */
const SIGNS = { strain: 1, psi4: -1 };
/** The kind of data, the frame, and whether the radius and the mass are scaled out. */
const LABELS = {
  strain: { sxs: ["h", "inertial", true, false], scri: ["h", "Inertial", true, false] },
  psi4: { sxs: ["psi4", "inertial", true, false], scri: ["Psi4", "Inertial", true, false] },
};

interface FoundWaves {
  /** By scri, in units of the mass. */
  readonly infinity: Columns;
  /** On the outermost sphere: the modes that sxs finds, and each package's labels. */
  readonly modes: Columns;
  readonly sxs: unknown[];
  readonly scri: unknown[];
}
type Found = Record<WaveQuantity, FoundWaves> & { readonly horizonMasses?: number[] };

function readWithScri({ directory }: Finished, mass: number): Found {
  execFileSync(PYTHON, [READER, directory, String(mass)], { stdio: ["ignore", "ignore", "inherit"] });
  return JSON.parse(readFileSync(join(directory, "scri", "found.json"), "utf8"));
}

/** The largest difference in any mode at the times that both have, over the largest of our modes. */
function mismatch(ours: Columns, theirs: Columns, { timeUnit, unit }: { timeUnit: number; unit: number }): number {
  const names = Object.keys(ours).filter((name) => name !== "time");
  const waveform = { times: ours.time, rows: ours.time.map((_, n) => names.map((name) => ours[name][n])) };
  const times = theirs.time.map((time) => time * timeUnit);
  const shared = [...times.keys()].filter((n) => times[n] >= ours.time[0] && times[n] <= Math.max(...ours.time));
  if (shared.length < 0.9 * ours.time.length) return Number.POSITIVE_INFINITY;
  const { rows } = resampled(
    waveform,
    shared.map((n) => times[n]),
  );
  const differences = shared.flatMap((n, k) => names.map((name, mode) => unit * theirs[name][n] - rows[k][mode]));
  return largest(differences) / largest(waveform.rows.flat());
}

function compareWaves(region: string, run: Finished, found: Found, mass: number, outermost: number): void {
  const units = { strain: mass, psi4: 1 / mass };
  const atInfinity = QUANTITIES.map((quantity) =>
    mismatch(run.series(`modes/r-${quantity}-infinity.csv`), found[quantity].infinity, {
      timeUnit: mass,
      unit: SIGNS[quantity] * units[quantity],
    }),
  );
  const onSphere = QUANTITIES.map((quantity) =>
    mismatch(run.series(`modes/${quantity}-R${outermost}.csv`), found[quantity].modes, {
      timeUnit: 1,
      unit: SIGNS[quantity] / outermost,
    }),
  );
  page("scri").table(
    region,
    ["Quantity", "scri, at infinity", "sxs, on the outermost sphere"],
    QUANTITIES.map((quantity, k) => [quantity, atInfinity[k], onSphere[k]]),
  );
  claim("scri's extrapolation is Lobatto's at every time, to 1e-3 of the peak", largest(atInfinity) < 1e-3);
  claim("sxs finds the modes that were extracted", largest(onSphere) < 1e-12);
  claim(
    "both know the quantity, the frame and the units",
    QUANTITIES.every((quantity) => {
      const { sxs, scri } = found[quantity];
      return JSON.stringify({ sxs, scri }) === JSON.stringify(LABELS[quantity]);
    }),
  );
}

/** Kerr–Schild slices, and a mass that is not 1. */
async function hole(): Promise<void> {
  const mass = 2;
  const wave = { l: 2, m: 1, parity: "odd", direction: "outgoing", amplitude: 0.05, center: 12, width: 6 } as const;
  const run = await evolve("scri-hole", {
    initialData: { kind: "perturbed-black-hole", mass, wave },
    solve: { tolerance: 1e-5 },
    domain: { kind: "shells", radii: [3.7, 12, 28, 48], radialPoints: 13, lmax: 7 },
    time: { end: 50 },
    output: {
      every: 10,
      checkpoint: false,
      horizons: true,
      modes: { quantities: [...QUANTITIES], radii: [26, 32, 38, 46], every: 0.5 },
    },
  });
  const found = readWithScri(run, mass);
  compareWaves("hole", run, found, mass, 46);
  claim("sxs finds the horizon's masses", String(found.horizonMasses) === String(run.series("horizons.csv")["A.mass"]));
}

/** There is no mass, and what the spheres measure of it has either sign. */
async function flat(): Promise<void> {
  const wave = { l: 2, m: 2, parity: "even", direction: "outgoing", amplitude: 1e-6, center: 3, width: 1.5 } as const;
  const run = await evolve("scri-flat", {
    system: { kind: "generalized-harmonic", gauge: "harmonic" },
    initialData: { kind: "multipole-wave", ...wave },
    domain: { kind: "shells", radii: [0, 4, 8, 12], radialPoints: 12, lmax: 6 },
    time: { end: 8 },
    output: { every: 0.125, checkpoint: false, modes: { quantities: [...QUANTITIES], radii: [5, 6, 6.5, 7] } },
  });
  compareWaves("flat", run, readWithScri(run, 1), 1, 7);
}

await parts({ hole, flat });

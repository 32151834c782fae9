// The test problem of Rinne, Lindblom and Scheel, 0704.0782: a hole with an outgoing odd-parity wave, evolved with some
// treatment of the boundary, and measured against a run whose boundary is out of causal contact.
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { RadialMap } from "../../domains/maps.ts";
import type { ShellsOptions } from "../../domains/shells.ts";
import type { RunInput } from "../../index.ts";
import { compare, shells, solve } from "../../index.ts";
import { evolve, runFolder, THREADS } from "../support.ts";
import { constraintsIn } from "./outer-constraints.ts";
import { largest, remembered, type Series } from "./series.ts";

export const [R, EXTRACTION, END] = [41.9, 40, 200];
/** The times between samples. Each is a whole number of steps. */
export const EVERY = { modes: 0.5, fields: 2, constraints: 4 };

/** Every run of one resolution takes the same steps, so that the stepper's error cancels in their differences. */
export interface Resolution {
  /** In each shell 9 M wide, and in the narrow one around the hole. */
  readonly points: number;
  readonly innermost: number;
  readonly lmax: number;
  readonly step: number;
}
export const COARSE: Resolution = { points: 18, innermost: 11, lmax: 6, step: 1 / 8 };
export const FINE: Resolution = { points: 24, innermost: 14, lmax: 8, step: 1 / 14 };

/** The narrow shell, and `count` more. Four reach R. */
export const layers = (count: number): number[] => [
  1.9,
  ...Array.from({ length: count + 1 }, (_, k) => Number((5.9 + 9 * k).toFixed(1))),
];

export interface Treatment {
  readonly outer?: unknown;
  readonly radii?: readonly number[];
  readonly radialMap?: (radius: number) => RadialMap;
  readonly filter?: object;
  /** The outer radius of the shell whose constraints are recorded. Default R. */
  readonly watched?: number;
}

/** Light from its boundary is not at R by the end. Nor is any that the wave makes in its two coarse outer shells. */
const REFERENCE: Treatment = { radii: [...layers(13), 182.9, 242.9] };

/** Appendix A.1. Teukolsky's generating function is 6 √(5/16π) times the mode function. */
export const WAVE = {
  ...({ l: 2, m: 0, parity: "odd", direction: "outgoing", center: 5, width: 1.5 } as const),
  amplitude: 4e-3 / (6 * Math.sqrt(5 / (16 * Math.PI))),
};

export function solvedData(): Promise<string> {
  const input = { initialData: { kind: "perturbed-black-hole", wave: WAVE }, solve: { tolerance: 1e-10 } } as const;
  const options = { out: runFolder("boundaries/initial-data"), overwrite: true, threads: THREADS };
  return remembered("initial-data", input, async () => (await solve(input, options)).directory);
}

async function inputFor(treatment: Treatment, { points, innermost, lmax, step }: Resolution): Promise<RunInput> {
  const { outer = { kind: "constraint-preserving", gauge: "sommerfeld" }, radii = layers(4) } = treatment;
  const { radialMap, filter, watched = R } = treatment;
  const ends = radii.slice(1);
  return {
    initialData: { kind: "saved", path: await solvedData() },
    domain: {
      kind: "shells",
      radii,
      radialPoints: ends.map((radius, k) => (!k ? innermost : treatment === REFERENCE && radius > 123 ? 10 : points)),
      radialMap: ends.map((radius, k) => (k ? (radialMap?.(radius) ?? "linear") : "logarithmic")),
      lmax,
    },
    boundary: { outer },
    time: { end: END, step },
    filter,
    output: {
      every: EVERY.fields,
      checkpoint: false,
      fields: { within: watched },
      modes: { quantities: ["psi4", "psi0"], radii: [EXTRACTION], every: EVERY.modes },
    },
  } as RunInput;
}

async function evolved(name: string, input: RunInput) {
  const { directory, series } = await evolve(`boundaries/${name}`, input);
  const [psi4, psi0] = ["psi4", "psi0"].map((quantity) => series(`modes/${quantity}-R${EXTRACTION}.csv`).im_2_0);
  const { time, constraints } = series();
  return { directory, psi4, psi0, everywhere: { time, values: constraints } };
}

/** The largest ΔU between the initial data and the unperturbed hole. */
export async function perturbation(): Promise<number> {
  const input = { ...(await inputFor({}, FINE)), time: { end: 0 } };
  return remembered("perturbation", input, async () => {
    const perturbed = await evolve("boundaries/perturbed", input);
    const still = await evolve("boundaries/unperturbed", { ...input, initialData: "kerr-schild" });
    return (await compare(still.directory, perturbed.directory)).maximum[0];
  });
}

export interface Outcome {
  /** The root mean square of the constraints: in the watched shell, and over the whole domain. */
  readonly constraints: Series;
  readonly everywhere: Series;
  /** The largest ΔU within R at each time, over that of the perturbation. */
  readonly difference: Series;
  /** Of the mode (2, 0): its two scalars, and |ΔΨ4| over the peak of Ψ4. */
  readonly psi4: number[];
  readonly psi0: number[];
  readonly waveError: Series;
}

export async function outcome(label: string, treatment: Treatment, resolution: Resolution): Promise<Outcome> {
  const [name, referenceName] = [label, "reference"].map(
    (each) => `${each.replaceAll(/\W+/g, "-")}-${resolution.points}`,
  );
  const [input, distant] = [await inputFor(treatment, resolution), await inputFor(REFERENCE, resolution)];
  const reference = await remembered(referenceName, distant, () => evolved(referenceName, distant));
  const scale = await perturbation();
  const found = await remembered(name, [input, distant], async () => {
    const { directory, ...run } = await evolved(name, input);
    const { time, maximum } = await compare(directory, reference.directory);
    const domain = input.domain as ShellsOptions;
    const index = domain.radii.indexOf(treatment.watched ?? R) - 1;
    const constraints = await constraintsIn(directory, shells(domain).elements[index], index, EVERY.constraints);
    // Those of all the runs would take 10 GB.
    rmSync(join(directory, "fields"), { recursive: true });
    return { ...run, constraints, difference: { time, values: maximum.map((value) => value / scale) } };
  });
  const peak = largest(reference.psi4);
  const values = found.psi4.map((value, n) => Math.abs(value - reference.psi4[n]) / peak);
  return { ...found, waveError: { time: values.map((_, n) => n * EVERY.modes), values } };
}

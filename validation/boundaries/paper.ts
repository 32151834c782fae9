// The same test on the paper's own grids: shells 10 M thick, at its four resolutions, to 920 M.

import { rmSync } from "node:fs";
import { join } from "node:path";
import type { RadialMap } from "../../domains/maps.ts";
import type { RunInput } from "../../index.ts";
import { add, compare, div, exp, mul, neg, partial, pow, RADIUS, sub } from "../../index.ts";
import { multipolePerturbation } from "../../physics/initial-data/multipole-wave.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { page } from "../pages.ts";
import { claim, evolve, inTurn } from "../support.ts";
import { EXTRACTION, R, solvedData, WAVE } from "./runs.ts";
import { largest, remembered } from "./series.ts";

const PAPER_END = 920;
const REFERENCE_RADIUS = 961.9;
/** The times between the fields that are compared, and between rows of Ψ4. */
const SAMPLING = { fields: 2, modes: 0.5 };

/** By the radial points: lmax, and the steps in each M. */
const RESOLUTIONS: Record<number, { lmax: number; steps: number }> = {
  21: { lmax: 8, steps: 10 },
  31: { lmax: 10, steps: 20 },
  41: { lmax: 12, steps: 34 },
  51: { lmax: 14, steps: 52 },
};

interface Level {
  readonly points: number;
  readonly end: number;
}

/** All four to the end, unless the environment has a list such as LEVELS="21:920 51:120" of points and ends. */
function levels(): Level[] {
  const listed = process.env.LEVELS?.split(" ") ?? Object.keys(RESOLUTIONS);
  return listed.map((text) => {
    const [points, end = PAPER_END] = text.split(":").map(Number);
    return { points, end };
  });
}

const shellsTo = (radius: number): number[] =>
  Array.from({ length: Math.ceil((radius - 2) / 10) + 1 }, (_, k) => Number((1.9 + 10 * k).toFixed(1)));

interface Setup {
  readonly radii?: readonly number[];
  readonly radialMap?: RadialMap | RadialMap[];
  /** Shells beyond this radius are out of causal contact, and have few points. */
  readonly resolvedTo?: number;
  readonly outer?: unknown;
  readonly filter?: object;
}

/** Eight shells of nearly equal thickness in the compactified coordinate x, which runs to 2R (eqs. 43 and 44). */
const eighths = (radiusAt: (x: number) => number): number[] => [
  1.9,
  ...[11.9, 21.9, 31.9, R, 1.25 * R, 1.5 * R, 1.75 * R].map(radiusAt),
  Number.POSITIVE_INFINITY,
];
const TAN: Setup = {
  radii: eighths((x) => (x === R ? R : R * Math.tan((Math.PI * x) / (4 * R)))),
  radialMap: { tan: R },
};
const INVERSE: Setup = {
  radii: eighths((x) => (x > R ? (R * R) / (2 * R - x) : x)),
  radialMap: Array.from({ length: 8 }, (_, k) => (k < 4 ? "linear" : "inverse")),
};
const EXPONENTIAL = { strength: 0.76 ** -13, order: 13 };

const BOUNDARIES: Record<string, Setup> = {
  "constraint-preserving": {},
  "frozen gauge": { outer: { kind: "constraint-preserving", gauge: "frozen" } },
  "kreiss-winicour": { outer: "kreiss-winicour" },
  sommerfeld: { outer: "sommerfeld" },
  freezing: { outer: "freezing" },
  sponge: { outer: { kind: "sponge", width: 13.3, gauge: "sommerfeld" }, radii: shellsTo(121.9) },
};

const COMPACTIFICATIONS: Record<string, Setup> = {
  "constraint-preserving": {},
  "Tan, filter 1": { ...TAN, filter: { kreissOliger: 0.25, rates: true } },
  "Tan, filter 2": { ...TAN, filter: { kreissOliger: 0.25 } },
  "Tan, filter 3": { ...TAN, filter: { exponential: EXPONENTIAL, rates: true } },
  "Tan, filter 4": { ...TAN, filter: { exponential: EXPONENTIAL } },
  "Inverse, filter 4": { ...INVERSE, filter: { exponential: EXPONENTIAL } },
};

/** The wave's front starts at 11 M. Nothing that it does beyond `resolvedTo` can be back at R by the end. */
function referenceFor({ end }: Level): Setup {
  const near = shellsTo((end + R + 11) / 2);
  return { radii: [...near, REFERENCE_RADIUS], resolvedTo: near.at(-1) };
}

async function inputFor(setup: Setup, { points, end }: Level): Promise<RunInput> {
  const { radii = shellsTo(R), radialMap = "linear", resolvedTo = Number.POSITIVE_INFINITY, filter } = setup;
  const { outer = { kind: "constraint-preserving", gauge: "sommerfeld" } } = setup;
  const { lmax, steps } = RESOLUTIONS[points];
  const isFar = radii.slice(1).map((radius) => radius > resolvedTo);
  return {
    initialData: { kind: "saved", path: await solvedData() },
    domain: {
      kind: "shells",
      radii,
      radialPoints: isFar.map((far) => (far ? 16 : points)),
      radialMap: isFar.includes(true) ? isFar.map((far) => (far ? "logarithmic" : radialMap)) : radialMap,
      lmax,
      symmetry: "axial",
    },
    boundary: { outer },
    time: { end, step: 1 / steps, ifRuined: "warn" },
    filter,
    output: {
      every: SAMPLING.fields,
      checkpoint: false,
      fields: { within: R },
      modes: { quantities: ["psi4"], radii: [EXTRACTION], every: SAMPLING.modes },
    },
  } as RunInput;
}

async function evolved(name: string, input: RunInput) {
  const { directory, series } = await evolve(`boundaries/${name}`, input);
  return { directory, psi4: series(`modes/psi4-R${EXTRACTION}.csv`).im_2_0, constraints: series().constraints };
}

/** The largest value and the root mean square of ΔU between the initial data and the unperturbed hole. */
async function perturbationAt(level: Level): Promise<{ maximum: number; rms: number }> {
  const input = { ...(await inputFor({}, level)), time: { end: 0 } };
  return remembered(`paper-perturbation-${level.points}`, input, async () => {
    const perturbed = await evolve("boundaries/perturbed", input);
    const still = await evolve("boundaries/unperturbed", { ...input, initialData: "kerr-schild" });
    const { maximum, rms } = await compare(still.directory, perturbed.directory);
    return { maximum: maximum[0], rms: rms[0] };
  });
}

async function measured(label: string, setup: Setup, level: Level) {
  const nameOf = (each: string): string => `paper-${each.replaceAll(/\W+/g, "-")}-${level.points}-${level.end}`;
  const distant = await inputFor(referenceFor(level), level);
  const reference = await remembered(nameOf("reference"), distant, () => evolved(nameOf("reference"), distant));
  const input = await inputFor(setup, level);
  const found = await remembered(nameOf(label), [input, distant], async () => {
    const { directory, ...run } = await evolved(nameOf(label), input);
    const { time, maximum } = await compare(directory, reference.directory);
    rmSync(join(directory, "fields"), { recursive: true });
    return { ...run, time, maximum };
  });
  const scale = (await perturbationAt(level)).maximum;
  const differenceIn = (from: number, to: number): number =>
    largest(found.maximum.filter((_, n) => found.time[n] > from && found.time[n] <= to)) / scale;
  return {
    before: differenceIn(10, 30),
    first: differenceIn(30, 2 * R + 20),
    last: differenceIn(0.8 * level.end, level.end),
    wave: largest(found.psi4.map((value, n) => value - reference.psi4[n])) / largest(reference.psi4),
    constraints: found.constraints[found.constraints.length - 1],
    peakPsi4: largest(reference.psi4),
  };
}

/** Each resolution has a table of its own, so that they can be run one at a time. */
async function tabulate(region: string, setups: Record<string, Setup>): Promise<void> {
  for (const level of levels()) {
    const rows = await inTurn(Object.entries(setups), async ([label, setup]) => {
      const { before, first, last, wave, constraints } = await measured(label, setup, level);
      return [label, ...[before, first, last, wave, constraints].map((value) => value.toExponential(1))];
    });
    const title = `(${level.points}, ${RESOLUTIONS[level.points].lmax}) to ${level.end} M`;
    const head = [title, "ΔU, 10 to 30 M", "First reflection", "ΔU, last fifth", "Peak ΔΨ4", "Last constraints"];
    page("boundary-comparison").table(`${region}-${level.points}`, head, rows);
  }
}

/** Figs. 2, 4, 5, 6, 9 and 10. */
export const paperBoundaries = (): Promise<void> => tabulate("paper", BOUNDARIES);

/** Figs. 7 and 8. */
export const paperFilters = (): Promise<void> => tabulate("filters", COMPACTIFICATIONS);

/** The three measures of the wave's size that the paper states, and our normalisation against Teukolsky's own form. */
export async function amplitude(): Promise<void> {
  const level = levels().at(-1) as Level;
  const { maximum, rms } = await perturbationAt(level);
  const { peakPsi4 } = await measured("constraint-preserving", {}, level);
  const sizes = [
    ["max ΔU₀", maximum, 6e-3],
    ["Root mean square of ΔU₀", rms, 1.4e-4],
    ["Peak Ψ4", peakPsi4, 6e-4],
  ] as const;
  const rows = sizes.map(([name, here, paper]) => [name, here.toExponential(2), paper, paper / here]);
  page("boundary-comparison").table("amplitude", ["Measure", "Here", "The paper", "Ratio"], rows);

  // On the x axis h_θφ is −h_yz, and Teukolsky (Phys. Rev. D 26, 745) has |h_θφ| = L for m = 0.
  const r = RADIUS;
  const G = [mul(4e-3, exp(neg(pow(div(sub(r, WAVE.center), WAVE.width), 2))))];
  for (let n = 0; n < 3; n++) G.push(partial(G[n], 1));
  const L = add(...[3, -3, 2, -1].map((factor, n) => div(mul(factor, G[n]), pow(r, 4 - n))));
  const [ours, theirs] = evaluateAt([multipolePerturbation(WAVE).at(2, 3), L], [0, 5.7, 0, 0]);
  claim("the wave is Teukolsky's, with the paper's generating function", Math.abs(Math.abs(ours / theirs) - 1) < 1e-9);
}

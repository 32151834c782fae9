// Small runs, solves and studies whose answers are known. Each gives a result with its stated bar, and the truth.

import type { RunInput, SolveInput } from "../../index.ts";
import { converge, solve } from "../../index.ts";
import type { Energy } from "../../physics/waves/analysis.ts";
import type { Ringdown } from "../../physics/waves/ringing.ts";
import { type ModeNumbers, quasinormalFrequency } from "../solutions/leaver.ts";
import { evolve, runFolder, THREADS } from "../support.ts";

export interface Trial {
  readonly error: number;
  readonly bar: number;
}

export interface Case {
  readonly name: string;
  readonly kind: "frequency" | "mass" | "energy";
  /** `folder` is its own, under runs/validation. */
  carryOut(folder: string): Promise<Trial>;
}

interface Hole extends Omit<ModeNumbers, "s"> {
  readonly mass: number;
}

/** The distance of a frequency from the fundamental mode, in whichever sense of rotation is nearer. */
function frequencyError([re, im]: readonly number[], s: number, { l, m, spin, mass }: Hole): number {
  // That of a light ray's orbit, to first order in the spin, is near enough to start from.
  const guess = (order: number): number[] => [
    (l + 0.5 - (s ? 0.55 : 0)) / Math.sqrt(27) + (2 * order * spin) / 27,
    -0.095,
  ];
  const truths = [...new Set([m, -m])].map((order) => quasinormalFrequency({ s, l, m: order, spin }, guess(order)));
  return Math.min(...truths.map(([x, y]) => Math.hypot(re - x / mass, im - y / mass)));
}

interface Setting {
  readonly radii: readonly number[];
  readonly radialPoints: readonly number[];
  readonly outer: string;
  readonly end: number;
  readonly sphere?: number;
  readonly pulse?: readonly [center: number, width: number];
}

/** The setting's lengths are in units of the hole's mass. */
function scalarRinging({ l, m, spin, mass }: Hole, setting: Setting): RunInput {
  const { radii, radialPoints, outer, end, sphere = 10, pulse: [center, width] = [5, 2] } = setting;
  return {
    system: { kind: "scalar-wave", gamma2: 1 / mass, background: { kind: "kerr-schild", mass, spin: [0, 0, spin] } },
    initialData: { kind: "scalar-pulse", l, m, center: center * mass, width: width * mass },
    domain: {
      kind: "shells",
      radii: radii.map((radius) => radius * mass),
      radialPoints,
      lmax: l + (spin ? 8 : 4),
      radialMap: radialPoints.map((_, layer) => (layer ? "linear" : "logarithmic")),
    },
    boundary: { outer },
    time: { end: end * mass },
    output: { every: 10 * mass, modes: { quantities: ["psi"], radii: [sphere * mass], lmax: l, every: mass / 2 } },
  } as RunInput;
}

const hole = (l: number, m = 0, spin = 0, mass = 1): Hole => ({ l, m, spin, mass });
const holeText = ({ l, m, spin, mass }: Hole): string => `(${l}, ${m}), spin ${spin}, mass ${mass}`;

const matched = (radialPoints: number[], more: Partial<Setting> = {}): Setting => ({
  ...{ radii: [1.8, 6, 25], radialPoints, outer: "perturbative-matching", end: 110 },
  ...more,
});
const walled = (outer: string, radius: number, more: Partial<Setting> = {}): Setting => ({
  ...{ radii: [1.8, 6, radius / 2, radius], radialPoints: [11, 19, 19], outer, end: 150 },
  ...more,
});

function fitted(name: string, s: number, truth: Hole, input: RunInput): Case {
  return {
    name,
    kind: "frequency",
    async carryOut(folder) {
      const { summary } = await evolve(folder, input);
      const [first] = (summary.ringdown as Ringdown).modes;
      if (!first) throw new Error(`${name}: ${JSON.stringify(summary.ringdown)}`);
      return { error: frequencyError(first.frequency, s, truth), bar: first.uncertainty };
    },
  };
}

const scalarFit = (truth: Hole, setting: Setting): Case =>
  fitted(
    `Scalar ${holeText(truth)}, ${setting.outer}, ${setting.radialPoints.join("+")} points`,
    0,
    truth,
    scalarRinging(truth, setting),
  );

/** The wave adds about 1e-5 to the mass, far less than the fit can see. */
const struckHole: RunInput = {
  initialData: {
    kind: "perturbed-black-hole",
    wave: { l: 2, m: 0, parity: "odd", direction: "ingoing", amplitude: 0.01, center: 6, width: 2.5 },
  },
  solve: { tolerance: 1e-4 },
  domain: { kind: "shells", radii: [1.85, 6, 16, 34], radialPoints: [11, 15, 17], lmax: 6 },
  time: { end: 90 },
  output: { every: 10, modes: { radii: [12], every: 1 } },
};

function solved(name: string, initialData: SolveInput["initialData"], tolerance: number, truth: number): Case {
  return {
    name: `${name}, solved to ${tolerance.toExponential()}`,
    kind: "mass",
    async carryOut(folder) {
      const options = { out: runFolder(folder), overwrite: true, threads: THREADS };
      const { summary } = await solve({ initialData, solve: { tolerance } }, options);
      const { errorEstimate } = summary.solve as { errorEstimate: number };
      return { error: Math.abs((summary.admMass as number) - truth), bar: errorEstimate };
    },
  };
}

/** `errorOf` takes the values of the named quantities. Their bars add as the sides of a box. */
function studied(
  { name, kind }: Pick<Case, "name" | "kind">,
  input: RunInput,
  ladder: string[],
  names: string[],
  errorOf: (values: number[]) => number,
): Case {
  return {
    name: `Study: ${name}`,
    kind,
    async carryOut(folder) {
      const { study } = await converge(input, { out: runFolder(folder), overwrite: true, threads: THREADS, ladder });
      const found = names.flatMap((wanted) => study.quantities.filter((quantity) => quantity.name === wanted));
      return {
        error: errorOf(found.map(({ value }) => value)),
        bar: Math.hypot(...found.map(({ errorBar }) => errorBar)),
      };
    },
  };
}

const frequencyStudy = (truth: Hole, points: string): Case =>
  studied(
    { name: `scalar ${holeText(truth)}`, kind: "frequency" },
    scalarRinging(truth, matched([9, 15])),
    [`domain.radialPoints=${points}`],
    ["ringdown.modes.0.frequency.0", "ringdown.modes.0.frequency.1"],
    (frequency) => frequencyError(frequency, 0, truth),
  );

const horizonStudy = (mass: number, spin: number, ladder: string[]): Case =>
  studied(
    { name: `horizon of mass ${mass}, spin ${spin}`, kind: "mass" },
    {
      initialData: { kind: "kerr-schild", mass, spin: [0, 0, spin] },
      domain: { kind: "shells", radii: [1.75 * mass, 5 * mass], radialPoints: 7, lmax: 5 },
      time: { end: 3 * mass },
      output: { every: mass, horizons: true },
    },
    ladder,
    ["horizons.0.mass"],
    ([found]) => Math.abs(found - mass),
  );

interface Wave {
  readonly l: number;
  readonly m: number;
  readonly parity: "even" | "odd";
  readonly width: number;
}

const AMPLITUDE = 1e-6;

/**
 * Far away the master function is a derivative of the Gaussian (Rinne et al., 0811.3593, §3.1), and the integral of the
 * square of the k-th is (2k − 1)!! √(π/2) / width^(2k−1).
 */
function exactEnergy({ l, m, parity, width }: Wave): number {
  const k = l + (parity === "even" ? 3 : 2);
  let integral = Math.sqrt(Math.PI / 2) / width ** (2 * k - 1);
  for (let odd = 1; odd < 2 * k; odd += 2) integral *= odd;
  return ((l - 1) * l * (l + 1) * (l + 2) * (m ? 0.5 : 1) * AMPLITUDE ** 2 * integral) / (16 * Math.PI);
}

/** `spheres` are in units of the wave's width. */
const flatWave = (wave: Wave, radialPoints: number, spheres: number[]): RunInput => ({
  system: { kind: "generalized-harmonic", gauge: "harmonic" },
  initialData: { kind: "multipole-wave", ...wave, amplitude: AMPLITUDE, center: 0, direction: "outgoing" },
  domain: { kind: "shells", radii: [0, 3, 6, 9].map((r) => r * wave.width), radialPoints, lmax: wave.l + 4 },
  boundary: { outer: { kind: "absorbing", order: wave.l } },
  time: { end: 13 * wave.width },
  output: {
    every: wave.width,
    modes: { quantities: ["strain"], radii: spheres.map((r) => r * wave.width), lmax: wave.l, every: wave.width / 8 },
  },
});

const waveText = ({ l, m, parity, width }: Wave): string => `${parity} wave (${l}, ${m}) of width ${width}`;

/** With one sphere the result is the energy through it, and with more that at infinity. */
const radiated = (wave: Wave, radialPoints: number, spheres: number[]): Case => ({
  name: `Energy of an ${waveText(wave)}, ${radialPoints} points, spheres ${spheres.join(" ")}`,
  kind: "energy",
  async carryOut(folder) {
    const { summary } = await evolve(folder, flatWave(wave, radialPoints, spheres));
    const { energy, uncertainty } = (summary.radiatedEnergy as Energy[]).at(-1) as Energy;
    return { error: Math.abs(energy - exactEnergy(wave)), bar: uncertainty };
  },
});

const energyStudy = (wave: Wave): Case =>
  studied(
    { name: `energy of an ${waveText(wave)}`, kind: "energy" },
    flatWave(wave, 9, [4.5, 6, 7.5, 9]),
    ["domain.radialPoints=[8, 10, 12]"],
    ["radiatedEnergy.4.energy"],
    ([energy]) => Math.abs(energy - exactEnergy(wave)),
  );

const brill = (amplitude: number): SolveInput["initialData"] => ({ kind: "brill-wave", amplitude });
const punctures = (scale: number): SolveInput["initialData"] => ({
  kind: "punctures",
  holes: [1, -1].map((side) => ({
    bareMass: 0.5 * scale,
    position: [3 * side * scale, 0, 0],
    momentum: [0, 0.2 * side * scale, 0],
  })),
});

/** The ADM masses of docs/guides/initial-data.md. */
const MASSES = { weakBrill: 0.03392950166, strongBrill: 0.69912108229, punctures: 1.0602224238 };

export const CASES: readonly Case[] = [
  scalarFit(hole(0), matched([13, 21], { end: 300 })),
  scalarFit(hole(1), matched([9, 15])),
  scalarFit(hole(1, 1, 0, 20), matched([13, 23], { pulse: [7, 2.5], sphere: 15, end: 130 })),
  scalarFit(hole(2), matched([8, 13])),
  scalarFit(hole(2, -1, 0, 0.1), matched([11, 19])),
  scalarFit(hole(3, 2), matched([11, 21], { pulse: [4, 1.5], sphere: 20 })),
  scalarFit(hole(4, 4), matched([13, 25], { end: 90 })),
  scalarFit(hole(1), walled("constraint-preserving", 50)),
  scalarFit(hole(2, 2), walled("freezing", 40, { sphere: 7 })),
  scalarFit(hole(2), walled("absorbing", 45, { pulse: [8, 2] })),
  scalarFit(hole(3), walled("sommerfeld", 36, { end: 100 })),
  scalarFit(hole(1, 1, 0.3), walled("constraint-preserving", 50, { end: 100, sphere: 7 })),
  scalarFit(hole(2, 0, 0.5), walled("constraint-preserving", 40, { end: 80, sphere: 7 })),
  fitted("Gravitational (2, 0), spin 0, mass 1", -2, hole(2), struckHole),

  solved("Brill wave, A = 1", brill(1), 1e-4, MASSES.weakBrill),
  solved("Brill wave, A = 1", brill(1), 1e-8, MASSES.weakBrill),
  solved("Brill wave, A = 5", brill(5), 1e-4, MASSES.strongBrill),
  solved("Brill wave, A = 5", brill(5), 1e-7, MASSES.strongBrill),
  solved("Brill wave, A = 5", brill(5), 1e-9, MASSES.strongBrill),
  solved("Two punctures, scaled by 10", punctures(10), 1e-3, 10 * MASSES.punctures),

  radiated({ l: 2, m: 0, parity: "even", width: 1 }, 13, [9]),
  radiated({ l: 2, m: 2, parity: "odd", width: 2 }, 11, [6]),
  radiated({ l: 3, m: 1, parity: "odd", width: 1 }, 13, [8]),
  radiated({ l: 2, m: 1, parity: "odd", width: 1 }, 12, [5, 9]),
  radiated({ l: 2, m: -2, parity: "even", width: 0.5 }, 14, [5, 7, 9]),
  radiated({ l: 2, m: 0, parity: "odd", width: 3 }, 14, [4.5, 6, 7.5, 9]),
  radiated({ l: 3, m: 0, parity: "even", width: 1 }, 15, [4.5, 6, 7.5, 9]),

  frequencyStudy(hole(1), "[[9, 15], [11, 19], [13, 23]]"),
  frequencyStudy(hole(2, 1, 0, 3), "[[7, 13], [8, 15], [9, 17]]"),
  horizonStudy(1, 0, ["domain.radialPoints=[7, 9, 11]"]),
  horizonStudy(2, 0.2, ["domain.radialPoints=[7, 8, 9]", "domain.lmax=[6, 7, 8]"]),
  horizonStudy(1, 0.4, ["domain.lmax=[6, 8, 10]", "domain.radialPoints=[8, 10, 12]"]),
  energyStudy({ l: 2, m: 2, parity: "odd", width: 1 }),
];

// Whole inputs in other units of mass. Every number that a run or a solve writes must follow its dimension.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type RunInput, readSeries, run, type SolveInput, solve } from "../index.ts";
import { claim, parts, runFolder, THREADS } from "./support.ts";

const MASSES = [1 / 1024, 1000];
/** Numbers are compared relative to their size at mass 1, or to this if they are smaller. */
const SMALL = 1e-5;
const LIMIT = 1e-6;
const POWERS = [0, -1, 1, -2, 2, -3, 3, 4];
const DIMENSIONLESS = /^(norms\.csv|resolution\.csv|summary\.norms|summary\.resolution)(?! time$)/;
const TIMINGS = /second|PerPoint|memory|threads/i;

type Numbers = Map<string, number[]>;

function addLeaves(numbers: Numbers, value: unknown, path: string): void {
  if (typeof value === "number" && !TIMINGS.test(path)) numbers.set(path, [value]);
  if (path.endsWith("warnings")) numbers.set(path, [(value as string[]).length]);
  if (value instanceof Object)
    for (const [key, item] of Object.entries(value)) addLeaves(numbers, item, `${path}.${key}`);
}

/** The numbers of the summary and of every series. Files of waves are named by their radius, so here they are counted. */
function numbersIn({ directory, summary }: { directory: string; summary: object }): Numbers {
  const numbers: Numbers = new Map();
  addLeaves(numbers, summary, "summary");
  const radiusOf = (file: string): number => Number(/-R([\d.e-]+)\.csv/.exec(file)?.[1] ?? 0);
  const all = readdirSync(directory, { recursive: true, encoding: "utf8" });
  const files = all.filter((file) => file.endsWith(".csv") && !file.startsWith("solve")).sort();
  const radii = [...new Set(files.map(radiusOf))].sort((a, b) => a - b);
  for (const file of files) {
    const name = file.replace(/-R[\d.e-]+\.csv/, `-${radii.indexOf(radiusOf(file))}`);
    for (const [column, values] of Object.entries(readSeries(join(directory, file)))) {
      numbers.set(`${name} ${column}`, values);
    }
  }
  return numbers;
}

/** How far `scaled` is from `unit` times a power of the mass. */
function deviation(name: string, unit: number[], scaled: number[] | undefined, mass: number): number {
  if (scaled?.length !== unit.length) return Number.POSITIVE_INFINITY;
  const size = Math.max(SMALL, ...unit.map((value) => Math.abs(value) || 0));
  const difference = (a: number, b: number): number => (Object.is(a, b) ? 0 : Math.abs(a - b));
  const withPower = (power: number): number =>
    Math.max(0, ...unit.map((value, n) => difference(value, scaled[n] / mass ** power) / size));
  return Math.min(...(DIMENSIONLESS.test(name) ? [0] : POWERS).map(withPower));
}

function sameInAnyUnit(name: string, inputAt: (m: number) => RunInput | SolveInput): () => Promise<void> {
  const numbersAt = async (mass: number): Promise<Numbers> => {
    const input = inputAt(mass);
    const options = { out: runFolder(`units-${name}-${mass}`), overwrite: true, threads: THREADS };
    return numbersIn(await (input.time ? run(input as RunInput, options) : solve(input, options)));
  };
  return async () => {
    const unit = await numbersAt(1);
    for (const mass of MASSES) {
      const scaled = await numbersAt(mass);
      const deviations = [...unit].map(([key, values]) => ({
        key,
        size: deviation(key, values, scaled.get(key), mass),
      }));
      const beyond = deviations.filter(({ size }) => !(size <= LIMIT));
      for (const { key, size } of beyond.slice(0, 12)) console.log(`${key} is off by ${size.toExponential(1)}`);
      const largest = Math.max(...deviations.map(({ size }) => size)).toExponential(1);
      claim(`at mass ${mass}, ${unit.size} series and numbers agree to ${LIMIT} (${largest})`, !beyond.length);
    }
  };
}

const times = (m: number, lengths: number[]): number[] => lengths.map((length) => length * m);
const point = (m: number, x: number, y: number, z: number): [number, number, number] => [x * m, y * m, z * m];
const shells = (m: number, radii: number[], radialPoints: number, lmax: number) =>
  ({ kind: "shells", radii: times(m, radii), radialPoints, lmax }) as const;

const hole = (m: number): RunInput => ({
  initialData: { kind: "kerr-schild", mass: m, spin: [0, 0, 0.2] },
  domain: shells(m, [1.8, 4.8, 11.8], 9, 7),
  time: { end: 2 * m },
  output: { every: m, probes: [point(m, 3, 1, 0)] },
});

const pulse = (m: number): RunInput => ({
  system: { kind: "scalar-wave", background: { kind: "kerr-schild", mass: m } },
  initialData: { kind: "scalar-pulse", amplitude: 1 / m },
  domain: shells(m, [1.9, 6.9, 15.9], 15, 5),
  time: { end: 20 * m },
  output: { probes: [point(m, 3, 1, 4)], modes: { quantities: ["psi"], radii: [8 * m], lmax: 1 } },
});

const CASES: Record<string, (m: number) => RunInput | SolveInput> = {
  gauge: (m) => ({ ...hole(m), system: { kind: "generalized-harmonic", gauge: "damped-harmonic" } }),
  horizon: (m) => ({ ...hole(m), output: { every: m, horizons: true } }),
  kst: (m) => ({ ...hole(m), system: "kst" }),
  projection: (m) => ({ ...hole(m), projection: { every: m, threshold: 1e-7 } }),
  "scalar-projection": (m) => ({ ...pulse(m), time: { end: 4 * m }, projection: { every: 2 * m } }),
  "time-tolerance": (m) => ({ ...pulse(m), time: { end: 5 * m, tolerance: 1e-8 } }),
  "domain-tolerance": (m) => ({
    ...pulse(m),
    domain: { kind: "shells", radii: times(m, [1.9, 6.9, 15.9]), tolerance: 1e-4 },
    time: { end: 5 * m },
  }),
  sponge: (m) => ({ ...pulse(m), boundary: { outer: "sponge" } }),
  absorbing: (m) => ({ ...pulse(m), boundary: { outer: "absorbing" } }),
  matching: (m) => ({ ...pulse(m), boundary: { outer: "perturbative-matching" } }),
  ringdown: (m) => ({ ...pulse(m), time: { end: 80 * m }, boundary: { outer: "perturbative-matching" } }),
  "gauge-wave": (m) => ({
    initialData: { kind: "gauge-wave", wavelength: m },
    domain: { kind: "box", lower: [0, 0, 0], upper: [m, m, m], points: [15, 1, 1], periodic: true },
    time: { end: m },
  }),
  waves: (m) => ({
    initialData: { kind: "multipole-wave", center: 3 * m, width: 1.5 * m, lengthScale: m },
    domain: shells(m, [0, 4, 8], 11, 7),
    boundary: { outer: { kind: "absorbing", order: 2 } },
    time: { end: 2 * m },
    output: { modes: { quantities: ["psi4", "strain"], radii: times(m, [5, 7]), lmax: 2 } },
  }),
  brill: (m) => ({
    initialData: { kind: "brill-wave", amplitude: 1, sigmaRho: m, sigmaZ: m },
    solve: { tolerance: 1e-4 * m },
  }),
  "perturbed-hole": (m) => ({
    initialData: { kind: "perturbed-black-hole", mass: m, wave: { center: 8 * m, width: 3 * m } },
    solve: { tolerance: 1e-4 * m },
  }),
  punctures: (m) => ({
    initialData: {
      kind: "punctures",
      holes: [1, -1].map((side) => ({
        mass: m / 2,
        position: point(m, 3 * side, 0, 0),
        momentum: point(m, 0, 0.1 * side, 0),
      })),
    },
    solve: { tolerance: 1e-4 * m },
  }),
  "excised-hole": (m) => ({
    initialData: { kind: "excised-holes", holes: [{ mass: m, spin: [0, 0, 0.3] }] },
    solve: { tolerance: 1e-4 * m },
  }),
};

await parts(Object.fromEntries(Object.entries(CASES).map(([name, inputAt]) => [name, sameInAnyUnit(name, inputAt)])));

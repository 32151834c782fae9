// The figures of docs/validation/waves.md.

import type { Horizon } from "../index.ts";
import type { Energy } from "../physics/waves/analysis.ts";
import type { Ringdown } from "../physics/waves/ringing.ts";
import { page } from "./pages.ts";
import { outgoingWave } from "./solutions/multipole-waves.ts";
import { claim, evolve, type Finished, figure, parts } from "./support.ts";

/** Mω of the fundamental mode with ℓ = m = 2, by Leaver's continued fractions. */
const LEAVER = { 0: [0.373671684418, -0.088962315689], 0.5: [0.464123025976, -0.085638834988] };

const largest = (values: number[]): number => Math.max(...values.map(Math.abs));

type Grid = { kind: "shells"; radialPoints: number; lmax: number } | { kind: "cubed-sphere"; points: number };

/** The largest errors of Ψ4 and of Zerilli's function, each over its peak. */
async function teukolskyErrors(name: string, grid: Grid): Promise<number[]> {
  // Terms quadratic in this wave have m = 0 or ±4, so its own mode is linear to the square of the amplitude.
  const wave = { l: 2, m: 2, parity: "even", amplitude: 1e-6, center: 3, width: 1.5 } as const;
  const [radius, quantities] = [6, ["psi4", "zerilli"] as const];
  const { series } = await evolve(`teukolsky-${name}`, {
    system: { kind: "generalized-harmonic", gauge: "harmonic" },
    initialData: { kind: "multipole-wave", direction: "outgoing", ...wave },
    domain: { radii: [0, 4, 8, 12], ...grid },
    time: { end: 6, stepper: "dormand-prince-8" },
    output: { every: 0.5, checkpoint: false, modes: { quantities: [...quantities], radii: [radius] } },
  });
  return quantities.map((quantity) => {
    const { time, re_2_2 } = series(`modes/${quantity}-R${radius}.csv`);
    const exact = time.map((t) => outgoingWave(wave, 2, radius, t)[quantity][0]);
    return largest(exact.map((value, k) => value - re_2_2[k])) / largest(exact);
  });
}

async function teukolsky(): Promise<void> {
  const points = [8, 12, 16, 20];
  const grids = {
    shells: (radialPoints: number): Grid => ({ kind: "shells", radialPoints, lmax: 6 }),
    "cubed-sphere": (points: number): Grid => ({ kind: "cubed-sphere", points }),
  };
  for (const [kind, grid] of Object.entries(grids)) {
    const errors: number[][] = [];
    for (const count of points) errors.push(await teukolskyErrors(`${kind}-${count}`, grid(count)));
    page("waves").table(
      kind,
      [`Points, ${kind}`, "Ψ4", "Zerilli"],
      points.map((count, n) => [count, ...errors[n]]),
    );
    // Under a power law each equal step in the number of points would gain less than the one before.
    const gain = (n: number): number => errors[n - 1][0] / errors[n][0];
    claim(`${kind}: Ψ4 converges exponentially`, gain(1) > 1 && gain(2) > gain(1) && gain(3) > gain(2));
  }
}

function frequencies({ summary }: Finished, spin: keyof typeof LEAVER): void {
  const [{ mass }] = summary.horizons as Horizon[];
  const [re, im] = LEAVER[spin];
  const fitted = (summary.ringdown as Ringdown).modes.map(({ frequency, uncertainty }) => {
    const [x, y] = frequency.map((part) => mass * part);
    return { text: `${x.toFixed(7)} − ${(-y).toFixed(7)} i`, uncertainty, error: Math.hypot(x - re, y - im) };
  });
  const [nearest] = fitted.toSorted((a, b) => a.error - b.error);
  page("waves").table(
    `spin-${spin}`,
    ["Mω", "Uncertainty", "From Leaver's"],
    [[nearest.text, nearest.uncertainty, nearest.error]],
  );
  claim(
    "the hole rings at Leaver's frequency to 1e-3",
    fitted.some(({ error }) => error < 1e-3),
  );
}

/** Half of this wave goes straight out. The example's falls in but for 0.2%, too little to weigh against the masses. */
async function balance(): Promise<void> {
  const { summary } = await evolve("balance", "ringdown", [
    ...["initialData.wave.direction=time-symmetric", "initialData.wave.amplitude=0.2", "solve.tolerance=1e-6"],
    ...["domain.radialPoints=17", "time.end=85"],
  ]);
  const [{ mass }] = summary.horizons as Horizon[];
  const { energy, uncertainty } = (summary.radiatedEnergy as Energy[]).find(
    ({ radius }) => radius === "infinity",
  ) as Energy;
  const lost = (summary.admMass as number) - mass;
  page("waves").table(
    "balance",
    ["ADM mass", "Final horizon mass", "Difference", "Radiated", "Uncertainty", "Mismatch / radiated"],
    [
      [
        (summary.admMass as number).toFixed(10),
        mass.toFixed(10),
        lost.toExponential(4),
        energy.toExponential(4),
        uncertainty,
        lost / energy - 1,
      ],
    ],
  );
  claim(
    "the ADM mass is the final mass plus the radiated energy, to 1% of that energy",
    Math.abs(lost / energy - 1) < 0.01,
  );
}

async function example(): Promise<void> {
  const run = await evolve("ringdown", "ringdown");
  frequencies(run, 0);
  const { radius, modes } = run.summary.ringdown as Ringdown;
  const [{ frequency, amplitude, window }] = modes;
  const { time, im_2_0 } = run.series(`modes/psi4-R${radius}.csv`);
  const late = time.filter((t) => t > window[0] - 25);
  figure("ringdown", {
    title: `A black hole rings: Ψ4 at r = ${radius} M`,
    x: { label: "t / M" },
    y: { label: "|Ψ4| M², mode (2, 0)", log: true, min: 1e-9 },
    curves: [
      { label: "evolution", x: time, y: im_2_0.map(Math.abs) },
      {
        label: `envelope of the fit, ω = ${frequency[0].toFixed(5)} − ${(-frequency[1]).toFixed(5)} i`,
        x: late,
        y: late.map((t) => amplitude * Math.exp(frequency[1] * (t - window[0]))),
        style: "dashed",
      },
    ],
  });
}

async function kerr(): Promise<void> {
  const wave = { l: 2, m: 2, parity: "even", direction: "ingoing", amplitude: 0.02, center: 8, width: 3 } as const;
  const run = await evolve("kerr", {
    initialData: { kind: "perturbed-black-hole", spin: [0, 0, 0.5], wave },
    domain: { kind: "shells", radii: [1.75, 5, 15, 35], radialPoints: 17, lmax: [12, 9, 8] },
    time: { end: 115, step: 1 / 14 },
    solve: { tolerance: 1e-6 },
    output: { every: 1, horizons: true, modes: { radii: [12] } },
  });
  frequencies(run, 0.5);
}

await parts({ teukolsky, example, balance, kerr });

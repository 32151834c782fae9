// What a symmetry saves in a step, and the time to an accurate waveform on grids made by hand and by `domain: auto`.

import { shells } from "../index.ts";
import { startEngine } from "../src/parallel/engine.ts";
import { inTurn, table } from "../validation/support.ts";
import { RADII, waveformError, withRingdown } from "./ringdown/runs.ts";
import { blackHole, cpuSeconds, takeStep } from "./support.ts";

const END = 60;
const MAPS = ["logarithmic", "linear", "linear", "linear"];

/** The lower quartile of the CPU time of a step, for each symmetry. They take turns, so that a slow spell meets all. */
async function stepSavings(): Promise<void> {
  const engine = await startEngine({ threads: 1 });
  const cases = [
    [undefined, 2],
    ["equatorial", 4],
    ["axial", 60],
  ] as const;
  const evolutions = await inTurn(cases, ([symmetry]) =>
    blackHole(engine, shells({ radii: [1.8, 4.8, 11.8], radialPoints: 19, lmax: 15, symmetry })),
  );
  const rounds = Array.from({ length: 20 }, () =>
    cases.map(([, steps], n) => {
      const begun = cpuSeconds();
      for (let step = 0; step < steps; step++) takeStep(evolutions[n]);
      return (cpuSeconds() - begun) / steps;
    }),
  );
  const seconds = cases.map((_, n) => rounds.map((round) => round[n]).sort((a, b) => a - b)[5]);
  table(
    ["Symmetry", "Points", "Milliseconds a step", "Times faster"],
    cases.map(([symmetry], n) => [
      symmetry ?? "none",
      evolutions[n].points,
      1000 * seconds[n],
      seconds[0] / seconds[n],
    ]),
  );
  await engine.close();
}

const fitted = (radialPoints: number[], lmax: number) => ({
  kind: "shells",
  radii: RADII,
  radialMap: MAPS,
  radialPoints,
  lmax,
});

const GRIDS: Record<string, object> = {
  "The example's layers, with 21 points and `lmax` 7": { kind: "shells", radii: RADII, radialPoints: 21, lmax: 7 },
  "Fitted by hand: 16, 22, 24, 14 points and `lmax` 7": fitted([16, 22, 24, 14], 7),
  "Fitted by hand: 18, 25, 27, 16 points and `lmax` 8": fitted([18, 25, 27, 16], 8),
  "`domain: auto`": { kind: "auto", outerRadius: 50 },
};

const ringdowns = (): Promise<void> =>
  withRingdown(async (timed) => {
    const fine = { kind: "shells", radii: RADII, radialPoints: 29, lmax: 9, symmetry: "axial" };
    const reference = await timed({ domain: fine, time: { end: END, stepper: "dormand-prince-8" } });
    const rows = await inTurn(Object.entries(GRIDS), async ([label, domain]) => {
      const whole = await timed({ domain, time: { end: END } });
      const axial = await timed({ domain: { ...domain, symmetry: "axial" }, time: { end: END } });
      return [
        label,
        waveformError(whole, reference).toExponential(1),
        whole.summary.steps,
        whole.seconds,
        axial.seconds,
      ];
    });
    table(["Grid", "Error of Ψ4", "Steps", "Seconds", "Seconds, axial"], rows);
  });

export default async function (): Promise<void> {
  await stepSavings();
  await ringdowns();
}

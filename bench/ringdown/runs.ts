// Timed runs of the example `ringdown` on other grids, and the errors of their waveforms.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Summary } from "../../index.ts";
import { readSeries, run } from "../../index.ts";
import { cpuSeconds } from "../support.ts";

/** The example's layers. */
export const RADII = [1.85, 6, 16, 32, 50];

export interface Setting {
  readonly domain: object;
  readonly time: object;
}

export interface Timed {
  readonly summary: Summary;
  /** CPU time on one thread, from the first step to the last. */
  readonly seconds: number;
  /** The (2, 0) mode of Ψ4 at radius 20, once each M. */
  readonly waveform: readonly number[];
}

/** The initial data are solved once, so that all the runs of `work` start from the same. */
export async function withRingdown(
  work: (timed: (setting: Setting) => Promise<Timed>) => Promise<void>,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "lobatto-bench-"));
  const [solved, out] = [join(folder, "data"), join(folder, "run")];
  const timed = async ({ domain, time }: Setting): Promise<Timed> => {
    const output = { every: 1, checkpoint: false, modes: { quantities: ["psi4"], radii: [20] } };
    const changes = { initialData: { kind: "saved", path: solved }, domain, time, output };
    const set = Object.entries(changes).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    const marks: { fraction: number; seconds: number }[] = [];
    const { summary } = await run("ringdown", {
      set,
      out,
      overwrite: true,
      threads: 1,
      onProgress: ({ fraction }) => fraction && marks.push({ fraction, seconds: cpuSeconds() }),
    });
    const [first, last] = [marks[0], marks[marks.length - 1]];
    const { re_2_0, im_2_0 } = readSeries(join(out, "modes", "psi4-R20.csv"));
    const seconds = (last.seconds - first.seconds) / (last.fraction - first.fraction);
    return { summary, seconds, waveform: [...re_2_0, ...im_2_0] };
  };
  try {
    await run("ringdown", { out: solved, set: ["time.end=0", "output={}"] });
    await work(timed);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The L² norm over time of the difference, relative to that of the reference. */
export const waveformError = ({ waveform }: Timed, { waveform: reference }: Timed): number =>
  Math.hypot(...waveform.map((value, n) => value - reference[n])) / Math.hypot(...reference);

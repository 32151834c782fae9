// What the validations of fluids share.

import { simulate } from "../../index.ts";
import { THREADS } from "../support.ts";

/** Runs `work` on a simulation that writes nothing unless `out` is given, and closes it. */
export async function withSimulation<T>(
  input: Parameters<typeof simulate>[0],
  work: (simulation: Awaited<ReturnType<typeof simulate>>) => Promise<T>,
  out?: string,
): Promise<T> {
  const simulation = await simulate(input, { threads: THREADS, out, overwrite: true, onNotice() {} });
  try {
    return await work(simulation);
  } finally {
    await simulation.close();
  }
}

export const evenly = (count: number, from: number, to: number): number[] =>
  Array.from({ length: count }, (_, n) => from + ((to - from) * (n + 0.5)) / count);

export const lastOf = (values: readonly number[]): number => values[values.length - 1];

export const relative = (value: number, truth: number): number => Math.abs(value / truth - 1);

/** A square box in the xy plane, with `across` points along each side, five to an element. */
export const plane = (half: number, across: number, periodic = false) =>
  ({
    kind: "box",
    lower: [-half, -half, -0.5],
    upper: [half, half, 0.5],
    points: [5, 5, 1],
    elements: [across / 5, across / 5, 1],
    periodic,
  }) as const;

// probes.csv: the fields at chosen points.

import { Probes } from "../../solvers/sampling/probes.ts";
import type { Output, OutputContext } from "./output.ts";

export async function probesOutput({ simulation, folder, input }: OutputContext): Promise<Output | undefined> {
  const points = input.output.probes;
  if (!points.length) return undefined;
  const probes = await simulation.planned((evolution) => Probes.create(evolution, points));
  const series = folder.series("probes.csv", ["time", ...probes.current.names]);
  return { observe: (snapshot, time) => series.append([time, ...probes.current.measure(snapshot)]) };
}

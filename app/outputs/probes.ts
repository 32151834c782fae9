// probes.csv: the fields at chosen points.
import { z } from "zod";
import { Probes } from "../../solvers/sampling/probes.ts";
import { vector } from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { defineObserver, type Observer } from "./output.ts";

export default defineObserver({
  options: {
    probes: z.array(vector).max(LIMITS.probes).default([]).describe("Points at which probes.csv records the fields."),
  },
  async create({ probes: points }, { evolution, folder }): Promise<Observer | undefined> {
    if (!points.length) return undefined;
    const probes = await Probes.create(evolution, points);
    const series = folder.series("probes.csv", ["time", ...probes.names]);
    return { observe: (snapshot, time) => series.append([time, ...probes.measure(snapshot)]) };
  },
});

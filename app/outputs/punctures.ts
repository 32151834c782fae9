// punctures.csv: where the punctures are, in a run whose grid holds them.
import type { Point } from "../../domains/domain.ts";
import { positionsOf, triple } from "../../domains/vectors.ts";
import type { PunctureTrack, ShiftAt } from "../../physics/horizons/punctures.ts";
import { advanceTrack, positionsAt, startTrack } from "../../physics/horizons/punctures.ts";
import { LatticeSampler } from "../../solvers/sampling/lattice-sampler.ts";
import type { Simulation } from "../../solvers/simulation/simulation.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import type { Output, OutputContext } from "./output.ts";

/** The punctures' positions at a time of output, for the other outputs of the same simulation. */
const tracked = new WeakMap<Simulation, (time: number) => Point[]>();

export const puncturesOf = (simulation: Simulation): ((time: number) => Point[]) | undefined => tracked.get(simulation);

export async function puncturesOutput({
  simulation,
  folder,
  model,
  data,
  start,
}: OutputContext): Promise<Output | undefined> {
  const { parameters } = data.solved ?? {};
  const shift = model.system.secondOrder?.advection?.velocity.components;
  if (parameters?.kind !== "punctures" || !shift) return undefined;
  const starts = parameters.holes.map(({ position }) => position);
  if (!starts.some((position) => simulation.mesh.locate(position))) return undefined;

  const sampler = await simulation.planned(({ space }) => LatticeSampler.create(space, shift));
  const shiftIn =
    (snapshot: Snapshot): ShiftAt =>
    (point) => {
      const values = sampler.current.sample(snapshot, positionsOf([point]));
      return values && triple((i) => values[sampler.current.columns.indexOf(shift[i])][0]);
    };
  let track = startTrack(start, starts, shiftIn(simulation.evolution.current));
  tracked.set(simulation, (time) => positionsAt(track, time));
  const names = starts.flatMap((_, k) => [..."xyz"].map((axis) => `${k}.${axis}`));
  const series = folder.series("punctures.csv", ["time", ...names.map((name) => `p${name}`)]);
  return {
    name: "punctures",
    save: () => track,
    restore(saved) {
      track = saved as PunctureTrack;
    },
    steer() {
      const { current } = simulation.evolution;
      track = advanceTrack(track, current.time, shiftIn(current));
    },
    observe: (_, time) => series.append([time, ...positionsAt(track, time).flat()]),
  };
}

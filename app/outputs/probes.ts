// probes.csv: the fields at chosen points.

import { positionsOf } from "../../domains/vectors.ts";
import { sourceOf } from "../../solvers/sampling/field-source.ts";
import type { Sampled } from "../../solvers/sampling/values.ts";
import { ValueSampler } from "../../solvers/sampling/values.ts";
import type { Discretisation, Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError } from "../../src/errors.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import type { Output, OutputContext } from "./output.ts";
import { Quantities, withGroupsExpanded } from "./quantities.ts";

export async function probesOutput({ simulation, folder, input, model }: OutputContext): Promise<Output | undefined> {
  const { probes: points, probeQuantities = [] } = input.output;
  if (!points.length) {
    if (probeQuantities.length) throw new InputError("needs points in output.probes", "output.probeQuantities");
    return undefined;
  }
  const { probes, fields } = model.system;
  const names = [
    ...new Set([...(probes ? Object.keys(probes) : componentNames(fields)), ...withGroupsExpanded(probeQuantities)]),
  ];
  const sampler = new ValueSampler(
    new Quantities(model).expressions(names, "output.probeQuantities", input.output.probeCenter),
  );
  const positions = positionsOf(points);
  const measure = (space: Discretisation, snapshot: Snapshot): Promise<Sampled> =>
    sampler.at(sourceOf(space, snapshot), positions);
  await simulation.planned(async ({ space, current }) => {
    const [lost] = (await measure(space, current)).outside;
    if (lost === undefined) return;
    throw new InputError(`the point (${points[lost].join(", ")}) is outside the domain`, `output.probes.${lost}`);
  });
  const series = folder.series("probes.csv", [
    "time",
    ...points.flatMap((_, n) => names.map((name) => `p${n}.${name}`)),
  ]);
  return {
    async observe(snapshot, time) {
      const { values } = await measure(simulation.evolution.space, snapshot);
      series.append([time, ...points.flatMap((_, n) => values.map((column) => column[n]))]);
    },
  };
}

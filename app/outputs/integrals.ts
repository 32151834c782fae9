// integrals.csv, spheres.csv and spheres/: chosen quantities over the volume and on spheres.

import { complexModes } from "../../physics/waves/multipoles.ts";
import { sourceOf } from "../../solvers/sampling/field-source.ts";
import { gridOnSphere, sphereIntegral, volumeIntegrals } from "../../solvers/sampling/integrals.ts";
import { ValueSampler } from "../../solvers/sampling/values.ts";
import type { Output, OutputContext } from "./output.ts";
import { modeColumns } from "./output.ts";
import { Quantities, withGroupsExpanded } from "./quantities.ts";

export async function integralsOutput({
  simulation,
  folder,
  input,
  model,
}: OutputContext): Promise<Output | undefined> {
  const names = withGroupsExpanded(input.output.integrals ?? []);
  if (!names.length) return undefined;
  const integrands = new Quantities(model).expressions(names, "output.integrals");
  const series = folder.series("integrals.csv", ["time", ...names]);
  return {
    observe: (snapshot, time) =>
      series.append([time, ...volumeIntegrals(sourceOf(simulation.evolution.space, snapshot), integrands)]),
  };
}

/** A formula is no name for a file, so it goes by its place in the list. */
const fileNameOf = (quantity: string, place: number): string => (/^\w+$/.test(quantity) ? quantity : `formula${place}`);

export async function spheresOutput({ simulation, folder, input, model }: OutputContext): Promise<Output | undefined> {
  const { spheres } = input.output;
  if (!spheres) return undefined;
  const { center, lmax } = spheres;
  const radii = [...new Set(spheres.radii)];
  const names = withGroupsExpanded(spheres.quantities);
  const sampler = new ValueSampler(new Quantities(model).integrands(names, center, "output.spheres.quantities"));
  const grids = await simulation.planned(({ space, time }) =>
    radii.map((radius) =>
      gridOnSphere(
        space.domainAt(time),
        { center, radius },
        lmax ?? 0,
        `output.spheres.radii.${spheres.radii.indexOf(radius)}`,
      ),
    ),
  );
  const integrals = folder.series("spheres.csv", [
    "time",
    ...radii.flatMap((radius) => names.map((name) => `R${radius}.${name}`)),
  ]);
  const harmonics = radii.map((radius) =>
    lmax === undefined
      ? []
      : names.map((name, n) => folder.series(`spheres/${fileNameOf(name, n)}-R${radius}.csv`, modeColumns(0, lmax))),
  );
  return {
    async observe(snapshot, time) {
      const source = sourceOf(simulation.evolution.space, snapshot);
      const row = [time];
      for (const [k, { grid, positions }] of grids.current.entries()) {
        const { values } = await sampler.at(source, positions);
        row.push(...values.map((column) => sphereIntegral(grid, radii[k], column)));
        for (const [n, file] of harmonics[k].entries())
          file.append([time, ...complexModes(grid.project(["value", values[n]]), 0)]);
      }
      integrals.append(row);
    },
  };
}

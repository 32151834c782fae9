// volume.pvd and volume/: the fields all over the grid, as a time series for ParaView.

import { join } from "node:path";
import type { Domain } from "../../domains/domain.ts";
import { split } from "../../physics/spacetimes/split.ts";
import { sourceOf } from "../../solvers/sampling/field-source.ts";
import { VolumeKernel } from "../../solvers/stages/volume-kernel.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import { abs, type Expr, sqrt, sum } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { sizeOf } from "../folder/output-marks.ts";
import { pvdText } from "../formats/vtk.ts";
import { volumeOptions } from "../schema/output.ts";
import type { Output, OutputContext } from "./output.ts";
import { Quantities, withGroupsExpanded } from "./quantities.ts";
import { fillVolume, VolumeFile } from "./volume-file.ts";

const fileName = (number: number): string => `volume/${String(number).padStart(6, "0")}.vtu`;

/** The constraints are still squared. */
function quantitiesOf({ model }: OutputContext, allFields: boolean): Record<string, Expr> {
  const { probes, constraints } = model.system;
  const fields = allFields || !probes ? flatten(model.system.fields) : [];
  return {
    ...probes,
    ...Object.fromEntries(fields.map((field) => [field.name, field])),
    ...(model.slice && { lapse: split(model.slice.metric).scope.scalar("N") }),
    constraints: sum(Object.values(constraints)),
  };
}

export async function volumeOutput(context: OutputContext): Promise<Output | undefined> {
  const option = context.input.output.volume;
  if (!option) return undefined;
  const { every, allFields, quantities: asked = [] } = option === true ? volumeOptions.parse({}) : option;
  const { simulation, folder } = context;
  const quantities = quantitiesOf(context, allFields);
  const names = Object.keys(quantities);
  const further = withGroupsExpanded(asked).filter((name) => !names.includes(name));
  const expressions = new Quantities(context.model).expressions(further, "output.volume.quantities");
  const planned = await simulation.planned(async ({ space }) => {
    const { grid, symmetric } = space;
    const all = [...names, ...further];
    const fileFor = (domain: Domain): VolumeFile | undefined =>
      folder.writes || symmetric.symmetry ? new VolumeFile(domain, all) : undefined;
    const atRest = space.frame ? undefined : fileFor(grid.domain);
    const fileAt = (time: number): VolumeFile | undefined => atRest ?? fileFor(space.domainAt(time));
    if (symmetric.symmetry) {
      const sampled = [
        ...Object.values({ ...quantities, constraints: sqrt(abs(quantities.constraints)) }),
        ...expressions,
      ];
      return {
        fileAt,
        fill: (file: VolumeFile | undefined, snapshot: Snapshot) =>
          fillVolume(file, sourceOf(space, snapshot), all, sampled),
      };
    }
    const kernel = await VolumeKernel.create(space, "volume", { values: Object.values(quantities) });
    const fill = (file: VolumeFile | undefined, snapshot: Snapshot): Promise<void> => {
      kernel.run(snapshot);
      for (const [index, { size }] of grid.domain.elements.entries()) {
        for (const [n, name] of names.entries()) {
          const local = grid.find(index);
          const values = local ? kernel.values(local, n) : new Float64Array(size);
          grid.communicator.share(values);
          file?.set(index, name, values, name === "constraints" ? (square) => Math.sqrt(Math.abs(square)) : undefined);
        }
      }
      return fillVolume(file, sourceOf(space, snapshot), further, expressions);
    };
    return { fileAt, fill };
  });
  let times: number[] = [];
  /** The numbers of the files in volume.pvd. ParaView stops at one that is missing or empty. */
  let listed: number[] | undefined;
  return {
    name: "volume",
    save: () => times,
    restore(saved) {
      times = saved as number[];
    },
    interval: every === undefined ? undefined : { every, path: "output.volume.every", exclusive: true },
    async observe(snapshot, time) {
      const { fileAt, fill } = planned.current;
      const file = fileAt(time);
      await fill(file, snapshot);
      listed ??= [...times.keys()].filter((n) => folder.writes && sizeOf(join(folder.directory, fileName(n))));
      const number = times.push(time) - 1;
      folder.replace(fileName(number), (path) => file?.write(path, time));
      folder.noteSnapshot(fileName(number));
      listed.push(number);
      folder.write("volume.pvd", pvdText(listed.map((n) => ({ time: times[n], file: fileName(n) }))));
    },
  };
}

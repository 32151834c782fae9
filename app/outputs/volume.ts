// volume.pvd and volume/: the fields all over the grid, as a time series for ParaView.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type ElementHexahedra, hexahedraOf } from "../../domains/hexahedra.ts";
import { split } from "../../physics/spacetimes/split.ts";
import { VolumeKernel } from "../../solvers/stages/volume-kernel.ts";
import { type Expr, sum } from "../../src/tensor/expression.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { sizeOf } from "../folder/output-marks.ts";
import { type Hexahedra, pvdText, vtuParts } from "../formats/vtk.ts";
import { volumeOptions } from "../schema/output.ts";
import type { Output, OutputContext } from "./output.ts";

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

/** The meshes as one, with room for the quantities. `firsts` is the number of each element's first vertex. */
function joined(meshes: readonly ElementHexahedra[], names: readonly string[]): Hexahedra & { firsts: number[] } {
  const total = (size: (mesh: ElementHexahedra) => number): number => meshes.reduce((all, mesh) => all + size(mesh), 0);
  const [vertices, corners] = [total(({ positions }) => positions[0].length), total(({ cells }) => cells.length)];
  const [points, cells, element] = [
    new Float64Array(3 * vertices),
    new Int32Array(corners),
    new Int32Array(corners / 8),
  ];
  let [first, corner] = [0, 0];
  const firsts = meshes.map(({ positions, cells: own }, index) => {
    for (const [i, values] of positions.entries())
      for (const [p, x] of values.entries()) points[3 * (first + p) + i] = x;
    element.fill(index, corner / 8);
    for (const vertex of own) cells[corner++] = first + vertex;
    first += positions[0].length;
    return first - positions[0].length;
  });
  const pointData = Object.fromEntries(names.map((name) => [name, new Float64Array(vertices)]));
  return { points, cells, pointData, cellData: { element }, firsts };
}

export async function volumeOutput(context: OutputContext): Promise<Output | undefined> {
  const option = context.input.output.volume;
  if (!option) return undefined;
  const { every, allFields } = option === true ? volumeOptions.parse({}) : option;
  const { simulation, folder } = context;
  const quantities = quantitiesOf(context, allFields);
  const names = Object.keys(quantities);
  const planned = await simulation.planned(async ({ space }) => {
    const kernel = await VolumeKernel.create(space, "volume", { values: Object.values(quantities) });
    const meshes = folder.writes ? space.grid.domain.elements.map(hexahedraOf) : [];
    return { grid: space.grid, kernel, meshes, whole: joined(meshes, names) };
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
    observe(snapshot, time) {
      const { grid, kernel, meshes, whole } = planned.current;
      kernel.run(snapshot);
      for (const [index, { size }] of grid.domain.elements.entries()) {
        for (const [n, name] of names.entries()) {
          const local = grid.find(index);
          const values = local ? kernel.values(local, n) : new Float64Array(size);
          grid.communicator.share(values);
          if (!folder.writes) continue;
          const drawn = meshes[index].values(values);
          const shown = name === "constraints" ? drawn.map((square) => Math.sqrt(Math.abs(square))) : drawn;
          whole.pointData[name].set(shown, whole.firsts[index]);
        }
      }
      listed ??= [...times.keys()].filter((n) => folder.writes && sizeOf(join(folder.directory, fileName(n))));
      const number = times.push(time) - 1;
      folder.replace(fileName(number), (path) => {
        for (const [n, part] of vtuParts(whole, time).entries()) writeFileSync(path, part, { flag: n ? "a" : "w" });
      });
      folder.noteSnapshot(fileName(number));
      listed.push(number);
      folder.write("volume.pvd", pvdText(listed.map((n) => ({ time: times[n], file: fileName(n) }))));
    },
  };
}

// fields/: every field at every point, which is what `lobatto compare` reads.

import { gather } from "../../solvers/storage/gather.ts";
import type { LocalElement } from "../../solvers/storage/grid.ts";
import { InputError } from "../../src/errors.ts";
import { componentNames } from "../../src/tensor/fields.ts";
import { FIELD_TIMES, fieldFile, fieldsFile, reachesWithin } from "../formats/fields.ts";
import { normText } from "../formats/norm.ts";
import { inputText } from "../input/print.ts";
import type { Output, OutputContext } from "./output.ts";

export async function fieldsOutput({ simulation, folder, input, layout }: OutputContext): Promise<Output | undefined> {
  const options = input.output.fields;
  if (!options) return undefined;
  const { every, within = Number.POSITIVE_INFINITY } = options;
  const { system } = simulation.evolution.problem;
  const kept = await simulation.planned(({ space }) => {
    const reaching = space.grid.domain.elements.map((element) => reachesWithin(element, within));
    if (reaching.includes(true)) return reaching;
    throw new InputError(`no part of the domain is inside r = ${within}`, "output.fields.within");
  });
  const times = folder.series(FIELD_TIMES.file, FIELD_TIMES.columns);
  const indices = JSON.stringify(Object.entries(system.fields).map(([name, tensor]) => [name, tensor.indices]));
  const about = { norm: normText(system), components: componentNames(system.fields), indices };
  let number = 0;
  return {
    name: "fields",
    save: () => number,
    restore(saved: number) {
      number = saved;
    },
    interval: every === undefined ? undefined : { every, path: "output.fields.every", exclusive: true },
    async observe({ state }, time) {
      const { space } = simulation.evolution;
      const { grid, variables } = space;
      const byComponent = (local: LocalElement): Float64Array => {
        const values = new Float64Array(local.element.size * variables.length);
        for (const n of variables.keys())
          values.set(grid.column(state, space.stride, local, n), n * local.element.size);
        return values;
      };
      const elements = new Map(gather(grid, variables.length, byComponent, (n) => folder.writes && kept.current[n]));
      const ofGrid = { input: inputText({ ...input, domain: layout() }), mesh: JSON.stringify(simulation.mesh.save()) };
      await folder.writeHdf5(fieldFile(number), fieldsFile({ ...about, ...ofGrid, time, elements }));
      folder.noteSnapshot(fieldFile(number));
      times.append([time, number++]);
    },
  };
}

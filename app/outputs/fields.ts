// fields/: every field at every point, which is what `lobatto compare` reads.
import { z } from "zod";
import { InputError } from "../../src/errors.ts";
import { FIELD_TIMES, fieldFile, fieldsFile, reachesWithin } from "../formats/fields.ts";
import { normText } from "../formats/norm.ts";
import { inputText } from "../input/print.ts";
import { defineObserver, type Observer } from "./output.ts";

const fields = z.strictObject({
  every: z.number().positive().optional().describe("The time between files, if not output.every."),
  within: z.number().positive().optional().describe("Keeps only the elements that reach inside this radius."),
});

export default defineObserver({
  options: { fields: fields.optional().describe("All the fields, for `lobatto compare`: the folder fields/.") },
  async create({ fields: options }, { evolution, folder, input, layout, domain }): Promise<Observer | undefined> {
    if (!options) return undefined;
    const { every, within = Number.POSITIVE_INFINITY } = options;
    const { space } = evolution;
    const { grid, variables, stride } = space;
    const kept = domain.elements.flatMap((element, index) => (reachesWithin(element, within) ? [index] : []));
    if (!kept.length) throw new InputError(`no part of the domain is inside r = ${within}`, "output.fields.within");
    const times = folder.series(FIELD_TIMES.file, FIELD_TIMES.columns);
    const about = {
      input: inputText({ ...input, domain: layout }),
      norm: normText(evolution.problem.system),
      components: variables.map(({ name }) => name),
    };
    let number = 0;
    return {
      name: "fields",
      save: () => number,
      restore(saved: number) {
        number = saved;
      },
      interval: every === undefined ? undefined : { every, path: "output.fields.every", exclusive: true },
      async observe({ state }, time) {
        const elements = new Map<number, Float64Array>();
        for (const index of kept) {
          const [{ size }, local] = [domain.elements[index], grid.find(index)];
          const values = new Float64Array(size * variables.length);
          if (local) for (const n of variables.keys()) values.set(grid.column(state, stride, local, n), n * size);
          grid.communicator.share(values);
          if (grid.communicator.rank === 0) elements.set(index, values);
        }
        await folder.writeHdf5(fieldFile(number), fieldsFile({ ...about, time, elements }));
        folder.noteSnapshot(fieldFile(number));
        times.append([time, number++]);
      },
    };
  },
});

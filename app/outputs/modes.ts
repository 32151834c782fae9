// modes/: waves on spheres, in harmonics; and at the end their energy, their limit at infinity and their ringdown.

import { lowestDegree, WaveExtraction, type WaveQuantity } from "../../physics/waves/extraction.ts";
import { ModeHistory, RECORDED, type SavedModes } from "../../physics/waves/history.ts";
import { InputError } from "../../src/errors.ts";
import type { OutputOptions } from "../schema/output.ts";
import type { Output, OutputContext } from "./output.ts";
import { modeColumns } from "./output.ts";
import type { WaveResults } from "./wave-results.ts";

const EXTRAPOLATED: readonly WaveQuantity[] = ["psi4", "strain"];

const limitFile = (quantity: WaveQuantity): string => `modes/r-${quantity}-infinity.csv`;

const columns = (quantity: WaveQuantity, lmax: number): string[] => modeColumns(lowestDegree(quantity), lmax);

/** Refuses the choice of a mode that is not extracted, or of times that hold no fit. */
function checkRingdown({ ringdown: choice = {}, quantities, radii, lmax }: NonNullable<OutputOptions["modes"]>): void {
  const { quantity, l, m = 0, radius, window } = choice;
  const refuse = (key: string, problem: string): never => {
    throw new InputError(problem, `output.modes.ringdown.${key}`);
  };
  if (quantity && !quantities.includes(quantity)) refuse("quantity", "must be one of output.modes.quantities");
  if (radius !== undefined && !radii.includes(radius)) refuse("radius", "must be one of output.modes.radii");
  const lowest = lowestDegree(quantities[0]);
  if (l !== undefined && (l < lowest || l > lmax)) refuse("l", `must be from ${lowest} to output.modes.lmax, ${lmax}`);
  if (Math.abs(m) > (l ?? lmax)) refuse("m", `must be from −${l ?? lmax} to ${l ?? lmax}`);
  if (window && window[0] >= window[1]) refuse("window", "must end after it begins");
}

export async function modesOutput(context: OutputContext): Promise<Output | undefined> {
  const options = context.input.output.modes;
  if (!options) return undefined;
  const { simulation, folder, model, input, direction } = context;
  const { radii, lmax, every, extrapolationOrder } = options;
  const order = extrapolationOrder ?? Math.min(2, radii.length - 1);
  if (order >= radii.length) {
    throw new InputError(
      `a fit of order ${order} needs at least ${order + 1} radii`,
      "output.modes.extrapolationOrder",
    );
  }
  const filteredDegrees = input.filter.topModes;
  const extraction = await simulation.planned(({ space, time }) =>
    WaveExtraction.create(space, model.slice, { ...options, filteredDegrees, time }),
  );
  checkRingdown(options);
  const quantities = [...new Set(options.quantities)];
  const files = radii.map((radius) => ({
    modes: quantities.map((quantity) => folder.series(`modes/${quantity}-R${radius}.csv`, columns(quantity, lmax))),
    record: model.slice && folder.series(`modes/sphere-R${radius}.csv`, ["time", ...RECORDED]),
  }));
  const history = new ModeHistory(radii, lmax);
  const stale = EXTRAPOLATED.map(limitFile);
  let results: WaveResults | undefined;

  return {
    name: "modes",
    interval: every === undefined ? undefined : { every, path: "output.modes.every" },
    observe(snapshot, time, listed) {
      // A run that is carried on would else keep the limits of its shorter self, if it never finished again.
      for (const name of stale.splice(0)) if (folder.hasWritten(name)) folder.remove(name);
      const spheres = extraction.current.measure(snapshot);
      spheres.forEach(({ modes, record }, k) => {
        for (const [q, quantity] of quantities.entries()) files[k].modes[q].append([time, ...(modes[quantity] ?? [])]);
        if (record) files[k].record?.append([time, ...RECORDED.map((name) => record[name])]);
      });
      // Fits and integrals keep to the evenly spaced rows: two rows close together would magnify their noise.
      if (!listed) history.add(time, spheres);
    },
    save: () => history.save(),
    restore: (saved) => history.restore(saved as SavedModes),
    async finish(status) {
      if (status === "failed" || direction < 0 || history.times.length < 2) return;
      const { atInfinity } = await import("../../physics/waves/analysis.ts");
      for (const quantity of quantities.filter((each) => EXTRAPOLATED.includes(each))) {
        const limit = atInfinity(history, quantity, order);
        if (!limit) continue;
        const rows = [columns(quantity, lmax), ...limit.times.map((time, n) => [time, ...Array.from(limit.rows[n])])];
        folder.write(limitFile(quantity), `${rows.join("\n")}\n`);
      }
      const { waveResults } = await import("./wave-results.ts");
      results = waveResults(history, { ...options, order }, context);
    },
    summary: () => results?.summary ?? {},
    describe: () => results?.lines ?? [],
    warnings: () => results?.warnings ?? [],
  };
}

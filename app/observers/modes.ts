// modes/: waves on spheres, in harmonics; and at the end their energy, their limit at infinity and their ringdown.
import { z } from "zod";
import type { Energy, Ringdown } from "../../physics/waves/analysis.ts";
import { lowestDegree, QUANTITIES, type Quantity, WaveExtraction } from "../../physics/waves/extraction.ts";
import { ModeHistory, RECORDED, type SavedModes } from "../../physics/waves/history.ts";
import { modeList } from "../../physics/waves/multipoles.ts";
import type { QuasinormalMode } from "../../physics/waves/ringdown.ts";
import { InputError } from "../../src/errors.ts";
import { vectorOrZero } from "../input/values.ts";
import { defineObserver, type Observer } from "./observer.ts";

const MOST_RADII = 200;
const EXTRAPOLATED: readonly Quantity[] = ["psi4", "strain"];

const limitFile = (quantity: Quantity): string => `modes/r-${quantity}-infinity.csv`;

const modes = z.strictObject({
  quantities: z.array(z.enum(QUANTITIES)).min(1).default(["psi4"]).describe("Each gets a file for each radius."),
  radii: z.array(z.number().positive()).min(1).max(MOST_RADII).describe("The coordinate radii of the spheres."),
  lmax: z.int().min(0).default(2).describe("The highest ℓ that is written."),
  center: vectorOrZero.describe("The centre of the spheres."),
  every: z.number().positive().optional().describe("The time between rows, if not output.every."),
  extrapolationOrder: z
    .int()
    .min(1)
    .max(8)
    .optional()
    .describe("The degree in 1/R of the fit that leads to infinity. Unless given, 2, or 1 with two radii."),
});

const columns = (quantity: Quantity, lmax: number): string[] => [
  "time",
  ...modeList(lowestDegree(quantity), lmax).flatMap(([l, m]) => [`re_${l}_${m}`, `im_${l}_${m}`]),
];

const spanText = (times: readonly number[]): string => times.map((t) => Number(t.toPrecision(3))).join(" to ");

function energyLine(energies: readonly Energy[], lmax: number): string[] {
  const far = ({ radius }: Energy): number => (radius === "infinity" ? Number.POSITIVE_INFINITY : radius);
  return energies
    .toSorted((a, b) => far(b) - far(a))
    .slice(0, 1)
    .map(({ radius, energy, uncertainty, window }) => {
      const where = radius === "infinity" ? "at infinity, u" : `at radius ${radius}, T`;
      return `Radiated     ${energy.toExponential(4)} ± ${uncertainty.toExponential(1)} in ℓ ≤ ${lmax} ${where} = ${spanText(window)}`;
    });
}

export function frequencyText({ frequency: [re, im], uncertainty }: QuasinormalMode): string {
  const digits = Math.max(0, Math.min(12, 1 - Math.floor(Math.log10(uncertainty))));
  return `${re.toFixed(digits)} − ${(-im).toFixed(digits)} i`;
}

function ringdownLines(ringdown: Ringdown | string): string[] {
  if (typeof ringdown === "string") return [`Ringdown     none fitted: ${ringdown}`];
  const { quantity, radius, l, m } = ringdown;
  return ringdown.modes.map((mode) => {
    const source = `${quantity} (${l}, ${m}) at radius ${radius}, t = ${spanText(mode.window)}`;
    return `Ringdown     ω = ${frequencyText(mode)} ± ${mode.uncertainty.toExponential(1)}, from ${source}`;
  });
}

export default defineObserver({
  options: { modes: modes.optional().describe("Waves on spheres, in harmonics: the folder modes/.") },
  async create({ modes: options }, { evolution, folder, model, input, direction }): Promise<Observer | undefined> {
    if (!options) return undefined;
    const { radii, lmax, every, extrapolationOrder } = options;
    const order = extrapolationOrder ?? Math.min(2, radii.length - 1);
    if (order >= radii.length) {
      throw new InputError(
        `a fit of order ${order} needs at least ${order + 1} radii`,
        "output.modes.extrapolationOrder",
      );
    }
    const filteredDegrees = input.filter.topModes;
    const extraction = await WaveExtraction.create(evolution.space, model.slice, { ...options, filteredDegrees });
    const quantities = [...new Set(options.quantities)];
    const files = radii.map((radius) => ({
      modes: quantities.map((quantity) => folder.series(`modes/${quantity}-R${radius}.csv`, columns(quantity, lmax))),
      record: model.slice && folder.series(`modes/sphere-R${radius}.csv`, ["time", ...RECORDED]),
    }));
    const history = new ModeHistory(radii, lmax);
    const stale = EXTRAPOLATED.map(limitFile);
    let results: { energies: Energy[]; ringdown: Ringdown | string } | undefined;

    return {
      name: "modes",
      interval: every === undefined ? undefined : { every, path: "output.modes.every" },
      observe(snapshot, time, listed) {
        // A run that is carried on would else keep the limits of its shorter self, if it never finished again.
        for (const name of stale.splice(0)) if (folder.hasWritten(name)) folder.remove(name);
        const spheres = extraction.measure(snapshot);
        spheres.forEach(({ modes, record }, k) => {
          for (const [q, quantity] of quantities.entries())
            files[k].modes[q].append([time, ...(modes[quantity] ?? [])]);
          if (record) files[k].record?.append([time, ...RECORDED.map((name) => record[name])]);
        });
        // Fits and integrals keep to the evenly spaced rows: two rows close together would magnify their noise.
        if (!listed) history.add(time, spheres);
      },
      save: () => history.save(),
      restore: (saved) => history.restore(saved as SavedModes),
      async finish(status) {
        if (status === "failed" || direction < 0 || history.times.length < 2) return;
        const { atInfinity, energies, ringdown } = await import("../../physics/waves/analysis.ts");
        for (const quantity of quantities.filter((each) => EXTRAPOLATED.includes(each))) {
          const limit = atInfinity(history, quantity, order);
          if (!limit) continue;
          const rows = [columns(quantity, lmax), ...limit.times.map((time, n) => [time, ...Array.from(limit.rows[n])])];
          folder.write(limitFile(quantity), `${rows.join("\n")}\n`);
        }
        results = { energies: energies(history, order), ringdown: ringdown(history, quantities) };
      },
      summary() {
        if (!results) return {};
        const { energies, ringdown } = results;
        return {
          radiatedEnergy: energies.length ? energies : undefined,
          ringdown: typeof ringdown === "string" ? { modes: [], reason: ringdown } : ringdown,
        };
      },
      describe() {
        if (!results) return [];
        const { energies, ringdown } = results;
        const unmet = order && energies.length && energies.at(-1)?.radius !== "infinity";
        const remark =
          "Waves        not extrapolated: the spheres share too few retarded times, or one is inside a horizon";
        return [...(unmet ? [remark] : []), ...energyLine(energies, lmax), ...ringdownLines(ringdown)];
      },
    };
  },
});

// balance.csv: the accounts of a conservation law, and how much of the grid uses subcells.
import { Balance, subcellShares } from "../../solvers/sampling/balance.ts";
import type { Output, OutputContext } from "./output.ts";

/** The floors may add this fraction of the first total before a run says so. */
const NOTABLE_ADDITION = 1e-2;

interface Memory {
  /** The greatest fraction of the elements that has used subcells. */
  subcells: number;
  first: number[];
  last: number[];
  relativeAdded: number[];
}

const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(2))}%`;

export async function balanceOutput({ simulation, folder, model }: OutputContext): Promise<Output | undefined> {
  const { law } = model.system;
  if (!law) return undefined;
  const balance = await simulation.planned(Balance.create);
  const { names } = balance.current;
  const series = folder.series("balance.csv", ["time", ...names]);
  const memory: Memory = { subcells: 0, first: [], last: [], relativeAdded: [] };
  const [leading] = Object.keys(law.totals ?? {});
  return {
    name: "balance",
    save: () => memory,
    restore(saved: Memory) {
      Object.assign(memory, saved);
    },
    observe(snapshot, time) {
      const { values, subcells, relativeAdded } = balance.current.measure(snapshot);
      // On another mesh there may be a hole, or no longer one.
      memory.last = names.map((name) => values[balance.current.names.indexOf(name)] ?? 0);
      series.append([time, ...memory.last]);
      if (!memory.first.length) memory.first = memory.last;
      memory.subcells = Math.max(memory.subcells, subcells);
      memory.relativeAdded = relativeAdded;
    },
    evidenceAtStart: () => ({ rough: subcellShares(simulation.evolution, simulation.evolution.current).some(Boolean) }),
    evidence: () => ({ rough: memory.subcells > 0 }),
    warnings() {
      const [added = 0] = memory.relativeAdded;
      if (!(Math.abs(added) > NOTABLE_ADDITION)) return [];
      return [
        `The floors and repairs made ${percent(added)} of the final ${leading}. Lower the floor, as system.atmosphere is a fluid's, or raise the resolution`,
      ];
    },
    describe() {
      if (!memory.last.length) return [];
      const value = (row: number[], name: string): number => Number(row[names.indexOf(name)].toPrecision(8));
      const repaired = names.includes("repairs") ? `; invalid states repaired: ${value(memory.last, "repairs")}` : "";
      const added = names.includes(`${leading}Added`)
        ? `, of which floors added ${value(memory.last, `${leading}Added`).toExponential(2)}`
        : "";
      const use = memory.subcells
        ? `in up to ${percent(memory.subcells)} of the elements, where only \`lobatto converge\` tells the error`
        : "not needed";
      return [
        ...(leading
          ? [
              `Total        ${leading} ${value(memory.first, leading)} at the start, ${value(memory.last, leading)} at the end${added}`,
            ]
          : []),
        `Subcells     ${use}${repaired}`,
      ];
    },
  };
}

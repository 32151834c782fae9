// horizons.csv: apparent horizons through a run. `initialHorizons` finds those of initial data.

import type { Domain, Point } from "../../domains/domain.ts";
import { length, minus, ORIGIN, plus, scaled } from "../../domains/vectors.ts";
import type { HorizonGuess, HorizonResult } from "../../physics/horizons/search.ts";
import { InputError } from "../../src/errors.ts";
import type { InitialData } from "../data/initial-data.ts";
import type { SummaryEntries } from "../folder/summary.ts";
import type { OutputOptions } from "../schema/output.ts";
import type { Output, OutputContext } from "./output.ts";
import { puncturesOf } from "./punctures.ts";

type Option = OutputOptions["horizons"];

export function guessesFor(option: Option, data: InitialData, domain?: Domain): readonly HorizonGuess[] {
  if (option !== true) return option || [];
  const center = domain?.elements[0].center ?? ORIGIN;
  return data.horizonGuesses?.length ? data.horizonGuesses : [{ center }];
}

/** Moving punctures take the guesses with them. Two of them will merge, so a common horizon is always looked for. */
function atPunctures(guesses: readonly HorizonGuess[], punctures: readonly Point[]): HorizonGuess[] {
  const own = punctures.map((center, k) => ({ ...guesses[k], center }));
  if (own.length < 2) return own;
  const [a, b] = own.map(({ radius = 1 }) => radius);
  const center = scaled(1 / (a + b), plus(scaled(a, punctures[0]), scaled(b, punctures[1])));
  return [
    ...own,
    { center, radius: Math.max(...punctures.map((each) => length(minus(each, center)))) + 1.5 * (a + b) },
  ];
}

/** The search about one of two punctures may end on the common horizon, which keeps its own name. */
function afterMerger(results: HorizonResult[], punctures: readonly Point[]): HorizonResult[] {
  const isCommon = ({ horizon }: HorizonResult): boolean =>
    horizon !== undefined && punctures.every((puncture) => length(minus(puncture, horizon.center)) < horizon.radii[0]);
  const common = results.findLast(isCommon);
  if (punctures.length < 2 || !common) return results;
  return results.map((result, k) => {
    const { name } = result;
    if (k === punctures.length) return result.horizon ? result : { ...common, name };
    return isCommon(result) ? { name, reason: "the holes have merged" } : result;
  });
}

export const movedGuesses = (guesses: readonly HorizonGuess[], by?: Point): readonly HorizonGuess[] =>
  by ? guesses.map((guess) => ({ ...guess, center: plus(guess.center, by) })) : guesses;

const load = async () => ({
  ...(await import("../../physics/horizons/search.ts")),
  ...(await import("../../physics/horizons/sources.ts")),
});

function summaryOf(results: readonly HorizonResult[]): SummaryEntries {
  const missing = results.filter((result) => !result.horizon);
  return {
    horizons: results
      .flatMap(({ name, horizon }) => (horizon ? { name, ...horizon } : []))
      .sort((a, b) => b.area - a.area),
    horizonsNotFound: missing.length ? missing : undefined,
  };
}

/** A surface whose highest harmonics are this large is worth a warning. */
const ROUGH = 1e-3;

function lineOf(result: HorizonResult): string {
  const label = `Horizon ${result.name}`.padEnd(12);
  if (!result.horizon) return `${label} not found: ${result.reason}`;
  const { mass, area, spin, truncation, lmax } = result.horizon;
  const spinText = spin.map((component) => Number(component.toFixed(7)) + 0).join(", ");
  const warning =
    truncation > ROUGH ? `; its shape is resolved only to ${truncation.toExponential(0)} by ℓ ≤ ${lmax}` : "";
  return `${label} mass ${mass.toPrecision(8)}, spin (${spinText}), area ${area.toPrecision(8)}${warning}`;
}

export const NEEDS_SPACETIME = "horizons need a spacetime and a system that evolves it";

/** The entries for summary.json and the lines for the terminal. */
export async function initialHorizons(
  option: Option,
  data: InitialData,
  time: number,
  lengthScale = 1,
): Promise<{ summary: SummaryEntries; lines: string[] }> {
  if (!option) return { summary: {}, lines: [] };
  if (!data.spacetime) throw new InputError(NEEDS_SPACETIME, "output.horizons");
  const { findHorizons, spacetimeSource } = await load();
  const results = findHorizons(spacetimeSource(data.spacetime, time), guessesFor(option, data), { lengthScale });
  return { summary: summaryOf(results), lines: results.map(lineOf) };
}

const COLUMNS = [
  "area",
  "irreducibleMass",
  "mass",
  ...["spin", "center"].flatMap((v) => [..."xyz"].map((i) => `${v}_${i}`)),
];

const rowOf = ({ horizon }: HorizonResult): number[] =>
  horizon
    ? [horizon.area, horizon.irreducibleMass, horizon.mass, ...horizon.spin, ...horizon.center]
    : COLUMNS.map(() => Number.NaN);

export async function horizonsOutput({
  simulation,
  folder,
  model,
  data,
  input,
  lengthScale,
  travelled,
}: OutputContext): Promise<Output | undefined> {
  const { horizons } = input.output;
  const { slice } = model;
  if (!horizons) return undefined;
  if (!slice) throw new InputError(NEEDS_SPACETIME, "output.horizons");
  const { evolvingSource, findHorizons, horizonName } = await load();
  const given = guessesFor(horizons, data, simulation.mesh);
  const puncturesAt = horizons === true ? puncturesOf(simulation) : undefined;
  const guessesAt = (time: number): readonly HorizonGuess[] =>
    puncturesAt ? atPunctures(given, puncturesAt(time)) : given;
  const guesses = guessesAt(simulation.evolution.time);
  const sourceFor = await simulation.planned(({ space }) => evolvingSource(space, slice));
  const names = guesses.flatMap((_, k) => COLUMNS.map((column) => `${horizonName(k)}.${column}`));
  const series = folder.series("horizons.csv", ["time", ...names]);
  let results: HorizonResult[] = [];
  return {
    name: "horizons",
    save: () => results,
    restore(saved) {
      results = saved as HorizonResult[];
    },
    observe(snapshot, time) {
      const moved = movedGuesses(guessesAt(time), travelled?.(time));
      const last = results.map(({ surface }, k) =>
        surface && travelled ? { ...surface, center: moved[k].center } : surface,
      );
      // Once the holes' own horizons are gone, only the common one is followed.
      const hasMerged = puncturesAt && results[2]?.horizon && !results[0].horizon && !results[1].horizon;
      const first = hasMerged ? 2 : 0;
      const found = findHorizons(sourceFor.current(snapshot), moved.slice(first), {
        lengthScale,
        last: last.slice(first),
      });
      results = [...results.slice(0, first), ...found.map((each, k) => ({ ...each, name: horizonName(first + k) }))];
      if (puncturesAt) results = afterMerger(results, puncturesAt(time));
      series.append([time, ...results.flatMap(rowOf)]);
    },
    summary: () => summaryOf(results),
    describe: () => results.map(lineOf),
  };
}

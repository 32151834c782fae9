// The results that a study follows from level to level, each with its error bar.

import type { Horizon } from "../../physics/horizons/measures.ts";
import type { Energy } from "../../physics/waves/analysis.ts";
import type { QuasinormalMode } from "../../physics/waves/ringdown.ts";
import type { Summary } from "../folder/summary.ts";
import { errorBar, type Trend } from "./analysis.ts";
import type { Measured } from "./measures.ts";

/** The terms of an error bar, by where they come from. */
export interface ErrorParts {
  /** What the ladder refines. */
  readonly levels: number;
  /** What the cross-check refines. */
  readonly heldFixed: number;
  /** The uncertainty that the finest run itself states, as that of a fit. */
  readonly analysis: number;
  /** The solve for the initial data. */
  readonly initialData: number;
}

export interface Quantity {
  readonly name: string;
  /** On the finest level. */
  readonly value: number;
  /** The sum of `parts`. */
  readonly errorBar: number;
  readonly values: readonly number[];
  /** Studies of the first release lack this. */
  readonly parts?: ErrorParts;
}

/** The runs of a study that finished. */
export interface Runs {
  readonly levels: readonly Measured[];
  readonly crossCheck?: Measured;
  /** The second-finest level again, from the data of the solve's last grid but one. */
  readonly dataCheck?: Measured;
}

/** The physical results, in the order in which they are shown. Every other number describes how one was found. */
const RESULTS: readonly RegExp[] = [
  /^ringdown\.modes\.0\.frequency/,
  /^horizons\.\d+\.mass$/,
  /^(admMass|punctureMasses)/,
  /^radiatedEnergy\.\d+\.energy$/,
  /^horizons\.\d+\.(spin|area|irreducibleMass)/,
  /^(adm|komarMass|bareMasses|holes|orbital|bindingEnergy)/,
  /^ringdown\.modes\.\d+\.frequency/,
  /^balance:(?!repairs|subcells|.*Added)/,
  /^probes:/,
  /^horizons\.\d+\.center/,
  /^(modes|matching)\/(?!sphere)/,
];

function rankOf(name: string): number {
  const rank = RESULTS.findIndex((pattern) => pattern.test(name));
  return rank < 0 ? RESULTS.length : rank;
}

export const isResult = ({ name }: Quantity): boolean => rankOf(name) < RESULTS.length;

interface Lists {
  readonly ringdown?: { readonly modes: readonly QuasinormalMode[] };
  readonly horizons?: readonly (Horizon & { readonly name: string })[];
  readonly radiatedEnergy?: readonly Energy[];
}

function nearestMode(modes: readonly QuasinormalMode[], { frequency: [re, im] }: QuasinormalMode) {
  const distance = ({ frequency }: QuasinormalMode): number => Math.hypot(frequency[0] - re, frequency[1] - im);
  return modes.toSorted((a, b) => distance(a) - distance(b)).at(0);
}

/** Lists are sorted by size or certainty, which may differ from run to run. This puts them in the finest run's order. */
function alignedWith(finest: Lists, summary: Lists): object {
  const { ringdown, horizons, radiatedEnergy } = summary;
  return {
    ...summary,
    ringdown: ringdown && {
      ...ringdown,
      modes: finest.ringdown?.modes.map((mode) => nearestMode(ringdown.modes, mode)),
    },
    horizons: finest.horizons?.map(({ name }) => horizons?.find((each) => each.name === name)),
    radiatedEnergy: finest.radiatedEnergy?.map(({ radius }) => radiatedEnergy?.find((each) => each.radius === radius)),
  };
}

function numbersIn(value: unknown, path: string): [string, number][] {
  if (typeof value === "number") return [[path, value]];
  if (!(value instanceof Object)) return [];
  return Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, `${path}.${key}`));
}

function numbersOf({ results, lastRows }: Measured, finest: Measured): Map<string, number> {
  const entries = Object.entries(alignedWith(finest.results, results));
  return new Map([...entries.flatMap(([key, value]) => numbersIn(value, key)), ...lastRows]);
}

/** A frequency or an energy has its `uncertainty` beside it. */
function statedError(name: string, numbers: ReadonlyMap<string, number>): number {
  const sibling = name.replace(/\.(frequency\.\d|energy)$/, ".uncertainty");
  return sibling === name ? 0 : (numbers.get(sibling) ?? 0);
}

type Solve = { readonly errorEstimate?: number; readonly truncationError?: number };
const solveOf = ({ solve }: Summary): Solve => solve ?? {};

/** What the solve's estimate of the error in its masses means for a quantity. A horizon's area is 16π M². */
function massError(name: string, value: number, { summary }: Measured): number {
  const { errorEstimate = 0 } = solveOf(summary);
  if (/^(horizons|holes).*\.area$/.test(name)) return 2 * Math.sqrt(16 * Math.PI * value) * errorEstimate;
  return /mass(es\.\d+)?$|^bindingEnergy$/i.test(name) ? errorEstimate : 0;
}

/** Errors are only roughly proportional to the solve's truncation errors. */
const DATA_MARGIN = 10;

/** The error of the solve's last grid, as a fraction of that of the grid before. */
function dataGain(finer: Measured, coarser: Measured): number {
  const [after = 1, before = 1] = [finer, coarser].map(({ summary }) => solveOf(summary).truncationError);
  return Math.min(1, (DATA_MARGIN * after) / before) || 1;
}

/** `error` is the study's measure of that name. Physical results come first, and among them those that are not zero. */
export function quantitiesOf(runs: Runs, error: Trend & { readonly values: readonly number[] }): Quantity[] {
  const finest = runs.levels[runs.levels.length - 1];
  const levels = runs.levels.map((run) => numbersOf(run, finest));
  const [cross, coarseData] = [runs.crossCheck, runs.dataCheck].map((run) => run && numbersOf(run, finest));
  const gain = runs.dataCheck ? dataGain(finest, runs.dataCheck) : 0;
  const numbers = levels[levels.length - 1];

  const quantities = [...numbers].flatMap(([name, value]): Quantity[] => {
    if (!Number.isFinite(value)) return [];
    const values = levels.map((level) => level.get(name) ?? Number.NaN);
    const change = (run: typeof cross, from: number): number =>
      run ? Math.abs((run.get(name) ?? Number.NaN) - from) : 0;
    const fromData = change(coarseData, values[values.length - 2]);
    const isGiven = coarseData && fromData === 0;
    const parts: ErrorParts = {
      levels: errorBar(values, error, error.values),
      // One refinement of what was held fixed removes at least half of its error.
      heldFixed: 2 * change(cross, value),
      analysis: statedError(name, numbers),
      initialData: isGiven ? 0 : Math.max(gain * fromData, massError(name, value, finest)),
    };
    return [{ name, value, errorBar: Object.values(parts).reduce((a, b) => a + b), values, parts }];
  });
  return quantities.sort((a, b) => placeOf(a) - placeOf(b));
}

/** What symmetry sets to zero comes out as round-off, or at least within its bar. */
const isZero = ({ value, errorBar }: Quantity): boolean => Math.abs(value) <= errorBar || Math.abs(value) < 1e-14;

function placeOf(quantity: Quantity): number {
  const rank = rankOf(quantity.name);
  if (rank === RESULTS.length) return 2 * rank;
  return isZero(quantity) && !/frequency|energy|mass/i.test(quantity.name) ? RESULTS.length + rank : rank;
}

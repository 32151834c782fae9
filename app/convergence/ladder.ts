// The levels of a convergence study, as changes to its input.
import { z } from "zod";
import { InputError } from "../../src/errors.ts";
import { parseText } from "../input/document.ts";
import { CONSTANT_PATTERN, constantValue } from "../input/formula.ts";
import { shown } from "../input/spelling.ts";
import { validate } from "../input/validate.ts";
import type { Input } from "../schema/schema.ts";
import type { Law } from "./analysis.ts";

export interface LadderOptions {
  /** What is refined: `space`, the default, or `time`. */
  readonly vary?: "space" | "time";
  /** The number of runs, counting the input's own; 4 unless given. */
  readonly levels?: number;
  /** In place of those two: `path.to.key=[v1, v2, …]`, coarsest first, for each key that changes. */
  readonly ladder?: readonly string[];
}

/** Values by the path of their key. */
export type Changes = Readonly<Record<string, unknown>>;

export interface Ladder {
  /** The key against which errors are fitted, and its number at each level. */
  readonly key: string;
  readonly sizes: readonly number[];
  readonly law: Law;
  readonly varies: "space" | "time";
  readonly levels: readonly Changes[];
}

const [FEWEST_LEVELS, MOST_LEVELS] = [3, 50];
const RESOLUTIONS = ["points", "radialPoints", "lmax"];

export const settings = (changes: Changes): string[] =>
  Object.entries(changes).map(([path, value]) => `${path}=${JSON.stringify(value)}`);

const tightened = (tolerance: number, level: number): number => Number((tolerance / 10 ** level).toPrecision(12));

/** The resolutions in a section, and then in those within it, such as a binary's holes, by their paths. */
function resolutionsIn(section: object, path: string): [string, number | number[]][] {
  const own = RESOLUTIONS.filter((key) => Reflect.get(section, key) !== undefined);
  const within = Object.entries(section).filter(([, value]) => value instanceof Object);
  return [
    ...own.map((key): [string, number | number[]] => [`${path}.${key}`, Reflect.get(section, key)]),
    ...within.flatMap(([key, value]) => resolutionsIn(value, `${path}.${key}`)),
  ];
}

export const hasDifferences = (domain: Input["domain"]): boolean => typeof Reflect.get(domain, "basis") === "object";

/**
 * Adds about a fifth for each level, or a third for finite differences: an even number, and whole waves under the 2/3
 * rule. One point stays one.
 */
function finerSpace({ domain }: Input, level: number): Changes {
  if (domain.tolerance) return { "domain.tolerance": tightened(domain.tolerance, level) };
  const unit = [Reflect.get(domain, "periodic")].flat().includes(true) ? 6 : 2;
  const part = hasDifferences(domain) ? 3 : 6;
  const raised = (count: number): number => (count > 1 ? count + level * unit * Math.ceil(count / part / unit) : count);
  return Object.fromEntries(
    resolutionsIn(domain, "domain").map(([path, value]) => [
      path,
      Array.isArray(value) ? value.map(raised) : raised(value),
    ]),
  );
}

/** Halves the step for each level, or takes a tenth of the tolerance. */
const finerTime = ({ time: { tolerance } }: Input, step: number, level: number): Changes =>
  tolerance ? { "time.tolerance": tightened(tolerance, level) } : { "time.step": step / 2 ** level };

/** Refines once all that a ladder holds fixed: an error that its levels share shows in none of their differences. */
export function crossChanges(input: Input, { varies, levels }: Ladder, step: number): Changes {
  const rest = finerSpace(input, 1);
  if (varies === "time") return rest;
  const held = Object.entries(rest).filter(([path]) => !Object.hasOwn(levels[0], path));
  return { ...finerTime(input, step, 1), ...Object.fromEntries(held) };
}

function givenLevels(lists: readonly string[]): Changes[] {
  const columns = lists.map((list) => {
    const equals = list.indexOf("=");
    const values = equals > 0 ? parseText(list.slice(equals + 1), "--ladder").value : undefined;
    if (Array.isArray(values) && values.length >= FEWEST_LEVELS && values.length <= MOST_LEVELS) {
      return { path: list.slice(0, equals).trim(), values };
    }
    const count = `${FEWEST_LEVELS} to ${MOST_LEVELS}`;
    throw new InputError(`--ladder needs path.to.key=[a, b, c] with ${count} values, not ${shown(list)}`);
  });
  if (columns.some(({ values }) => values.length !== columns[0].values.length)) {
    throw new InputError("every --ladder needs the same number of values");
  }
  return columns[0].values.map((_, n) => Object.fromEntries(columns.map(({ path, values }) => [path, values[n]])));
}

const numberIn = (value: unknown, key: string): number =>
  typeof value === "string" && CONSTANT_PATTERN.test(value) ? constantValue(value, key) : Number(value);

const optionsSchema = z.strictObject({
  vary: z.enum(["space", "time"]).default("space"),
  levels: z.int().min(FEWEST_LEVELS).max(MOST_LEVELS).default(4),
});

/** `step` gives the step that the input takes as it stands. */
export async function planLadder(input: Input, options: LadderOptions, step: () => Promise<number>): Promise<Ladder> {
  const { ladder = [], ...automatic } = { ladder: options.ladder, vary: options.vary, levels: options.levels };
  if (ladder.length && (automatic.vary ?? automatic.levels) !== undefined) {
    throw new InputError("--ladder gives the levels itself, so it cannot go with --vary or --levels");
  }
  const { vary, levels: length } = validate(optionsSchema, automatic);
  if (input.domain.tolerance && !input.time.tolerance) {
    throw new InputError("is needed for a study with a domain.tolerance, which allows no fixed step", "time.tolerance");
  }
  const first = vary === "time" ? await step() : 0;
  const level = (_: unknown, n: number): Changes =>
    vary === "time" ? finerTime(input, first, n) : finerSpace(input, n);
  const levels = ladder.length ? givenLevels(ladder) : Array.from({ length }, level);

  const [key = "domain"] = Object.keys(levels[0]);
  const varies = key.startsWith("time.") ? "time" : "space";
  const sizes = levels.map((changes) => Math.max(...[changes[key]].flat().map((value) => numberIn(value, key))));
  const falls = varies === "time" || key.endsWith(".tolerance");
  const refines = (size: number, n: number): boolean => !n || (falls ? size < sizes[n - 1] : size > sizes[n - 1]);
  if (!sizes.every((size, n) => Number.isFinite(size) && refines(size, n))) {
    const way = falls ? "fall" : "rise";
    throw new InputError(`a study needs numbers for ${key} that ${way} from level to level, not ${sizes.join(", ")}`);
  }
  const law = falls || key.startsWith("domain.elements") || hasDifferences(input.domain) ? "power" : "exponential";
  return { key, sizes, law, varies, levels };
}

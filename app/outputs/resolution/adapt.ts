// `domain.tolerance`: the resolution at the start of a run, and its changes during it.
import type { Domain } from "../../../domains/domain.ts";
import { highestUnfiltered } from "../../../domains/filters.ts";
import { degreeNeeded } from "../../../domains/truncation.ts";
import { ElementData } from "../../../solvers/storage/element-data.ts";
import { InputError } from "../../../src/errors.ts";
import { evaluator } from "../../../src/tensor/evaluate.ts";
import { type Fields, flatten } from "../../../src/tensor/fields.ts";
import { DOMAINS } from "../../kinds/domains/index.ts";
import { MOST_POINTS } from "../../kinds/domains/options.ts";
import { builderFor } from "../../kinds/kind.ts";
import type { Input } from "../../schema/schema.ts";
import { type Layout, type ResolutionKey, resolutionKeys, surplus, valueIn, valueOn, withValues } from "./keys.ts";
import { type Survey, type SurveySetting, survey } from "./survey.ts";

/** In steps. A signal crosses less than the finest spacing in a step, so a front cannot get far between reviews. */
export const [REFINE_INTERVAL, COARSEN_INTERVAL] = [10, 100];
/**
 * A new resolution aims this far below the tolerance, which is the hysteresis. Coarsening asks less, because what a
 * pulse leaves behind is itself a little below the tolerance.
 */
const [REFINED_MARGIN, COARSENED_MARGIN] = [30, 6];
/** A change of grid costs as much as a run's set-up, so axes within this factor of the tolerance are refined along. */
const NEAR = 3;
/** The least points along an axis where the input gives none; and those of the first trial, lest it miss a feature. */
const [LEAST_POINTS, TRIAL_POINTS] = [6, 17];

/** The least and most value of a key. */
function boundsOf({ domain, filter, output, boundary }: Input, key: ResolutionKey): [least: number, most: number] {
  const angular = key.name === "points" ? domain.kind !== "box" : key.name.endsWith("lmax");
  const given = valueIn(domain, key) ?? (surplus(key) ? filter.topModes + 2 : LEAST_POINTS);
  // Extraction and the outer boundary each need their highest ℓ to be well within the grid's.
  const degrees = [output.modes?.lmax, "lmax" in boundary.outer ? boundary.outer.lmax : undefined];
  const holding = (l: number): number => (surplus(key) ? l + Math.max(filter.topModes, 4) : Math.max(l + 5, 2 * l + 2));
  const least = Math.max(given, ...degrees.map((l) => (angular && l !== undefined ? holding(l) : 0)));
  return [least, Math.max(least, (domain.mostPoints ?? MOST_POINTS[domain.kind]) - surplus(key))];
}

/** The truncation error that is allowed in the dimensionless fields. */
export const allowedError = (tolerance: number, { scale, noise }: Survey): number => Math.max(tolerance * scale, noise);

export const errorOf = ({ axes }: ResolutionKey, { truncations }: Survey): number =>
  axes.reduce((most, { element, axis }) => Math.max(most, truncations[element][axis].truncationError), 0);

/** The values that a key may take, ascending. */
export function choices(input: Input, key: ResolutionKey, { elements }: Domain): number[] {
  const [least, most] = boundsOf(input, key);
  const all = Array.from({ length: most - least + 1 }, (_, n) => least + n);
  const [{ element, axis }] = key.axes;
  return elements[element].bases[axis].kind === "fourier" ? all.filter((size) => size % 2) : all;
}

/** The lowest value at which the error is expected to be within `target`, among those up to `limit`. */
function valueFor(input: Input, key: ResolutionKey, found: Survey, target: number, limit: number): number {
  const allowed = choices(input, key, found.domain).filter((value) => value <= limit);
  return key.axes.reduce((most, { element: number, axis }) => {
    const element = found.domain.elements[number];
    const degree = degreeNeeded(found.truncations[number][axis], target);
    const suffices = (value: number): boolean =>
      highestUnfiltered(element, element.bases[axis].kind, value + surplus(key), input.filter) >= degree;
    return Math.max(most, allowed.find(suffices) ?? allowed.at(-1) ?? limit);
  }, 0);
}

/**
 * The layout that these fields call for, or undefined if theirs will do. `coarsening` is `never`, `worthwhile` (by a
 * fifth or more) or `any`.
 */
export function nextLayout(
  input: Input,
  layout: Layout,
  found: Survey,
  coarsening: "never" | "worthwhile" | "any",
): Layout | undefined {
  const allowed = allowedError(input.domain.tolerance as number, found);
  const keys = resolutionKeys(layout, found.domain);
  const needs = keys.map((key) => {
    const [now, error] = [valueOn(key, found.domain), errorOf(key, found)];
    if (error <= allowed / NEAR) return { now, need: valueFor(input, key, found, allowed / COARSENED_MARGIN, now) };
    const finer = Math.max(now, valueFor(input, key, found, allowed / REFINED_MARGIN, now + Math.max(6, now / 2)));
    return { now, need: error > allowed ? finer : now, finer };
  });
  const options = keys.map((key, n) => {
    const { now, need: own, finer = 0 } = needs[n];
    // A layer keeps what its neighbours need. Else a front would be far into it before the next review, and the filter
    // would remove an arriving multipole before any spectrum showed it.
    const adjoins = ({ name, index = Number.NaN }: ResolutionKey): boolean =>
      layout.kind !== "box" && name === key.name && Math.abs(index - (key.index as number)) === 1;
    const wanted = Math.max(own, ...needs.filter((_, k) => adjoins(keys[k])).map(({ need }) => need));
    const all = choices(input, key, found.domain);
    const need = all.find((value) => value >= wanted) ?? all[all.length - 1];
    const worthwhile = coarsening === "any" ? 1 : Math.max(2, now / 5);
    const rises = own > now || need - now >= (surplus(key) ? 1 : Math.max(2, now / 2));
    const falls = coarsening !== "never" && now - need >= worthwhile;
    // A resumed run may have been given other bounds.
    const due = rises || falls || !all.includes(now);
    return { key, value: Math.max(due || need > now ? need : now, all.includes(finer) ? finer : 0), due };
  });
  if (!options.some(({ due }) => due)) return undefined;
  return withValues(
    layout,
    options.map(({ key }) => key),
    options.map(({ value }) => value),
  );
}

/** Refuses what could not follow a change of grid. */
export function checkAdaptable({ time, boundary: { outer } }: Input): void {
  const reason = "because domain.tolerance changes the grid";
  if (time.step) throw new InputError(`cannot be fixed, ${reason}. Leave it out, or give time.tolerance`, "time.step");
  if ((outer.kind === "absorbing" || outer.kind === "perturbative-matching") && outer.lmax === undefined) {
    throw new InputError(`is required, ${reason} and the boundary must keep its multipoles`, "boundary.outer.lmax");
  }
}

/** A layout on which the initial data can be set up and judged. */
export function trialLayout(input: Input): Layout {
  const { domain } = input;
  const stated = { ...domain };
  if (stated.kind === "shells") [stated.radialPoints, stated.lmax] = [stated.radialPoints ?? 2, stated.lmax ?? 1];
  if (stated.kind === "cubed-sphere") stated.points ??= 2;
  const outline = builderFor(DOMAINS, domain).build(stated);
  const keys = resolutionKeys(stated, outline);
  const values = keys.map((key) => {
    const all = choices(input, key, outline);
    return all.find((value) => value + surplus(key) >= TRIAL_POINTS) ?? all[all.length - 1];
  });
  return withValues(stated, keys, values);
}

/** Refines `trial` until it resolves the initial data, takes away what is not needed, and checks the result again. */
export function firstLayout(
  trial: Layout,
  initialData: Fields,
  setting: SurveySetting,
  build: (layout: Layout) => Domain,
): Layout {
  const { input, system, communicator } = setting;
  const valuesAt = evaluator(flatten(initialData, system.fields));
  const surveyed = (layout: Layout): Survey => {
    const domain = build(layout);
    const rowsOf = (number: number) => {
      if (number % communicator.size !== communicator.rank) return undefined;
      const element = domain.elements[number];
      const columns = valuesAt(new ElementData(element, input.time.start).where());
      const values = new Float64Array(element.size * columns.length);
      columns.forEach((column, c) => {
        for (let p = 0; p < column.length; p++) values[p * columns.length + c] = column[p];
      });
      return { values, columns: columns.length, stride: columns.length };
    };
    return survey(domain, rowsOf, setting);
  };
  const resolved = (layout: Layout): [Layout, Survey] => {
    const found = surveyed(layout);
    const finer = nextLayout(input, layout, found, "never");
    return finer ? resolved(finer) : [layout, found];
  };
  const [fine, found] = resolved(trial);
  const lean = nextLayout(input, fine, found, "any");
  return lean ? resolved(lean)[0] : fine;
}

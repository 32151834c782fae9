// All that a run needs to go on, and how it is put into a run that was prepared afresh, perhaps at another resolution.
import type { Domain } from "../../domains/domain.ts";
import { resampler } from "../../domains/interpolation.ts";
import type { Evolution, SavedEvolution } from "../../solvers/stepping/evolution.ts";
import { InputError, RunError } from "../../src/errors.ts";
import type { Input } from "../schema/schema.ts";
import { type PreparedRun, prepare } from "./prepare.ts";

/** Plain data, the same on every rank. The fields come apart from it, element by element. */
export interface RunState {
  readonly layout: Input["domain"];
  readonly evolution: SavedEvolution;
  /** The unit of its norms and tolerances. The first release saved none, and took 1. */
  readonly unit?: number;
  /** The last time of output that is done with, unless there has been none. */
  readonly observed?: number;
  /** By the observer's name. */
  readonly observers: Readonly<Record<string, unknown>>;
  /** Those given so far. Checkpoints of version 0.1.0 have none. */
  readonly warnings?: readonly string[];
}

export interface SavedFields {
  readonly domain: Domain;
  /** An element's values in the n-th of the evolution's arrays, point after point. Every rank asks for them all. */
  rows(array: number, element: number, needed: boolean): Float64Array | undefined;
}

export function capture(prepared: PreparedRun, observed: number | undefined): RunState {
  const { layout, evolution, observers, warnings, unit } = prepared;
  const saved = observers.flatMap(({ observer }) => (observer.save ? [[observer.name, observer.save()]] : []));
  return {
    layout,
    evolution: evolution.save(),
    unit,
    observed,
    observers: Object.fromEntries(saved),
    warnings: warnings.all,
  };
}

/** An element's values, point after point, on every rank. */
export function gatherRows({ space, arrays }: Evolution, array: number, element: number): Float64Array {
  const { grid, stride } = space;
  const [{ size }, local, width] = [grid.domain.elements[element], grid.find(element), space.variables.length];
  const [rows, { values }] = [new Float64Array(size * width), arrays[array]];
  for (let p = 0; local && p < size; p++) {
    for (let n = 0; n < width; n++) rows[p * width + n] = values[(local.row + p) * stride + n];
  }
  grid.communicator.share(rows);
  return rows;
}

function fillArray({ space, arrays }: Evolution, array: number, saved: SavedFields, resample: boolean): void {
  const { grid, stride, variables } = space;
  saved.domain.elements.forEach((from, index) => {
    const local = grid.find(index);
    const rows = saved.rows(array, index, local !== undefined);
    if (!local || !rows) return;
    const columns = variables.map((_, n) => {
      const column = new Float64Array(from.size);
      for (let p = 0; p < column.length; p++) column[p] = rows[p * variables.length + n];
      return column;
    });
    const same = !resample || from.bases.every((basis, axis) => basis === local.element.bases[axis]);
    grid.fill(arrays[array], stride, local, same ? columns : columns.map(resampler(from, local.element)));
  });
}

function checkFits({ evolution, domain }: PreparedRun, state: RunState, saved: SavedFields): void {
  if (saved.domain.elements.length !== domain.elements.length) {
    throw new InputError("a run cannot go on with another number of elements", "domain");
  }
  const counts = ({ auxiliaries }: SavedEvolution): string => auxiliaries.map(([first]) => first.length).join();
  if (counts(evolution.save()) !== counts(state.evolution)) {
    const problem = "the boundary would have other auxiliary variables on this grid";
    throw new InputError(
      `${problem}. Only a run that began with boundary.outer.lmax can change its own lmax`,
      "domain",
    );
  }
}

/** `prepared` must have been made with `state`. The step is chosen anew if the grid has changed, or if `newStep`. */
export function restore(prepared: PreparedRun, state: RunState, saved: SavedFields, newStep = false): void {
  const { evolution, observers, layout } = prepared;
  checkFits(prepared, state, saved);
  const resample = JSON.stringify(layout) !== JSON.stringify(state.layout);
  evolution.restore(state.evolution);
  // A compensation is the rounding error of particular values, and means nothing on another grid.
  for (const array of resample ? [0] : evolution.arrays.keys()) fillArray(evolution, array, saved, resample);
  if (resample) evolution.operator.filter.run(evolution.current.state);
  if (resample || newStep) evolution.chooseStep();
  for (const { observer, schedule } of observers) {
    schedule.skip(state.observed, evolution.time);
    if (observer.name && observer.name in state.observers) observer.restore?.(state.observers[observer.name]);
  }
}

/** The same run on another grid. The one given is released. */
export async function regrid(
  before: PreparedRun,
  layout: Input["domain"],
  observed: number | undefined,
): Promise<PreparedRun> {
  const { input, engine, folder, directory, data, domain, evolution } = before;
  const state = capture(before, observed);
  try {
    const after = await prepare(input, { engine, folder, directory, notice: before.notice }, { layout, data, state });
    restore(after, state, { domain, rows: (array, element) => gatherRows(evolution, array, element) });
    evolution.release();
    return after;
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const when = `At t = ${Number(evolution.time.toPrecision(6))}`;
    throw new RunError(`${when} the grid could not be changed: ${cause.message}. domain.mostPoints bounds it.`, {
      cause,
    });
  }
}

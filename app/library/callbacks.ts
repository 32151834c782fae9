// The callbacks that a script adds to a simulation.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { distance } from "fastest-levenshtein";
import { z } from "zod";
import type { Callback, Observer, Remembering } from "../../solvers/simulation/callbacks.ts";
import { Schedule } from "../../solvers/simulation/schedule.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError } from "../../src/errors.ts";
import { readEveryNthRow } from "../formats/csv.ts";
import { counted } from "../formats/text.ts";
import { shown, suggestion } from "../input/spelling.ts";
import { validate } from "../input/validate.ts";
import type { PreparedRun } from "../run/prepare.ts";
import type { Viewed } from "./view.ts";
import { FieldView } from "./view.ts";

export interface ScriptObserver extends Remembering {
  /** The time between calls: `output.every` unless given. */
  readonly every?: number;
  /** Further times at which it is called. */
  readonly times?: readonly number[];
  /** A CSV file in the run folder, to which each row that `observe` returns is added after its time. */
  readonly series?: { readonly file: string; readonly columns: readonly string[] };
  /** `fields` are valid until the call is over. */
  observe(fields: FieldView): unknown;
}

export interface ScriptController extends Remembering {
  /** Called after each step. It may set parameters and regrid. */
  steer(): unknown;
}

export type ScriptCallback = ScriptObserver | ScriptController;

/** A callback may have members of its own, but one that is a letter away from these is taken for a slip. */
const MEMBERS = ["observe", "steer", "every", "times", "series", "restore"];

const observerSchema = z.object({
  every: z.number().positive().optional(),
  times: z.array(z.number()).optional(),
  series: z
    .strictObject({
      file: z.string().regex(/^\w[\w.-]*\.csv$/, "must be a plain name that ends in .csv"),
      columns: z.array(z.string()).min(1),
    })
    .optional(),
});

function rowWriter(
  { folder }: PreparedRun,
  { file, columns }: NonNullable<ScriptObserver["series"]>,
): (time: number, row: unknown) => void {
  if (folder.hasSeries(file))
    throw new InputError(`the run already writes ${file}; choose another name`, "series.file");
  const series = folder.series(file, ["time", ...columns]);
  const path = join(folder.directory, file);
  const before =
    folder.hasWritten(file) && existsSync(path)
      ? Object.keys(readEveryNthRow(path, Number.POSITIVE_INFINITY)).slice(1)
      : [];
  if (before.length && JSON.stringify(before) !== JSON.stringify(columns)) {
    throw new InputError(
      `${file} has the columns ${before.join(", ")}. Give the same, or another file`,
      "series.columns",
    );
  }
  return (time, row) => {
    const cells = Array.from((row ?? []) as ArrayLike<unknown>);
    if (cells.some((cell) => cell instanceof Promise))
      throw new InputError(`observe returned a promise in its row for ${file}. Await it`);
    if (cells.length !== columns.length || cells.some((cell) => typeof cell !== "number")) {
      throw new InputError(
        `observe must return a list of ${counted(columns.length, "number")} for ${file}, not ${shown(row)}`,
      );
    }
    series.append([time, ...(cells as number[])]);
  };
}

/** The names of a script's callbacks must not meet those of the built-in ones in a checkpoint. */
function memoryOf(callback: Remembering): Remembering {
  const { name, save, restore } = callback;
  if (!save && !restore) return {};
  if (!name || !save || !restore) throw new InputError("a callback that remembers needs all of name, save and restore");
  return { name: `script ${name}`, save: save.bind(callback), restore: restore.bind(callback) };
}

export function callbacksOf(
  callback: ScriptCallback,
  run: PreparedRun,
  viewer: (snapshot: Snapshot) => Viewed,
  within: (snapshot: Snapshot | undefined, call: () => Promise<void>) => Promise<void>,
): Callback[] {
  const { observe, steer } = Object(callback) as Partial<ScriptObserver & ScriptController>;
  if (typeof (observe ?? steer) !== "function")
    throw new InputError("a callback must be an object with a function observe or steer");
  const slip = Object.keys(callback).find(
    (key) => !MEMBERS.includes(key) && MEMBERS.some((member) => key.length > 3 && distance(key, member) === 1),
  );
  if (slip) throw new InputError(`a callback has the member ${shown(slip)}. ${suggestion(slip, MEMBERS)}`);
  const callbacks: Callback[] = [memoryOf(callback)];
  if (steer) callbacks.push({ steer: () => within(undefined, async () => void (await steer.call(callback))) });
  if (!observe) return callbacks;
  const { every: given, times: listed, series: declared } = callback as ScriptObserver;
  const {
    every = run.input.output.every,
    times,
    series,
  } = validate(observerSchema, { every: given, times: listed, series: declared });
  const writeRow = series && rowWriter(run, series);
  const observer: Observer = {
    schedule: new Schedule({ start: run.start, end: run.course.end }, every, "every", times),
    async observe(snapshot, time) {
      let valid = true;
      const view = new FieldView(() => {
        if (valid) return viewer(snapshot);
        throw new InputError(
          "the fields that a callback is given are gone once it returns; await what you ask of them",
        );
      });
      try {
        await within(snapshot, async () => {
          const row = await observe.call(callback, view);
          writeRow?.(time, row);
        });
      } finally {
        valid = false;
      }
    },
  };
  return [...callbacks, observer];
}

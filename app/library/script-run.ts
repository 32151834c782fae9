// A run that a script takes forward piece by piece, from its beginning or from a checkpoint.

import type { Observer } from "../../solvers/simulation/callbacks.ts";
import { checkStepCount } from "../../solvers/simulation/schedule.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import { InputError, RunError } from "../../src/errors.ts";
import { declareFields, flatten } from "../../src/tensor/fields.ts";
import { parametersIn } from "../../src/tensor/graph.ts";
import type { Status } from "../folder/summary.ts";
import { shown, suggestion } from "../input/spelling.ts";
import type { RunOptions } from "../machine/options.ts";
import { storedInput } from "../run/checkpoint.ts";
import type { Outset } from "../run/evolve.ts";
import { Run } from "../run/evolve.ts";
import type { PreparedRun } from "../run/prepare.ts";
import type { RunResult } from "../run/record.ts";
import { conclude, verdictOf } from "../run/record.ts";
import { warningLine } from "../run/warnings.ts";
import type { ScriptCallback } from "./callbacks.ts";
import { callbacksOf } from "./callbacks.ts";
import type { Viewed } from "./view.ts";
import { runViewer } from "./viewed.ts";

export class ScriptRun {
  readonly run: Run;
  readonly view: (snapshot: Snapshot) => Viewed;
  /** Those that write files, and so are called once more at the end. */
  private readonly writers: Observer[];
  private failure: Error | undefined;
  private lastWarnings: readonly string[] | undefined;
  private advancing = false;
  private inCallback: { readonly snapshot: Snapshot | undefined } | undefined;

  constructor(
    readonly prepared: PreparedRun,
    options: RunOptions,
    outset: Outset,
  ) {
    if (prepared.watch)
      throw new InputError(
        "excises a horizon that forms in `run` and `resume` only, and not in a simulation that a script holds. Give motion: none",
        "motion",
      );
    this.run = new Run(prepared, options, outset);
    this.view = runViewer(prepared);
    this.writers = prepared.callbacks.filter((callback) => "observe" in callback);
  }

  get warnings(): readonly string[] {
    return this.lastWarnings ?? [...this.prepared.warnings.all, ...verdictOf(this.prepared).warnings];
  }

  /** The fields as the script sees them: within an observer's call, those at its time. */
  present(): Viewed {
    if (this.advancing && !this.inCallback) this.refuseWhileAdvancing("looked at");
    return this.view(this.inCallback?.snapshot ?? this.prepared.simulation.evolution.current);
  }

  add(callback: ScriptCallback): void {
    const within = async (snapshot: Snapshot | undefined, call: () => void | Promise<void>): Promise<void> => {
      this.inCallback = { snapshot };
      try {
        await call();
      } finally {
        this.inCallback = undefined;
      }
    };
    for (const each of callbacksOf(callback, this.prepared, this.view, within)) {
      this.prepared.simulation.add(each);
      if ("observe" in each && "series" in callback) this.writers.push(each);
    }
  }

  /** Throws a RunError if the run breaks down or is ruined. It then cannot go on, but its fields can still be read. */
  async advanceTo(time: number): Promise<Status> {
    const { simulation, direction, input } = this.prepared;
    if (this.failure) throw this.failure;
    this.refuseWhileAdvancing("advanced");
    if (!Number.isFinite(time))
      throw new InputError(`the time to advance to must be a finite number, not ${shown(time)}`);
    if (direction * (simulation.time - time) > 8 * Number.EPSILON * Math.abs(time)) {
      const backwards = direction > 0 ? ". To go backwards, begin with a time.end before the start" : "";
      throw new InputError(`cannot advance to t = ${time}: the simulation is at t = ${simulation.time}${backwards}`);
    }
    checkStepCount({ start: simulation.time, end: time }, simulation.evolution.step, input.time.step !== undefined);
    this.advancing = true;
    try {
      const status = await this.run.advanceTo(time, true);
      const { ruin } = verdictOf(this.prepared);
      if (ruin && input.time.ifRuined !== "warn") throw new RunError(ruin);
      return status;
    } catch (error) {
      this.failure = error as Error;
      await conclude(this.run, () => Promise.reject(error));
      throw error;
    } finally {
      this.advancing = false;
    }
  }

  setParameters(values: Readonly<Record<string, number>>): void {
    const { simulation, model } = this.prepared;
    const { normal } = declareFields({ normal: "_i" });
    const point = { normal, rates: model.system.rates };
    const conditions = Object.values(simulation.evolution.problem.boundaries);
    const terms = [
      model.system.rates,
      ...conditions.flatMap((each) => [each.exterior?.(point), each.rates?.(point), each.layer]),
    ];
    const known = parametersIn(terms.flatMap((fields) => (fields ? flatten(fields) : []))).map(({ name }) => name);
    for (const [name, value] of Object.entries(values)) {
      if (!known.includes(name))
        throw new InputError(
          `the equations have no parameter ${shown(name)}. ${known.length ? suggestion(name, known) : "Make one with parameter(name, value)"}`,
        );
      if (!Number.isFinite(value))
        throw new InputError(`the parameter ${name} must be a finite number, not ${shown(value)}`);
    }
    simulation.setParameters(values, this.advancing);
    this.run.noteChange();
  }

  /** Writes the last rows, the checkpoint, the summary and the report. A run that has failed has written them already. */
  async finish(): Promise<RunResult | undefined> {
    if (this.failure) return undefined;
    const { simulation, course, folder, warnings, building } = this.prepared;
    course.end = simulation.time;
    const result = await conclude(this.run, async () => {
      await this.run.checkpoint();
      await simulation.advanceTo(simulation.time);
      await simulation.observeNow(this.writers);
      folder.writeDurably("input.yaml", storedInput(this.prepared));
      return "finished";
    });
    this.lastWarnings = result.summary.warnings;
    for (const warning of this.warnings) if (!warnings.all.includes(warning)) building.notice(warningLine(warning));
    return result;
  }

  refuseWhileAdvancing(what: string): void {
    if (!this.advancing) return;
    throw new InputError(`a simulation cannot be ${what} while advanceTo is at work. Await that first`);
  }

  release(): void {
    this.lastWarnings = this.warnings;
    this.prepared.folder.release();
    this.prepared.simulation.close();
  }
}

// Steps a run to its end, through its times of output and its checkpoints.

import { setImmediate as nextTurn } from "node:timers/promises";
import type { Status } from "../folder/summary.ts";
import type { RunOptions } from "../machine/options.ts";
import { onAnyRank } from "../machine/world.ts";
import { type History, writeCheckpoint } from "./checkpoint.ts";
import type { PreparedRun } from "./prepare.ts";
import { regrid } from "./state.ts";

/** Signals and progress are attended to this often, in milliseconds. */
const PAUSE_INTERVAL = 100;

export interface Outset extends History {
  /** `performance.now()` when this part of the run began. */
  readonly begun: number;
  readonly observed?: number;
  /** Whether the latest checkpoint holds the very state that the run starts from. */
  readonly saved?: boolean;
}

export class Run {
  private observed: number | undefined;
  private lastCheckpoint: { readonly steps?: number; readonly clock: number };
  private paused = Number.NEGATIVE_INFINITY;

  constructor(
    public prepared: PreparedRun,
    private readonly options: RunOptions,
    private readonly outset: Outset,
  ) {
    this.observed = outset.observed;
    this.lastCheckpoint = { steps: outset.saved ? prepared.evolution.steps : undefined, clock: performance.now() };
  }

  get history(): History {
    const { seconds, changes, begun } = this.outset;
    return { seconds: Math.round(1000 * seconds + performance.now() - begun) / 1000, changes };
  }

  async evolve(): Promise<Status> {
    const { input, direction, checkpoints } = this.prepared;
    checkpoints.skip(this.observed, this.prepared.evolution.time);
    for (;;) {
      const schedules = [checkpoints, ...this.prepared.observers.map(({ schedule }) => schedule)];
      const pending = schedules.flatMap(({ next }) => next ?? []);
      if (!pending.length) return "finished";
      const time = direction > 0 ? Math.min(...pending) : Math.max(...pending);
      if (!(await this.reach(time))) return "interrupted";
      // Before the output, so that a run which is extended has no row at its old end that a longer one would lack.
      if (checkpoints.next === time) {
        if (time !== input.time.start || time === input.time.end) await this.checkpoint();
        checkpoints.advance();
      }
      await this.observe(time);
    }
  }

  /** Steps until `time` can be sampled. False if the run is interrupted first. */
  private async reach(time: number): Promise<boolean> {
    const { checkpoint } = this.prepared.input.output;
    const interval = checkpoint ? 60_000 * checkpoint.minutes : Number.POSITIVE_INFINITY;
    for (;;) {
      if (performance.now() - this.paused >= PAUSE_INTERVAL) await this.pause();
      const overdue = performance.now() - this.lastCheckpoint.clock >= interval;
      const [stop, save] = onAnyRank(this.options.signal?.aborted === true, overdue);
      if (stop || save) await this.checkpoint();
      if (stop) return false;
      const { evolution, observers } = this.prepared;
      const adapting = observers.find(({ observer }) => observer.adapt)?.observer;
      const { steps } = evolution;
      const reached = evolution.advanceTowards(time);
      if (evolution.steps > steps) for (const { observer } of observers) observer.afterStep?.();
      const layout = evolution.steps > steps ? adapting?.adapt?.() : undefined;
      if (layout) this.prepared = await regrid(this.prepared, layout, this.observed);
      else if (reached) return true;
    }
  }

  private async pause(): Promise<void> {
    const { time } = this.prepared.evolution;
    const { start, end } = this.prepared.input.time;
    this.options.onProgress?.({ time, fraction: Math.min(1, (time - start) / (end - start) || 0) });
    await nextTurn();
    this.paused = performance.now();
  }

  private async observe(time: number): Promise<void> {
    const { evolution, observers, folder } = this.prepared;
    const due = observers.filter(({ schedule }) => schedule.next === time);
    const snapshot = due.length ? evolution.sample(time) : evolution.current;
    for (const { observer, schedule } of due) {
      await observer.observe(snapshot, time, schedule.nextIsListed);
      schedule.advance();
    }
    this.observed = time;
    folder.settle();
  }

  private async checkpoint(): Promise<void> {
    const { input, evolution } = this.prepared;
    if (!input.output.checkpoint || evolution.steps === this.lastCheckpoint.steps) return;
    await writeCheckpoint(this.prepared, this.observed, this.history);
    this.lastCheckpoint = { steps: evolution.steps, clock: performance.now() };
  }
}

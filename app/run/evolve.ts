// Steps a run to its end, through its times of output and its checkpoints.

import { setImmediate as nextTurn } from "node:timers/promises";
import { MotionError } from "../../src/errors.ts";
import type { Status } from "../folder/summary.ts";
import type { RunOptions } from "../machine/options.ts";
import { onAnyRank } from "../machine/world.ts";
import { type History, writeCheckpoint } from "./checkpoint.ts";
import { excised } from "./excise.ts";
import type { PreparedRun } from "./prepare.ts";

/** Signals and progress are attended to this often, in milliseconds. */
const PAUSE_INTERVAL = 100;

export interface Outset extends History {
  /** `performance.now()` when this part of the run began. */
  readonly begun: number;
  /** Whether the latest checkpoint holds the very state that the run starts from. */
  readonly saved?: boolean;
}

export const freshOutset = (begun: number): Outset => ({ begun, seconds: 0, changes: [] });

export class Run {
  private lastCheckpoint: { readonly steps?: number; readonly clock: number };
  private paused = Number.NEGATIVE_INFINITY;

  constructor(
    /** It is replaced when a new black hole is excised. */
    public prepared: PreparedRun,
    private readonly options: RunOptions,
    private readonly outset: Outset,
  ) {
    const steps = outset.saved ? prepared.simulation.evolution.steps : undefined;
    this.lastCheckpoint = { steps, clock: performance.now() };
    this.addCallbacks();
  }

  private addCallbacks(): void {
    const { simulation, checkpoints, start, isLast, callbacks } = this.prepared;
    // Before the outputs, so that a run which is extended has no row at its old end that a longer one would lack.
    simulation.add({
      schedule: checkpoints,
      observe: (_, time) => (time !== start || isLast(time) ? this.checkpoint() : undefined),
    });
    for (const callback of callbacks) simulation.add(callback);
  }

  get history(): History {
    const { seconds, changes, begun } = this.outset;
    return { seconds: Math.round(1000 * seconds + performance.now() - begun) / 1000, changes };
  }

  /** Unless it must `land` on `time`, the last step is not cut short, so that a longer run takes the same steps. */
  async advanceTo(time: number, land = false): Promise<Status> {
    try {
      for (;;) {
        const { simulation, watch } = this.prepared;
        const interrupt = async (): Promise<boolean> => watch?.isDone || this.attend(time);
        if (await simulation.advanceTo(time, { land, interrupt })) return "finished";
        if (!watch?.isDone) return "interrupted";
        this.prepared = await excised(this.prepared);
        simulation.close();
        this.addCallbacks();
        this.noteChange();
      }
    } catch (error) {
      // The fields are still sound when a grid fails to keep up with them.
      if (error instanceof MotionError) await this.checkpoint();
      throw error;
    }
  }

  /** The next checkpoint is written even if no step has been taken since the last. */
  noteChange(): void {
    this.lastCheckpoint = { clock: this.lastCheckpoint.clock };
  }

  /** Comes before each step, and answers whether the run is to stop. */
  private async attend(end: number): Promise<boolean> {
    const { checkpoint } = this.prepared.input.output;
    if (performance.now() - this.paused >= PAUSE_INTERVAL) await this.pause(end);
    const overdue = checkpoint && performance.now() - this.lastCheckpoint.clock >= 60_000 * checkpoint.minutes;
    const [stop, save] = onAnyRank(this.options.signal?.aborted === true, overdue);
    if (stop || save) await this.checkpoint();
    return stop;
  }

  private async pause(end: number): Promise<void> {
    const { start, simulation } = this.prepared;
    const { time } = simulation;
    this.options.onProgress?.({ time, fraction: Math.min(1, (time - start) / (end - start) || 0) });
    await nextTurn();
    this.paused = performance.now();
  }

  async checkpoint(): Promise<void> {
    const { input, simulation, folder } = this.prepared;
    const { steps } = simulation.evolution;
    if (!input.output.checkpoint || !folder.directory || steps === this.lastCheckpoint.steps) return;
    await writeCheckpoint(this.prepared, this.history);
    this.lastCheckpoint = { steps, clock: performance.now() };
  }
}

// What a simulation calls as it goes. An observer looks at the fields, and a controller steers the simulation.
import type { Snapshot } from "../storage/discretisation.ts";
import type { Schedule } from "./schedule.ts";

export interface Remembering {
  /** Its key in a saved state, which must never change. Needed with `save`. */
  readonly name?: string;
  /** What it remembers between calls: objects, lists, text, numbers and Float64Arrays, the same on every rank. */
  save?(): unknown;
  /** Takes back what `save` gave, before the first call in a simulation that goes on from a saved state. */
  restore?(saved: unknown): void;
}

export interface Observer extends Remembering {
  readonly schedule: Schedule;
  /**
   * Called at each time of the schedule. `listed` tells whether that is one of its listed times. The snapshot is valid
   * until the call is over, and costs a part of a step only if its state is read.
   */
  observe(snapshot: Snapshot, time: number, listed: boolean): void | Promise<void>;
}

export interface Controller extends Remembering {
  /** Called after each step. It may change the fields, the parameters and the mesh. */
  steer(): void | Promise<void>;
}

export type Callback = Observer | Controller | Remembering;

/** Something that is planned for one mesh, such as a kernel's calls, and is made anew whenever the mesh changes. */
export interface Planned<T> {
  readonly current: T;
}

// An observer turns snapshots into output. To add one, write a file like probes.ts and list it in index.ts.

import type { z } from "zod";
import type { Evolution } from "../../solvers/stepping/evolution.ts";
import type { Snapshot } from "../../solvers/storage/discretisation.ts";
import type { BuildContext, InitialData } from "../data/initial-data.ts";
import type { RunFolder } from "../folder/folder.ts";
import type { Status, SummaryEntries } from "../folder/summary.ts";
import type { Model } from "../kinds/kind.ts";
import type { Input } from "../schema/schema.ts";
import type { RunEvidence, RunStartEvidence } from "./evidence.ts";

export interface Interval {
  readonly every: number;
  /** The key that set it. */
  readonly path: string;
  /** Whether `output.times` is left out, as it is for large files. */
  readonly exclusive?: boolean;
}

export interface Observer {
  /** Its key in checkpoints, which must never change. Needed with `save`. */
  readonly name?: string;
  /** Its own interval of output, if that is not `output.every`. */
  readonly interval?: Interval;
  /**
   * Called at start + n·every, at the end, and at the times between those that are `listed` in `output.times`.
   * The snapshot is valid until the call is over.
   */
  observe(snapshot: Snapshot, time: number, listed?: boolean): void | Promise<void>;
  /**
   * What it remembers between calls, for a checkpoint: objects, lists, text, numbers and Float64Arrays, the same on
   * every rank. Series need no care, because the folder cuts them back to the checkpoint.
   */
  save?(): unknown;
  /** Takes back what `save` gave, before the first `observe` of a resumed run. The resolution may have changed. */
  restore?(saved: unknown): void;
  /** Called after each step, when no snapshot is in use. */
  afterStep?(): void;
  /** Asked after each step: the `domain` section with which to go on, if that should change. */
  adapt?(): Input["domain"] | undefined;
  /** Called once, however the run ends. */
  finish?(status: Status): void | Promise<void>;
  /** Asked for after `finish`. */
  summary?(): SummaryEntries;
  /** What it knows of the initial data's accuracy. A run that starts afresh asks before it writes anything. */
  evidenceAtStart?(): RunStartEvidence;
  /** What it has measured of the run's accuracy, after `finish`. */
  evidence?(): RunEvidence;
  /** Reasons to distrust its results, after `finish`. Each names the likely cause and the key to change. */
  warnings?(): readonly string[];
  /** Lines for the terminal, after `finish`. */
  describe?(summary: SummaryEntries): readonly string[];
}

export interface ObserverContext extends BuildContext {
  readonly input: Input;
  /** The `domain` section in force, which may have another resolution than the input's. */
  readonly layout: Input["domain"];
  readonly data: InitialData;
  readonly model: Model;
  readonly evolution: Evolution;
  /** Declare series in `create`, but write nothing before `observe`: the input may yet be refused. */
  readonly folder: RunFolder;
}

export interface ObserverKind<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** The keys that it adds to the `output` section. */
  readonly options: Shape;
  /** Undefined if the input does not ask for it. Annotate the result's type, since `Input` depends on this object. */
  create(options: z.output<z.ZodObject<NoInfer<Shape>>>, context: ObserverContext): Promise<Observer | undefined>;
}

export const defineObserver = <Shape extends z.ZodRawShape>(kind: ObserverKind<Shape>): ObserverKind<Shape> => kind;

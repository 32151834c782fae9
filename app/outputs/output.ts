// An output turns a simulation into files and results. To add one, give it a key in app/schema/output.ts, write a file
// like probes.ts, and list it in index.ts.

import type { Point } from "../../domains/domain.ts";
import { modeList } from "../../physics/waves/multipoles.ts";
import type { Controller, Observer, Remembering } from "../../solvers/simulation/callbacks.ts";
import type { Simulation } from "../../solvers/simulation/simulation.ts";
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

/** What a part of a run has to say when the run ends. */
export interface Reporter {
  /** Called once, however the run ends. `time` is where it ends. */
  finish?(status: Status, time: number): void | Promise<void>;
  /** Asked for after `finish`. */
  summary?(): SummaryEntries;
  /** What it knows of the initial data's accuracy. A run that starts afresh asks before it writes anything. */
  evidenceAtStart?(): RunStartEvidence;
  /** What it has measured of the run's accuracy so far. */
  evidence?(): RunEvidence;
  /** Reasons to distrust its results, after `finish`. Each names the likely cause and the key to change. */
  warnings?(): readonly string[];
  /** Lines for the terminal, after `finish`. */
  describe?(summary: SummaryEntries): readonly string[];
}

/** Series need no `save`, because the folder cuts them back to the checkpoint. */
export interface Output extends Reporter, Remembering, Partial<Pick<Observer, "observe">>, Partial<Controller> {
  /** Its own interval of output, if that is not `output.every`. */
  readonly interval?: Interval;
}

export interface OutputContext extends Pick<BuildContext, "start" | "direction" | "lengthScale" | "warn"> {
  readonly input: Input;
  readonly data: InitialData;
  readonly model: Model;
  /** Its mesh may change, so whatever is planned for one must come from `simulation.planned`. */
  readonly simulation: Simulation;
  /** The `domain` section that gives the blocks of the present mesh. */
  layout(): Input["domain"];
  /** If the grid follows a hole: how far that has moved since the start. */
  readonly travelled?: (time: number) => Point;
  /** Whether this is the last time of output. */
  isLast(time: number): boolean;
  /** Declare series at once, but write nothing before `observe`: the input may yet be refused. */
  readonly folder: RunFolder;
}

/** Gives undefined if the input does not ask for the output. */
export type OutputMaker = (context: OutputContext) => Promise<Output | undefined>;

/** The columns of a series of complex modes. */
export const modeColumns = (lowest: number, lmax: number): string[] => [
  "time",
  ...modeList(lowest, lmax).flatMap(([l, m]) => [`re_${l}_${m}`, `im_${l}_${m}`]),
];

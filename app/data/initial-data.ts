// Initial data as the rest of a run sees them, and what is at hand while they and the system are built.

import type { Domain, Point, Sphere } from "../../domains/domain.ts";
import type { SolveMemory } from "../../physics/initial-data/attempt.ts";
import type { SolvedData } from "../../physics/initial-data/solved-data.ts";
import type { Spacetime } from "../../physics/spacetimes/spacetime.ts";
import type { Engine } from "../../src/parallel/engine.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { SummaryEntries } from "../folder/summary.ts";

/** What a script gave in place of sections of the input, by their paths, such as `boundary.outer`. */
export type ScriptValues = Readonly<Record<string, unknown>>;

export interface BuildContext {
  readonly values?: ScriptValues;
  readonly engine: Engine;
  readonly domain: Domain;
  readonly start: number;
  readonly direction: 1 | -1;
  /** The length that sets the problem's scale, such as a hole's mass. */
  readonly lengthScale: number;
  /** The unit of norms and tolerances: the length scale, unless the run began with a release that had none. */
  readonly unit: number;
  /** For initial data that need an elliptic solve: the error allowed in their masses. */
  readonly solveTolerance?: number;
  /** Where such a solve keeps its progress. */
  readonly solveMemory?: SolveMemory;
  /** Is given the solved data before anything can refuse them. */
  onSolved?(data: InitialData): void;
  /** Calls off a long set-up. */
  readonly signal?: AbortSignal;
  /** Paths in the input are relative to this folder. */
  readonly directory: string;
  /** Shows the user one line. */
  notice(line: string): void;
  /** Shows a reason to distrust the results, and keeps it among the `warnings` of summary.json. */
  warn(warning: string): void;
}

export interface InitialData {
  /** For the formulations of Einstein's equations. */
  readonly spacetime?: Spacetime;
  /** For other systems: their own fields at the start. */
  readonly fields?: Fields;
  readonly summary?: SummaryEntries;
  /** Near each hole's horizon, and then near a common one if there may be one. */
  readonly horizonGuesses?: readonly Sphere[];
  /** The coordinate velocity of a lone hole, with which a grid that follows it must start. */
  readonly holeVelocity?: Point;
  /** For the run folder, by name. */
  readonly files?: Readonly<Record<string, string>>;
  /** The result of an elliptic solve, from which `spacetimeOf` rebuilds the spacetime. */
  readonly solved?: SolvedData;
  /** What that solve had on its last grid but one, from which a convergence study learns how far its error reaches. */
  readonly coarser?: Pick<InitialData, "solved" | "summary">;
}

/** A bound on the relative error of solved data. Their derivatives are less accurate than the unknowns. */
export const solveErrorOf = ({ summary }: InitialData): number =>
  100 * ((summary?.solve as { truncationError?: number } | undefined)?.truncationError ?? 0);

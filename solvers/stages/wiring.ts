// What a planner is given beside the stages, and what it gives back.

import type { Face } from "../../domains/domain.ts";
import type { Pointer } from "../../src/kernel/memory.ts";
import type { Rows } from "../../src/kernel/pointwise-kernel.ts";
import type { RowsAt } from "../../src/parallel/pointwise.ts";
import type { Range } from "../../src/parallel/row-calls.ts";
import type { Call, Task } from "../../src/parallel/workspace.ts";
import type { FacePoints } from "../storage/element-data.ts";
import type { FaceExterior } from "../storage/exterior.ts";
import type { LocalElement } from "../storage/grid.ts";

/** Further values that a boundary stage reads, for each point of its boundary. */
export interface BoundaryData {
  readonly dataRows: readonly Rows[];
  /** For a face's points from its `skipped`-th on. */
  dataAt(element: number, face: Face, skipped: number): RowsAt[];
}

/** What connects the stages to memory. The fields are in the first array that the programs are run with. */
export interface Wiring {
  /** The elements to cover. All of this process's if omitted. */
  readonly elements?: readonly LocalElement[];
  /** Where an element's result is kept. Without this it stays in scratch space, and only `finish` sees it. */
  output?(local: LocalElement): Pointer;
  /** New space for one block's reductions. */
  partials?(local: LocalElement): Pointer;
  /** An array in which the derivatives along axis 0 may wait. */
  readonly room?: Pointer;
  /** The rows of an array, with the ghosts. */
  readonly rows?: number;
  exterior?(local: LocalElement): readonly FaceExterior[];
  readonly boundaryData?: ReadonlyMap<string, BoundaryData>;
  /** Calls that use the result for these rows of the grid. */
  finish?(rows: Range, result: Pointer): readonly Call[];
}

export interface PlannedStages {
  /** The phases that need nothing from other processes, and then the tasks that must wait for their values. */
  readonly ready: Task[][];
  readonly waiting: Task[];
  /** Must be called before each run. `step` is the size of the step that the result is for. */
  setTime(time: number, step?: number): void;
  /**
   * Gives a function that must be called with the fields before each run, on every rank. It readies what the stages read
   * from other elements: the padding that stencils reach, or the primitive variables.
   */
  sharing(): Promise<(fields: Pointer) => void>;
}

/** The points of all the faces between elements in one ascending list, with their exterior rows. */
export function mergedFaces(faces: readonly FaceExterior[]): FacePoints & { rows: Int32Array; remote: boolean[] } {
  const entries = faces
    .flatMap(({ face, rows, remote }) => Array.from(face.points, (point, n) => ({ point, face, row: rows[n], remote })))
    .sort((a, b) => a.point - b.point);
  return {
    points: Int32Array.from(entries, (entry) => entry.point),
    faces: entries.map((entry) => entry.face),
    rows: Int32Array.from(entries, (entry) => entry.row),
    remote: entries.map((entry) => entry.remote),
  };
}

// Applies each element's filter to an array of fields, in place.

import type { Element } from "../../domains/domain.ts";
import type { FieldLayout } from "../../domains/filters.ts";
import {
  type ElementFilter,
  elementFilter,
  type FilterOptions,
  intakeFilter,
  meridianIntakeFilter,
} from "../../domains/filters.ts";
import { WORD } from "../../src/kernel/ir.ts";
import { advance, bound, type Pointer, SCRATCH } from "../../src/kernel/memory.ts";
import { linesTask, linesTasks } from "../../src/parallel/line-calls.ts";
import {
  chainCalls,
  type Submatrix,
  selection,
  sparseCall,
  split,
  transposeCall,
} from "../../src/parallel/row-calls.ts";
import type { Call, Program, Task } from "../../src/parallel/workspace.ts";
import { isMeridian } from "../../src/spectral/lines.ts";
import { memoized } from "../../src/spectral/memo.ts";
import type { MeridianStep } from "../../src/spectral/meridian-transform.ts";
import type { SparseMatrix } from "../../src/spectral/operators.ts";
import type { Discretisation } from "../storage/discretisation.ts";
import type { Intake } from "../storage/exterior.ts";
import type { LocalElement } from "../storage/grid.ts";
import { elementPhases } from "../storage/sharing.ts";
import type { EvolutionProblem } from "../systems/system.ts";

/** The tensor filter mixes a row's columns, so there the lanes are spheres instead: up to this many at once. */
const SPHERES_AT_ONCE = 16;

type Boundaries = EvolutionProblem["boundaries"];
type Filter<Kind> = ElementFilter & { kind: Kind };

/** One phase for each axis. */
function brickPhases(
  { workspace, stride, parities }: Discretisation,
  { row }: LocalElement,
  { operators }: Filter<"lines">,
  shared: boolean,
): Task[][] {
  const rows = advance(bound(0), row * stride);
  return operators.map((operator) =>
    operator ? linesTasks(workspace, operator, { input: rows, output: rows, stride, parities, shared }) : [],
  );
}

const paddedMatrices = new WeakMap<SparseMatrix, SparseMatrix>();

/** The same matrix for rows that are padded from `columns` to `stride`. */
function padded(matrix: SparseMatrix, columns: number, stride: number): SparseMatrix {
  const size = (matrix.rows / columns) * stride;
  const known = paddedMatrices.get(matrix);
  if (known?.rows === size) return known;
  const starts = new Int32Array(size + 1).map(
    (_, n) => matrix.starts[Math.floor(n / stride) * columns + Math.min(n % stride, columns)],
  );
  const indices = matrix.indices.map((n) => Math.floor(n / columns) * stride + (n % columns));
  const result = { rows: size, columns: size, starts, indices, values: matrix.values };
  paddedMatrices.set(matrix, result);
  return result;
}

/** Applies a tensor projector, in place, to the coefficients of one degree on a whole number of vectors of spheres. */
function projectionCalls(
  { workspace, stride, variables }: Discretisation,
  stages: readonly SparseMatrix[],
  { degree, spheres, scratch }: { degree: Submatrix; spheres: number; scratch: Pointer },
): Call[] {
  const matrices = stages.map((matrix) => padded(matrix, variables.length, stride));
  const length = matrices[0].rows;
  const after = (stage: number): Pointer => advance(scratch, (stage % 2) * spheres * length);
  workspace.reserveScratch(scratch.offset / WORD + 2 * spheres * length);
  return [
    transposeCall(workspace, degree, { start: after(0), pitch: spheres }, spheres, length),
    ...matrices.map((matrix, n) => sparseCall(workspace, matrix, after(n), after(n + 1), spheres)),
    transposeCall(workspace, { start: after(stages.length), pitch: spheres }, degree, length, spheres),
  ];
}

const layoutOf = ({ fields, stride }: Discretisation): FieldLayout => ({
  tensors: Object.values(fields).map(({ indices }) => indices),
  stride,
});

const identityRows = memoized((count: number) =>
  selection(
    new Int32Array(count).map((_, n) => n),
    count,
  ),
);

/** Applies `intakeFilter`. With a pitch of 0, every lane holds the one sphere. */
export const intakeOf =
  (space: Discretisation, options?: FilterOptions | false): Intake =>
  (receiver, coefficients, scratch) => {
    const layout = layoutOf(space);
    if (isMeridian(receiver.shape)) {
      const steps = meridianIntakeFilter(receiver, layout, options);
      return componentCalls(space, steps, { rows: coefficients, spheres: 1, points: receiver.shape[1], scratch });
    }
    return intakeFilter(receiver, layout.tensors, options).flatMap((stages, l) => {
      const degree = { start: advance(coefficients, l * l * space.stride), pitch: 0 };
      return stages.length ? projectionCalls(space, stages, { degree, spheres: space.workspace.lanes, scratch }) : [];
    });
  };

/** Each sphere goes to harmonics; each degree is filtered on all the spheres, while it is in cache; each sphere comes back. */
function spherePhases(
  space: Discretisation,
  { element, row }: LocalElement,
  { analysis, synthesis, tensorStages, radial }: Filter<"harmonics">,
  shared: boolean,
): Task[][] {
  const { workspace, stride, parities } = space;
  const { lanes } = workspace;
  const spheres = element.shape[0];
  const pitch = synthesis[0].columns * stride;
  const size = workspace.stride(spheres) * pitch;
  const [modes, scratch] = shared ? [workspace.handover(element, size), SCRATCH] : [SCRATCH, advance(SCRATCH, size)];
  const eachSphere = (task: (points: Pointer, modes: Pointer) => Task): Task[] =>
    Array.from({ length: spheres }, (_, n) =>
      task(advance(bound(0), (row + (n * element.size) / spheres) * stride), advance(modes, n * pitch)),
    );

  const projection = (stages: readonly SparseMatrix[], l: number): Call[] =>
    split([0, Math.ceil(spheres / lanes)], SPHERES_AT_ONCE / lanes).flatMap(([first, end]) => {
      const degree = { start: advance(modes, first * lanes * pitch + l * l * stride), pitch };
      return projectionCalls(space, stages, { degree, spheres: (end - first) * lanes, scratch });
    });
  const degrees = tensorStages.map((stages, l) => [
    ...(stages.length ? projection(stages, l) : []),
    ...(radial ? linesTask(workspace, radial[l], { input: modes, output: modes, stride }) : []),
  ]);

  return [
    eachSphere((input, output) => chainCalls(workspace, analysis, { input, output, scratch, stride, parities })),
    // The cheap degrees come last, where they even out the threads.
    degrees.filter((calls) => calls.length).reverse(),
    eachSphere((output, input) =>
      chainCalls(workspace, synthesis, {
        input,
        output,
        scratch,
        stride,
        parities,
      }),
    ),
  ];
}

/** Applies steps, in place, to all the components on each of some consecutive spheres. The lanes are the spheres. */
function componentCalls(
  { workspace, stride }: Discretisation,
  steps: readonly MeridianStep[],
  { rows, spheres, points, scratch }: { rows: Pointer; spheres: number; points: number; scratch: Pointer },
): Call[] {
  const length = points * stride;
  const width = workspace.stride(spheres);
  workspace.reserveScratch(scratch.offset / WORD + 2 * width * length);
  let [present, spare] = [0, 1].map((n) => advance(scratch, n * width * length));
  const outOfPlace = (call: (from: Pointer, to: Pointer) => Call): Call => {
    [present, spare] = [spare, present];
    return call(spare, present);
  };
  // The rows are copied first, since a transpose takes whole vectors of spheres.
  const copy = identityRows(spheres * points);
  return [
    sparseCall(workspace, copy, rows, present, stride),
    outOfPlace((from, to) =>
      transposeCall(workspace, { start: from, pitch: length }, { start: to, pitch: width }, width, length),
    ),
    ...steps.flatMap((step) =>
      "rows" in step
        ? outOfPlace((from, to) => sparseCall(workspace, step, from, to, width))
        : step.flatMap((operator) =>
            linesTask(workspace, operator, { input: present, output: present, stride: width }),
          ),
    ),
    outOfPlace((from, to) =>
      transposeCall(workspace, { start: from, pitch: width }, { start: to, pitch: length }, length, width),
    ),
    sparseCall(workspace, copy, present, rows, stride),
  ];
}

/** The elements of a mesh with axial or spherical symmetry are small, so each is one task. */
function passesTask(space: Discretisation, { element, row }: LocalElement, { passes }: Filter<"passes">): Task {
  const { workspace, stride, parities } = space;
  const rows = advance(bound(0), row * stride);
  return passes.flatMap((pass) =>
    "lines" in pass
      ? pass.lines.flatMap((operator) =>
          linesTask(workspace, operator, { input: rows, output: rows, stride, parities }),
        )
      : componentCalls(space, pass.steps, {
          rows,
          spheres: element.shape[0],
          points: element.shape[1],
          scratch: SCRATCH,
        }),
  );
}

function phasesOf(space: Discretisation, local: LocalElement, filter: ElementFilter, shared: boolean): Task[][] {
  if (filter.kind === "passes") return [[passesTask(space, local, filter)]];
  return filter.kind === "lines"
    ? brickPhases(space, local, filter, shared)
    : spherePhases(space, local, filter, shared);
}

function filterOf(
  space: Discretisation,
  element: Element,
  options: FilterOptions,
  boundaries: Boundaries,
): ElementFilter | undefined {
  const pinned = [0, 1, 2].filter((axis) =>
    element.faces.some((face) => face.axis === axis && face.boundary && boundaries[face.boundary]?.rates),
  );
  return elementFilter(element, layoutOf(space).tensors, options, pinned, space.stride);
}

/** Whether any element of the domain is filtered, in this process or another. */
export const hasFilter = (space: Discretisation, options: FilterOptions, boundaries: Boundaries): boolean =>
  space.grid.domain.elements.some((element) => filterOf(space, element, options, boundaries));

/** A program that filters the array it is given. With `false` for options it does nothing. */
export function filterProgram(
  space: Discretisation,
  options: FilterOptions | false = {},
  boundaries: Boundaries = {},
): Promise<Program> {
  const { workspace, grid } = space;
  const filtered = grid.local.flatMap((local) => {
    const filter = options && filterOf(space, local.element, options, boundaries);
    return filter ? [{ ...local, filter }] : [];
  });
  return workspace.program(
    ...elementPhases(workspace.engine.threads, filtered, ({ filter, ...local }, shared) =>
      phasesOf(space, local, filter, shared),
    ),
  );
}

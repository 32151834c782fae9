// One element's calls in each stage of an elliptic solve.
import type { Face } from "../domains/domain.ts";
import { type SweepBlock, sweep } from "../solvers/stages/sweep.ts";
import { ElementData, pointsOf } from "../solvers/storage/element-data.ts";
import type { FaceExterior } from "../solvers/storage/exterior.ts";
import type { Grid } from "../solvers/storage/grid.ts";
import { advance, type Block, bound, type Pointer, SCRATCH } from "../src/kernel/memory.ts";
import type { Pointwise, RowsAt } from "../src/parallel/pointwise.ts";
import type { Range } from "../src/parallel/row-calls.ts";
import type { Call, Task } from "../src/parallel/workspace.ts";
import { scale, vector } from "../src/spectral/dense.ts";
import type { Where } from "../src/tensor/evaluate.ts";
import type { Expr } from "../src/tensor/expression.ts";
import type { Equations } from "./equations.ts";
import type { Impedances } from "./impedance.ts";
import { type Action, IMPEDANCE, type Kernels } from "./kernels.ts";
import type { LocalSolver } from "./local-solvers.ts";
import { Metrics } from "./metrics.ts";
import type { Segment } from "./vectors.ts";

/** Every program is run with the same three arrays: a vector, a jet, and the given fields' rows. */
const [VECTOR, JET, GIVEN] = [0, 1, 2].map(bound);

/** Rows for the whole grid, but one row of parameters. `state` is a jet. */
export type Storage = Readonly<Record<"state" | "scales" | "data" | "frozen" | "coefficients" | "parameters", Block>>;

export interface Shared {
  readonly equations: Equations;
  readonly kernels: Kernels;
  readonly storage: Storage;
  readonly grid: Grid;
  readonly impedances: Impedances;
  /** The values of `equations.statics`. */
  staticsAt(where: Where): Float64Array[];
  /** A table that names row 0 this many times. */
  zeros(length: number): Int32Array;
}

/** `penalties` has rows with the factor of each field's condition. */
export interface BoundaryFace {
  readonly face: Face;
  readonly penalties: Block;
  readonly where: Required<Where>;
}

/** Between elements, `impedance` is the mean σ in logical units. */
export type PlannedFace = BoundaryFace | { readonly face: Face; readonly impedance: number };

/** What is kept of an element once it is planned. */
export interface PlannedElement {
  readonly segment: Segment;
  readonly solver: LocalSolver;
  readonly metrics: Metrics;
  readonly faces: readonly PlannedFace[];
  /** `guess` writes rows of the fields to JET, and `load` makes a vector of such rows. */
  readonly tasks: Readonly<Record<Action | "guess" | "load" | "data" | "gradient" | "coefficients", Task>>;
}

export function planElement(
  { equations, kernels, storage, grid: { axes }, impedances, staticsAt, zeros }: Shared,
  segment: Segment,
  solver: LocalSolver,
  exterior: readonly FaceExterior[],
): PlannedElement {
  const { workspace, local } = segment;
  const { element, row } = local;
  const { strides } = kernels;
  const data = new ElementData(element, 0);
  const plain = data.where();
  const metrics = new Metrics(element, plain);
  const statics = staticsAt(plain);
  const symbols = new Map([...equations.statics.keys()].map((symbol, n) => [symbol, statics[n]]));
  const read = (node: Expr): Float64Array => symbols.get(node) ?? (plain as Required<Where>).given(node);
  const where = { ...plain, given: read };

  // Scratch space: a sweep's needs come first, then the element's rows, a segment, and room for transforms.
  const rows = advance(SCRATCH, 4 * Math.max(element.size, 160) * Math.max(strides.jet, strides.given));
  const runs = advance(rows, element.size * strides.fields);
  const spare = advance(runs, segment.doubles);
  workspace.reserveScratch(spare.offset / 8 + solver.scratchSize);
  const own = advance(VECTOR, segment.start);
  const all: Range = [0, element.size];
  const at = (array: Pointer, stride: number, point = 0): RowsAt => ({ rows: advance(array, (row + point) * stride) });
  const parameters = ([first, end]: Range): RowsAt => ({ rows: storage.parameters, table: zeros(end - first) });

  const whole = (kernel: Pointwise, inputs: RowsAt[], output: RowsAt): Call[] => [
    kernel.call({ statics: kernel.staticsAt(where), range: all, inputs, outputs: [output] }),
  ];
  type Others = (points: Range) => { inputs?: RowsAt[]; outputs: RowsAt[] };
  const swept = (kernel: Pointwise, input: Pointer, kind: keyof Kernels["parities"], others: Others): Call[] => {
    const stride = strides[kind];
    const statics = kernel.staticsAt(where);
    const body = ({ points, inputs }: SweepBlock): Call[] => {
      const sweeping = inputs.map((rows) => ({ rows: advance(rows, points[0] * stride) }));
      const { inputs: more = [], outputs } = others(points);
      return [kernel.call({ statics, range: points, inputs: [...sweeping, ...more], outputs })];
    };
    return sweep(workspace, { element, input, stride, parities: kernels.parities[kind], axes, body }).flat();
  };

  const faceCalls: Record<Action, Call>[] = [];
  const faces = element.faces.map((face): PlannedFace => {
    const { points } = face;
    const range: Range = [0, points.length];
    const on = (array: Pointer, stride: number): RowsAt => ({ ...at(array, stride), table: points });
    const call = (kernel: Pointwise, where: Where, inputs: RowsAt[]): Call =>
      kernel.call({ statics: kernel.staticsAt(where), range, inputs, outputs: [{ rows, table: points }] });
    const onFace = data.where(pointsOf(face));
    const outside = exterior.find((link) => link.face === face);
    if (outside) {
      const impedance = scale(impedances.on(local.index, face), equations.continuity);
      const picked = (node: Expr) => symbols.has(node) && vector(points.length, (n) => read(node)[points[n]]);
      const given = (node: Expr) =>
        node === IMPEDANCE ? impedance : picked(node) || (onFace as Required<Where>).given(node);
      const sides = [on(storage.frozen, strides.frozen), on(JET, strides.jet), { rows: JET, table: outside.rows }];
      const matching = call(kernels.matching, { ...onFace, given }, sides);
      faceCalls.push({ residual: matching, jacobian: matching });
      return { face, impedance: metrics.faceMean(face, impedance) / metrics.faceGradient(face) };
    }
    const { residual, jacobian } = kernels.boundary(equations.condition(face));
    const penalties = workspace.arena.allocate(points.length * strides.fields);
    const jets = [storage.state, JET].map((jet) => on(jet, strides.jet));
    const inputs = [{ rows: penalties }, ...jets, on(GIVEN, strides.given), parameters(range)];
    faceCalls.push({ residual: call(residual, onFace, inputs), jacobian: call(jacobian, onFace, inputs) });
    return { face, penalties, where: onFace as Required<Where> };
  });

  const apply = (action: Action): Task => [
    ...swept(kernels.volume[action], at(JET, strides.jet).rows, "jet", (points) => {
      const [first] = points;
      const [result, frozen] = [
        { rows: advance(rows, first * strides.fields) },
        at(storage.frozen, strides.frozen, first),
      ];
      if (action === "jacobian") return { inputs: [frozen], outputs: [result] };
      const known = [at(storage.scales, strides.fields, first), at(storage.data, strides.data, first)];
      return { inputs: [...known, parameters(points)], outputs: [result, frozen] };
    }),
    ...faceCalls.map((calls) => calls[action]),
    ...segment.convert("to runs", rows, runs, spare),
    ...solver.begin(runs, spare),
  ];
  const into =
    (array: Pointer, stride: number): Others =>
    ([first]) => ({ outputs: [at(array, stride, first)] });
  const [given, loose] = [at(GIVEN, strides.given), at(JET, strides.fields)];
  const tasks = {
    residual: apply("residual"),
    jacobian: apply("jacobian"),
    guess: whole(kernels.guess, [given, parameters(all)], loose),
    load: segment.convert("to runs", loose.rows, own, spare),
    data: kernels.data ? swept(kernels.data, given.rows, "given", into(storage.data, strides.data)) : [],
    gradient: [
      ...segment.convert("to rows", rows, own, spare),
      ...swept(kernels.gradient, rows, "fields", into(JET, strides.jet)),
    ],
    coefficients: whole(
      kernels.coefficients,
      [at(storage.frozen, strides.frozen)],
      at(storage.coefficients, strides.coefficients),
    ),
  };
  return { segment, solver, metrics, faces, tasks };
}

// The kernel that evaluates expressions at many points. Here the points are the lanes, so rows are transposed
// into a tile on the way in, and results on the way out.

import { InputError } from "../errors.ts";
import type { Expr, Iteration } from "../tensor/expression.ts";
import { MOST_ITERATIONS } from "../tensor/expression.ts";
import { fold } from "../tensor/graph.ts";
import { roundUp } from "./backend.ts";
import { elementaryFunctions } from "./elementary.ts";
import type { Hoisted } from "./hoist.ts";
import { CACHE_LINE, type Int, type KernelBuilder, type Vec, WORD } from "./ir.ts";

/** Rows that a kernel reads or writes. */
export interface Rows {
  /** The variable (for input) or the result (for output) in each column. */
  readonly columns: readonly Expr[];
  /** Doubles from one row to the next: whole vectors. */
  readonly stride: number;
  /** Whether a table gives each point's row, rather than the rows being consecutive. */
  readonly indexed?: boolean;
}

export interface PointwiseSpec {
  readonly inputs: readonly Rows[];
  /** With `add`, results are added to the rows, and a table may name one row more than once. */
  readonly outputs?: readonly (Rows & { readonly add?: boolean })[];
  /** Each gives one vector of partial results. A last, short vector repeats its last point. */
  readonly reductions?: readonly { readonly kind: "add" | "max"; readonly of: Expr }[];
  /** Variables with one value in a call: the greatest lane of a vector, such as another kernel's reduction leaves. */
  readonly scalars?: readonly Expr[];
  /** In the scalars. Unless it is negative, a call only empties its reductions. */
  readonly gate?: Expr;
}

export const rootsOf = ({ outputs = [], reductions = [] }: PointwiseSpec): Expr[] => [
  ...outputs.flatMap((output) => output.columns),
  ...reductions.map((reduction) => reduction.of),
];

/** Vectors in the tile. */
export const tileSize = ({ inputs, outputs = [] }: PointwiseSpec): number =>
  [...inputs, ...outputs].reduce((total, rows) => total + rows.stride, 0) +
  Math.max(0, ...outputs.map((rows) => rows.stride));

/** Steps until every lane has its root. A lane that has it keeps it, so no result depends on the other lanes. */
function iterate(k: KernelBuilder, { variables, next }: Iteration, args: Vec[]): Vec {
  const state = next.map((_, n) => k.copy(args[n]));
  k.loop(0, MOST_ITERATIONS, 1, () => {
    k.leaveUnlessNegative(state[1]);
    const known = (node: Expr): Vec | undefined => {
      const n = variables.indexOf(node);
      return node.op === "constant" ? k.constant(node.value) : (state[n] ?? args[n]);
    };
    const results = fold(next, known, (node, operands) => operation(k, node, operands));
    for (const [n, result] of results.entries()) k.assign(state[n], result);
  });
  return state[0];
}

function operation(k: KernelBuilder, node: Expr, args: Vec[]): Vec {
  if (node.iteration) return iterate(k, node.iteration, args);
  const [a, b, c] = args;
  switch (node.op) {
    case "add":
    case "sub":
    case "mul":
    case "div":
    case "max":
      return k.binary(node.op, a, b);
    case "neg":
    case "sqrt":
      return k.unary(node.op, a);
    case "ifNegative":
      return k.ifNegative(a, b, c);
    case "exp":
    case "log":
    case "sin":
    case "cos":
    case "atan":
      return elementaryFunctions(k)[node.op](a);
    case "variable": {
      const by = node.derivative.map((axis) => `∂_${"txyz"[axis]} `).join("");
      throw new InputError(`the equations use ${by}${node.name}, which is not available where they are evaluated`);
    }
    default:
      throw new InputError(
        `the argument of ${node.op} may depend on time or on position, but not on both or on a field`,
      );
  }
}

/** A kernel with fewer operations than this for each line of its rows has no time in which to prefetch them. */
const OPERATIONS_PER_PREFETCH = 3;

/** Arguments: count, tile, statics, uniforms, partial results; rows and table of each input and output; scalars. */
export function pointwiseKernel(k: KernelBuilder, spec: PointwiseSpec, { statics, uniforms, dynamic }: Hoisted): void {
  const { inputs, outputs = [], reductions = [], scalars = [], gate } = spec;
  const { lanes } = k.target;
  const { width } = k;
  const count = k.count();
  const [tile, staticValues, uniformValues, partials] = [k.pointer(), k.pointer(), k.pointer(), k.pointer()];
  let tileEnd = 0;
  const place = <T extends Rows>(rows: T) => {
    tileEnd += rows.stride * width;
    return { ...rows, base: k.pointer(), table: k.pointer(), inTile: tileEnd - rows.stride * width };
  };
  const [sources, targets] = [inputs.map(place), outputs.map(place)];
  const scalarValues = new Map(scalars.map((node) => [node, k.greatestLane(k.pointer())]));
  const needed = new Set(dynamic);
  const laneNumbers = Array.from({ length: lanes }, (_, lane) => lane);

  const rowAddress = (rows: (typeof sources)[number], point: Int): Int =>
    k.offset(rows.base, rows.indexed ? k.loadIndex(k.offset(rows.table, point, 4)) : point, rows.stride * WORD);
  const eachSquare = (from: number, to: number, inTile: number, body: (column: Int, square: Int) => void): void =>
    k.loop(from * WORD, to * WORD, width, (column) =>
      body(column, k.offset(k.intOp("add", tile, inTile), column, lanes)),
    );

  reductions.forEach(({ kind }, n) => {
    k.store(k.constant(kind === "add" ? 0 : Number.NEGATIVE_INFINITY), partials, n * width);
  });

  const known = (node: Expr): Vec | undefined =>
    node.op === "constant" ? k.constant(node.value) : scalarValues.get(node);
  const [open] = gate ? fold([gate], known, (node, args) => operation(k, node, args)) : [];

  k.loop(0, count, lanes, (first) => {
    if (open) k.leaveUnlessNegative(open);
    const last = k.intOp("sub", count, 1);
    const point = (lane: number): Int => k.intOp("min", k.intOp("add", first, lane), last);
    const loads = new Map<Expr, () => Vec>();
    // What the next vector of points needs is fetched a line at a time, spread evenly through this one's arithmetic.
    const prefetches: (() => void)[] = [];
    const fetchLater = (locate: () => Int, from: number, to: number): void => {
      let address: Int | undefined;
      for (let at = from; at < to; at += CACHE_LINE) {
        prefetches.push(() => {
          address ??= locate();
          k.prefetch(address, at);
        });
      }
    };
    for (const source of sources) {
      const used = source.columns.flatMap((column, n) => (needed.has(column) ? [n] : []));
      if (!used.length) continue;
      for (const n of used) loads.set(source.columns[n], () => k.load(tile, source.inTile + n * width));
      const rows = laneNumbers.map((lane) => rowAddress(source, point(lane)));
      const [from, to] = [used[0] - (used[0] % lanes), Math.max(...used) + 1];
      if (!source.indexed)
        fetchLater(() => rowAddress(source, first), source.stride * width, 2 * source.stride * width);
      else
        for (const lane of laneNumbers)
          fetchLater(() => rowAddress(source, point(lanes + lane)), from * WORD, to * WORD);
      eachSquare(from, to, source.inTile, (column, square) => {
        k.transpose(rows.map((row) => k.load(k.intOp("add", row, column)))).forEach((vector, n) => {
          k.store(vector, square, n * width);
        });
      });
    }
    const staticBlock = k.offset(staticValues, first, statics.length * WORD);
    fetchLater(() => staticBlock, statics.length * width, 2 * statics.length * width);
    for (const [n, node] of statics.entries()) loads.set(node, () => k.load(staticBlock, n * width));
    for (const [n, node] of uniforms.entries()) loads.set(node, () => k.splat(uniformValues, n * WORD));

    // Each result is stored as soon as it exists, so that few values are live at once.
    const sinks = new Map<Expr, ((value: Vec) => void)[]>();
    const sink = (node: Expr, use: (value: Vec) => void) => sinks.set(node, [...(sinks.get(node) ?? []), use]);
    for (const { columns, inTile } of targets) {
      for (const [n, node] of columns.entries()) sink(node, (value) => k.store(value, tile, inTile + n * width));
      for (let n = columns.length; n < roundUp(columns.length, lanes); n++)
        k.store(k.constant(0), tile, inTile + n * width);
    }
    for (const [n, { kind, of }] of reductions.entries()) {
      sink(of, (value) => k.store(k.binary(kind, value, k.load(partials, n * width)), partials, n * width));
    }

    const values = new Map(scalarValues);
    const read = (node: Expr): Vec => values.get(node) ?? (loads.get(node) as () => Vec)();
    if (OPERATIONS_PER_PREFETCH * prefetches.length > dynamic.length) prefetches.length = 0;
    let issued = 0;
    for (const [n, node] of dynamic.entries()) {
      while (issued * dynamic.length < (n + 1) * prefetches.length) prefetches[issued++]();
      if (!loads.has(node) && !values.has(node)) values.set(node, operation(k, node, node.args.map(read)));
      for (const use of sinks.get(node) ?? []) use(read(node));
    }
    for (const node of [...statics, ...uniforms]) for (const use of sinks.get(node) ?? []) use(read(node));

    for (const target of targets) {
      const rowBytes = roundUp(target.columns.length, lanes) * WORD;
      const rows = laneNumbers.map((lane) =>
        target.add ? k.intOp("add", tile, tileEnd + lane * rowBytes) : rowAddress(target, point(lane)),
      );
      eachSquare(0, target.columns.length, target.inTile, (column, square) => {
        k.transpose(laneNumbers.map((n) => k.load(square, n * width))).forEach((vector, lane) => {
          k.store(vector, k.intOp("add", rows[lane], column));
        });
      });
      if (!target.add) continue;
      k.loop(0, k.intOp("min", lanes, k.intOp("sub", count, first)), 1, (lane) => {
        const [from, to] = [k.offset(rows[0], lane, rowBytes), rowAddress(target, k.intOp("add", first, lane))];
        for (let at = 0; at < rowBytes; at += width) k.store(k.binary("add", k.load(to, at), k.load(from, at)), to, at);
      });
    }
  });
}

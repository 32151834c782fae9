// Calls that evaluate expressions at points.
import { type Hoisted, hoist } from "../kernel/hoist.ts";
import { type Block, type Pointer, TILE } from "../kernel/memory.ts";
import { type PointwiseSpec, pointwiseKernel, rootsOf, tileSize } from "../kernel/pointwise-kernel.ts";
import { evaluator, timeEvaluator, type Where } from "../tensor/evaluate.ts";
import { ifNegative, neg, tabulated } from "../tensor/expression.ts";
import { fold, keyOf } from "../tensor/graph.ts";
import type { Engine, Kernel } from "./engine.ts";
import type { Range } from "./row-calls.ts";
import type { Call, Workspace } from "./workspace.ts";

export interface RowsAt {
  readonly rows: Pointer;
  /** For indexed rows: the row of each of the call's points. */
  readonly table?: Int32Array;
}

export interface Site {
  /** From `staticsAt`, for a list of points of which this call takes `range`. */
  readonly statics: readonly Float64Array[];
  readonly range: Range;
  readonly inputs: readonly RowsAt[];
  readonly outputs?: readonly RowsAt[];
  /** One vector for each reduction. */
  readonly partials?: Pointer;
  /** One vector for each scalar. */
  readonly scalars?: readonly Pointer[];
}

const PRESENT = tabulated({ name: "<present>", values: ([x]) => x.map(() => 1) });

/** The part of a pointwise kernel that depends on no grid, and so serves every grid that a simulation passes through. */
interface Compiled {
  readonly kernel: Kernel;
  readonly hoisted: Hoisted;
  readonly staticsAt: (where: Where) => Float64Array[];
  /** For each static, whether it is to be zero in the lanes past the last point. */
  readonly masked: readonly boolean[];
}

const compiledKernels = new WeakMap<Engine, Map<string, Compiled>>();

const keyOfSpec = (spec: PointwiseSpec): string =>
  JSON.stringify(spec, (name, value) =>
    ["columns", "scalars", "of", "gate"].includes(name) && value ? keyOf([value].flat()) : value,
  );

function compile(engine: Engine, name: string, key: string, given: PointwiseSpec): Compiled {
  // A sum must not count the lanes that pad the last vector.
  const reductions = given.reductions?.map(({ kind, of }) => ({
    kind,
    of: kind === "add" ? ifNegative(neg(PRESENT), of, 0) : of,
  }));
  const spec = { ...given, reductions };
  const hoisted = hoist(rootsOf(spec));
  const masked = fold<boolean>(
    hoisted.statics,
    (below) => below === PRESENT || undefined,
    (_, args) => args.includes(true),
  );
  const kernel = engine.kernel(name, key, (k) => pointwiseKernel(k, spec, hoisted));
  return { kernel, hoisted, masked, staticsAt: evaluator(hoisted.statics) };
}

function compiledOnce(engine: Engine, name: string, spec: PointwiseSpec): Compiled {
  const known = compiledKernels.get(engine) ?? new Map<string, Compiled>();
  compiledKernels.set(engine, known);
  const key = name + keyOfSpec(spec);
  const compiled = known.get(key) ?? compile(engine, name, key, spec);
  known.set(key, compiled);
  return compiled;
}

export class Pointwise {
  /** Evaluates the parts of the expressions that depend on position alone. */
  readonly staticsAt: (where: Where) => Float64Array[];
  /** Vector operations for each vector of points. */
  readonly operations: number;
  private readonly kernel: Kernel;
  private readonly masked: readonly boolean[];
  private readonly uniforms: Block;
  private readonly packed = new WeakMap<object, { first: number; end: number; block: Block }>();
  /** Brings the uniforms to a time, and to the present values of the parameters. */
  readonly setTime: (time: number) => void;

  /** Starts compiling the kernel, unless the engine has compiled the same expressions before. */
  constructor(
    private readonly workspace: Workspace,
    name: string,
    spec: PointwiseSpec,
  ) {
    const { kernel, hoisted, masked, staticsAt } = compiledOnce(workspace.engine, name, spec);
    this.kernel = kernel;
    this.masked = masked;
    this.staticsAt = staticsAt;
    workspace.engine.pool.reserve(TILE, tileSize(spec) * workspace.lanes);
    this.operations = hoisted.dynamic.length + 4 * tileSize(spec);
    this.uniforms = workspace.arena.allocate(hoisted.uniforms.length);
    this.setTime = timeEvaluator(hoisted.uniforms, this.uniforms.values, workspace.parameters);
  }

  call(site: Site): Call {
    const { workspace } = this;
    const { range, inputs, outputs = [], partials = TILE, scalars = [] } = site;
    const count = range[1] - range[0];
    const rows = [...inputs, ...outputs].flatMap(({ rows, table }) => [rows, table ? workspace.upload(table) : TILE]);
    return {
      kernel: this.kernel,
      args: [count, TILE, this.packStatics(site), this.uniforms, partials, ...rows, ...scalars],
      cost: Math.ceil(count / workspace.lanes) * this.operations,
    };
  }

  /** Statics are stored as the kernel reads them: for each vector of points, one vector of each. Like calls share them. */
  private packStatics({ statics, range: [first, end] }: Site): Block {
    const known = this.packed.get(statics);
    if (known?.first === first && known.end === end) return known.block;
    const { lanes } = this.workspace;
    const padded = this.workspace.stride(end - first);
    const block = this.workspace.arena.allocate(padded * statics.length);
    statics.forEach((values, n) => {
      const count = this.masked[n] ? end - first : padded;
      for (let p = 0; p < count; p++) {
        const lane = p % lanes;
        block.values[(p - lane) * statics.length + n * lanes + lane] = values[Math.min(first + p, end - 1)];
      }
    });
    this.packed.set(statics, { first, end, block });
    return block;
  }
}

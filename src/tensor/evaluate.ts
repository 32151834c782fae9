// Evaluates expressions in JavaScript: for set-up and tests, never within a time step.
import type { Iteration } from "./expression.ts";
import { COORDINATES, type Expr, MOST_ITERATIONS, type Positions } from "./expression.ts";
import { FUNCTIONS, type FunctionName } from "./functions.ts";
import { topologicalOrder } from "./graph.ts";
import type { Parameters } from "./parameters.ts";

export interface Where {
  readonly positions: Positions;
  readonly time?: number;
  /** Without these, each parameter has its first value. */
  readonly parameters?: Parameters;
  /** Values of each variable, and of each `initial(…)`, that the expressions contain. */
  readonly given?: (node: Expr) => Float64Array;
}

const BLOCK = 256;

type Loop = (count: number, to: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array) => void;

// Each is a function of its own, so that it is optimised once, as soon as it is hot, whatever operations come later.
// The commonest go four values at a time, so every register is a multiple of that long.
const LOOPS: Partial<Record<Expr["op"], Loop>> = {
  mul(count, to, a, b) {
    for (let i = 0; i < count; i += 4) {
      to[i] = a[i] * b[i];
      to[i + 1] = a[i + 1] * b[i + 1];
      to[i + 2] = a[i + 2] * b[i + 2];
      to[i + 3] = a[i + 3] * b[i + 3];
    }
  },
  add(count, to, a, b) {
    for (let i = 0; i < count; i += 4) {
      to[i] = a[i] + b[i];
      to[i + 1] = a[i + 1] + b[i + 1];
      to[i + 2] = a[i + 2] + b[i + 2];
      to[i + 3] = a[i + 3] + b[i + 3];
    }
  },
  sub(count, to, a, b) {
    for (let i = 0; i < count; i += 4) {
      to[i] = a[i] - b[i];
      to[i + 1] = a[i + 1] - b[i + 1];
      to[i + 2] = a[i + 2] - b[i + 2];
      to[i + 3] = a[i + 3] - b[i + 3];
    }
  },
  neg(count, to, a) {
    for (let i = 0; i < count; i++) to[i] = -a[i];
  },
  div(count, to, a, b) {
    for (let i = 0; i < count; i++) to[i] = a[i] / b[i];
  },
  sqrt(count, to, a) {
    for (let i = 0; i < count; i++) to[i] = Math.sqrt(a[i]);
  },
  max(count, to, a, b) {
    for (let i = 0; i < count; i++) to[i] = Math.max(a[i], b[i]);
  },
  ifNegative(count, to, a, b, c) {
    for (let i = 0; i < count; i++) to[i] = a[i] < 0 ? b[i] : c[i];
  },
};

function loopOf({ op }: Expr): Loop {
  const f = FUNCTIONS[op as FunctionName];
  LOOPS[op] ??= (count, to, a) => {
    for (let i = 0; i < count; i++) to[i] = f(a[i]);
  };
  return LOOPS[op];
}

/** An operation and its registers. Those of the arguments that it lacks are any. */
interface Step {
  readonly loop: Loop;
  readonly to: Float64Array;
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly c: Float64Array;
}

const iterationSteps = new Map<Iteration, ReturnType<typeof evaluator>>();

function iterationLoop(iteration: Iteration, args: readonly Float64Array[]): Loop {
  const advance = iterationSteps.get(iteration) ?? evaluator(iteration.next);
  iterationSteps.set(iteration, advance);
  return (count, to) => {
    const values = args.map((register) => register.subarray(0, count));
    const positions = [values[0], values[0], values[0]] as const;
    const given = (node: Expr): Float64Array => values[iteration.variables.indexOf(node)];
    for (let n = 0; n < MOST_ITERATIONS && values[1].some((pending) => pending < 0); n++) {
      Object.assign(values, advance({ positions, given }));
    }
    to.set(values[0]);
  };
}

function stepOf(node: Expr, register: (node: Expr) => Float64Array): Step {
  const { 0: a, 1: b = a, 2: c = a } = node.args;
  const loop = node.iteration ? iterationLoop(node.iteration, node.args.map(register)) : loopOf(node);
  return { loop, to: register(node), a: register(a), b: register(b), c: register(c) };
}

function run(steps: readonly Step[], count: number): void {
  for (let n = 0; n < steps.length; n++) {
    const { loop, to, a, b, c } = steps[n];
    loop(count, to, a, b, c);
  }
}

function leafValues(node: Expr, where: Where): Float64Array | number {
  if (node.op === "constant") return node.value;
  if (node.op === "coordinate") return node.value ? where.positions[node.value - 1] : (where.time ?? 0);
  if (node.op === "parameter") return where.parameters?.of(node) ?? node.value;
  if (node.table) return node.table.values(where.positions, node.derivative);
  if (!where.given) throw new Error(`no value is given for ${node.name || node.op}`);
  return where.given(node);
}

/** Registers are cut from larger buffers, since a buffer costs far more to make and to collect than a view. */
function registerSource(): () => Float64Array {
  let [buffer, used] = [new Float64Array(0), 0];
  return () => {
    if (used === buffer.length) [buffer, used] = [new Float64Array(2 * used + 4 * BLOCK), 0];
    used += BLOCK;
    return buffer.subarray(used - BLOCK, used);
  };
}

const isLeaf = (node: Expr): boolean => node.op === "initial" || node.args.length === 0;

/** Prepares `roots` for evaluation at many sets of points; the result has one array for each root. */
export function evaluator(roots: readonly Expr[]): (where: Where) => Float64Array[] {
  const order = topologicalOrder(roots, isLeaf);
  const [leaves, operations] = [order.filter(isLeaf), order.filter((node) => !isLeaf(node))];

  // Going backwards, a register is taken at its value's last use and freed where that is made, so few are needed and
  // they stay in cache. Leaves keep theirs throughout.
  const registers = new Map<Expr, Float64Array>();
  const free: Float64Array[] = [];
  const fresh = registerSource();
  const register = (node: Expr): Float64Array => {
    let values = registers.get(node);
    if (!values) {
      values = free.pop() ?? fresh();
      registers.set(node, values);
    }
    return values;
  };
  const [inputs, results] = [leaves.map(register), roots.map(register)];
  const steps = operations.reverse().map((node) => {
    free.push(register(node));
    return stepOf(node, register);
  });
  steps.reverse();

  return (where) => {
    const total = where.positions[0].length;
    const given = leaves.map((node) => leafValues(node, where));
    const all = new Float64Array(roots.length * total);
    const outputs = roots.map((_, n) => all.subarray(n * total, (n + 1) * total));
    for (let first = 0; first < total; first += BLOCK) {
      const count = Math.min(BLOCK, total - first);
      for (let n = 0; n < given.length; n++) {
        const values = given[n];
        if (typeof values !== "number") inputs[n].set(values.subarray(first, first + count));
        else if (!first) inputs[n].fill(values, 0, count);
      }
      run(steps, count);
      for (let n = 0; n < outputs.length; n++)
        outputs[n].set(count < BLOCK ? results[n].subarray(0, count) : results[n], first);
    }
    return outputs;
  };
}

/**
 * Keeps `values` at those of `roots`, which depend on time and parameters alone, from t = 0. It allocates nothing, so
 * stages may call it.
 */
export function timeEvaluator(
  roots: readonly Expr[],
  values: Float64Array,
  parameters: Parameters,
): (time: number) => void {
  const order = topologicalOrder(roots, (node) => !node.depends);
  const registers = new Map(order.map((node) => [node, new Float64Array(4)]));
  const register = (node: Expr): Float64Array => registers.get(node) as Float64Array;
  const fixed = order.filter((node) => !node.depends);
  for (const [n, value] of evaluateAt(fixed, [0, 0, 0, 0]).entries()) register(fixed[n])[0] = value;
  const steps = order.filter((node) => node.depends && node.args.length).map((node) => stepOf(node, register));
  const adjustable = order.filter((node) => node.op === "parameter");
  const clock = registers.get(COORDINATES[0]);
  const results = roots.map(register);
  let version = parameters.version;
  const update = (): void => {
    version = parameters.version;
    for (const node of adjustable) register(node)[0] = parameters.of(node);
    run(steps, 1);
    for (let n = 0; n < results.length; n++) values[n] = results[n][0];
  };
  update();
  return (time) => {
    if (version === parameters.version && (!clock || time === clock[0])) return;
    if (clock) clock[0] = time;
    update();
  };
}

export const evaluate = (roots: readonly Expr[], where: Where): Float64Array[] => evaluator(roots)(where);

/** The values of `roots` at one event [t, x, y, z]. */
export function evaluateAt(roots: readonly Expr[], event: readonly number[], given?: (node: Expr) => number): number[] {
  const [time, x, y, z] = event;
  const positions = [Float64Array.of(x), Float64Array.of(y), Float64Array.of(z)] as const;
  const values = evaluate(roots, { time, positions, given: given && ((node) => Float64Array.of(given(node))) });
  return values.map((value) => value[0]);
}

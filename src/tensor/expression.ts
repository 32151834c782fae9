// The expression graph. Nodes are hash-consed, so equal expressions are the same object.
import { InputError } from "../errors.ts";
import { FUNCTIONS, type FunctionName } from "./functions.ts";

export type Operator = "add" | "sub" | "mul" | "div" | "neg" | "max" | "ifNegative" | "initial" | "root" | FunctionName;
export type Leaf = "constant" | "coordinate" | "parameter" | "variable" | "tabulated";

/** What an expression depends on, as bits. `initial(…)` and tabulated data count as SPACE alone, and parameters as TIME. */
export const TIME = 1;
export const SPACE = 2;
export const VARIABLES = 4;

export type Positions = readonly [Float64Array, Float64Array, Float64Array];

/** A function of position known by its values, such as one component of solved initial data. */
export interface Table {
  /** Tells tables apart in a way that is the same from run to run. */
  readonly name: string;
  /** Values at `positions`, differentiated along each listed coordinate (1, 2, 3 for x, y, z). */
  values(positions: Positions, derivative: readonly number[]): Float64Array;
}

/** The steps that lead to a root. See root.ts. */
export interface Iteration {
  readonly hash: number;
  /** What `next` is written in: the state, and then what stays fixed. A root's arguments are their first values. */
  readonly variables: readonly Expr[];
  /** The state after a step. Its first entry is the result, which is final once the second is no longer negative. */
  readonly next: readonly Expr[];
  /** The derivative of the result by the n-th of the fixed variables. */
  sensitivity(n: number): Expr;
}

/** Enough for bisection alone to reach round-off. */
export const MOST_ITERATIONS = 200;

export interface Expr {
  readonly op: Operator | Leaf;
  readonly args: readonly Expr[];
  /** A constant's value, a parameter's first value, or a coordinate's number (0 for t). */
  readonly value: number;
  readonly name: string;
  /** The coordinates, in ascending order, by which a variable or table is differentiated. */
  readonly derivative: readonly number[];
  readonly table: Table | undefined;
  readonly iteration: Iteration | undefined;
  readonly depends: number;
  readonly hash: number;
  /** A hash blind to everything but the variables, so that operand order survives a change of parameters. */
  readonly shape: number;
}

export type Scalar = Expr | number;

const NONE: readonly never[] = [];
/** Every node, at its hash or the next free place. Building a system's graph is mostly look-ups here. */
let nodes = new Array<Expr | undefined>(2 ** 17).fill(undefined);
let nodeCount = 0;
const operatorHashes = new Map<string, number>();
const bits = new Float64Array(1);
const words = new Int32Array(bits.buffer);

function mix(hash: number, word: number): number {
  const h = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(h ^ (h >>> 15), 0x85ebca6b) >> 1;
}

function hashText(text: string): number {
  let hash = 17;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

const following = (place: number): number => (place + 1) & (nodes.length - 1);

function insert(node: Expr): Expr {
  if (2 * ++nodeCount > nodes.length) {
    const known = nodes;
    nodes = new Array<Expr | undefined>(4 * known.length).fill(undefined);
    nodeCount = 1;
    for (const each of known) if (each) insert(each);
  }
  let place = node.hash & (nodes.length - 1);
  while (nodes[place]) place = following(place);
  nodes[place] = node;
  return node;
}

function leaf(op: Leaf, depends: number, value: number, name = "", order: readonly number[] = NONE, table?: Table) {
  bits[0] = value;
  const derivative = order.length ? order.toSorted() : NONE;
  const hash = derivative.reduce(mix, mix(mix(hashText(op + name), words[0]), words[1]));
  for (let place = hash & (nodes.length - 1); nodes[place]; place = following(place)) {
    const other = nodes[place] as Expr;
    if (other.hash !== hash || other.op !== op || other.name !== name || other.table !== table) continue;
    const alike = other.derivative === derivative || other.derivative.join() === derivative.join();
    if (alike && Object.is(other.value, value)) return other;
  }
  const shape = depends & VARIABLES ? hash : 0;
  return insert({ op, args: NONE, value, name, derivative, table, iteration: undefined, depends, hash, shape });
}

function node(op: Operator, a: Expr, b?: Expr, c?: Expr): Expr {
  let seed = operatorHashes.get(op);
  if (seed === undefined) {
    seed = hashText(op);
    operatorHashes.set(op, seed);
  }
  let hash = mix(seed, a.hash);
  if (b) hash = mix(hash, b.hash);
  if (c) hash = mix(hash, c.hash);
  for (let place = hash & (nodes.length - 1); nodes[place]; place = following(place)) {
    const other = nodes[place] as Expr;
    if (other.hash !== hash || other.op !== op) continue;
    const { args } = other;
    if (args[0] === a && (!b || args[1] === b) && (!c || args[2] === c)) return other;
  }
  return newNode(op, b ? (c ? [a, b, c] : [a, b]) : [a], hash, seed);
}

function newNode(op: Operator, args: readonly Expr[], hash: number, seed: number, iteration?: Iteration): Expr {
  let shape = seed;
  let depends = 0;
  for (let k = 0; k < args.length; k++) {
    shape = mix(shape, args[k].shape);
    depends |= args[k].depends;
  }
  if (op === "initial") depends = SPACE;
  if (!(depends & VARIABLES)) shape = 0;
  return insert({ op, args, value: 0, name: "", derivative: NONE, table: undefined, iteration, depends, hash, shape });
}

/** The result of an iteration whose variables start at `args`. */
export function iterated(iteration: Iteration, args: readonly Expr[]): Expr {
  const hash = args.reduce((total, arg) => mix(total, arg.hash), iteration.hash);
  for (let place = hash & (nodes.length - 1); nodes[place]; place = following(place)) {
    const other = nodes[place] as Expr;
    if (other.iteration === iteration && other.args.every((arg, n) => arg === args[n])) return other;
  }
  return newNode("root", args, hash, iteration.hash, iteration);
}

export const constant = (value: number): Expr => leaf("constant", 0, value + 0);
export const ZERO = constant(0);
export const ONE = constant(1);

/** Scripts are plain JavaScript, so this is where anything else that stands for an expression is refused. */
export function expression(value: Scalar): Expr {
  if (typeof value === "number") return constant(value);
  if (value?.args) return value;
  const isTensor = Object.hasOwn(Object(value), "components");
  const advice = isTensor
    ? "a tensor. Take a component with .at(1, 2), or a scalar field's value with .at()"
    : `${typeof value === "string" ? "the text " : ""}${String(value)}`;
  throw new InputError(`expected an expression or a number, but got ${advice}`);
}

/** The coordinates t, x, y, z. */
export const COORDINATES: readonly Expr[] = [0, 1, 2, 3].map((a) => leaf("coordinate", a ? SPACE : TIME, a));

/**
 * A number that may be changed while a simulation runs. It is the same at every point, and its derivatives are 0.
 * `first` is its value until then, and the one that initial data and `initial(…)` see.
 */
export const parameter = (name: string, first: number): Expr => leaf("parameter", TIME, first + 0, name);

/** An unknown function of the coordinates, or one of its partial derivatives. */
export const variable = (name: string, derivative: readonly number[] = NONE): Expr =>
  leaf("variable", VARIABLES, 0, name, derivative);

export const tabulated = (table: Table, derivative: readonly number[] = NONE): Expr =>
  leaf("tabulated", SPACE, 0, table.name, derivative, table);

/** The value that `a` has, at each point, at the start of an evolution. */
export function initial(a: Scalar): Expr {
  const x = expression(a);
  return x.depends & (TIME | VARIABLES) ? node("initial", x) : x;
}

const isConstant = (a: Expr): boolean => a.op === "constant";
const isNegated = (a: Expr): boolean => a.op === "neg" || (isConstant(a) && a.value < 0);

function inOrder(a: Expr, b: Expr): boolean {
  if (isConstant(a) !== isConstant(b)) return isConstant(a);
  return a.shape === b.shape ? a.hash <= b.hash : a.shape < b.shape;
}

export function neg(a: Scalar): Expr {
  const x = expression(a);
  if (isConstant(x)) return constant(-x.value);
  return x.op === "neg" ? x.args[0] : node("neg", x);
}

function plus(a: Expr, b: Expr): Expr {
  if (isConstant(a) && isConstant(b)) return constant(a.value + b.value);
  if (a === ZERO) return b;
  if (b === ZERO) return a;
  if (isNegated(a) && isNegated(b)) return neg(plus(neg(a), neg(b)));
  if (isNegated(a)) return plus(b, a);
  if (isNegated(b)) {
    const c = neg(b);
    if (a === c) return ZERO;
    return inOrder(a, c) ? node("sub", a, c) : neg(node("sub", c, a));
  }
  if (a === b) return times(constant(2), a);
  return inOrder(a, b) ? node("add", a, b) : node("add", b, a);
}

function times(a: Expr, b: Expr): Expr {
  if (isConstant(a) && isConstant(b)) return constant(a.value * b.value);
  if (a === ZERO || b === ZERO) return ZERO;
  if (isNegated(a)) return neg(times(neg(a), b));
  if (isNegated(b)) return neg(times(a, neg(b)));
  const ordered = inOrder(a, b);
  const first = ordered ? a : b;
  const second = ordered ? b : a;
  if (first === ONE) return second;
  if (isConstant(first) && second.op === "mul" && isConstant(second.args[0])) {
    return times(constant(first.value * second.args[0].value), second.args[1]);
  }
  return node("mul", first, second);
}

function combined(operation: (a: Expr, b: Expr) => Expr, identity: Expr, operands: readonly Scalar[]): Expr {
  let result = identity;
  for (let k = 0; k < operands.length; k++) {
    result = result === identity ? expression(operands[k]) : operation(result, expression(operands[k]));
  }
  return result;
}

export const add = (...terms: Scalar[]): Expr => combined(plus, ZERO, terms);
export const sub = (a: Scalar, b: Scalar): Expr => plus(expression(a), neg(b));
export const sinceStart = (value: Expr): Expr => sub(value, initial(value));
export const mul = (...factors: Scalar[]): Expr => combined(times, ONE, factors);

/** A sum in which repeated terms, as symmetric indices give, are computed once. */
export function sum(terms: readonly Expr[]): Expr {
  const counts = new Map<Expr, number>();
  for (const term of terms) {
    const key = term.op === "neg" ? term.args[0] : term;
    counts.set(key, (counts.get(key) ?? 0) + (key === term ? 1 : -1));
  }
  const groups = new Map<number, Expr>();
  counts.forEach((count, term) => {
    const size = Math.abs(count);
    groups.set(size, plus(groups.get(size) ?? ZERO, count < 0 ? neg(term) : term));
  });
  let total = ZERO;
  groups.forEach((group, count) => {
    total = plus(total, count === 1 ? group : mul(count, group));
  });
  return total;
}

/** A quotient. It multiplies by the reciprocal, so a denominator that recurs costs one division. */
export function div(a: Scalar, b: Scalar): Expr {
  const [x, y] = [expression(a), expression(b)];
  if (isConstant(y)) return isConstant(x) ? constant(x.value / y.value) : mul(1 / y.value, x);
  if (y.op === "neg") return neg(div(x, y.args[0]));
  return times(x, y.op === "div" ? y.args[1] : node("div", ONE, y));
}

export function call(name: FunctionName, a: Scalar): Expr {
  const x = expression(a);
  return isConstant(x) ? constant(FUNCTIONS[name](x.value)) : node(name, x);
}

export const sqrt = (a: Scalar): Expr => call("sqrt", a);
export const exp = (a: Scalar): Expr => call("exp", a);
export const log = (a: Scalar): Expr => call("log", a);
export const sin = (a: Scalar): Expr => call("sin", a);
export const cos = (a: Scalar): Expr => call("cos", a);
export const atan = (a: Scalar): Expr => call("atan", a);
export const tan = (a: Scalar): Expr => div(sin(a), cos(a));

export function max(a: Scalar, b: Scalar): Expr {
  const [x, y] = [expression(a), expression(b)];
  return isConstant(x) && isConstant(y) ? constant(Math.max(x.value, y.value)) : node("max", x, y);
}

/** `then` where `test` < 0, else `otherwise`. A non-finite value in the branch not taken is harmless. */
export function ifNegative(test: Scalar, then: Scalar, otherwise: Scalar): Expr {
  const [c, a, b] = [test, then, otherwise].map(expression);
  if (isConstant(c)) return c.value < 0 ? a : b;
  return a === b ? a : node("ifNegative", c, a, b);
}

export const min = (a: Scalar, b: Scalar): Expr => neg(max(neg(a), neg(b)));
export const abs = (a: Scalar): Expr => ifNegative(a, neg(a), a);

export function pow(base: Scalar, exponent: Scalar): Expr {
  const [x, power] = [expression(base), expression(exponent)];
  if (isConstant(x) && isConstant(power)) return constant(x.value ** power.value);
  const n = power.value;
  if (!isConstant(power) || !Number.isInteger(2 * n)) return exp(mul(power, log(x)));
  if (n < 0) return div(1, pow(x, -n));
  if (!Number.isInteger(n)) return mul(pow(x, n - 0.5), sqrt(x));
  if (n === 0) return ONE;
  const half = pow(x, Math.floor(n / 2));
  return mul(half, half, n % 2 ? x : ONE);
}

/** Unlike the square of RADIUS, this has derivatives at the origin. */
export const SQUARED_RADIUS: Expr = add(...COORDINATES.slice(1).map((x) => mul(x, x)));
/** The coordinate radius. */
export const RADIUS: Expr = sqrt(SQUARED_RADIUS);

/** The same operation as `original`, on other arguments. */
export function rebuild(original: Expr, args: readonly Expr[]): Expr {
  if (args.every((arg, i) => arg === original.args[i])) return original;
  const { 0: a, 1: b, 2: c } = args;
  switch (original.op) {
    case "add":
      return plus(a, b);
    case "sub":
      return sub(a, b);
    case "mul":
      return times(a, b);
    case "div":
      return div(a, b);
    case "neg":
      return neg(a);
    case "max":
      return max(a, b);
    case "ifNegative":
      return ifNegative(a, b, c);
    case "initial":
      return initial(a);
    case "root":
      return iterated(original.iteration as Iteration, args);
    default:
      return call(original.op as FunctionName, a);
  }
}

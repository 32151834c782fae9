// Turns a user's formula into an expression. The text is parsed, checked against a list of functions, and never run.
import { createRequire } from "node:module";
import type { ConstantNode, FunctionNode, MathNode, OperatorNode, ParenthesisNode, SymbolNode } from "mathjs";
import { InputError } from "../../src/errors.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import {
  add,
  COORDINATES,
  constant,
  div,
  type Expr,
  mul,
  neg,
  ONE,
  pow,
  RADIUS,
  rebuild,
  SPACE,
  SQUARED_RADIUS,
  sub,
  TIME,
} from "../../src/tensor/expression.ts";
import { fold, topologicalOrder } from "../../src/tensor/graph.ts";
import { argumentFault, NAMED_FUNCTIONS } from "../../src/tensor/named-functions.ts";
import { LIMITS } from "../limits.ts";
import { plainNumerals, shown, suggestion } from "./spelling.ts";

type Refuse = (problem: string) => never;

export const FORMULA_FUNCTIONS: readonly string[] = [...NAMED_FUNCTIONS.keys()];

// The parser reads `2.*x` as `2 .* x`, which means the same.
const OPERATORS = new Map<string, (a: Expr, b: Expr) => Expr>(
  Object.entries({ "+": add, "-": sub, "*": mul, "/": div, "^": pow, ".*": mul, "./": div, ".^": pow }),
);

/** The names that a formula may use. */
type Symbols = Pick<ReadonlyMap<string, Expr>, "get" | "has"> & { keys(): Iterable<string> };

const [t, x, y, z] = COORDINATES;
const SYMBOLS = { t, x, y, z, r: RADIUS, pi: constant(Math.PI), π: constant(Math.PI) };

/** The single-file build loads in a third of the time of the lightest modular one. */
const parseMath = (text: string): MathNode => createRequire(import.meta.url)("mathjs/lib/browser/math.js").parse(text);

function checkedText(formula: string, refuse: Refuse): string {
  if (formula.length > LIMITS.formulaLength) refuse(`a formula may have at most ${LIMITS.formulaLength} characters`);
  const text = plainNumerals(formula).replaceAll("**", "^").replace(/[×·]/g, "*").replace(/\s/g, " ");
  if (!text.trim()) refuse("the formula is empty");
  const stray = /[^\p{L}\d_.+\-*/^(), ]/u.exec(text);
  if (stray) refuse(`${shown(stray[0])} has no meaning in a formula (character ${stray.index + 1})`);
  let depth = 0;
  for (const character of text) {
    depth += Number(character === "(") - Number(character === ")");
    if (depth > LIMITS.formulaNesting) refuse(`brackets may be nested at most ${LIMITS.formulaNesting} deep`);
  }
  return text;
}

const TOO_DEEP = `signs and powers may be nested at most ${LIMITS.formulaPowers} deep`;

function isSumOrProduct(node: MathNode): node is OperatorNode {
  const { op, args } = node as OperatorNode;
  return node.type === "OperatorNode" && args.length === 2 && !String(op).endsWith("^");
}

function operatorOf(node: OperatorNode, refuse: Refuse): (a: Expr, b: Expr) => Expr {
  // Conventions differ on whether a/2x divides by x.
  if (node.implicit) refuse(`write * between the factors of ${shown(node.toString())}`);
  return OPERATORS.get(node.op) ?? refuse(`the operator ${node.op} is not allowed; there are + - * / ^`);
}

/** `depth` counts the signs and powers around `node`. */
function convert(node: MathNode, symbols: Symbols, refuse: Refuse, depth = 0): Expr {
  const inner = (child: MathNode): Expr => convert(child, symbols, refuse, depth);
  if (node.type === "ParenthesisNode") return inner((node as ParenthesisNode).content);
  if (node.type === "ConstantNode" && typeof (node as ConstantNode).value === "number") {
    return constant((node as ConstantNode).value);
  }
  if (node.type === "SymbolNode") {
    const { name } = node as SymbolNode;
    return symbols.get(name) ?? refuse(`unknown name ${shown(name)}. ${suggestion(name, [...symbols.keys()])}`);
  }
  if (isSumOrProduct(node)) {
    // a + b + c is read as (a + b) + c. A loop down the left side takes any number of terms, where recursion could not.
    const chain: OperatorNode[] = [];
    let first: MathNode = node;
    for (; isSumOrProduct(first); first = first.args[0]) chain.push(first);
    return chain.reduceRight((total, link) => operatorOf(link, refuse)(total, inner(link.args[1])), inner(first));
  }
  if (node.type === "OperatorNode") {
    if (depth >= LIMITS.formulaPowers) refuse(TOO_DEEP);
    const operator = operatorOf(node as OperatorNode, refuse);
    const [a, b] = (node as OperatorNode).args.map((child) => convert(child, symbols, refuse, depth + 1));
    return b ? operator(a, b) : operator(constant(0), a);
  }
  if (node.type === "FunctionNode") {
    const { fn, args } = node as FunctionNode;
    const name = fn.toString();
    if (symbols.has(name)) refuse(`${name} is not a function; write ${name}*(…) for a product`);
    const apply =
      NAMED_FUNCTIONS.get(name) ?? refuse(`unknown function ${shown(name)}. ${suggestion(name, FORMULA_FUNCTIONS)}`);
    const fault = argumentFault(name, args.length);
    return fault ? refuse(fault) : apply(...args.map(inner));
  }
  return refuse(`${shown(node.toString())} is not allowed in a formula`);
}

/** Writes r² as x² + y² + z², since through the square root the derivatives of even exp(−r²) are 0/0 at the origin. */
function withPowersOfRadiusGathered(formula: Expr): Expr {
  type Product = readonly [factor: Expr, powerOfRadius: number];
  const whole = ([factor, power]: Product): Expr => mul(factor, pow(SQUARED_RADIUS, power / 2));
  const known = (node: Expr): Product | undefined => (node === RADIUS ? [ONE, 1] : undefined);
  const combine = (node: Expr, args: Product[]): Product => {
    const [a, b] = args;
    if (node.op === "neg") return [neg(a[0]), a[1]];
    if (node.op === "mul") return [mul(a[0], b[0]), a[1] + b[1]];
    if (node.op === "div") return [div(a[0], b[0]), a[1] - b[1]];
    return [rebuild(node, args.map(whole)), 0];
  };
  return whole(fold([formula], known, combine)[0]);
}

export function checkParameterNames(parameters: Readonly<Record<string, number>>, path: string): void {
  for (const name of Object.keys(parameters)) {
    const taken = Object.hasOwn(SYMBOLS, name) || NAMED_FUNCTIONS.has(name);
    if (taken) throw new InputError(`${name} already has a meaning in formulas`, `${path}.${name}`);
    if (!/^\p{L}[\p{L}\d_]*$/u.test(name)) throw new InputError(`${shown(name)} is not a name`, path);
  }
}

function expressionOf(formula: string, symbols: Symbols, refuse: Refuse): Expr {
  const text = checkedText(formula, refuse);
  let result: Expr;
  try {
    result = convert(parseMath(text), symbols, refuse);
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).code) throw error;
    // The parser recurses on signs and powers, and runs out of stack before `convert` can count them.
    if (error instanceof RangeError) refuse(TOO_DEEP);
    const hint = /\d,\d/.test(text) ? "; numbers take a decimal point, not a comma" : "";
    return refuse(`cannot read the formula: ${(error as Error).message}${hint}`);
  }
  for (const node of topologicalOrder([result])) {
    if (node.op === "constant" && !Number.isFinite(node.value)) refuse(`part of the formula equals ${node.value}`);
    if (node.op.startsWith("bessel") && node.depends === (TIME | SPACE)) {
      refuse("a Bessel function may depend on time or on position, but not on both");
    }
  }
  return result;
}

/** `path` is the formula's key in the input. */
export function parseFormula(
  formula: string | number,
  path: string,
  parameters: Readonly<Record<string, number>> = {},
): Expr {
  if (typeof formula === "number") return constant(formula);
  const refuse = (problem: string): never => {
    throw new InputError(problem, path);
  };
  const values = Object.entries(parameters).map(([name, value]) => [name, constant(value)] as const);
  return withPowersOfRadiusGathered(expressionOf(formula, new Map([...Object.entries(SYMBOLS), ...values]), refuse));
}

/** A formula that may also use `names`, whose expressions are built only if it does. */
export function parseFormulaIn(formula: string, names: ReadonlyMap<string, () => Expr>, path?: string): Expr {
  const known = new Map([...Object.entries(SYMBOLS).map(([name, value]) => [name, () => value] as const), ...names]);
  const symbols: Symbols = {
    get: (name) => known.get(name)?.(),
    has: (name) => known.has(name),
    keys: () => known.keys(),
  };
  return expressionOf(formula, symbols, (problem) => {
    throw new InputError(problem, path);
  });
}

/** Text with a digit or π in it may be a constant formula. Any other is a word. */
export const CONSTANT_PATTERN = /[0-9π]|\bpi\b/;

/** The value of a formula such as 1/2 or 2*pi, which stands where a plain number is taken. */
export function constantValue(formula: string, path: string | undefined): number {
  const refuse = (problem: string): never => {
    throw new InputError(`must be a finite number, not ${shown(formula)}: ${problem}`, path);
  };
  const result = expressionOf(formula, new Map(Object.entries(SYMBOLS)), refuse);
  return result.depends ? refuse("it may not depend on time or position") : evaluateAt([result], [0, 0, 0, 0])[0];
}

// The functions that index notation and an input's formulas can call by name.
import {
  abs,
  add,
  atan,
  call,
  cos,
  div,
  type Expr,
  exp,
  ifNegative,
  log,
  max,
  min,
  mul,
  neg,
  pow,
  sin,
  sqrt,
  sub,
  tan,
} from "./expression.ts";

const asin = (a: Expr): Expr => mul(2, atan(div(a, add(1, sqrt(sub(1, mul(a, a)))))));

/** Each branch has an exponential that decays, so neither the value nor its derivatives overflow. */
function tanh(a: Expr): Expr {
  const branch = (b: Expr): Expr => sub(div(2, add(1, exp(mul(-2, b)))), 1);
  return ifNegative(a, neg(branch(neg(a))), branch(a));
}

/** A function's `length` is its number of arguments. */
export const NAMED_FUNCTIONS: ReadonlyMap<string, (...args: Expr[]) => Expr> = new Map(
  Object.entries({
    sqrt,
    exp,
    log,
    ln: log,
    sin,
    cos,
    tan,
    asin,
    acos: (a: Expr) => sub(Math.PI / 2, asin(a)),
    atan,
    sinh: (a: Expr) => mul(0.5, sub(exp(a), exp(neg(a)))),
    cosh: (a: Expr) => mul(0.5, add(exp(a), exp(neg(a)))),
    tanh,
    abs,
    pow,
    max,
    min,
    besselJ0: (a: Expr) => call("besselJ0", a),
    besselJ1: (a: Expr) => call("besselJ1", a),
  }),
);

/** What is wrong with calling a function with `count` arguments, if anything is. */
export function argumentFault(name: string, count: number): string | undefined {
  const wanted = NAMED_FUNCTIONS.get(name)?.length;
  return count === wanted ? undefined : `${name} takes ${wanted === 1 ? "one argument" : "two arguments"}`;
}

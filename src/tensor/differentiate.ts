// Exact differentiation by the chain rule.

import { InputError } from "../errors.ts";
import type { Iteration } from "./expression.ts";
import {
  add,
  COORDINATES,
  call,
  cos,
  div,
  type Expr,
  expression,
  ifNegative,
  initial,
  mul,
  neg,
  ONE,
  SPACE,
  sin,
  sub,
  TIME,
  tabulated,
  VARIABLES,
  variable,
  ZERO,
} from "./expression.ts";
import { fold, substitute } from "./graph.ts";

function changeOfRoot(node: Expr, { variables, next, sensitivity }: Iteration, changes: Expr[]): Expr {
  const values = node.args.with(0, node);
  const terms = changes.slice(next.length).map((change, n) => {
    if (change === ZERO) return ZERO;
    return mul(substitute([sensitivity(n)], (each) => values[variables.indexOf(each)])[0], change);
  });
  return add(...terms);
}

function chainRule(node: Expr, changes: Expr[]): Expr {
  if (node.iteration) return changeOfRoot(node, node.iteration, changes);
  const { 0: da, 1: db, 2: dc } = changes;
  const { 0: a, 1: b } = node.args;
  switch (node.op) {
    case "add":
      return add(da, db);
    case "sub":
      return sub(da, db);
    case "neg":
      return neg(da);
    case "mul":
      return add(mul(da, b), mul(a, db));
    case "div":
      return neg(mul(node, node, db));
    case "max":
      return ifNegative(sub(a, b), db, da);
    case "ifNegative":
      return ifNegative(a, db, dc);
    case "sqrt":
      return mul(div(0.5, node), da);
    case "exp":
      return mul(node, da);
    case "log":
      return div(da, a);
    case "sin":
      return mul(cos(a), da);
    case "cos":
      return neg(mul(sin(a), da));
    case "atan":
      return div(da, add(1, mul(a, a)));
    case "besselJ0":
      return neg(mul(call("besselJ1", a), da));
    case "besselJ1":
      return mul(sub(call("besselJ0", a), div(node, a)), da);
    default:
      return ZERO;
  }
}

const partials = COORDINATES.map(() => new Map<Expr, Expr>());

/** ∂/∂x^a, with a = 0 for time. The derivative of a variable is a new variable. */
export function partial(of: Expr, a: number): Expr {
  if (!Number.isInteger(a) || !partials[a])
    throw new InputError("partial takes the number of a coordinate: 0 for t, and 1, 2 or 3 for x, y or z");
  const known = (node: Expr): Expr | undefined => {
    if (!(node.depends & (VARIABLES | (a ? SPACE : TIME)))) return ZERO;
    if (node.op === "coordinate") return node.value === a ? ONE : ZERO;
    if (node.op === "variable") return variable(node.name, [...node.derivative, a]);
    if (node.op === "initial") return initial(partial(node.args[0], a));
    return node.table && tabulated(node.table, [...node.derivative, a]);
  };
  return fold([expression(of)], known, chainRule, partials[a])[0];
}

/** The first-order change in `roots` when each variable changes by `change(variable)`, or not at all if undefined. */
export function variation(roots: readonly Expr[], change: (variable: Expr) => Expr | undefined): Expr[] {
  const known = (node: Expr): Expr | undefined => {
    if (!(node.depends & VARIABLES)) return ZERO;
    return node.op === "variable" ? (change(node) ?? ZERO) : undefined;
  };
  return fold(roots, known, chainRule);
}

/** Puts expressions in place of the named variables, and their exact derivatives in place of the variables'. */
export function withValues(roots: readonly Expr[], values: ReadonlyMap<string, Expr>): Expr[] {
  return substitute(roots, (node) => {
    const value = node.op === "variable" ? values.get(node.name) : undefined;
    return value && node.derivative.reduce(partial, value);
  });
}

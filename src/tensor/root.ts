// Roots of equations, as nodes of the graph. The iteration is itself written as expressions, so that kernels and
// JavaScript take the same steps.

import { variation } from "./differentiate.ts";
import {
  abs,
  add,
  div,
  type Expr,
  expression,
  type Iteration,
  ifNegative,
  iterated,
  max,
  min,
  mul,
  neg,
  type Scalar,
  sub,
  variable,
} from "./expression.ts";
import { fold, substitute } from "./graph.ts";

export interface Bracket {
  /** The residual must be negative or zero at `lower`, and positive or zero at `upper`. */
  readonly lower: Scalar;
  readonly upper: Scalar;
  /** Where to start. The middle if omitted. */
  readonly guess?: Scalar;
}

/** Newton's method squares the error, so a step this small leaves only round-off. */
const LAST_STEP = 1e-8;
const NARROWEST_BRACKET = 4e-16;
/** A Newton step must be at most this fraction of the step before, or the method may be cycling. */
const CONTRACTION = 0.9;

const STATE = ["x", "pending", "lower", "upper", "last step"].map((name) => variable(`<root ${name}>`));
const argumentAt = (n: number): Expr => variable(`<root argument ${n}>`);

/** `then` where `a` < `b`, else `otherwise`, as also where either is not a number. */
const ifBelow = (a: Scalar, b: Scalar, then: Scalar, otherwise: Scalar): Expr => ifNegative(sub(a, b), then, otherwise);
const clamped = (x: Scalar, lower: Scalar, upper: Scalar): Expr =>
  ifBelow(lower, x, ifBelow(x, upper, x, upper), lower);

const iterations = new Map<Expr, Iteration>();

/** Newton's method, with a bisection wherever a step would leave the bracket or fails to shrink. */
function safeguardedNewton(residual: Expr, argumentCount: number): Iteration {
  const [x, pending, lowerBefore, upperBefore, lastStep] = STATE;
  const slopeIn = (by: Expr): Expr => variation([residual], (node) => (node === by ? expression(1) : undefined))[0];
  const slope = slopeIn(x);
  const lower = ifNegative(residual, x, lowerBefore);
  const upper = ifNegative(residual, upperBefore, x);
  const width = sub(upper, lower);
  const change = div(residual, slope);
  const newton = sub(x, change);
  const middle = mul(0.5, add(lower, upper));
  const size = max(change, neg(change));
  // Not a number if the step is none, since a maximum keeps its first argument then.
  const breach = max(sub(size, mul(CONTRACTION, lastStep)), max(sub(lower, newton), sub(newton, upper)));
  const safe = ifNegative(breach, newton, middle);
  const ifConverged = (then: Scalar, otherwise: Scalar): Expr =>
    ifBelow(size, add(mul(LAST_STEP, abs(x)), 1e-300), then, otherwise);
  const goesOn = ifConverged(0, ifBelow(mul(NARROWEST_BRACKET, abs(x)), width, -1, 0));
  const parameters = Array.from({ length: argumentCount }, (_, n) => argumentAt(n));
  return {
    hash: residual.hash,
    variables: [...STATE, ...parameters],
    next: [
      ifNegative(pending, ifConverged(max(lower, min(newton, upper)), safe), x),
      ifNegative(pending, goesOn, 0),
      lower,
      upper,
      abs(sub(safe, x)),
    ],
    // The implicit function theorem.
    sensitivity: (n) => mul(-1, div(slopeIn(parameters[n]), slope)),
  };
}

let depth = 0;

/**
 * The x in a bracket at which `residual(x)` rises through zero, to round-off. Its derivatives are exact. If the
 * residual keeps one sign, the result is the end of the bracket that is nearer to a root, and has no valid derivatives.
 */
export function root(
  residual: (x: Expr) => Scalar,
  { lower, upper, guess = mul(0.5, add(lower, upper)) }: Bracket,
): Expr {
  const unknown = variable(`<unknown ${depth++}>`);
  let equation: Expr;
  try {
    equation = expression(residual(unknown));
  } finally {
    depth--;
  }
  const varies = new Map<Expr, boolean>();
  const isUnknown = (node: Expr): boolean | undefined => {
    if (node.name === unknown.name && node !== unknown) throw new Error("a residual cannot differentiate its unknown");
    return node === unknown || undefined;
  };
  fold([equation], isUnknown, (_, args) => args.includes(true), varies);
  if (!varies.get(equation)) throw new Error("the residual of a root does not depend on its unknown");
  // What does not change in the iteration becomes an argument, and so is computed once.
  const captured: Expr[] = [];
  const [closed] = substitute([equation], (node) => {
    if (node === unknown) return STATE[0];
    return varies.get(node) ? undefined : argumentAt(captured.push(node) - 1);
  });
  const iteration = iterations.get(closed) ?? safeguardedNewton(closed, captured.length);
  iterations.set(closed, iteration);
  const start = [clamped(guess, lower, upper), ifBelow(lower, upper, -1, 0), lower, upper, mul(2, sub(upper, lower))];
  return iterated(iteration, [...start.map(expression), ...captured]);
}

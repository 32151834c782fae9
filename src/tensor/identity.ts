// Tells whether two expressions are the same function, from their values at a pseudo-random point.
import type { Expr } from "./expression.ts";
import { FUNCTIONS, type FunctionName } from "./functions.ts";
import { fold } from "./graph.ts";

/** A value, and a first-order bound on its rounding error in units of the machine epsilon. */
type Sample = readonly [value: number, error: number];

const samples = new Map<Expr, Sample>();

function leafSample(node: Expr): Sample | undefined {
  if (node.op === "constant") return [node.value, Math.abs(node.value)];
  return node.args.length && node.op !== "initial" && node.op !== "root"
    ? undefined
    : [0.5 + (node.hash & 0xffffff) / 0xffffff, 0];
}

function combine(node: Expr, args: Sample[]): Sample {
  const [[a, da], [b, db] = [0, 0]] = args;
  const rounded = (value: number, error: number): Sample => [value, error + Math.abs(value)];
  switch (node.op) {
    case "add":
      return rounded(a + b, da + db);
    case "sub":
      return rounded(a - b, da + db);
    case "neg":
      return [-a, da];
    case "mul":
      return rounded(a * b, Math.abs(a) * db + Math.abs(b) * da);
    case "div":
      return rounded(1 / b, db / (b * b));
    case "max":
      return a > b ? args[0] : args[1];
    case "ifNegative":
      return a < 0 ? args[1] : args[2];
    default: {
      // A random metric is not Lorentzian, so roots and logarithms take the absolute value.
      const x = node.op === "sqrt" || node.op === "log" ? Math.abs(a) : a;
      const value = FUNCTIONS[node.op as FunctionName](x);
      return rounded(value, da * (1 + Math.abs(value)) * (1 + 1 / Math.abs(x)));
    }
  }
}

/** True only when `a` and `b` differ by far more than round-off. */
export function clearlyDiffer(a: Expr, b: Expr): boolean {
  if (a === b) return false;
  const [[x, dx], [y, dy]] = fold([a, b], leafSample, combine, samples);
  return Math.abs(x - y) > 1e-13 * (dx + dy);
}

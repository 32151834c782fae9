// Walking and rewriting the expression graph, without recursion: graphs can be deep.
import { type Expr, rebuild } from "./expression.ts";

/** Calls `leave` on each node that `enter` accepts, after its arguments. Once a node is left, `enter` must refuse it. */
function walk(roots: readonly Expr[], enter: (node: Expr) => boolean, leave: (node: Expr) => void): void {
  const path: Expr[] = [];
  const next: number[] = [];
  for (let n = 0; n < roots.length; n++) {
    if (!enter(roots[n])) continue;
    let node: Expr | undefined = roots[n];
    let k = 0;
    while (node) {
      if (k === node.args.length) {
        leave(node);
        node = path.pop();
        k = next.pop() ?? 0;
      } else if (enter(node.args[k++])) {
        path.push(node);
        next.push(k);
        node = node.args[k - 1];
        k = 0;
      }
    }
  }
}

/** Every node under `roots`, arguments first. The walk does not look inside nodes where `stop` holds. */
export function topologicalOrder(roots: readonly Expr[], stop?: (node: Expr) => boolean): Expr[] {
  const order = new Set<Expr>();
  const leave = (node: Expr): void => void order.add(node);
  const enter = (node: Expr): boolean => {
    if (order.has(node)) return false;
    if (!stop?.(node)) return true;
    leave(node);
    return false;
  };
  walk(roots, enter, leave);
  return [...order];
}

/** Computes a result for every node from its arguments' results. `known` short-cuts a node; `results` is the memo. */
export function fold<T>(
  roots: readonly Expr[],
  known: (node: Expr) => T | undefined,
  combine: (node: Expr, args: T[]) => T,
  results = new Map<Expr, T>(),
): T[] {
  const unsettled = (node: Expr): boolean => {
    if (results.has(node)) return false;
    const result = known(node);
    if (result !== undefined) results.set(node, result);
    return result === undefined;
  };
  const resultOf = (node: Expr): T => results.get(node) as T;
  walk(roots, unsettled, (node) => results.set(node, combine(node, node.args.map(resultOf))));
  return roots.map(resultOf);
}

/** Replaces each node for which `replacement` gives one. What stands inside `initial(…)` is left alone. */
export function substitute(roots: readonly Expr[], replacement: (node: Expr) => Expr | undefined): Expr[] {
  return fold(roots, (node) => replacement(node) ?? (node.op === "initial" ? node : undefined), rebuild);
}

/** The variables (and derivatives of variables) on which `roots` depend, outside `initial(…)`. */
export function variablesIn(roots: readonly Expr[]): Expr[] {
  return topologicalOrder(roots, (node) => node.op === "initial").filter((node) => node.op === "variable");
}

/** The parameters on which `roots` depend, outside `initial(…)`. */
export function parametersIn(roots: readonly Expr[]): Expr[] {
  return topologicalOrder(roots, (node) => node.op === "initial").filter((node) => node.op === "parameter");
}

const serialNumbers = new Map<Expr, number>();

/** A text that is the same for two lists only if they hold the same expressions, for use as a key. */
export function keyOf(expressions: readonly Expr[]): string {
  for (const node of expressions) if (!serialNumbers.has(node)) serialNumbers.set(node, serialNumbers.size);
  return expressions.map((node) => serialNumbers.get(node)).join();
}

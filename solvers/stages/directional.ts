// The chain rule for derivatives along a direction. In β^k ∂_k u for many fields u, it is cheaper to contract β with
// the Jacobian once than to form every Cartesian derivative.

import { add, type Expr, mul, neg, rebuild, sum, VARIABLES, ZERO } from "../../src/tensor/expression.ts";
import { fold, topologicalOrder } from "../../src/tensor/graph.ts";
import { INVERSE_JACOBIAN } from "../storage/element-data.ts";
import type { Chart } from "./sweep.ts";
import { gradientTest, inLogicalDerivatives, logicalDerivative, withinMesh } from "./sweep.ts";

/** rest + Σ factor × derivative */
interface Linear {
  readonly rest: Expr;
  readonly terms: readonly { readonly factor: Expr; readonly derivative: Expr }[];
}

const isFixed = (node: Expr): boolean => !(node.depends & VARIABLES);

const negated = ({ rest, terms }: Linear): Linear => ({
  rest: neg(rest),
  terms: terms.map(({ factor, derivative }) => ({ factor: neg(factor), derivative })),
});

function contracted(roots: readonly Expr[], fields: readonly Expr[], axes: readonly number[]): Expr[] {
  const isGradient = gradientTest(fields);
  const value = ({ rest, terms }: Linear): Expr => {
    if (!terms.length) return rest;
    const parts = [...new Set(terms.map(({ derivative }) => derivative.name))].flatMap((name) => {
      const own = terms.filter(({ derivative }) => derivative.name === name);
      if (own.length === 1) return mul(own[0].factor, own[0].derivative);
      return axes.map((axis) => {
        const along = own.map(({ factor, derivative }) =>
          mul(factor, INVERSE_JACOBIAN[axis][derivative.derivative[0] - 1]),
        );
        return mul(sum(along), logicalDerivative(own[0].derivative, axis));
      });
    });
    return add(rest, ...parts);
  };
  const linear = (node: Expr, args: Linear[]): Linear => {
    const derives = args.some(({ terms }) => terms.length);
    if (derives && node.op === "neg") return negated(args[0]);
    if (derives && (node.op === "add" || node.op === "sub")) {
      const [a, b] = [args[0], node.op === "add" ? args[1] : negated(args[1])];
      return { rest: add(a.rest, b.rest), terms: [...a.terms, ...b.terms] };
    }
    const at = node.op === "mul" ? node.args.findIndex(isGradient) : -1;
    if (at < 0) return { rest: rebuild(node, args.map(value)), terms: [] };
    return { rest: ZERO, terms: [{ factor: value(args[1 - at]), derivative: node.args[at] }] };
  };
  return fold(roots, (node) => (isFixed(node) ? { rest: node, terms: [] } : undefined), linear).map(value);
}

/** As `inLogicalDerivatives`, but with directions contracted first if that takes fewer operations. */
export function inFewestOperations(given: readonly Expr[], fields: readonly Expr[], chart: Chart): Expr[] {
  const { axes } = chart;
  const roots = withinMesh(given, fields, chart);
  const isGradient = gradientTest(fields);
  const operations = (form: readonly Expr[]): number =>
    topologicalOrder(form, isFixed).reduce((total, node) => total + (isGradient(node) ? 3 * axes.length - 1 : 1), 0);
  const directional = contracted(roots, fields, axes);
  return inLogicalDerivatives(operations(directional) < operations(roots) ? directional : roots, fields, chart);
}

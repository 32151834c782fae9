// The fluxes of a conservation law through faces and between subcells, as expressions in primitive variables.

import { withValues } from "../../src/tensor/differentiate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import {
  add,
  div,
  expression,
  ifNegative,
  max,
  min,
  mul,
  neg,
  SPACE,
  sub,
  VARIABLES,
} from "../../src/tensor/expression.ts";
import { flatten, unflatten } from "../../src/tensor/fields.ts";
import { substitute } from "../../src/tensor/graph.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { FAILED, FLUX_NORMAL, STENCIL } from "../fluxes/stages.ts";
import { primitivesOf, valuesByName } from "../systems/conservation-law.ts";
import type { ConservationLaw, Sides } from "../systems/law.ts";

const minmod = (a: Expr, b: Expr, c: Expr): Expr => max(min(a, min(b, c)), min(0, max(a, max(b, c))));

export class NumericalFluxes {
  /** The variables of a primitive row. Coefficients that are the same everywhere have no place in it. */
  readonly primitives: Expr[];
  readonly coefficients: Expr[];
  readonly coefficientValues: Expr[];
  private readonly uniform: Map<Expr, Expr>;
  private readonly conserved: Expr[];

  constructor(private readonly law: ConservationLaw) {
    const { fields, conserved } = primitivesOf(law);
    const { fields: declared = {}, values = {} } = law.coefficients ?? {};
    const given = flatten(values, declared);
    const all = flatten(declared).map((coefficient, n) => [coefficient, given[n]] as const);
    const varying = all.filter(([, value]) => value.depends & (SPACE | VARIABLES));
    this.uniform = new Map(all.filter((entry) => !varying.includes(entry)));
    this.primitives = flatten(fields);
    this.coefficients = varying.map(([coefficient]) => coefficient);
    this.coefficientValues = varying.map(([, value]) => value);
    this.conserved = flatten(conserved, law.fields);
  }

  /** Rewrites the law's expressions in the primitive variables, which have the values `state`. */
  inPrimitives(roots: readonly Scalar[], state: readonly Expr[] = this.primitives): Expr[] {
    const plain = withValues(roots.map(expression), valuesByName(this.law.fields, this.conserved));
    return this.withUniforms(substitute(plain, (node) => state[this.primitives.indexOf(node)]));
  }

  /** Rewrites them in the fields, through the recovery of the primitive variables. */
  inFields(roots: readonly Scalar[]): Expr[] {
    const { fields, values } = primitivesOf(this.law);
    return this.withUniforms(withValues(roots.map(expression), valuesByName(fields, values)));
  }

  flux(normal: readonly Expr[]): Expr[] {
    return this.inPrimitives(flatten(this.law.flux(oneForm(normal)), this.law.fields));
  }

  /** The flux of Harten, Lax and van Leer along FLUX_NORMAL, which points from `left` to `right`. */
  hll(left: readonly Expr[], right: readonly Expr[]): Expr[] {
    const { law } = this;
    const normal = oneForm(FLUX_NORMAL);
    const { fields } = primitivesOf(law);
    const sides: Sides = [unflatten(left, fields), unflatten(right, fields)];
    const count = this.conserved.length;
    const roots = [...this.conserved, ...flatten(law.flux(normal), law.fields), ...law.speeds(normal)];
    const [L, R] = (law.presolve?.(sides, normal, 0) ?? sides).map((side) => {
      const values = this.inPrimitives(roots, flatten(side, fields));
      return {
        U: values.slice(0, count),
        F: values.slice(count, -2),
        slowest: values[2 * count],
        fastest: values[2 * count + 1],
      };
    });
    // The floors keep 0/0 from cold matter at rest, whose flux is then the mean of the two.
    const forwards = max(1e-100, max(L.fastest, R.fastest));
    const backwards = max(1e-100, max(neg(L.slowest), neg(R.slowest)));
    const leftWeight = div(forwards, add(forwards, backwards));
    const rightWeight = div(backwards, add(forwards, backwards));
    const viscosity = mul(leftWeight, backwards);
    return L.U.map((_, n) =>
      add(mul(leftWeight, L.F[n]), mul(rightWeight, R.F[n]), mul(viscosity, sub(L.U[n], R.U[n]))),
    );
  }

  /** Between the middle two of four primitive rows, with van Leer's monotonised central slopes. */
  betweenSubcells(nodes: readonly (readonly Expr[])[]): Expr[] {
    const { fields } = primitivesOf(this.law);
    const shock = (from: number, to: number): Scalar =>
      this.law.strongShock?.([unflatten(nodes[from], fields), unflatten(nodes[to], fields)], oneForm(FLUX_NORMAL)) ?? 0;
    const [flattened] = this.withUniforms([min(neg(add(...FAILED)), min(shock(1, 2), min(shock(0, 2), shock(1, 3))))]);
    const [left, right] = [nodes.slice(0, 3), nodes.slice(1).reverse()].map(([behind, own, ahead], side) => {
      const behindFactor = ifNegative(flattened, 0, STENCIL.behind[side]);
      return this.primitives.map((_, n) => {
        const central = mul(STENCIL.central[side], sub(ahead[n], behind[n]));
        return add(own[n], minmod(central, sub(ahead[n], own[n]), mul(behindFactor, sub(own[n], behind[n]))));
      });
    });
    // Two steep slopes may pass each other, and make a compression look like a rarefaction. That can hold a strong shock
    // in place for ever, so such values meet in the middle instead.
    const uncrossed = (side: readonly Expr[]): Expr[] =>
      side.map((value, n) => {
        const agreement = mul(sub(right[n], left[n]), sub(nodes[2][n], nodes[1][n]));
        return ifNegative(agreement, mul(0.5, add(left[n], right[n])), value);
      });
    const between = this.coefficients.map((_, n) => {
      const [from, to] = [1, 2].map((node) => nodes[node][this.primitives.length + n]);
      return add(from, mul(STENCIL.place, sub(to, from)));
    });
    return substitute(this.hll(uncrossed(left), uncrossed(right)), (node) => between[this.coefficients.indexOf(node)]);
  }

  private withUniforms(roots: readonly Expr[]): Expr[] {
    return substitute(roots, (node) => this.uniform.get(node));
  }
}

export const oneForm = (components: readonly Expr[]): Tensor => new Tensor("_i", (i) => components[i - 1]);

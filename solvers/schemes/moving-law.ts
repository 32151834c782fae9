// A conservation law in the coordinates X of a grid that moves through the inertial coordinates x:
//
//   ∂_t (|∂x/∂X| U) + ∂_k (C^k_i (F^i − ẋ^i U)) = |∂x/∂X| S,   with C^k_i = |∂x/∂X| ∂X^k/∂x^i.
//
// The fields stay U. The divergence of C, which ought to vanish, and that of C ẋ, which is the rate of change of the
// volume, are taken by the scheme itself, as the fluxes of four further quantities. So a uniform state stays uniform
// under any motion: the geometric conservation law of Thomas and Lombard, AIAA J. 17, 1030.

import type { Frame } from "../../domains/frame.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { div, mul, neg, sub, sum } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { combineFields, declareFields, flatten, mapFields, unflatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import { primitivesOf } from "../systems/conservation-law.ts";
import type { ConservationLaw } from "../systems/law.ts";

const MAP = declareFields({ "<cofactor>": "^k_i", "<sweep>": "^k", "<stretch>": "" });
const METRIC_TERMS = declareFields({ "<area>": "_i", "<swept volume>": "" });

export interface GridLaw {
  /** Its normals are the grid's, and its fields include the further quantities. */
  readonly law: ConservationLaw;
  /** The time derivatives of the true fields at the grid's points, from the source less the divergence of each quantity. */
  rates(terms: readonly Expr[]): Expr[];
}

export function onGrid(law: ConservationLaw, frame: Frame | undefined): GridLaw {
  if (!frame) return { law, rates: (terms) => [...terms] };
  const { determinant, inverseJacobian, velocity } = frame;
  const cofactor = new Tensor("^k_i", (k, i) => mul(determinant, inverseJacobian[k - 1][i - 1]));
  const sweep = new Scope({ C: cofactor, v: new Tensor("^i", (i) => velocity[i - 1]) }).tensor("^k = C^k_i v^i");
  const stretch = MAP["<stretch>"].at();
  const inertial = (n: Tensor): Tensor => new Scope({ n, C: MAP["<cofactor>"] }).tensor("_i = n_k C^k_i");
  const faceSpeed = (n: Tensor): Expr => new Scope({ n, c: MAP["<sweep>"] }).scalar("n_k c^k");
  const relativeFlux = (normal: Tensor, speed: Expr): Fields =>
    combineFields([1, unflatten(flatten(law.flux(normal), law.fields), law.fields)], [neg(speed), law.fields]);
  const none = mapFields(METRIC_TERMS, () => 0);
  const primitives = primitivesOf(law);
  const { coefficients, source = mapFields(law.fields, () => 0), presolve, strongShock } = law;
  const count = flatten(law.fields).length;
  return {
    law: {
      ...law,
      fields: { ...law.fields, ...METRIC_TERMS },
      primitives: { ...primitives, conserved: { ...primitives.conserved, ...none } },
      coefficients: {
        fields: { ...coefficients?.fields, ...MAP },
        values: { ...coefficients?.values, "<cofactor>": cofactor, "<sweep>": sweep, "<stretch>": scalar(determinant) },
      },
      flux: (n) => ({
        ...relativeFlux(inertial(n), faceSpeed(n)),
        "<area>": inertial(n),
        "<swept volume>": scalar(faceSpeed(n)),
      }),
      source: { ...mapFields(source, (value) => mul(stretch, value)), ...none },
      speeds(n) {
        const [slowest, fastest] = law.speeds(inertial(n));
        return [sub(slowest, faceSpeed(n)), sub(fastest, faceSpeed(n))];
      },
      strongShock: strongShock && ((sides, n) => strongShock(sides, inertial(n))),
      presolve: presolve && ((sides, n) => presolve(sides, inertial(n), faceSpeed(n))),
    },
    rates(terms) {
      const metricTerms = unflatten(terms.slice(count), METRIC_TERMS);
      const ifUniform = flatten(relativeFlux(metricTerms["<area>"], metricTerms["<swept volume>"].at()));
      return ifUniform.map((term, n) => div(sub(terms[n], term), stretch));
    },
  };
}

/** The speed of the grid along an inertial normal. */
export const gridSpeed = (frame: Frame | undefined, normal: readonly Expr[]): Expr =>
  sum((frame?.velocity ?? []).map((component, i) => mul(component, normal[i])));

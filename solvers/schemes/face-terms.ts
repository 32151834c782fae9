// The terms that faces add to the time derivatives, as expressions.
import { abs, add, div, type Expr, ifNegative, max, mul, sqrt, sub, sum } from "../../src/tensor/expression.ts";
import { type Fields, flatten, prefixedFields, unflatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { FACE_GRADIENT, FACE_PENALTY, ON_RIM } from "../storage/element-data.ts";
import type { BoundaryCondition, BoundaryPoint, Characteristic, HyperbolicSystem } from "../systems/system.ts";

/** Inflow slower than this is taken for round-off in a speed that is zero, as on the horizon itself. */
export const NEGLIGIBLE_SPEED = 1e-6;

/**
 * Bjørhus terms bring in derivatives along the boundary of fields that stand still across an interface, and so have no
 * upwind penalty there. Where the two meet, the jumps in those fields would grow, so every field gets a penalty of at
 * least this fraction of the fastest speed.
 */
const RIM_PENALTY = 0.15;

/** A field that stands still must not flip in and out of a boundary condition with the round-off in its speed. */
const enters = (outflow: Expr): Expr => ifNegative(add(outflow, NEGLIGIBLE_SPEED), 1, 0);

export const isExcision = (condition: BoundaryCondition): boolean =>
  !condition.exterior && !condition.rates && !condition.primitives;

export class FaceTerms {
  /** Stand for the neighbour's fields, and for the time derivatives that the equations give. */
  readonly outside: Fields;
  readonly point: BoundaryPoint;
  readonly characteristics: readonly Characteristic[];
  /** The length of ∇ξ, which turns a speed along the unit normal into one in logical coordinates. */
  private readonly length: Expr;

  /** Backwards in time, with `direction` −1, the fields that enter are those with positive speeds. */
  constructor(
    private readonly system: HyperbolicSystem,
    private readonly direction: 1 | -1,
  ) {
    const gradient = new Tensor("_i", (i) => FACE_GRADIENT[i - 1]);
    const h = system.inverseMetric ?? new Tensor("^(ij)", (i, j) => Number(i === j));
    this.length = sqrt(new Scope({ h, s: gradient }).scalar("h^ij s_i s_j"));
    const normal = gradient.map((component) => div(component, this.length));
    this.outside = prefixedFields(system.fields, "<outside>");
    this.point = { normal, rates: prefixedFields(system.fields, "<rate>") };
    this.characteristics = system.characteristics(normal);
  }

  /** Negative where the characteristic enters the domain. */
  outflow({ speed }: Characteristic): Expr {
    return mul(this.direction, speed);
  }

  /** τ |speed| (outside − inside) for each incoming characteristic field, decomposed with this side's fields. */
  penalty(outside: Fields = this.outside): Expr[] {
    const strength = mul(this.direction, FACE_PENALTY, this.length);
    const fastest = this.characteristics.map(({ speed }) => abs(speed)).reduce((a, b) => max(a, b));
    const least = mul(RIM_PENALTY, ON_RIM, fastest);
    return this.weightedParts(outside, this.system.fields, (outflow) => mul(strength, max(mul(-1, outflow), least)));
  }

  boundary(condition: BoundaryCondition): Expr[] {
    if (isExcision(condition)) {
      // Inflow poisons the step, so the test for non-finite values finds it at no cost.
      const slowest = this.characteristics.map((field) => mul(-1, this.outflow(field))).reduce((a, b) => max(a, b));
      return [ifNegative(sub(NEGLIGIBLE_SPEED, slowest), Number.NaN, 0)];
    }
    const [wanted, exterior] = [condition.rates?.(this.point), condition.exterior?.(this.point)];
    const replaced = wanted && this.weightedParts(wanted, this.point.rates, enters);
    const terms = [replaced, exterior && this.penalty(exterior)].filter((term) => term !== undefined);
    return terms[0].map((_, n) => add(...terms.map((term) => term[n])));
  }

  private weightedParts(to: Fields, from: Fields, weight: (outflow: Expr) => Expr): Expr[] {
    const { fields } = this.system;
    const subtracted = flatten(from, fields);
    const change = unflatten(
      flatten(to, fields).map((value, n) => sub(value, subtracted[n])),
      fields,
    );
    const parts = this.characteristics.map((field) => {
      const factor = weight(this.outflow(field));
      return flatten(field.part(change), fields).map((value) => mul(factor, value));
    });
    return subtracted.map((_, n) => sum(parts.map((part) => part[n])));
  }
}

// An element's geometry and starting fields, as symbols in expressions and as values at set-up.

import type { Element, Face, Geometry } from "../../domains/domain.ts";
import { tensorGrid } from "../../domains/element.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import { InputError } from "../../src/errors.ts";
import { vector } from "../../src/spectral/dense.ts";
import { applyLines } from "../../src/spectral/lines.ts";
import { ofParity } from "../../src/spectral/operators.ts";
import { evaluate, type Where } from "../../src/tensor/evaluate.ts";
import { type Expr, initial, variable } from "../../src/tensor/expression.ts";

// These depend on position alone, which is what `initial` says of anything. No field can have such a name.
const symbol = (name: string): Expr => initial(variable(`<${name}>`));

export const isGeometry = ({ op, args }: Expr): boolean => op === "initial" && args[0].name.startsWith("<");

/** INVERSE_JACOBIAN[axis][i] is ∂ξ^axis/∂x^i, with i from 0. */
export const INVERSE_JACOBIAN = [0, 1, 2].map((axis) => [0, 1, 2].map((i) => symbol(`jacobian ${axis} ${i}`)));
/** The quadrature weight for ∫ d³x. */
export const WEIGHT = symbol("weight");
/** Along each axis, a point's own weight on [−1, 1]. */
export const NODE_WIDTH = [0, 1, 2].map((axis) => symbol(`node width ${axis}`));
/** On a face: the outward gradient of the logical coordinate, and the strength τ of its penalty. */
export const FACE_GRADIENT = [0, 1, 2].map((i) => symbol(`face gradient ${i}`));
export const FACE_PENALTY = symbol("face penalty");
/** 1 where a face between elements meets a boundary with Bjørhus terms, else 0. */
export const ON_RIM = symbol("on rim");

/** Points of an element, each on a face. A point on an edge may be listed once for each of its faces. */
export interface FacePoints {
  readonly points: Int32Array;
  readonly faces: readonly Face[];
  /** The points at which ON_RIM is 1. */
  readonly rim?: ReadonlySet<number>;
}

export const pointsOf = (face: Face): FacePoints => ({
  points: face.points,
  faces: Array.from(face.points, () => face),
});

export class ElementData {
  private readonly geometry: Geometry;
  private readonly known = new Map<Expr, Float64Array>();

  /** `fields` gives the values of a variable, without derivatives, at the element's points and at `time`. */
  constructor(
    private readonly element: Element,
    private readonly time: number,
    private readonly fields: (variable: Expr) => Float64Array | undefined = () => undefined,
    private readonly symmetric = new SymmetricFields(element.symmetry, []),
  ) {
    this.geometry = element.geometry();
    this.known.set(WEIGHT.args[0], this.geometry.weights);
    INVERSE_JACOBIAN.forEach((gradient, axis) => {
      for (const [i, entry] of gradient.entries())
        this.known.set(entry.args[0], this.geometry.inverseJacobian[axis][i]);
    });
  }

  /** Where to evaluate expressions: on the listed face points, else at all points. Derivatives are spectral. */
  where(on?: FacePoints): Where {
    const pick = (values: Float64Array): Float64Array =>
      on ? vector(on.points.length, (n) => values[on.points[n]]) : values;
    const onFace = new Map<Expr, Float64Array>();
    if (on) {
      const perPoint = (value: (face: Face, p: number) => number) =>
        vector(on.points.length, (n) => value(on.faces[n], on.points[n]));
      onFace.set(
        FACE_PENALTY.args[0],
        perPoint((face) => face.penalty),
      );
      onFace.set(
        ON_RIM.args[0],
        perPoint((_, p) => (on.rim?.has(p) ? 1 : 0)),
      );
      FACE_GRADIENT.forEach((entry, i) => {
        onFace.set(
          entry.args[0],
          perPoint(({ axis, side }, p) => side * this.geometry.inverseJacobian[axis][i][p]),
        );
      });
    }
    const [x, y, z] = this.geometry.positions.map(pick);
    const where: Where = {
      positions: [x, y, z],
      time: this.time,
      given: (node) => {
        const inner = node.op === "initial" ? node.args[0] : node;
        return inner.op === "variable"
          ? (onFace.get(inner) ?? pick(this.valuesOf(inner)))
          : evaluate([inner], where)[0];
      },
    };
    return where;
  }

  private valuesOf(node: Expr): Float64Array {
    const axis = NODE_WIDTH.findIndex(({ args }) => args[0] === node);
    if (axis >= 0) return tensorGrid(this.element.bases.map((basis) => basis.weights))[axis];
    const { name, derivative } = node;
    if (!this.known.has(node) && derivative.length && derivative[0] > 0) {
      const before = derivative.slice(0, -1);
      this.gradient(variable(name, before)).forEach((values, i) => {
        const entry = variable(name, [...before, i + 1]);
        if (i + 1 >= (before.at(-1) ?? 0)) this.known.set(entry, values);
      });
    }
    const values = this.known.get(node) ?? (derivative.length ? undefined : this.fields(node));
    if (!values)
      throw new InputError(`${derivative.length ? "the time derivative of " : ""}${name} has no value at the start`);
    return values;
  }

  private gradient(node: Expr): Float64Array[] {
    const { symmetric } = this;
    const values = this.valuesOf(node);
    const gradient = [0, 1, 2].map(() => new Float64Array(values.length));
    this.geometry.inverseJacobian.forEach((jacobian, axis) => {
      const operator = this.element.derivative(axis);
      if (!operator) return;
      const logical = applyLines(ofParity(operator, symmetric.parity(node)), values);
      gradient.forEach((total, i) => {
        const factor = jacobian[i];
        for (let p = 0; p < total.length; p++) total[p] += factor[p] * logical[p];
      });
    });
    return gradient.map((along, i) =>
      symmetric.lacks(i + 1) ? evaluate([symmetric.derivativeAcross(node, i + 1)], this.where())[0] : along,
    );
  }
}

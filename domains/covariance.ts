// Measures how far tensors, or tensor equations, are from having a symmetry.

import { InputError } from "../src/errors.ts";
import { vector } from "../src/spectral/dense.ts";
import { evaluate, evaluator } from "../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../src/tensor/expression.ts";
import type { Fields } from "../src/tensor/fields.ts";
import { flatten } from "../src/tensor/fields.ts";
import { CARTESIAN } from "./block.ts";
import type { Point, SpatialSymmetry } from "./domain.ts";
import type { Isometry, SymmetricFields } from "./symmetric-fields.ts";
import { moved, TYPICAL_ISOMETRIES } from "./symmetry.ts";
import { pointAt } from "./vectors.ts";

/** A difference from what a symmetry demands. */
export interface Violation {
  readonly component: string;
  /** Relative to the largest component. */
  readonly size: number;
  readonly position: Point;
}

/** Relative to the largest component, a smaller difference may be round-off. */
export const SYMMETRIC_TO_ROUND_OFF = 1e-10;

/** Compares tensors at some points with those at one typical image of each. */
export class SymmetryTest {
  readonly images: Positions;
  private readonly isometry: Isometry;
  private readonly variables: readonly Expr[];

  /** `layout` has the tensors' indices. `symmetric` covers its variables, and any others that equations contain. */
  constructor(
    private readonly symmetric: SymmetricFields,
    layout: Fields,
    private readonly positions: Positions,
    private readonly weights: readonly number[] = flatten(layout).map(() => 1),
  ) {
    const symmetry = symmetric.symmetry as SpatialSymmetry;
    const matrix = TYPICAL_ISOMETRIES[symmetry];
    this.isometry = { matrix, determinant: symmetry === "equatorial" ? -1 : 1 };
    this.images = moved(matrix, positions);
    this.variables = flatten(layout);
  }

  /** Of components that are functions of the coordinates. */
  ofValues(components: readonly Expr[], time: number): Violation {
    const valuesAt = evaluator(components);
    return this.compared(valuesAt({ positions: this.positions, time }), valuesAt({ positions: this.images, time }));
  }

  /**
   * Of components that are functions of fields. The fields are given arbitrary values and derivatives, with no symmetry
   * of their own: within 1% of `near`, where that has values for a variable, and else about 0.1.
   */
  ofEquations(
    components: readonly Expr[],
    time: number,
    near: (variable: Expr) => Float64Array | undefined,
  ): Violation {
    const { positions, images, symmetric } = this;
    const known = new Map<Expr, Float64Array>();
    const given = (node: Expr): Float64Array => {
      const field = node.op === "initial" ? node.args[0] : node;
      if (field.op !== "variable") return evaluate([field], { positions, time })[0];
      const typical = near(field);
      const wobble = (p: number): number => Math.sin((known.size + 1) ** 2 + p);
      const arbitrary = (p: number): number => (typical ? typical[p] * (1 + 0.01 * wobble(p)) : 0.1 * wobble(p));
      known.set(field, known.get(field) ?? vector(positions[0].length, arbitrary));
      return known.get(field) as Float64Array;
    };
    const here = evaluate(symmetric.transformed(components, { matrix: CARTESIAN, determinant: 1 }), {
      positions,
      time,
      given,
    });
    const there = evaluate(symmetric.transformed(components, this.isometry), { positions: images, time, given });
    return this.compared(here, there);
  }

  /** Values that are not numbers are left out. */
  private compared(here: readonly Float64Array[], there: readonly Float64Array[]): Violation {
    const { variables, weights, positions, images } = this;
    const given = (node: Expr): Float64Array => here[variables.indexOf(node)];
    const demanded = evaluate(this.symmetric.transformed(variables, this.isometry), { positions, given });
    let largest = 0;
    let worst = { difference: 0, component: 0, point: 0 };
    demanded.forEach((values, component) => {
      values.forEach((value, point) => {
        const difference = weights[component] * Math.abs(value - there[component][point]);
        if (!Number.isFinite(difference)) return;
        largest = Math.max(largest, weights[component] * Math.max(Math.abs(value), Math.abs(there[component][point])));
        if (difference > worst.difference) worst = { difference, component, point };
      });
    });
    const size = worst.difference && worst.difference / largest;
    return { component: variables[worst.component].name, size, position: pointAt(images, worst.point) };
  }
}

const SYMMETRY_WORDS = {
  axial: "axially symmetric about z",
  spherical: "spherically symmetric",
  equatorial: "symmetric under z → −z",
};

export interface AsymmetryWording {
  /** It ends in "is" or "are". */
  readonly subject: string;
  /** What of the component was compared, if not its value. */
  readonly quantity?: string;
  readonly advice: string;
}

export function asymmetryError(
  symmetry: SpatialSymmetry,
  { component, size, position }: Violation,
  { subject, quantity = "", advice }: AsymmetryWording,
): InputError {
  const place = position.map((x) => Number(x.toPrecision(3)) + 0).join(", ");
  const violation = `${quantity}${component} is off by ${size.toExponential(1)} of the largest component, at (${place})`;
  const problem = `${subject} not ${SYMMETRY_WORDS[symmetry]}: ${violation}. ${advice}, or leave the symmetry out`;
  return new InputError(problem, "domain.symmetry");
}

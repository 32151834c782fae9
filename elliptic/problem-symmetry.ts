// Whether an elliptic problem has the symmetry that its mesh assumes of the solution.

import { asymmetryError, SYMMETRIC_TO_ROUND_OFF, SymmetryTest } from "../domains/covariance.ts";
import type { Domain, Element, Point } from "../domains/domain.ts";
import { symmetryOf } from "../domains/domain.ts";
import { SymmetricFields } from "../domains/symmetric-fields.ts";
import { pointAt, positionsOf } from "../domains/vectors.ts";
import type { Expr } from "../src/tensor/expression.ts";
import { flatten } from "../src/tensor/fields.ts";
import type { Condition } from "./equations.ts";
import { type Equations, FACE_GRADIENT_TENSOR, withConstantParameters } from "./equations.ts";
import type { EllipticProblem } from "./problem.ts";

const SAMPLES = 8;

/** Some of the listed points of an element, evenly spread through the list. */
function spreadOver(element: Element, points: ArrayLike<number>): Point[] {
  const { positions } = element.geometry();
  return Array.from({ length: SAMPLES }, (_, n) =>
    pointAt(positions, points[Math.floor(((n + 0.4) * points.length) / SAMPLES)]),
  );
}

/** Throws an InputError if it does not. One with given fields is as symmetric as they are, which their owner must see to. */
export function checkProblemSymmetry(domain: Domain, problem: EllipticProblem, equations: Equations): void {
  const symmetry = symmetryOf(domain);
  if (!symmetry || problem.given) return;
  const symmetric = new SymmetricFields(symmetry, [...Object.values(problem.fields), FACE_GRADIENT_TENSOR]);
  const check = (subject: string, components: readonly Expr[], points: readonly Point[]): void => {
    const test = new SymmetryTest(symmetric, problem.fields, positionsOf(points));
    const violation = test.ofEquations(components, 0, () => undefined);
    if (!(violation.size > SYMMETRIC_TO_ROUND_OFF)) return;
    throw asymmetryError(symmetry, violation, {
      subject,
      quantity: "the equation for ",
      advice: "Turn or centre the problem",
    });
  };
  const residuals = withConstantParameters(flatten(problem.residuals, problem.fields), equations.parameters);
  const within = (element: Element): Point[] => {
    const finite = element.size - (element.tags.atInfinity ? element.size / element.shape[0] : 0);
    return spreadOver(
      element,
      new Int32Array(finite).map((_, p) => p),
    );
  };
  check("the elliptic problem is", residuals, domain.elements.flatMap(within));
  const onBoundaries = new Map<Condition, Point[]>();
  for (const element of domain.elements) {
    for (const face of element.faces.filter(({ boundary }) => boundary)) {
      const condition = equations.condition(face);
      onBoundaries.set(condition, [...(onBoundaries.get(condition) ?? []), ...spreadOver(element, face.points)]);
    }
  }
  for (const [{ values }, points] of onBoundaries)
    check("a boundary condition of the elliptic problem is", values, points);
}

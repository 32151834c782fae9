// Fits an element's models to the present state, and scales its residuals and boundary conditions to agree with them.

import { InputError, RunError } from "../src/errors.ts";
import { type Expr, variable, ZERO } from "../src/tensor/expression.ts";
import type { BoundaryFace, PlannedElement, Shared } from "./element-plan.ts";
import { COEFFICIENTS } from "./equations.ts";
import { endOf } from "./metrics.ts";
import { brickModel, sphericalModel } from "./models.ts";

/** A Dirichlet row must outweigh the other axes' terms, which a separable model cannot take out of it. */
const DIRICHLET_WEIGHT = 1e3;

/** At a boundary face's points, the values of expressions in the present state. */
export type OnFace = (face: BoundaryFace, roots: readonly Expr[]) => Float64Array[];

export function fitModels(
  { grid, equations, storage, kernels }: Shared,
  planned: PlannedElement,
  onFace: OnFace,
): void {
  const { strides } = kernels;
  const { segment, metrics, solver, faces } = planned;
  const { local } = segment;
  const { element } = local;
  const boundaries = faces
    .filter((entry) => "penalties" in entry)
    .map((entry) => {
      const { byValue, bySlope } = equations.condition(entry.face);
      const dirichlet = bySlope.map((factor) => factor === ZERO);
      return { ...entry, dirichlet, byValue: onFace(entry, byValue), bySlope: onFace(entry, bySlope) };
    });

  equations.unknowns.forEach(({ name }, field) => {
    const coefficient = (n: number): Float64Array => {
      const values = grid.column(storage.coefficients, strides.coefficients, local, field * COEFFICIENTS.count + n);
      return metrics.infinite ? values.fill(0, element.size - element.size / element.shape[0]) : values;
    };
    const parity = equations.symmetric.parity(variable(name));
    const model = (element.topology === "brick" ? brickModel : sphericalModel)(metrics, coefficient, parity);
    const { scale, lines } = model;
    const fault = scale.findIndex((value) => !Number.isFinite(value));
    if (fault >= 0) {
      const why = "its factors of the second derivatives are not all finite and of one sign";
      throw new RunError(`the equation for ${name} is not elliptic at ${grid.describe(element, fault)}: ${why}`);
    }
    for (const { face, dirichlet } of boundaries) if (dirichlet[field]) for (const p of face.points) scale[p] = 0;
    for (let p = 0; p < scale.length; p++) storage.scales.values[(local.row + p) * strides.fields + field] = scale[p];

    const natural = ({ face }: (typeof faces)[0]): number =>
      lines[face.axis].second[endOf(element, face)] * element.bases[face.axis].penalty;
    for (const entry of faces.filter((entry) => "impedance" in entry)) {
      lines[entry.face.axis].ends.push({
        side: entry.face.side,
        penalty: natural(entry) / 2,
        impedance: entry.impedance,
      });
    }
    const largest = Math.max(...lines.map(({ basis, second }) => Math.max(...second) * basis.penalty ** 2));
    for (const entry of boundaries) {
      const { face, penalties } = entry;
      const { axis, side, points, boundary } = face;
      const [dirichlet, byValue, bySlope] = [entry.dirichlet[field], entry.byValue[field], entry.bySlope[field]];
      if (!dirichlet && metrics.infinite && axis === 0 && side > 0) {
        const problem = `at infinity the condition must fix the value of ${name}, with no derivatives`;
        throw new InputError(problem, `boundaries.${boundary}`);
      }
      const across = coefficient(COEFFICIENTS.second + axis);
      const penalty = dirichlet ? DIRICHLET_WEIGHT * largest : natural(entry);
      points.forEach((point, p) => {
        const factor = dirichlet ? penalty / byValue[p] : (scale[point] * across[point] * face.penalty) / bySlope[p];
        if (!Number.isFinite(factor)) {
          const what = dirichlet ? `${name} or its normal derivative` : `the normal derivative of ${name}`;
          const place = grid.describe(element, point);
          throw new RunError(`the ${boundary} boundary's condition for ${name} does not involve ${what} at ${place}`);
        }
        penalties.values[p * strides.fields + field] = factor;
      });
      const ratios = byValue.map((value, p) => value / bySlope[p]);
      lines[axis].ends.push({ side, penalty, impedance: dirichlet ? undefined : metrics.faceMean(face, ratios) });
    }
    solver.setModel(field, model);
  });
}

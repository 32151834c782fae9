// The metric terms of an element in flux form. They are such that a uniform flow stays uniform.

import type { Element, Face } from "../../domains/domain.ts";
import { tensorGrid } from "../../domains/element.ts";
import { MIRRORED_DIRECTIONS } from "../../domains/symmetry.ts";
import { triple } from "../../domains/vectors.ts";
import { total, vector } from "../../src/spectral/dense.ts";
import { applyLines, stride } from "../../src/spectral/lines.ts";
import type { LineOperator } from "../../src/spectral/operators.ts";
import { ofParity } from "../../src/spectral/operators.ts";
import type { Where } from "../../src/tensor/evaluate.ts";
import type { Expr, Positions } from "../../src/tensor/expression.ts";
import { initial, variable } from "../../src/tensor/expression.ts";
import type { ElementData, FacePoints } from "../storage/element-data.ts";
import { FLUX_NORMAL, STRONG_FORM } from "./stages.ts";
import { subcellFaces } from "./subcells.ts";
import { hasSubcells, strongDerivatives, weakAxes } from "./weak-form.ts";

/** J = |∂x/∂ξ|, with a symmetry's images; the normals m^a_i = J ∂ξ^a/∂x^i; and Σ ∂_a m^a_i / J over the weak axes. */
export const JACOBIAN = initial(variable("<volume element>"));
export const NORMALS = [0, 1, 2].map((axis) => [0, 1, 2].map((i) => initial(variable(`<normal ${axis} ${i}>`))));
export const NORMAL_DIVERGENCE = [0, 1, 2].map((i) => initial(variable(`<normal divergence ${i}>`)));

/** The parity of a vector's component, with i from 0. */
const parityOf = ({ symmetry }: Element, i: number): number =>
  symmetry && MIRRORED_DIRECTIONS[symmetry].includes(i + 1) ? -1 : 1;

/** The derivative of a flux that belongs to a field of this parity. */
const fluxDerivative = (element: Element, axis: number, values: Float64Array, parity: number): Float64Array =>
  applyLines(ofParity(strongDerivatives(element)[weakAxes(element).indexOf(axis)], parity), values);

/** Any curl is free of divergence, so only its sign is left to match. */
function withSignOf(exact: readonly Positions[], normals: readonly Positions[]): readonly Positions[] {
  const agreement = total(3, (axis) => total(3, (i) => normals[axis][i][0] * exact[axis][i][0]));
  return agreement > 0 ? normals : normals.map((normal) => triple((i) => normal[i].map((value) => -value)));
}

/**
 * m^a = ½ ε^abc ∂_b (x × ∂_c x) with the element's own derivatives, for which Σ ∂_a m^a vanishes to round-off
 * (Kopriva, J. Sci. Comput. 26, 301). With equatorial symmetry the volume counts twice.
 */
function curlForm(element: Element): Positions[] {
  const isMirrored = (axis: number): boolean => element.bases[axis].kind === "mirrored";
  const along = (axis: number, values: Float64Array, parity: number): Float64Array =>
    applyLines(ofParity(element.derivative(axis) as LineOperator, parity), values);
  // Measuring from a point of the element keeps the rounding error to the element's own size.
  const x = element.geometry().positions.map((values, i) => {
    const origin = i === 2 && [0, 1, 2].some(isMirrored) ? 0 : values[element.size >> 1];
    return values.map((value) => value - origin);
  });
  const potentials = triple((axis) => {
    const tangent = x.map((values, i) => along(axis, values, parityOf(element, i)));
    return triple((i) => {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      return vector(
        element.size,
        (p) => (element.symmetry ? 1 : 0.5) * (x[j][p] * tangent[k][p] - x[k][p] * tangent[j][p]),
      );
    });
  });
  return [0, 1, 2].map((a) =>
    triple((i) => {
      const b = (a + 1) % 3;
      const c = (a + 2) % 3;
      const taken = along(c, potentials[b][i], -parityOf(element, i));
      return along(b, potentials[c][i], -parityOf(element, i)).map((value, p) => value - taken[p]);
    }),
  );
}

/** With axial symmetry only a flow along z is uniform. Its normals are the curl of the ring's area, which needs two axes. */
function axialCurlForm(element: Element, exact: readonly Positions[]): Positions[] {
  const [x] = element.geometry().positions;
  const area = x.map((distance) => (Math.PI / 2) * distance ** 2);
  const zeros = new Float64Array(element.size);
  const alongZ = [
    fluxDerivative(element, 1, area, 1),
    fluxDerivative(element, 0, area, 1).map((value) => -value),
    zeros,
  ];
  const signed = withSignOf(
    exact,
    alongZ.map((z) => [zeros, zeros, z]),
  );
  return exact.map(([mx, my], axis) => [mx, my, signed[axis][2]]);
}

function normalsOf(element: Element, jacobian: Float64Array): readonly Positions[] {
  const exact = element
    .geometry()
    .inverseJacobian.map((gradient) => triple((i) => gradient[i].map((value, p) => value * jacobian[p])));
  if (!element.curved || !hasSubcells(element) || element.symmetry === "spherical") return exact;
  return element.symmetry === "axial" ? axialCurlForm(element, exact) : withSignOf(exact, curlForm(element));
}

/** `where`, with values for further symbols. */
function withSymbols(where: Where, symbols: readonly Expr[], values: readonly Float64Array[]): Where {
  return { ...where, given: (node) => values[symbols.indexOf(node)] ?? where.given?.(node) };
}

export class FluxGeometry {
  private readonly jacobian: Float64Array;
  private readonly normals: readonly Positions[];
  /** ∂_a m^a_i for each weak axis, with no sum. */
  private readonly slopes = new Map<number, Positions>();

  constructor(
    private readonly element: Element,
    private readonly data: ElementData,
  ) {
    const [u, v, w] = tensorGrid(element.bases.map((basis) => basis.weights));
    this.jacobian = element.geometry().weights.map((weight, p) => weight / (u[p] * v[p] * w[p]));
    this.normals = normalsOf(element, this.jacobian);
    for (const axis of weakAxes(element)) {
      this.slopes.set(
        axis,
        triple((i) => fluxDerivative(element, axis, this.normals[axis][i], parityOf(element, i))),
      );
    }
  }

  atNodes(): Where {
    const slopes = [...this.slopes.values()];
    const divergence = triple((i) => this.jacobian.map((J, p) => total(slopes.length, (a) => slopes[a][i][p]) / J));
    const symbols = [JACOBIAN, ...NORMALS.flat(), ...NORMAL_DIVERGENCE];
    return withSymbols(this.data.where(), symbols, [this.jacobian, ...this.normals.flat(), ...divergence]);
  }

  /** The normal is scaled so that the flux along it is the face's term in the time derivative, but for its sign. */
  onFaces(on: FacePoints): Where {
    const { jacobian, normals } = this;
    const perPoint = (value: (face: Face, p: number) => number): Float64Array =>
      vector(on.points.length, (n) => value(on.faces[n], on.points[n]));
    const normal = triple((i) =>
      perPoint(({ axis, side, penalty }, p) => (side * penalty * normals[axis][i][p]) / jacobian[p]),
    );
    const strong = perPoint(({ axis }) => Number(!this.slopes.has(axis)));
    return withSymbols(this.data.where(on), [...FLUX_NORMAL, STRONG_FORM], [...normal, strong]);
  }

  /** The normals telescope as the fluxes do, m_{j−½} = m_{j+½} − w_j (∂m)_j (Hennemann et al., arXiv:2008.12044). */
  betweenSubcells(): Where {
    const { element } = this;
    const { shape, bases } = element;
    const { nodes, axes, stencil } = subcellFaces(element);
    const [, left, right] = nodes;
    const normal = triple((i) => {
      const before = [0, 1, 2].map(() => new Float64Array(element.size));
      for (const [axis, slopes] of this.slopes) {
        const step = stride(shape, axis);
        for (let p = element.size - 1; p >= 0; p--) {
          const j = Math.floor(p / step) % shape[axis];
          const after = j === shape[axis] - 1 ? this.normals[axis][i][p] : before[axis][p + step];
          before[axis][p] = after - bases[axis].weights[j] * slopes[i][p];
        }
      }
      return vector(axes.length, (n) => before[axes[n]][right[n]]);
    });
    const atNodes = this.data.where();
    const between = (values: Float64Array, parity = 1): Float64Array =>
      stencil[0].map(
        (place, n) => (1 - place) * values[left[n]] * (left[n] === right[n] ? parity : 1) + place * values[right[n]],
      );
    const where: Where = {
      time: atNodes.time,
      positions: triple((i) => between(atNodes.positions[i], parityOf(element, i))),
      given: (node) => between(atNodes.given?.(node) as Float64Array),
    };
    return withSymbols(where, FLUX_NORMAL, normal);
  }
}

// Einstein's constraints on a solved slice. They are computed from g_ij and K_ij, not from the conformal equations that
// were solved, and between the grid points, where the solver has not forced them to vanish.

import { symmetryOf } from "../../domains/domain.ts";
import { tensorGrid } from "../../domains/element.ts";
import { parityInterpolator } from "../../domains/interpolation.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import type { EllipticSolution } from "../../elliptic/problem.ts";
import { vector } from "../../src/spectral/dense.ts";
import { evaluator } from "../../src/tensor/evaluate.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import type { CauchyData } from "./slice.ts";
import { cauchyScope, ricciScalar } from "./slice.ts";

export interface SampledNorms {
  /** The root mean square over the sample points, and the largest value. */
  readonly rms: number;
  readonly largest: number;
}

export interface ConstraintNorms {
  readonly hamiltonian: SampledNorms;
  readonly momentum: SampledNorms;
}

/** The middles of every other gap between nodes. */
const midpoints = (nodes: Float64Array): Float64Array =>
  nodes.length === 1 ? nodes : vector(nodes.length >> 1, (k) => (nodes[2 * k] + nodes[2 * k + 1]) / 2);

export function constraintNorms(slice: CauchyData, solution: EllipticSolution, unknowns: Fields = {}): ConstraintNorms {
  const geometry = cauchyScope(slice);
  const scope = geometry.with({ R: ricciScalar(geometry) }).define(`
    H = R + K² − K_ij K^ij
    M_i = g^jk (∂_j K_ki − Γ^l_ji K_kl) − Γ^l K_li − ∂_i K
  `);
  const squaresAt = evaluator([scope.scalar("H²"), scope.scalar("g^ij M_i M_j")]);
  const symmetric = new SymmetricFields(symmetryOf(solution.domain), Object.values(unknowns));
  const samples = solution.domain.elements.map((element, number) => {
    const logical = tensorGrid(element.bases.map(({ nodes }) => midpoints(nodes)));
    const interpolate = parityInterpolator(element, logical);
    const { positions } = element.geometryAt(logical);
    return squaresAt({
      positions,
      given: (node) => interpolate(solution.valuesOn(number, [node])[0], symmetric.parity(node)),
    });
  });
  const [hamiltonian, momentum] = [0, 1].map((k): SampledNorms => {
    const squares = samples.flatMap((both) => [...both[k]]);
    return {
      rms: Math.sqrt(squares.reduce((a, b) => a + b) / squares.length),
      largest: Math.sqrt(squares.reduce((a, b) => Math.max(a, b))),
    };
  });
  return { hamiltonian, momentum };
}

// The scalar harmonics that one sphere of a shell or ball holds, whether its grid is whole or cut down by a symmetry.

import { polarBasis } from "./bases.ts";
import { harmonicIndex, legendreFactors } from "./harmonics.ts";
import type { Shape } from "./lines.ts";
import { isHemisphere, isMeridian, lmaxOf } from "./lines.ts";
import { memoized } from "./memo.ts";
import type { SparseMatrix } from "./operators.ts";
import { forBothParities } from "./operators.ts";
import { northernRings } from "./rings.ts";
import { sparseMatrix, transpose } from "./sparse.ts";
import { harmonicAnalysis, harmonicSynthesis, sphereAnalysis, sphereSynthesis } from "./sphere-transform.ts";

export interface GridHarmonics {
  /** The place of the first coefficient of degree ℓ, which is also the number of those below it. */
  firstOf(l: number): number;
  /** Matrices, first to last, from the points to the coefficients with ℓ ≤ keep; and back. */
  analysis(keep: number): SparseMatrix[];
  synthesis(keep: number): SparseMatrix[];
}

/** On a meridian, even fields are sums of the harmonics with m = 0, and odd ones of those with m = 1. */
function meridianHarmonics(lmax: number): GridHarmonics {
  const { nodes, weights } = polarBasis(lmax);
  const sums = (keep: number, parity: number, weight: (ring: number) => number): SparseMatrix =>
    sparseMatrix(lmax + 1, keep + 1, (put) => {
      const m = parity > 0 ? 0 : 1;
      nodes.forEach((theta, ring) => {
        const factors = legendreFactors(keep, theta);
        for (let l = m; l <= keep; l++)
          put(ring, l, weight(ring) * (m ? Math.SQRT1_2 : 1) * factors[harmonicIndex(l, m)]);
      });
    });
  const solidAngle = (ring: number): number => 2 * Math.PI * weights[ring] * Math.sin(nodes[ring]);
  return {
    firstOf: (l) => l,
    analysis: memoized((keep: number) => [forBothParities((parity) => transpose(sums(keep, parity, solidAngle)))]),
    synthesis: memoized((keep: number) => [forBothParities((parity) => sums(keep, parity, () => 1))]),
  };
}

/** On a hemisphere, even fields are sums of the harmonics with even ℓ + m, and odd ones of the others. */
function hemisphereHarmonics(lmax: number): GridHarmonics {
  /** The sums over ℓ, which are at `place` in the chain, are all that depends on the parity. */
  const chainOf = (transform: typeof harmonicAnalysis, place: number) =>
    memoized((keep: number) => {
      const [even, odd] = [0, 1].map((remainder) => {
        const factor = (l: number, m: number): number => Number((l + m) % 2 === remainder);
        return transform(northernRings(lmax, keep), [{ coefficients: 0, values: 0, part: "value", factor }]);
      });
      return even.with(place, { ...(even.at(place) as SparseMatrix), forOdd: odd.at(place) });
    });
  return { firstOf: (l) => l * l, analysis: chainOf(harmonicAnalysis, -1), synthesis: chainOf(harmonicSynthesis, 0) };
}

const harmonicsOn = memoized((rings: number, around: number): GridHarmonics => {
  const shape: Shape = [1, rings, around];
  const lmax = lmaxOf(shape);
  if (isMeridian(shape)) return meridianHarmonics(lmax);
  if (isHemisphere(shape)) return hemisphereHarmonics(lmax);
  return {
    firstOf: (l) => l * l,
    analysis: (keep) => sphereAnalysis(lmax, keep),
    synthesis: (keep) => sphereSynthesis(lmax, keep),
  };
});

export const gridHarmonics = ([, rings, around]: Shape): GridHarmonics => harmonicsOn(rings, around);

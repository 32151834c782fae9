// The spherical-harmonic transform, for scalars, vectors and tensors, as chains of sparse matrices for the kernels.
// The variables are separated: a sum over ℓ for each ring and m, and then the sums over m of rings.ts.
import { azimuthalSign, type HarmonicPart, isOddAboutEquator, polarFactors } from "./harmonic-parts.ts";
import { harmonicCount, harmonicIndex } from "./harmonics.ts";
import { memoized } from "./memo.ts";
import type { SparseMatrix } from "./operators.ts";
import { fourierIndex, type Rings, shellRings } from "./rings.ts";
import { blockDiagonal, sparseMatrix, transpose } from "./sparse.ts";

/** A transform works on several lists of coefficients and of values, one after another. A term joins two of them. */
export interface TransformTerm {
  readonly coefficients: number;
  readonly values: number;
  readonly part: HarmonicPart;
  /** Multiplies the harmonics of each degree and order. Default 1. */
  factor?(l: number, m: number): number;
}

const listCount = (terms: readonly TransformTerm[], kind: "coefficients" | "values"): number =>
  1 + Math.max(...terms.map((term) => term[kind]));

/** The sums over ℓ, from the harmonics' coefficients to the Fourier coefficients on the rings. */
function polarSums(rings: Rings, terms: readonly TransformTerm[], weight: (ring: number) => number): SparseMatrix {
  const { lmax, theta, mirrored } = rings;
  const rows = theta.length * (2 * lmax + 1);
  const columns = harmonicCount(lmax);
  const factorsOn = Array.from(theta, (angle) => polarFactors(lmax, angle));
  return sparseMatrix(listCount(terms, "values") * rows, listCount(terms, "coefficients") * columns, (put) => {
    for (const { coefficients, values, part, factor } of terms) {
      for (let ring = 0; ring < theta.length; ring++) {
        const north = mirrored ? Math.min(ring, theta.length - 1 - ring) : ring;
        const factors = factorsOn[north](part);
        for (let l = 0; l <= lmax; l++) {
          for (let m = -l; m <= l; m++) {
            const scale = weight(ring) * (factor?.(l, m) ?? 1);
            if (mirrored && isOddAboutEquator(part, l, m) !== ring > north) continue;
            const row = values * rows + fourierIndex(lmax, ring, azimuthalSign(part) * m);
            put(row, coefficients * columns + harmonicIndex(l, m), scale * factors[harmonicIndex(l, m)]);
          }
        }
      }
    }
  });
}

/** Matrices, first to last, that give values = Σ coefficient × factor × that part of the harmonic. */
export function harmonicSynthesis(rings: Rings, terms: readonly TransformTerm[]): SparseMatrix[] {
  const toPoints = rings.toPoints().map((matrix) => blockDiagonal(matrix, listCount(terms, "values")));
  return [polarSums(rings, terms, () => 1), ...toPoints];
}

/** Matrices, first to last, that give coefficient = Σ ∫ values × factor × that part of the harmonic dΩ. */
export function harmonicAnalysis(rings: Rings, terms: readonly TransformTerm[]): SparseMatrix[] {
  const fromPoints = rings.fromPoints().map((matrix) => blockDiagonal(matrix, listCount(terms, "values")));
  return [...fromPoints, transpose(polarSums(rings, terms, (ring) => rings.weights[ring]))];
}

const SCALAR: TransformTerm[] = [{ coefficients: 0, values: 0, part: "value" }];

/** From the coefficients with ℓ ≤ keep to the points of one sphere of a shell. */
export const sphereSynthesis = memoized((lmax: number, keep: number): SparseMatrix[] =>
  harmonicSynthesis(shellRings(lmax, keep), SCALAR),
);

/** From the points of one sphere of a shell to the coefficients with ℓ ≤ keep. */
export const sphereAnalysis = memoized((lmax: number, keep: number): SparseMatrix[] =>
  harmonicAnalysis(shellRings(lmax, keep), SCALAR),
);

// Davidson's method (J. Comput. Phys. 17, 87) for the vectors x that make |A x|² / |B x|² least. These are the lowest
// eigenvectors of AᵀA x = λ BᵀB x. Each round solves that problem within a subspace, and then extends the subspace by
// the preconditioned residuals.
import { EigenvalueDecomposition } from "ml-matrix";
import { addMultiple, inner, norm, scale } from "./dense.ts";

/** A vector x with its images, which are combined with it so that A and B are applied once to each new vector. */
export interface WithImages {
  readonly x: Float64Array;
  readonly Ax: Float64Array;
  readonly Bx: Float64Array;
}

export interface QuotientProblem {
  /** New arrays, which the method overwrites. */
  images(x: Float64Array): WithImages;
  /** The residual AᵀA x − λ BᵀB x, preconditioned. */
  correction(vector: WithImages, eigenvalue: number): Float64Array;
}

const PARTS = ["x", "Ax", "Bx"] as const;
const MOST_ROUNDS = 25;
/** A correction below this size is not pursued. */
const CONVERGED = 1e-8;
/** A new vector is dropped if orthogonalisation leaves less than this share of its |B x|². */
const DEPENDENT = 1e-12;

function accumulate(to: WithImages, factor: number, from: WithImages): void {
  for (const part of PARTS) addMultiple(to[part], factor, from[part]);
}

/** Gram–Schmidt in the product (B x)·(B y), in place, and repeated once if most of the vector cancels. */
function orthonormalize(vector: WithImages, basis: readonly WithImages[]): "independent" | "dependent" {
  const before = inner(vector.Bx, vector.Bx);
  const subtractOverlaps = (): number => {
    for (const earlier of basis) accumulate(vector, -inner(vector.Bx, earlier.Bx), earlier);
    return inner(vector.Bx, vector.Bx);
  };
  let size = subtractOverlaps();
  if (size < before / 2) size = subtractOverlaps();
  if (!(size > DEPENDENT * before)) return "dependent";
  for (const part of PARTS) vector[part].set(scale(vector[part], size ** -0.5));
  return "independent";
}

function combination(basis: readonly WithImages[], weights: readonly number[]): WithImages {
  const [x, Ax, Bx] = PARTS.map((part) => new Float64Array(basis[0][part].length));
  const sum = { x, Ax, Bx };
  for (const [i, member] of basis.entries()) accumulate(sum, weights[i], member);
  return sum;
}

/** As many eigenvectors as there are `guesses`, lowest first, with |B x| = 1. */
export function lowestEigenvectors(problem: QuotientProblem, guesses: readonly Float64Array[]): Float64Array[] {
  const basis: WithImages[] = [];
  // The lower triangle of AᵀA in the basis.
  const overlaps: number[][] = [];
  let additions = guesses;
  let best: WithImages[] = [];
  for (let round = 0; additions.length && round < MOST_ROUNDS; round++) {
    for (const addition of additions) {
      const vector = problem.images(addition);
      if (orthonormalize(vector, basis) === "dependent") continue;
      basis.push(vector);
      overlaps.push(basis.map((other) => inner(vector.Ax, other.Ax)));
    }
    const projected = basis.map((_, i) => basis.map((_, j) => overlaps[Math.max(i, j)][Math.min(i, j)]));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
    best = guesses.map((_, k) => combination(basis, eigenvectorMatrix.getColumn(k)));
    const corrections = best.map((vector, k) => problem.correction(vector, realEigenvalues[k]));
    additions = corrections.filter((correction) => norm(correction) > CONVERGED);
  }
  return best.map(({ x }) => x);
}

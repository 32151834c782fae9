// The generalized conjugate residual method (Eisenstat, Elman and Schultz, SIAM J. Numer. Anal. 20, 345), on plain
// arrays, for linear problems that are too small for kernels. Its iterates are those of GMRES.
import { addMultiple, inner, norm } from "./dense.ts";

const MOST_DIRECTIONS = 80;

/** A search direction p and its image A p. The images of all directions are orthogonal. */
interface Direction {
  readonly vector: Float64Array;
  readonly image: Float64Array;
  readonly squaredNorm: number;
}

/** Solves apply(x) = right to a relative residual, or as nearly as it can. */
export function gcr(apply: (x: Float64Array) => Float64Array, right: Float64Array, tolerance: number): Float64Array {
  const x = new Float64Array(right.length);
  const residual = right.slice();
  const directions: Direction[] = [];
  while (directions.length < MOST_DIRECTIONS && norm(residual) > tolerance * norm(right)) {
    const vector = residual.slice();
    const image = apply(residual);
    for (const earlier of directions) {
      const overlap = inner(earlier.image, image) / earlier.squaredNorm;
      addMultiple(vector, -overlap, earlier.vector);
      addMultiple(image, -overlap, earlier.image);
    }
    const squaredNorm = inner(image, image);
    if (!(squaredNorm > 0)) break;
    const length = inner(image, residual) / squaredNorm;
    addMultiple(x, length, vector);
    addMultiple(residual, -length, image);
    directions.push({ vector, image, squaredNorm });
  }
  return x;
}

// The two forms in which spectral operators reach the kernels.

/**
 * A field's parity is the factor, 1 or −1, that it takes under the mirror of a symmetric mesh. What depends on it is
 * given for even fields, and has the form for odd ones in `forOdd`.
 */
export const ofParity = <T extends { readonly forOdd?: T }>(both: T, parity: number): T =>
  parity < 0 && both.forOdd ? both.forOdd : both;

export const forBothParities = <T>(make: (parity: number) => T): T => ({ ...make(1), forOdd: make(-1) });

/** Makes something of each form. */
export const eachParity = <T extends { readonly forOdd?: T }, Made>(both: T, make: (form: T) => Made): Made =>
  both.forOdd ? { ...make(both), forOdd: make(both.forOdd) } : make(both);

/** A matrix in compressed rows: row i has the entries `starts[i]` up to `starts[i + 1]`. */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly forOdd?: SparseMatrix;
}

/**
 * One matrix applied along every grid line of an element, in its even–odd form, which halves the work
 * (Solomonoff 1992). A line is `pairs` pairs of points, low_j = low + j·lowStep and high_j = high + j·highStep:
 *
 *   P_i = Σ_j even[i][j] (u[low_j] + u[high_j])     result[low_i]  = P_i + Q_i
 *   Q_i = Σ_j  odd[i][j] (u[low_j] − u[high_j])     result[high_i] = sign (P_i − Q_i)
 *
 * On an interval a point pairs with its mirror image, and a middle point with itself. On a sphere it pairs with
 * the point half a turn away in φ, and in a ball with its antipode.
 */
export interface LineOperator {
  /** `low` and `high` for each line in turn, as point numbers within the element, in ascending order of `low`. */
  readonly lines: Int32Array;
  readonly lowStep: number;
  readonly highStep: number;
  readonly pairs: number;
  /** `pairs` × `pairs`, row by row. */
  readonly even: Float64Array;
  readonly odd: Float64Array;
  readonly sign: 1 | -1;
  /** It has the same lines. */
  readonly forOdd?: LineOperator;
}

// The coefficients that define an explicit Runge–Kutta method.

export type Weights = readonly number[];

/** Butcher's tableau. In `errors` and `dense`, the stage after the last of `b` is the rate at the step's result. */
export interface Tableau {
  readonly order: number;
  /** Row i has i entries. */
  readonly a: readonly Weights[];
  readonly b: Weights;
  /** Differences from embedded methods, the one of higher order first. */
  readonly errors?: readonly Weights[];
  /** Further stages, and the terms that raise the order of the cubic Hermite interpolant. */
  readonly dense?: { readonly a: readonly Weights[]; readonly corrections: readonly Weights[] };
}

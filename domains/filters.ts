// The filter that each kind of element needs after a step.
import { InputError } from "../src/errors.ts";
import type { Basis, Modes } from "../src/spectral/bases.ts";
import type { Rows } from "../src/spectral/dense.ts";
import { harmonicCount } from "../src/spectral/harmonics.ts";
import { generalOperator, lineOperator } from "../src/spectral/lines.ts";
import { endPreservingFilter, modalFilter, regularityFilter } from "../src/spectral/modal-filters.ts";
import type { LineOperator, SparseMatrix } from "../src/spectral/operators.ts";
import { sphereAnalysis, sphereSynthesis } from "../src/spectral/sphere-transform.ts";
import { tensorHarmonicStages } from "../src/spectral/tensor-filter.ts";
import type { Indices } from "../src/tensor/indices.ts";
import type { Element } from "./domain.ts";

export type ElementFilter =
  | { readonly kind: "lines"; readonly operators: (LineOperator | undefined)[] }
  | {
      readonly kind: "harmonics";
      /** From the points of one sphere to its coefficients, and back. */
      readonly analysis: SparseMatrix[];
      readonly synthesis: SparseMatrix[];
      /** For each ℓ, the factors of the tensor-harmonic projector: see `tensorHarmonicStages`. */
      readonly tensorStages: SparseMatrix[][];
      /** For each ℓ, along the radius on the rows [sphere × coefficients + coefficient]. It commutes with that projector. */
      readonly radial?: LineOperator[];
    };

export interface FilterOptions {
  /** Multiplies mode k of N by exp(−strength (k/N)^order). By default only curved bricks have it. */
  readonly exponential?: { readonly strength?: number; readonly order?: number } | false;
  /** Multiplies mode k of N by 1 − ε sin⁴(πk/2N), for this ε, in place of the default `exponential`. */
  readonly kreissOliger?: number;
  /** The 2/3 rule on Fourier axes, but for those of three points, where it would leave only a constant. */
  readonly dealias?: boolean;
  /** How many of the highest tensor-harmonic degrees a shell or ball loses. */
  readonly topModes?: number;
}

type Dissipation = { readonly strength: number; readonly order: number; readonly epsilon: number } | undefined;

const damping = (dissipation: Dissipation, highest: number) => (degree: number) => {
  if (!dissipation) return 1;
  const { strength, order, epsilon } = dissipation;
  const fraction = degree / highest;
  return Math.exp(-strength * fraction ** order) * (1 - epsilon * Math.sin((Math.PI / 2) * fraction) ** 4);
};

/** The default of `topModes` (Rinne, Lindblom and Scheel, arXiv:0704.0782, appendix A.2). */
export const TOP_MODES = 4;

/** How many of its highest degrees a shell or ball loses. */
export const topModesOf = (options: FilterOptions | false = {}): number =>
  options ? (options.topModes ?? TOP_MODES) : 0;

const highestRank = (tensors: readonly Indices[]): number => Math.max(0, ...tensors.map(({ slots }) => slots.length));

function dissipationOf({ topology, curved }: Element, options: FilterOptions): Dissipation {
  const { exponential, kreissOliger: epsilon = 0 } = options;
  const wanted = exponential ?? (topology === "brick" && curved && !epsilon && {});
  const { strength = 36, order = 32 } = wanted || { strength: 0 };
  return wanted || epsilon ? { strength, order, epsilon } : undefined;
}

/** The number of degrees along an axis, filtered or not. */
export const degreeCount = (kind: Basis["kind"], size: number): number =>
  kind === "diameter" ? 2 * size : kind === "fourier" ? (size + 1) / 2 : size;

/** The highest degree that loses less than 1% in a step, along an axis of this kind and size in such an element. */
export function highestUnfiltered(element: Element, kind: Basis["kind"], size: number, options: FilterOptions): number {
  if (kind === "polar") return size - 1 - topModesOf(options);
  const highest = degreeCount(kind, size) - 1;
  const damped = damping(dissipationOf(element, options), highest);
  let degree = options.dealias && kind === "fourier" && size > 3 ? Math.floor((size - 1) / 3) : highest;
  while (degree > 0 && damped(degree) < 0.99) degree--;
  return degree;
}

/**
 * Across a face with Bjørhus terms the filter leaves the end values alone, since those terms would add up its changes
 * there. Unlike a penalty they take no energy from the highest Legendre mode, which the lower-order terms then amplify,
 * so that mode is removed. On a curved brick it is left to the dissipation.
 */
function axisFilter(element: Element, axis: number, options: FilterOptions, pinned: boolean): Rows | undefined {
  const { kind, size, modes } = element.bases[axis];
  const dissipation = dissipationOf(element, options);
  const keepsEnds = pinned && kind === "legendre";
  const dropsTop = keepsEnds && size >= 5 && !(element.topology === "brick" && element.curved);
  const truncates = options.dealias && kind === "fourier" && size > 3;
  if (size === 1 || !(dissipation || truncates || dropsTop)) return undefined;
  const damped = damping(dissipation, degreeCount(kind, size) - 1);
  const removed = (degree: number) => (truncates && 3 * degree >= size) || (dropsTop && degree === size - 1);
  return (keepsEnds ? endPreservingFilter : modalFilter)(modes as Modes, (k) => (removed(k) ? 0 : damped(k)));
}

function radialFilters(
  element: Element,
  keep: number,
  options: FilterOptions,
  pinned: boolean,
): LineOperator[] | undefined {
  const [basis] = element.bases;
  const count = harmonicCount(keep);
  const degrees = Array.from({ length: keep + 1 }, (_, l) => l);
  if (basis.kind === "diameter") {
    const damped = damping(dissipationOf(element, options), 2 * basis.size - 1);
    const coefficients = (l: number): number[] => Array.from({ length: 2 * l + 1 }, (_, m) => l * l + m);
    return degrees.map((l) => generalOperator(regularityFilter(basis, l, damped), coefficients(l), count));
  }
  const rows = axisFilter(element, 0, options, pinned);
  const all = rows && lineOperator(rows, [basis.size, count, 1], 0);
  return all && degrees.map((l) => ({ ...all, lines: all.lines.subarray(2 * l * l, 2 * harmonicCount(l)) }));
}

const known = new Map<string, unknown>();

function shared<T>(key: unknown[], make: () => T): T {
  const text = JSON.stringify(key, (name, value) => (name === "letters" ? undefined : value));
  if (!known.has(text)) known.set(text, make());
  return known.get(text) as T;
}

const tensorProjector = (tensors: readonly Indices[], jmax: number, lmax: number): SparseMatrix[][] =>
  shared([tensors, jmax, lmax], () =>
    Array.from({ length: lmax + 1 }, (_, l) => tensorHarmonicStages(tensors, jmax, l)),
  );

/**
 * For each ℓ, the projector onto the tensor harmonics that a shell or ball takes in from a finer neighbour: those that
 * its filter keeps, and that its grid holds whole.
 *
 * The Cartesian components of a tensor harmonic span several ℓ. Cutting them off at one ℓ would mix the outgoing
 * characteristic fields into the incoming ones, which gives the penalty modes that are too fast for the step.
 */
export function intakeFilter(
  element: Element,
  tensors: readonly Indices[],
  options?: FilterOptions | false,
): SparseMatrix[][] {
  const lmax = element.shape[1] - 1;
  const jmax = Math.max(0, lmax - Math.max(topModesOf(options), highestRank(tensors)));
  return tensorProjector(tensors, jmax, lmax);
}

/**
 * The filter for these tensors on an element, or undefined if it needs none. Like elements share one object.
 * The `pinned` axes end on Bjørhus terms.
 */
export function elementFilter(
  element: Element,
  tensors: readonly Indices[],
  options: FilterOptions = {},
  pinned: readonly number[] = [],
): ElementFilter | undefined {
  const { topology, shape, bases, curved } = element;
  const { dealias = false } = options;
  const key = [bases.map(({ kind, size }) => [kind, size]), curved, dissipationOf(element, options), pinned];
  if (topology === "brick") {
    return shared([key, dealias], () => {
      const operators = bases.map((_, axis) => {
        const rows = axisFilter(element, axis, options, pinned.includes(axis));
        return rows && lineOperator(rows, shape, axis);
      });
      return operators.some(Boolean) ? { kind: "lines", operators } : undefined;
    });
  }
  const lmax = shape[1] - 1;
  const topModes = topModesOf(options);
  const jmax = lmax - topModes;
  if (jmax < 0) {
    const problem = `must be at least ${topModes}, because the filter removes the top ${topModes} degrees; it is ${lmax}`;
    throw new InputError(problem, "domain.lmax");
  }
  const keep = Math.min(lmax, jmax + highestRank(tensors));
  return shared([key, tensors, jmax], () => ({
    kind: "harmonics",
    analysis: sphereAnalysis(lmax, keep),
    synthesis: sphereSynthesis(lmax, keep),
    tensorStages: tensorProjector(tensors, jmax, keep),
    radial: radialFilters(element, keep, options, pinned.includes(0)),
  }));
}

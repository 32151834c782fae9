// The filter that each kind of element needs after a step.

import { InputError } from "../src/errors.ts";
import type { Basis, Modes } from "../src/spectral/bases.ts";
import { gridHarmonics } from "../src/spectral/grid-harmonics.ts";
import { harmonicCount } from "../src/spectral/harmonics.ts";
import type { Shape } from "../src/spectral/lines.ts";
import { basisOperator, generalOperator, isMeridian, lmaxOf } from "../src/spectral/lines.ts";
import type { MeridianStep } from "../src/spectral/meridian-transform.ts";
import { meridianProjector, meridianTransform, sphericalProjector } from "../src/spectral/meridian-transform.ts";
import { endPreservingFilter, modalFilter, regularityFilter } from "../src/spectral/modal-filters.ts";
import type { LineOperator, SparseMatrix } from "../src/spectral/operators.ts";
import { eachParity } from "../src/spectral/operators.ts";
import { tensorHarmonicStages } from "../src/spectral/tensor-filter.ts";
import type { Indices } from "../src/tensor/indices.ts";
import { independentIndices } from "../src/tensor/indices.ts";
import type { Element } from "./domain.ts";

/** With axial or spherical symmetry: operators along the radius, or steps on all the components of each sphere. */
export type FilterPass = { readonly lines: readonly LineOperator[] } | { readonly steps: readonly MeridianStep[] };

export type ElementFilter =
  | { readonly kind: "lines"; readonly operators: (LineOperator | undefined)[] }
  | { readonly kind: "passes"; readonly passes: readonly FilterPass[] }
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

/** The radial intervals that spherical symmetry leaves of shells are filtered as those are. */
const isCurvedBrick = ({ topology, curved, tags }: Element): boolean =>
  topology === "brick" && curved && tags.role !== "shell" && tags.role !== "ball";

function dissipationOf(element: Element, options: FilterOptions): Dissipation {
  const { exponential, kreissOliger: epsilon = 0 } = options;
  const wanted = exponential ?? (isCurvedBrick(element) && !epsilon && {});
  const { strength = 36, order = 32 } = wanted || { strength: 0 };
  return wanted || epsilon ? { strength, order, epsilon } : undefined;
}

/** The number of degrees along an axis, filtered or not. */
export const degreeCount = (kind: Basis["kind"], size: number): number =>
  kind === "diameter" || kind === "mirrored" ? 2 * size : kind === "fourier" ? (size + 1) / 2 : size;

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
function axisFilter(
  element: Element,
  { axis, shape, pinned }: { axis: number; shape: Shape; pinned: boolean },
  options: FilterOptions,
): LineOperator | undefined {
  const basis = element.bases[axis];
  const { kind, size } = basis;
  const dissipation = dissipationOf(element, options);
  const keepsEnds = pinned && (kind === "legendre" || kind === "mirrored");
  const dropsTop = keepsEnds && size >= 5 && !isCurvedBrick(element);
  const truncates = options.dealias && kind === "fourier" && size > 3;
  if (size === 1 || !(dissipation || truncates || dropsTop)) return undefined;
  const highest = degreeCount(kind, size) - 1;
  const damped = damping(dissipation, highest);
  const removed = (degree: number) => (truncates && 3 * degree >= size) || (dropsTop && degree === highest);
  const filter = keepsEnds ? endPreservingFilter : modalFilter;
  return eachParity(basis, (form) =>
    basisOperator(
      form,
      filter(form.modes as Modes, (k) => (removed(k) ? 0 : damped(k))),
      shape,
      axis,
    ),
  );
}

/** For each ℓ up to `keep`, on rows that hold the coefficients of one sphere after another, `count` for each. */
function radialFilters(
  element: Element,
  { keep, count, pinned }: { keep: number; count: number; pinned: boolean },
  options: FilterOptions,
): LineOperator[] | undefined {
  const [basis] = element.bases;
  const { firstOf } = gridHarmonics(element.shape);
  const degrees = Array.from({ length: keep + 1 }, (_, l) => l);
  if (basis.kind === "diameter") {
    const damped = damping(dissipationOf(element, options), 2 * basis.size - 1);
    const coefficients = (l: number): number[] =>
      Array.from({ length: firstOf(l + 1) - firstOf(l) }, (_, m) => firstOf(l) + m);
    return degrees.map((l) => generalOperator(regularityFilter(basis, l, damped), coefficients(l), count));
  }
  const all = axisFilter(element, { axis: 0, shape: [basis.size, count, 1], pinned }, options);
  return all && degrees.map((l) => ({ ...all, lines: all.lines.subarray(2 * firstOf(l), 2 * firstOf(l + 1)) }));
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
  { shape }: Element,
  tensors: readonly Indices[],
  options?: FilterOptions | false,
): SparseMatrix[][] {
  return tensorProjector(tensors, intakeDegree(shape, tensors, options), lmaxOf(shape));
}

const intakeDegree = (shape: Shape, tensors: readonly Indices[], options?: FilterOptions | false): number =>
  Math.max(0, lmaxOf(shape) - Math.max(topModesOf(options), highestRank(tensors)));

/** The tensors' components at each point, as they are stored. */
export interface FieldLayout {
  readonly tensors: readonly Indices[];
  readonly stride: number;
}

/** The steps that take the components on a meridian to the coefficients with j ≤ jmax, and those that lead back. */
const meridianFilter = ({ tensors, stride }: FieldLayout, lmax: number, jmax: number) =>
  shared(["meridian", tensors, stride, lmax, jmax], () => {
    const transform = meridianTransform(tensors, lmax, stride);
    return { analysis: [...transform.analysis, meridianProjector(transform, jmax)], synthesis: transform.synthesis };
  });

/** `intakeFilter` for an axisymmetric shell or ball, as steps on the components at the points of one sphere. */
export function meridianIntakeFilter(
  { shape }: Element,
  layout: FieldLayout,
  options?: FilterOptions | false,
): MeridianStep[] {
  const { analysis, synthesis } = meridianFilter(layout, lmaxOf(shape), intakeDegree(shape, layout.tensors, options));
  return [...analysis, ...synthesis];
}

function brickFilter(
  element: Element,
  layout: FieldLayout,
  options: FilterOptions,
  pinned: readonly number[],
): ElementFilter | undefined {
  const { shape, symmetry } = element;
  const operators = shape.map((_, axis) =>
    axisFilter(element, { axis, shape, pinned: pinned.includes(axis) }, options),
  );
  if (symmetry === "spherical" && highestRank(layout.tensors)) {
    const lines = operators.filter((operator) => operator !== undefined);
    return { kind: "passes", passes: [{ steps: [sphericalProjector(layout.tensors, layout.stride)] }, { lines }] };
  }
  return operators.some(Boolean) ? { kind: "lines", operators } : undefined;
}

function sphereFilter(element: Element, layout: FieldLayout, options: FilterOptions, pinned: boolean): ElementFilter {
  const { shape, topology } = element;
  const lmax = lmaxOf(shape);
  const topModes = topModesOf(options);
  const jmax = lmax - topModes;
  if (jmax < 0) {
    const problem = `must be at least ${topModes}, because the filter removes the top ${topModes} degrees; it is ${lmax}`;
    throw new InputError(problem, "domain.lmax");
  }
  const keep = Math.min(lmax, jmax + highestRank(layout.tensors));
  if (isMeridian(shape)) {
    const { analysis, synthesis } = meridianFilter(layout, lmax, jmax);
    const lines = radialFilters(element, { keep: lmax, count: lmax + 1, pinned }, options) ?? [];
    // Only a ball's radial filter depends on ℓ, and so must act on the coefficients.
    const passes =
      topology === "ball"
        ? [{ steps: analysis }, { lines }, { steps: synthesis }]
        : [{ steps: [...analysis, ...synthesis] }, { lines }];
    return { kind: "passes", passes };
  }
  const harmonics = gridHarmonics(shape);
  return {
    kind: "harmonics",
    analysis: harmonics.analysis(keep),
    synthesis: harmonics.synthesis(keep),
    tensorStages: tensorProjector(layout.tensors, jmax, keep),
    radial: radialFilters(element, { keep, count: harmonicCount(keep), pinned }, options),
  };
}

/**
 * The filter for these fields on an element, or undefined if it needs none. Like elements share one object.
 * The `pinned` axes end on Bjørhus terms.
 */
export function elementFilter(
  element: Element,
  tensors: readonly Indices[],
  options: FilterOptions = {},
  pinned: readonly number[] = [],
  stride = tensors.flatMap(independentIndices).length,
): ElementFilter | undefined {
  const layout = { tensors, stride };
  const { topology, bases, symmetry } = element;
  if (bases.some((basis) => basis.differences)) return undefined;
  const grid = [bases.map(({ kind, size }) => [kind, size]), symmetry, isCurvedBrick(element), pinned];
  const key = [grid, layout, dissipationOf(element, options), options.dealias, topModesOf(options)];
  return shared(key, () =>
    topology === "brick"
      ? brickFilter(element, layout, options, pinned)
      : sphereFilter(element, layout, options, pinned.includes(0)),
  );
}

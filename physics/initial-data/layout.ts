// The domain of a solve as plain options, and its refinement from the decay of the coefficients.

import { type BinaryOptions, binary } from "../../domains/binary.ts";
import { resolutionOf } from "../../domains/cell.ts";
import { type CubedSphereOptions, cubedSphere } from "../../domains/cubed-sphere.ts";
import type { Domain, Element } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import type { Mesh } from "../../domains/mesh.ts";
import { type ShellsOptions, shells } from "../../domains/shells.ts";
import { type Decay, decay, degreesToReach, powerSpectra } from "../../domains/spectra.ts";
import { SymmetricFields } from "../../domains/symmetric-fields.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { FieldValues } from "./grid-fields.ts";

/** The kinds of domain that a solve chooses for itself. */
export type ChosenLayout =
  ({ readonly kind: "shells" } & ShellsOptions) | ({ readonly kind: "binary" } & BinaryOptions);

/** The same as the `domain` section of an input. */
export type Layout = ChosenLayout | ({ readonly kind: "cubed-sphere" } & CubedSphereOptions);

export function buildLayout(layout: Layout): Mesh {
  if (layout.kind === "shells") return shells(layout);
  return layout.kind === "binary" ? binary(layout) : cubedSphere(layout);
}

/** The number of points that an element has, or should have, along each axis. */
export type ElementSize = Pick<Element, "name" | "topology" | "tags"> & { readonly shape: readonly number[] };

/** The layout at the lowest resolution that gives every element at least its size. */
export function resized(layout: ChosenLayout, sizes: readonly ElementSize[]): ChosenLayout {
  if (layout.kind === "shells") {
    return {
      ...layout,
      radialPoints: sizes.map(({ shape }) => shape[0]),
      lmax: sizes.map(({ shape }) => shape[1] - 1),
    };
  }
  const shellsOf = (hole: number | undefined) => {
    const shapes = sizes.filter(({ tags, topology }) => topology !== "brick" && tags.hole === hole);
    const most = (axis: number): number => Math.max(...shapes.map(({ shape }) => shape[axis]));
    return { radialPoints: most(0), lmax: most(1) - 1 };
  };
  return {
    ...layout,
    points: Math.max(...sizes.flatMap(({ topology, shape }) => (topology === "brick" ? shape : []))),
    holes: layout.holes.map((hole, k) => ({ ...hole, ...shellsOf(k) })),
    outer: shellsOf(undefined),
  };
}

export interface AxisSpectrum extends Decay {
  /** By degree, the largest over the fields. */
  readonly amplitudes: readonly number[];
}

export interface ElementSpectra extends ElementSize {
  /** A brick's three axes; for a shell or ball, the radius and ℓ. */
  readonly axes: readonly AxisSpectrum[];
}

export function spectraOf(domain: Domain, fields: Fields, values: FieldValues): ElementSpectra[] {
  const symmetric = new SymmetricFields(symmetryOf(domain), Object.values(fields));
  return domain.elements.map((element, number) => {
    const { name, topology, tags } = element;
    const shape = resolutionOf(element);
    const each = flatten(fields).map((field) =>
      powerSpectra(element, values[field.name][number], symmetric.parity(field)),
    );
    const axes = (topology === "brick" ? [0, 1, 2] : [0, 1]).map((axis) => {
      // The solver's unknowns have no part in a sphere's highest ℓ.
      const used = topology !== "brick" && axis === 1 ? each[0][axis].subarray(0, -1) : each[0][axis];
      const largest = used.map((_, k) => Math.max(...each.map((spectra) => spectra[axis][k])));
      return { ...decay(largest), amplitudes: [...largest] };
    });
    return { name, topology, tags, shape, axes };
  });
}

export const truncationError = (spectra: readonly ElementSpectra[]): number =>
  Math.max(...spectra.flatMap(({ axes }) => axes.map((axis) => axis.truncationError)));

/** Spectra fall more slowly as they lengthen, and a grid that just misses its aim costs a whole further one. */
const FLATTENING = 0.75;

/**
 * A mass can be wrong by tens of times an axis's truncation error, and the change between two grids shows that only if
 * the axis has grown. So an axis keeps its size only if its error is below this fraction of the target.
 */
const HARMLESS = 0.01;

/** The sizes at which each truncation error is expected to reach `target`, within a growth of one half. */
export const sizesFor = (spectra: readonly ElementSpectra[], target: number): ElementSize[] =>
  spectra.map(({ name, topology, tags, shape, axes }) => ({
    name,
    topology,
    tags,
    shape: axes.map(({ rate, truncationError }, axis) => {
      if (truncationError <= HARMLESS * target) return shape[axis];
      if (truncationError <= target) return shape[axis] + 1;
      const degrees = degreesToReach({ rate: rate ** FLATTENING, truncationError }, target);
      // A ball's radial points each carry two degrees.
      const points = Math.ceil(topology === "ball" && axis === 0 ? degrees / 2 : degrees);
      return shape[axis] + Math.min(points, Math.ceil(shape[axis] / 2));
    }),
  }));

/** Radii from `inner` to `outer` in equal ratios of at most `ratio`, without `inner` itself. */
export function radiiUpTo(inner: number, outer: number, ratio: number): number[] {
  const count = Math.ceil(Math.log(outer / inner) / Math.log(ratio) - 1e-9);
  return Array.from({ length: count }, (_, k) =>
    k === count - 1 ? outer : inner * (outer / inner) ** ((k + 1) / count),
  );
}

// What the solvers know of a domain.

import type { Basis, DifferenceOptions } from "../src/spectral/bases.ts";
import type { Stencils } from "../src/spectral/differences.ts";
import type { LineOperator, SparseMatrix } from "../src/spectral/operators.ts";
import type { Expr, Positions } from "../src/tensor/expression.ts";

export type Point = readonly [number, number, number];

/** Three orthonormal directions. */
export type Directions = readonly [Point, Point, Point];

/** See symmetry.ts. */
export type SpatialSymmetry = "axial" | "spherical" | "equatorial";

export interface Sphere {
  readonly center: Point;
  readonly radius: number;
}

export interface Geometry {
  readonly positions: Positions;
  /** `inverseJacobian[axis][i]` is ∂ξ^axis/∂x^i at each point, with i = 0, 1, 2 for x, y, z. */
  readonly inverseJacobian: readonly [Positions, Positions, Positions];
  /** Quadrature weights for ∫ d³x. */
  readonly weights: Float64Array;
}

/** Where a face's exterior values come from. */
export interface Neighbours {
  /** The donors' values at these points are laid end to end… */
  readonly donors: readonly { readonly element: number; readonly points: Int32Array }[];
  /** …and these matrices, first to last, turn them into values at the face's points. None if the points coincide. */
  readonly transfer: readonly SparseMatrix[];
  /** If a shell or ball drops harmonics that the donors hold: after this many matrices, the rows are its coefficients, or on a meridian its points. */
  readonly truncatedAfter?: number;
}

export interface Face {
  /** The outward normal is `side` × ∇ξ^axis. */
  readonly axis: number;
  readonly side: 1 | -1;
  /** Point numbers within the element, ascending. */
  readonly points: Int32Array;
  /** The strength τ of an upwind penalty, for ξ in [−1, 1]. */
  readonly penalty: number;
  /** The name of the boundary that the face lies on, `inner` or `outer`; undefined between elements. */
  readonly boundary: string | undefined;
  /** On the excision surfaces of a binary domain, which hole's it is: 0 or 1. */
  readonly hole?: number;
  /** On a boundary that is a sphere: that sphere. */
  readonly sphere?: Sphere;
}

/** What an element is for. Its name says the same to people, and is never parsed. */
export interface Tags {
  readonly role: "box" | "ball" | "shell" | "wedge" | "cube" | "custom";
  /** Among concentric layers, its own, counted from the inside. */
  readonly layer?: number;
  /** In a binary domain, the hole that it surrounds: 0 or 1. */
  readonly hole?: number;
  /** Whether its upper face along axis 0 stands for infinity. */
  readonly atInfinity?: boolean;
}

export interface Element {
  /** Says which part of which block it is. It stays the same when the mesh is edited, until the element is split. */
  readonly id: string;
  /** How many times it has been halved along each axis. */
  readonly level: Point;
  readonly tags: Tags;
  /** For messages: "shell 2", "layer 1, wedge +x". */
  readonly name: string;
  /** A brick is a product of intervals or circles. A shell's or ball's axes are radius, θ and φ. */
  readonly topology: "brick" | "shell" | "ball";
  /** Points along each axis. Point (i, j, k) has the number (i·shape[1] + j)·shape[2] + k. */
  readonly shape: Point;
  readonly size: number;
  /** Logical coordinates run over [−1, 1], but θ and φ are the angles themselves and a ball's radius is in [0, 1]. */
  readonly bases: readonly [Basis, Basis, Basis];
  /** False if the map from logical coordinates is linear. */
  readonly curved: boolean;
  /** The centre of its block's spheres, or the middle of its box; and where the block's own axes point. */
  readonly center: Point;
  readonly directions: Directions;
  readonly faces: readonly Face[];
  /** With a symmetry it stands for all its images too: in its weights, and in the points that it locates. */
  readonly symmetry: SpatialSymmetry | undefined;
  /** ∂/∂ξ^axis; undefined along an axis with one point. Elements of one shape and basis share the object. */
  derivative(axis: number): LineOperator | undefined;
  /** Shared between callers, who must not change it; and not kept, so that a process holds only what it works on. */
  geometry(): Geometry;
  /** The map at any logical coordinates; `weights` is then the volume element |∂x/∂ξ|. */
  geometryAt(logical: Positions): Geometry;
  /** The logical coordinates of a point, or undefined if the element does not contain it. */
  locate(point: Point): Point | undefined;
  /** The same for any point to which its map can be continued, so they may be out of range. */
  logicalCoordinates(point: Point): Point | undefined;
}

export interface Location {
  readonly element: number;
  readonly logical: Point;
}

/** What lies beyond an end of an axis: the other end, a mirror image, or a boundary. */
export type End = "periodic" | "mirror" | "open";

export interface LatticeAxis {
  /** In all the elements together. */
  readonly points: number;
  readonly ends: readonly [lower: End, upper: End];
  /** Points per unit length, as a function of this axis's coordinate. */
  readonly density: Expr;
  readonly stencils: Stencils;
}

/** A box whose elements together are one grid of evenly spaced points, so that stencils reach across their faces. */
export interface Lattice {
  /** Along x, y and z. */
  readonly axes: readonly [LatticeAxis, LatticeAxis, LatticeAxis];
  /** Undefined for a Fourier series. */
  readonly differences?: DifferenceOptions;
}

export interface Domain {
  readonly elements: readonly Element[];
  /** Finite-difference elements form one, and so does an element that is a Fourier series in every direction. */
  readonly lattice?: Lattice;
  /** The length after which it repeats along x, y and z: infinite if it does not, and 0 if nothing varies that way. */
  readonly periods?: Point;
  /** If a frame has carried it here: the mesh, and the grid's coordinates of many points at once. */
  readonly moved?: { readonly from: Domain; toGrid(positions: Positions): Positions };
  /** For a face that is on no boundary. */
  neighbours(element: number, face: Face): Neighbours;
  /** The first element that contains a point, to within round-off. */
  locate(point: Point): Location | undefined;
}

export const symmetryOf = ({ elements }: Pick<Domain, "elements">): SpatialSymmetry | undefined => elements[0].symmetry;

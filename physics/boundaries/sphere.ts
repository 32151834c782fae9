// An outer boundary that is a coordinate sphere.

import type { Domain, Point, SpatialSymmetry } from "../../domains/domain.ts";
import { symmetryOf } from "../../domains/domain.ts";
import { boundarySphere, reachesInfinity } from "../../domains/faces.ts";
import { boundarySurface } from "../../solvers/schemes/auxiliaries.ts";
import type { BoundarySurface } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { total } from "../../src/spectral/dense.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { distanceFrom, polarUnitVectors } from "../sphere-frame.ts";

export interface Sphere extends BoundarySurface {
  readonly center: Point;
  readonly radius: number;
  readonly symmetry?: SpatialSymmetry;
}

/** What a treatment of the outer boundary needs to know of the run. */
export interface OnDomain {
  readonly domain: Domain;
}

export const OUTER = "boundary.outer";

export function average({ weights }: BoundarySurface, values: Float64Array): number {
  return total(weights.length, (p) => weights[p] * values[p]) / total(weights.length, (p) => weights[p]);
}

/** `treatment` names what needs the sphere, for the message if there is none. */
export function outerSphere(domain: Domain, treatment: string): Sphere {
  if (reachesInfinity(domain)) {
    throw new InputError(`${treatment} needs a boundary at a finite radius, and this domain reaches infinity`, OUTER);
  }
  const sphere = boundarySphere(domain, "outer");
  if (!sphere) {
    const advice = "Use shells, a cubed sphere or a binary domain, or the boundary constraint-preserving";
    throw new InputError(`${treatment} needs a spherical boundary, and this one is not. ${advice}`, OUTER);
  }
  return { ...boundarySurface(domain, "outer"), ...sphere, symmetry: symmetryOf(domain) };
}

/** The coordinate distance from the centre. */
export const distance = ({ center }: Pick<Sphere, "center">): Expr => distanceFrom(center);

/** The flat unit vectors along r, θ and φ on the sphere, with spacetime indices. */
export const polarFrame = ({ center }: Sphere): Tensor[] =>
  polarUnitVectors(center).map((components) => new Tensor("^a", (a) => (a ? components[a - 1] : 0)));

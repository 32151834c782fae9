// An outer boundary that is a coordinate sphere.
import type { Domain, Point } from "../../domains/domain.ts";
import { boundarySphere, reachesInfinity } from "../../domains/faces.ts";
import { boundarySurface } from "../../solvers/auxiliaries.ts";
import type { BoundarySurface } from "../../solvers/system.ts";
import { InputError } from "../../src/errors.ts";
import { total } from "../../src/spectral/dense.ts";
import { COORDINATES, div, type Expr, ifNegative, mul, neg, sqrt, sub, sum } from "../../src/tensor/expression.ts";
import { Tensor } from "../../src/tensor/tensor.ts";

export interface Sphere extends BoundarySurface {
  readonly center: Point;
  readonly radius: number;
}

/** What a treatment of the outer boundary needs to know of the run. */
export interface OnDomain {
  readonly domain: Domain;
}

export const OUTER = "boundary.outer";

/** Positions that agree to this fraction of the radius differ by round-off. */
const ROUND = 1e-9;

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
  return { ...boundarySurface(domain, "outer"), ...sphere };
}

const offsets = ({ center }: Pick<Sphere, "center">): Expr[] =>
  center.map((value, i) => sub(COORDINATES[i + 1], value));
const length = (components: Expr[]): Expr => sqrt(sum(components.map((value) => mul(value, value))));

/** The coordinate distance from the centre. */
export const distance = (sphere: Pick<Sphere, "center">): Expr => length(offsets(sphere));

/** The flat unit vectors along r, θ and φ on the sphere, with spacetime indices. On the axis φ is 0. */
export function polarFrame(sphere: Sphere): Tensor[] {
  const [x, y, cosθ] = offsets(sphere).map((value) => div(value, distance(sphere)));
  const sinθ = length([x, y]);
  const [cosφ, sinφ] = [x, y].map((value, k) => ifNegative(sub(sinθ, ROUND), 1 - k, div(value, sinθ)));
  return [
    [0, x, y, cosθ],
    [0, mul(cosθ, cosφ), mul(cosθ, sinφ), neg(sinθ)],
    [0, neg(sinφ), cosφ, 0],
  ].map((components) => new Tensor("^a", (a) => components[a]));
}

// An outer boundary that is a coordinate sphere.
import type { Domain, Point } from "../../domains/domain.ts";
import { triple } from "../../domains/vectors.ts";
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

/** The mean position of a surface, with what is only round-off dropped. */
export function centerOf(surface: BoundarySurface): Point {
  const size = Math.hypot(...surface.positions.map((values) => values[0]));
  const mean = triple((i) => average(surface, surface.positions[i]));
  return triple((i) => (Math.abs(mean[i]) < 1e-13 * size ? 0 : mean[i]));
}

/** `treatment` names what needs the sphere, for the message if there is none. */
export function outerSphere(domain: Domain, treatment: string): Sphere {
  const surface = boundarySurface(domain, "outer");
  const [x, y, z] = surface.positions;
  const center = centerOf(surface);
  const radii = x.map((_, p) => Math.hypot(x[p] - center[0], y[p] - center[1], z[p] - center[2]));
  const radius = average(surface, radii);
  if (radius > 1e15) {
    throw new InputError(`${treatment} needs a boundary at a finite radius, and this domain reaches infinity`, OUTER);
  }
  const area = surface.weights.reduce((a, b) => a + b, 0) / (4 * Math.PI * radius ** 2);
  if (!(radii.every((r) => Math.abs(r - radius) < ROUND * radius) && Math.abs(area - 1) < 0.5)) {
    const advice = "Use shells, a cubed sphere or a binary domain, or the boundary constraint-preserving";
    throw new InputError(`${treatment} needs a spherical boundary, and this one is not. ${advice}`, OUTER);
  }
  return { ...surface, center, radius };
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

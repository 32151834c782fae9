// Which of a run's boundaries reflect waves, and how soon their echoes reach the extraction spheres.
import type { Point } from "../../domains/domain.ts";
import { triple } from "../../domains/vectors.ts";
import { ARRIVED, lightTime, nearestOn, type Ray, type Reflector, rayTo, reachOf } from "../../physics/waves/echo.ts";
import type { Reflectors } from "../../physics/waves/ringing.ts";
import { flatten } from "../../src/tensor/fields.ts";
import type { OutputContext } from "./output.ts";

const HOLD_PSI0: readonly string[] = ["constraint-preserving", "sponge", "absorbing", "perturbative-matching"];

/** The periodic sides of a box are no boundary, but waves come back through them as soon as an echo would. */
function outerRay(context: OutputContext, center: Point): Ray | undefined {
  const layout = context.layout();
  if (layout.kind !== "box") return nearestOn(context.simulation.mesh, "outer", center);
  const sides = [layout.lower, layout.upper].flatMap((corner) =>
    [0, 1, 2].map((side) => triple((axis) => (axis === side ? corner : center)[axis])),
  );
  return sides.map((side) => rayTo(center, side)).sort((a, b) => a.length - b.length)[0];
}

/** How far out the initial data hold waves, or undefined if only the waves' arrival at a sphere can tell. */
function initialReach({ input, data, model, simulation }: OutputContext, ray: Ray): number | undefined {
  const { Pi, Phi } = model.initialData;
  if (input.system.kind === "scalar-wave")
    return reachOf(flatten({ Pi, Phi }), simulation.mesh, ray.center, ray.length);
  const { parameters } = data.solved ?? {};
  const typed = input.initialData.kind === "multipole-wave" ? input.initialData : undefined;
  const wave = parameters?.kind === "perturbed-black-hole" ? parameters.wave : typed;
  return wave && Math.min(ray.length, wave.center + wave.width * Math.sqrt(-Math.log(ARRIVED)));
}

export function reflectorsOf(context: OutputContext, center: Point, radii: readonly number[]): Reflectors {
  const { input, data, model, simulation, start } = context;
  const { inner, outer } = input.boundary;
  const metric = input.system.kind === "scalar-wave" ? model.scope?.tensor("g_ab") : data.spacetime?.metric;
  const travel = (ray: Ray, from: number, to: number): number =>
    metric ? lightTime(metric, start, ray, from, to) : Math.abs(to - from);
  const outwards = outerRay(context, center);
  const inwards = inner.kind === "excision" ? undefined : nearestOn(simulation.mesh, "inner", center);
  const reach = outwards && initialReach(context, outwards);

  const fromOutside = (ray: Ray, radius: number): Reflector => {
    const back = travel(ray, ray.length, radius);
    return {
      boundary: "outer",
      delay: travel(ray, radius, ray.length) + back,
      earliest: reach ? start + travel(ray, reach, ray.length) + back : Number.POSITIVE_INFINITY,
      holdsPsi0: HOLD_PSI0.includes(outer.kind),
    };
  };
  // A wave can meet the inner boundary without passing the sphere. From within a horizon nothing comes back.
  const fromInside = (ray: Ray, radius: number): Reflector => ({
    boundary: "inner",
    delay: Number.POSITIVE_INFINITY,
    earliest: start + travel(ray, ray.length, radius),
    holdsPsi0: false,
  });
  const bySphere = radii.map((radius) => [
    ...(outwards ? [fromOutside(outwards, radius)] : []),
    ...(inwards ? [fromInside(inwards, radius)] : []),
  ]);
  const isMatched = (l: number): boolean => outer.kind === "perturbative-matching" && l <= (outer.lmax ?? l);
  return (radius, l) => bySphere[radii.indexOf(radius)].filter(({ boundary }) => boundary === "inner" || !isMatched(l));
}

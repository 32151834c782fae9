// Tensors at points that stay where they are in the inertial coordinates, whether or not the grid does.

import { RunError } from "../../src/errors.ts";
import type { Positions } from "../../src/tensor/expression.ts";
import type { Fields } from "../../src/tensor/fields.ts";
import { flatten } from "../../src/tensor/fields.ts";
import { VolumeKernel } from "../stages/volume-kernel.ts";
import type { Discretisation, Snapshot } from "../storage/discretisation.ts";
import { PointSampler } from "./point-sampler.ts";
import { RaySampler } from "./ray-sampler.ts";

export interface FixedPointSampler {
  /** Each component's values at the points, on every rank. */
  sample(snapshot: Snapshot): Float64Array[];
}

/** As `PointSampler.create`. On a moving grid the points are looked for anew each time. `path` is the key that placed them. */
export async function fixedPointSampler(
  space: Discretisation,
  name: string,
  sampled: { tensors: Fields; layout: Fields },
  positions: Positions,
  path: string,
): Promise<FixedPointSampler> {
  if (!space.frame) return PointSampler.create(space, name, sampled, positions);
  const kernel = await VolumeKernel.create(space, name, { values: flatten(sampled.tensors, sampled.layout) });
  const rays = await RaySampler.create(space, sampled.layout);
  return {
    sample(snapshot) {
      kernel.run(snapshot);
      const columns = rays.sample({ time: snapshot.time, state: kernel.output }, positions);
      if (columns) return columns;
      throw new RunError(
        `At t = ${Number(snapshot.time.toPrecision(6))} the moving grid no longer covers the spheres of ${path}.`,
      );
    },
  };
}

// Seeded random noise, for robust-stability tests.
import type { HyperbolicSystem } from "../solvers/systems/system.ts";
import { componentWeights } from "../solvers/systems/units.ts";
import { InputError } from "../src/errors.ts";
import { add, type Expr, ifNegative, mul, RADIUS, sub, type Table, tabulated } from "../src/tensor/expression.ts";
import { type Fields, flatten, unflatten } from "../src/tensor/fields.ts";

export interface NoiseOptions {
  /** Each component changes by a uniform random number in (−amplitude, amplitude). Default 1e-10. */
  readonly amplitude?: number;
  /** Leaves the points beyond this radius alone. Noise on a Bjørhus boundary stays there, as a steady source. */
  readonly within?: number;
  readonly seed?: number;
}

/** Folds a word into a hash, with the finaliser of MurmurHash3. */
function absorb(hash: number, word: number): number {
  let h = (hash + 0x9e3779b9) ^ word;
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** A function of seed, component and position alone, so that it does not depend on how the points are divided up. */
function noiseTable(seed: number, component: number, lengthScale: number): Table {
  return {
    name: `noise ${seed} ${component} ${lengthScale}`,
    values([x, y, z], derivative) {
      if (derivative.length) throw new Error("random noise has no exact derivative");
      const key = Float64Array.of(seed, component, 0, 0, 0);
      const words = new Int32Array(key.buffer);
      return x.map((_, p) => {
        // Adding 0 turns −0 into 0.
        key.set([x[p] / lengthScale + 0, y[p] / lengthScale + 0, z[p] / lengthScale + 0], 2);
        return (words.reduce(absorb, 0) + 0.5) / 2 ** 31;
      });
    },
  };
}

/** The initial data of any system, with independent noise on every dimensionless component at every point. */
export function withNoise<Name extends string>(
  fields: Fields<Name>,
  options: NoiseOptions = {},
  { dimensions, lengthScale = 1 }: Pick<HyperbolicSystem, "dimensions" | "lengthScale"> = {},
): Fields<Name> {
  const { amplitude = 1e-10, seed = 0, within } = options;
  if (!(amplitude >= 0 && Number.isFinite(amplitude))) {
    throw new InputError(`must not be negative, but is ${amplitude}`, "initialData.noise.amplitude");
  }
  const size = within === undefined ? amplitude : ifNegative(sub(within, RADIUS), 0, amplitude);
  const weights = componentWeights({ fields, dimensions, lengthScale });
  const noise = (k: number): Expr => mul(size, 1 / weights[k], tabulated(noiseTable(seed, k, lengthScale)));
  const noisy = flatten(fields).map((value, k) => add(value, noise(k)));
  return unflatten(noisy, fields);
}

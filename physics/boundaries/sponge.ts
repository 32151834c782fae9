// A sponge layer: eqs. 34 and 50 of Rinne, Lindblom and Scheel, 0704.0782.
import type { BoundaryCondition } from "../../solvers/systems/system.ts";
import { InputError } from "../../src/errors.ts";
import { div, exp, mul, neg, pow, sinceStart, sub } from "../../src/tensor/expression.ts";
import { type Fields, mapFields } from "../../src/tensor/fields.ts";
import { distance, type OnDomain, OUTER, outerSphere } from "./sphere.ts";

export interface SpongeOptions extends OnDomain {
  /** The rate at the boundary. */
  readonly amplitude: number;
  /** The rate falls off inwards as exp(−(R − r)² / width²). Default R/9: it is then round-off within R/3. */
  readonly width?: number;
  readonly direction?: 1 | -1;
}

/** Adds to the condition `behind` it a layer in which the fields relax to their initial values. */
export function sponge<Name extends string>(
  fields: Fields<Name>,
  behind: BoundaryCondition<Name>,
  { domain, amplitude, width, direction = 1 }: SpongeOptions,
): BoundaryCondition<Name> {
  const sphere = outerSphere(domain, "a sponge");
  const σ = width ?? sphere.radius / 9;
  if (!(amplitude > 0)) throw new InputError(`must be positive, not ${amplitude}`, `${OUTER}.amplitude`);
  if (!(σ > 0 && σ < sphere.radius / 2)) {
    const most = Number((sphere.radius / 2).toPrecision(6));
    throw new InputError(`must be between 0 and ${most}, or the sponge fills the domain; it is ${σ}`, `${OUTER}.width`);
  }
  const rate = mul(direction * amplitude, exp(neg(pow(div(sub(distance(sphere), sphere.radius), σ), 2))));
  return { ...behind, layer: mapFields(fields, (field) => neg(mul(rate, sinceStart(field)))) };
}

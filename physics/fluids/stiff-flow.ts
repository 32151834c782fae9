// The accretion of a stiff fluid that is at rest at infinity, onto a hole of any spin: Petrich, Shapiro and Teukolsky,
// Phys. Rev. Lett. 60, 1781. The flow has a potential, h u_a = ∂_a Φ, and its rate is 8π M r₊ ρ∞.

import { InputError } from "../../src/errors.ts";
import { COORDINATES, log, mul, sub } from "../../src/tensor/expression.ts";
import { split } from "../spacetimes/split.ts";
import type { EquationOfState } from "./equation-of-state.ts";
import type { BlackHole } from "./holes.ts";
import { arealRadius, inGrid, restMetric } from "./holes.ts";
import type { FluidData } from "./system.ts";

export interface StiffFlowOptions {
  /** At infinity. */
  readonly rho: number;
  readonly pressure: number;
}

export function stiffFlow(hole: BlackHole, eos: EquationOfState, { rho, pressure }: StiffFlowOptions): FluidData {
  if (eos.restEnergy) throw new InputError("must be stiff for stiff-flow data", "system.equationOfState");
  if (hole.trumpet) throw new InputError("must be kerr-schild for stiff-flow data", "system.background");
  const innerHorizon = hole.mass * (1 - Math.sqrt(1 - Math.hypot(...hole.spin) ** 2));
  const Φ = sub(mul(2 * hole.mass, log(sub(arealRadius(hole), innerHorizon))), COORDINATES[0]);
  const scope = split(restMetric(hole))
    .scope.with({ Φ })
    .define(`
    dΦ_a = ∂_a Φ
    dΦ^a = g^ab dΦ_b
    h2 = −dΦ^a dΦ_a
  `);
  const flow = {
    rho: mul(rho, scope.scalar("sqrt(h2)")),
    pressure: mul(pressure, scope.scalar("h2")),
    fourVelocity: scope.tensor("^a = dΦ^a / sqrt(h2)"),
  };
  return { states: [inGrid(hole, flow)], exact: true };
}

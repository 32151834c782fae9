// A uniform ball of dust at rest, whose collapse Oppenheimer and Snyder solved (Phys. Rev. 56, 455). In isotropic
// coordinates its slice is part of a three-sphere, joined to Schwarzschild's. The lapse is that of maximal slicing, since
// with any other the extrinsic curvature would at once jump at the surface.

import { total } from "../../src/spectral/dense.ts";
import type { Expr } from "../../src/tensor/expression.ts";
import { add, ifNegative, mul, RADIUS, SQUARED_RADIUS, ZERO } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import { vectorOf } from "../fluids/data.ts";
import type { FluidState } from "../fluids/equations.ts";
import type { FluidData } from "../fluids/system.ts";
import { NO_SHIFT } from "../initial-data/slice.ts";
import type { Spacetime } from "../spacetimes/spacetime.ts";
import { joined } from "../spacetimes/split.ts";

export interface DustBallOptions {
  readonly mass: number;
  /** The areal radius. */
  readonly radius: number;
}

export function dustBallMeasures({ mass, radius }: DustBallOptions) {
  const density = (3 * mass) / (4 * Math.PI * radius ** 3);
  const sine = Math.sqrt((2 * mass) / radius);
  const cosine = Math.sqrt(1 - sine ** 2);
  return {
    admMass: mass,
    restMass: 2 * Math.PI * density * (radius / sine) ** 3 * (Math.asin(sine) - sine * cosine),
    arealRadius: radius,
    coordinateRadius: (radius * (1 + cosine) - mass) / 2,
    density,
  };
}

/**
 * The solution of ∇²N = 4πρN. Inside it is sinh(χ/√2)/sin χ, summed as a series in y = sin²(χ/2) that is regular at the
 * centre. Outside Nψ = 1 + c/r.
 */
function maximalLapse(mass: number, surface: number, scope: Scope, level: Expr): Expr {
  const y = mass / (2 * surface + mass);
  const series = [1];
  for (let n = 1; series[n - 1] * y ** (n - 1) > 1e-17; n++)
    series.push((series[n - 1] * (n * n + 0.5)) / (n * (n + 0.5)));
  const value = total(series.length, (n) => series[n] * y ** n);
  const slope = total(series.length, (n) => 2 * (1 - y) * n * series[n] * y ** n);
  const ψ = 1 + mass / (2 * surface);
  const central = 1 / (value + ψ * slope);
  const variable = scope.scalar("M r2 / (2 r0³ + M r2)");
  const inside = series.reduceRight((rest: Expr, term) => add(central * term, mul(variable, rest)), ZERO);
  const outside = scope.with({ c: surface * (central * value * ψ - 1) }).scalar("(r + c) / (r + M / 2)");
  return ifNegative(level, inside, outside);
}

export function dustBall(options: DustBallOptions): { spacetime: Spacetime; fluid: FluidData } {
  const { mass, radius } = options;
  const { coordinateRadius, density } = dustBallMeasures(options);
  const scope = new Scope({ M: mass, R: radius, r0: coordinateRadius, r2: SQUARED_RADIUS, r: RADIUS });
  const level = scope.scalar("r / r0 − 1");
  const ψ2 = ifNegative(level, scope.scalar("R r0 (2 r0 + M) / (2 r0³ + M r2)"), scope.scalar("(1 + M / (2 r))²"));
  const slice = new Scope({ ψ2, N: maximalLapse(mass, coordinateRadius, scope, level), β: NO_SHIFT }).define(
    "g_(ij) = ψ2² δ_ij",
  );
  const atRest = (rho: number): FluidState => ({
    rho: scalar(rho),
    pressure: scalar(0),
    u: vectorOf([0, 0, 0]),
    B: vectorOf([0, 0, 0]),
    Phi: scalar(0),
  });
  return { spacetime: { metric: joined(slice), exact: false }, fluid: { states: [atRest(density), atRest(0)], level } };
}

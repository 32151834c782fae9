// Stationary, spherical accretion onto a Schwarzschild hole: Michel, Astrophys. Space Sci. 15, 153.

import { ORIGIN } from "../../domains/vectors.ts";
import { InputError } from "../../src/errors.ts";
import { total } from "../../src/spectral/dense.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import type { Expr, Scalar } from "../../src/tensor/expression.ts";
import { abs, add, COORDINATES, div, ifNegative, mul, ONE, pow, RADIUS, sub } from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { root } from "../../src/tensor/root.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { vectorOf } from "./data.ts";
import type { EquationOfState } from "./equation-of-state.ts";
import type { BlackHole } from "./holes.ts";
import { arealRadius, checkPolytropicConstant, fieldInGrid, inGrid, restMetric } from "./holes.ts";
import type { FluidData } from "./system.ts";

export interface MichelOptions {
  /** The areal radius at which the flow passes the speed of sound. */
  readonly sonicRadius: number;
  readonly accretionRate: number;
  /** The B₀ of √γ B^i = B₀ x^i/r³. A radial field exerts no force. */
  readonly magneticField: number;
}

/** Two roots merge at the sonic point, and lose half their digits. Within this fraction of it, we interpolate. */
const NEAR_SONIC = 0.05;
const INTERPOLATION_POINTS = 12;

/** The polytrope that has this sonic point, and its flow as functions of the areal radius. */
export function michelSolution(mass: number, adiabaticIndex: number, { sonicRadius, accretionRate }: MichelOptions) {
  const Γ = adiabaticIndex;
  const sonicSpeed = Math.sqrt(mass / (2 * sonicRadius));
  const sound2 = mass / (2 * sonicRadius - 3 * mass);
  if (!(sound2 > 0 && sound2 < Γ - 1)) {
    const least = Number(((mass * (3 + 1 / (Γ - 1))) / 2).toPrecision(4));
    throw new InputError(
      `must be above ${least}, or no gas with this adiabatic index has so fast a sound`,
      "initialData.sonicRadius",
    );
  }
  const sonicEnthalpy = 1 / (1 - sound2 / (Γ - 1));
  const sonicDensity = accretionRate / (4 * Math.PI * sonicRadius ** 2 * sonicSpeed);
  const K = ((sonicEnthalpy - 1) * (Γ - 1)) / Γ / sonicDensity ** (Γ - 1);
  const E = sonicEnthalpy ** 2 * (1 - 3 * sonicSpeed ** 2);
  if (!(E > 1))
    throw new InputError(
      "is too large for this adiabatic index: the gas would be bound, and not reach infinity",
      "initialData.sonicRadius",
    );
  const constants = new Scope({
    Γ,
    K,
    E,
    M: mass,
    rs: sonicRadius,
    us: sonicSpeed,
    rate: accretionRate / (4 * Math.PI),
  });

  /** −u^R, from Bernoulli's equation. The curve u = u_s √(r_s/R) lies between its two branches. */
  const solved = (R: Scalar): Expr => {
    const scope = constants.with({ R }).define("between = us sqrt(rs / R)");
    const inside = (then: string, otherwise: string): Expr =>
      ifNegative(sub(R, sonicRadius), scope.scalar(then), scope.scalar(otherwise));
    const bernoulli = "(1 + Γ K (rate / (R² u))**(Γ − 1) / (Γ − 1))² (1 − 2 M / R + u²) − E";
    return root((u) => mul(inside("1", "−1"), scope.with({ u }).scalar(bernoulli)), {
      lower: inside("between", "us (rs / R)²"),
      upper: inside("sqrt(E − 1 + 2 M / R)", "between"),
    });
  };
  const nodes = Array.from({ length: INTERPOLATION_POINTS }, (_, k) => (Math.PI * (k + 0.5)) / INTERPOLATION_POINTS);
  const samples = evaluateAt(
    nodes.map((angle) => solved(sonicRadius * (1 + NEAR_SONIC * Math.cos(angle)))),
    [0, 0, 0, 0],
  );
  const chebyshev = nodes.map(
    (_, n) => ((n ? 2 : 1) * total(nodes.length, (k) => samples[k] * Math.cos(n * nodes[k]))) / nodes.length,
  );

  const speedAt = (R: Expr): Expr => {
    const ξ = div(sub(div(R, sonicRadius), 1), NEAR_SONIC);
    const polynomials = [ONE, ξ];
    for (let n = 2; n < nodes.length; n++) polynomials.push(sub(mul(2, ξ, polynomials[n - 1]), polynomials[n - 2]));
    return ifNegative(sub(abs(ξ), 1), add(...polynomials.map((T, n) => mul(chebyshev[n], T))), solved(R));
  };
  return { K, speedAt, densityAt: (R: Expr): Expr => div(accretionRate / (4 * Math.PI), mul(R, R, speedAt(R))) };
}

/** On a spinning hole the flow is not stationary. It starts with the density and velocity that it has without spin. */
export function michelFlow(hole: BlackHole, eos: EquationOfState, options: MichelOptions): FluidData {
  if (!eos.restEnergy)
    throw new InputError("must be ideal-gas or polytrope for michel data; use stiff-flow", "system.equationOfState");
  const { K, speedAt, densityAt } = michelSolution(hole.mass, eos.adiabaticIndex, options);
  checkPolytropicConstant(eos, K);
  const still = { ...hole, spin: ORIGIN };
  const R = arealRadius(still);
  const rest = new Scope({
    g: restMetric(still),
    x: vectorOf(COORDINATES.slice(1)),
    r: RADIUS,
    R,
    speed: speedAt(R),
  }).define(`
    n^i = x^i / r
    gtr = g_ti n^i
    grr = g_ij n^i n^j
    ur = −speed / (n^i ∂_i R)
    ut = (1 + grr ur²) / (sqrt((gtr² − g_tt grr) ur² − g_tt) − gtr ur)
  `);
  const inwards = rest.tensor("^i = ur n^i");
  const flow = inGrid(still, {
    rho: densityAt(R),
    pressure: mul(K, pow(densityAt(R), eos.adiabaticIndex)),
    fourVelocity: new Tensor("^a", (a) => (a ? inwards.at(a) : rest.scalar("ut"))),
  });
  const magneticFlux = rest.with({ B0: options.magneticField }).tensor("^i = B0 n^i / r²");
  return { states: [{ ...flow, B: fieldInGrid(hole, magneticFlux) }], exact: !hole.spin.some(Boolean) };
}

// Stars in equilibrium, against the TOV equations, published models and Einstein's constraints.
import { describe, expect, it } from "vitest";
import { idealGas } from "../../physics/fluids/equation-of-state.ts";
import { stressEnergy, withState } from "../../physics/fluids/equations.ts";
import { geometryScope, sliceGeometryOf } from "../../physics/fluids/geometry.ts";
import { cauchyScope, ricciScalar } from "../../physics/initial-data/slice.ts";
import { extrinsicCurvature, split } from "../../physics/spacetimes/split.ts";
import { solveStar } from "../../physics/stars/solve.ts";
import { starData } from "../../physics/stars/star.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";

const relative = (value, truth) => Math.abs(value / truth - 1);

/** RK4 on R² and m/R as functions of ln h (Lindblom, ApJ 398, 569), in steps that shrink towards both ends. */
function shootTov({ K, adiabaticIndex: Γ, centralDensity }, steps = 4000) {
  const central = Math.log1p((Γ * K * centralDensity ** (Γ - 1)) / (Γ - 1));
  const matter = (H) => {
    const ρ = ((Math.expm1(H) * (Γ - 1)) / (Γ * K)) ** (1 / (Γ - 1));
    return { p: K * ρ ** Γ, e: ρ + (K * ρ ** Γ) / (Γ - 1) };
  };
  const rate = (s, [u, v]) => {
    const { p, e } = matter(central * Math.cos(s) ** 2);
    const factor = (central * Math.sin(2 * s) * (1 - 2 * v)) / (4 * Math.PI * u * p + v);
    return [2 * u * factor, (4 * Math.PI * u * e - v) * factor];
  };
  const h = Math.PI / 2 / steps;
  const { p, e } = matter(central);
  const first = (3 * central * Math.sin(h) ** 2) / (2 * Math.PI * (e + 3 * p));
  let y = [first, (4 * Math.PI * e * first) / 3];
  for (let n = 1; n < steps; n++) {
    const after = (k, part) => rate((n + part) * h, [y[0] + part * h * k[0], y[1] + part * h * k[1]]);
    const k1 = rate(n * h, y);
    const k2 = after(k1, 0.5);
    const k3 = after(k2, 0.5);
    const k4 = after(k3, 1);
    y = y.map((value, i) => value + (h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])) / 6);
  }
  return { arealRadius: Math.sqrt(y[0]), admMass: Math.sqrt(y[0]) * y[1] };
}

/** The largest Hamiltonian or momentum constraint at some points, over 16π times the central density. */
function worstConstraint(star) {
  const { spacetime, state } = starData(star);
  const { values } = sliceGeometryOf(spacetime);
  const { energyDensity: energy, momentumDensity: momentum } = stressEnergy(
    withState(geometryScope(values), idealGas(2), state),
  );
  const curvature = extrinsicCurvature(split(spacetime.metric).scope);
  const slice = cauchyScope({ ...values, lapse: values.lapse.at(), curvature });
  const scope = slice.with({ R: ricciScalar(slice), E: energy, S: momentum, π: Math.PI });
  const constraints = [
    scope.scalar("R + K² − K_ij K^ij − 16 π E"),
    ...scope.tensor("_i = ∂_j K^j_i + Γ^j_jk K^k_i − Γ^k_ji K^j_k − ∂_i K − 8 π S_i").components,
  ];
  const points = [
    [0, 0, 0],
    [0, 0, 3],
    [0.1, 0.2, 0.1],
    [2, -3, 1],
    [5, 4, 0],
    [9, 9, 9],
    [40, 10, -30],
  ];
  const sizes = points.flatMap((point) => evaluateAt(constraints, [0, ...point]).map(Math.abs));
  return Math.max(...sizes) / (16 * Math.PI * star.options.centralDensity);
}

describe("a static star", () => {
  it.each([
    { K: 100, adiabaticIndex: 2, centralDensity: 1.28e-3 },
    { K: 1, adiabaticIndex: 2, centralDensity: 0.4 },
    { K: 4, adiabaticIndex: 5 / 3, centralDensity: 1e-3 },
    { K: 3000, adiabaticIndex: 2.5, centralDensity: 1e-3 },
  ])("has the mass and radius of the TOV equations, within its bars: %o", (options) => {
    const { measures, errors } = solveStar(options, 1e-8);
    for (const [name, truth] of Object.entries(shootTov(options))) {
      expect(Math.abs(measures[name] - truth)).toBeLessThan(errors[name]);
    }
  });

  it("obeys the constraints, with a pressure deficit too", () => {
    const options = { K: 100, adiabaticIndex: 2, centralDensity: 1.28e-3, pressureDeficit: 0.3 };
    const star = solveStar(options, 1e-8);
    expect(worstConstraint(star)).toBeLessThan(1e-6);
    const [pressure] = evaluateAt(starData(star).state.pressure.components, [0, 0, 0, 0]);
    expect(relative(pressure, 0.7 * 100 * 1.28e-3 ** 2)).toBeLessThan(1e-9);
  });
});

describe("a rotating star", () => {
  const ZINK = { K: 100, adiabaticIndex: 2, centralDensity: 1e-3, axisRatio: 0.7 };

  it("is that of Zink, Schnetter and Tiglio", () => {
    const { measures, solution } = solveStar(ZINK, 1e-4);
    const published = {
      admMass: 1.4906,
      restMass: 1.5936,
      arealRadius: 12.322,
      angularMomentum: 1.3192,
      kineticOverBinding: 0.074792,
    };
    for (const [name, truth] of Object.entries(published)) expect(relative(measures[name], truth)).toBeLessThan(2e-4);
    expect(solution.virialError).toBeLessThan(1e-5);
  });

  it("obeys the constraints with differential rotation and a pressure deficit", () => {
    const star = solveStar({ ...ZINK, axisRatio: 0.8, differentialRotation: 1, pressureDeficit: 0.3 }, 1e-4);
    expect(worstConstraint(star)).toBeLessThan(1e-3);
    expect(star.solution.virialError).toBeLessThan(1e-5);
  });
});

// Black holes in quasi-equilibrium: the extended conformal thin-sandwich equations on a conformally flat, maximal
// slice, with spheres cut out that are apparent horizons (Cook and Pfeiffer, gr-qc/0407078).
import { cross, minus } from "../../domains/vectors.ts";
import { type BoundaryMean, type EllipticProblem, parameter } from "../../elliptic/problem.ts";
import { add, mul, ONE, pow, ZERO } from "../../src/tensor/expression.ts";
import { combineFields, type Fields } from "../../src/tensor/fields.ts";
import type { Scope } from "../../src/tensor/notation.ts";
import { type Construction, withCommonGuess } from "./construction.ts";
import {
  adviceFor,
  type ExcisedHolesOptions,
  type HoleSetting,
  measured,
  type Setting,
  settingAt,
  startingControls,
} from "./excised-controls.ts";
import { horizonLapse, LAPSE_POWER, RADIUS_PER_MASS, shrinking } from "./excised-fits.ts";
import { type ChosenLayout, radiiUpTo } from "./layout.ts";
import { cartesian, FLAT_METRIC, NO_CURVATURE, NO_SHIFT, offsetFrom } from "./slice.ts";
import { unchanged, XCTS_FIELDS, type XctsField, xctsEnergy, xctsEquations, xctsScope, xctsSlice } from "./xcts.ts";

/** The fields are continued inwards to this fraction of each radius, to leave room for an evolution's excision. */
const CONTINUED_FRACTION = 0.9;

/** A hole's flat distance r and unit normal s^i, and the velocity v^i of its horizon's generators. */
function horizonScope(scope: Scope, { center, radius, rotation, lapseParameter }: HoleSetting, orbit: Setting): Scope {
  const velocity = cross([0, 0, orbit.frequency], minus(center, orbit.center));
  const factor = lapseParameter ? pow(add(1, parameter(lapseParameter)), LAPSE_POWER) : ONE;
  const Ω = cartesian(rotation.map((component) => mul(factor, component)));
  return scope.with({ x: offsetFrom(center), a: radius, Ω, V: cartesian(velocity) }).define(`
    r = sqrt(x_i x^i)
    s^i = x^i / r
    s_i = x_i / r
    v^i = V^i + ε^i_jk Ω^j x^k
  `);
}

/**
 * The sphere has no expansion, and stays in place in the frame that moves and turns with the hole. The lapse's condition
 * is a free choice. The unknown shift is that of the inertial frame.
 */
function horizonConditions(horizon: Scope): Fields<XctsField> {
  const conditions = horizon.define(`
    expansion = s^k ∂_k ψ + ψ / (2 a) + ¼ A^ij (s_i s_j) / ψ³
    slicing = s^k ∂_k Nψ
    equilibrium^i = β^i + v^i − (N / ψ²) s^i
  `);
  return {
    psi: conditions.tensor("expansion"),
    lapsePsi: conditions.tensor("slicing"),
    shift: conditions.tensor("equilibrium^i"),
  };
}

/** Has one hole's mass far away, and its mean ψ and Nψ on the horizon, with the shift that its motion needs. */
function guessNear(horizon: Scope, spin: number): Fields<XctsField> {
  const massPerRadius = 1 / (RADIUS_PER_MASS * shrinking(spin));
  // The horizon's areal radius, 2 M_irr, is ψ² a.
  const ψh = Math.sqrt(massPerRadius * Math.sqrt(2 + 2 * Math.sqrt(1 - spin ** 2)));
  const guess = horizon.with({ m: massPerRadius, ψh, Nψh: horizonLapse(spin) }).define(`
    q = a / r
    psi = sqrt(1 + m q + (ψh² − 1 − m) q²) − 1
    lapsePsi = (1 + (Nψh (1 + ½ m) − 1) q²) / (1 + ½ m q) − 1
    shift^i = (Nψh q² / ψh³) s^i − q V^i − q³ (v^i − V^i)
  `);
  return { psi: guess.tensor("psi"), lapsePsi: guess.tensor("lapsePsi"), shift: guess.tensor("shift^i") };
}

function lapseParameters(holes: readonly HoleSetting[]): Pick<EllipticProblem, "parameters" | "boundaryMeans"> {
  const parameters: Record<string, number> = {};
  const boundaryMeans: Record<string, BoundaryMean> = {};
  for (const [k, { lapseParameter, expectedSpin }] of holes.entries()) {
    if (!lapseParameter) continue;
    const hole = holes.length === 2 ? k : undefined;
    parameters[lapseParameter] = horizonLapse(expectedSpin) - 1;
    boundaryMeans[lapseParameter] = { field: XCTS_FIELDS.lapsePsi.at(), boundary: "inner", hole };
  }
  return { parameters, boundaryMeans };
}

function layoutFor(holes: readonly HoleSetting[]): ChosenLayout {
  const resolution = { radialPoints: 9, lmax: 6 };
  if (holes.length === 1) {
    const [{ center, radius }] = holes;
    const radii = [1, ...radiiUpTo(1, 81, 3), Infinity].map((ratio) => ratio * radius);
    return { kind: "shells", radii, center, ...resolution };
  }
  return {
    kind: "binary",
    holes: holes.map(({ center, radius }) => ({ position: center, radius })),
    outerRadius: Infinity,
    points: 7,
    ...resolution,
  };
}

export function excisedHoles(options: ExcisedHolesOptions, adjusted?: readonly number[]): Construction {
  const controls = adjusted ?? startingControls(options);
  const setting = settingAt(options, controls);
  const { holes } = setting;
  const scope = xctsScope({
    metric: FLAT_METRIC,
    metricRate: NO_CURVATURE,
    meanCurvature: ZERO,
    lapse: ONE,
    shift: NO_SHIFT,
  });
  const horizons = holes.map((hole) => horizonScope(scope, hole, setting));
  const inertial = xctsSlice(scope);
  const corotating = scope
    .with({ Ω: cartesian([0, 0, setting.frequency]), x: offsetFrom(setting.center) })
    .tensor("^i = β^i + ε^i_jk Ω^j x^k");
  const masses = holes.map(({ mass }) => mass);
  return {
    scale: masses.reduce((a, b) => a + b),
    controls,
    problem: {
      fields: XCTS_FIELDS,
      residuals: xctsEquations(scope),
      boundaries: { inner: ({ hole = 0 }) => horizonConditions(horizons[hole]), outer: unchanged },
      guess: combineFields(...horizons.map((horizon, k) => [1, guessNear(horizon, holes[k].expectedSpin)] as const)),
      ...lapseParameters(holes),
    },
    slice: { ...inertial, shift: corotating },
    conformalFactor: scope.scalar("ψ"),
    adm: { energy: xctsEnergy(scope) },
    excisions: holes.map(({ center, radius }) => ({ center, radius, continuedTo: CONTINUED_FRACTION * radius })),
    punctures: [],
    horizonGuesses: withCommonGuess(holes, masses),
    advice: adviceFor(setting),
    layout: () => layoutFor(holes),
    measure: (solution, adm) => measured(options, setting, { slice: inertial, solution, adm }),
  };
}

import { expect, test } from "vitest";
import { scalarPulse } from "../../physics/initial-data/scalar-pulse.ts";
import { scalarWave } from "../../physics/scalar-wave/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { metricFromComponents } from "../../physics/spacetimes/spacetime.ts";
import { principalSymbol } from "../../solvers/systems/characteristics.ts";
import { spinWeightedHarmonic } from "../../src/spectral/harmonics.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, constant, mul, sin, sub } from "../../src/tensor/expression.ts";
import { combineFields, flatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { determinant, inverse } from "../../src/tensor/tensor.ts";
import { largest, largestDifference } from "../numbers.ts";
import {
  disturbed,
  EVENT,
  projectorError,
  randomLike,
  timeDerivative,
  unitNormal,
  valuesOn,
  withImposedDerivatives,
} from "./support.ts";

const [t, x, y, z] = COORDINATES;
const moving = kerrSchild({ mass: 0.6, spin: [0.2, -0.3, 0.4], velocity: [0.1, 0.2, -0.15] });
const psi = sin(add(mul(0.7, t), mul(0.4, x, y), mul(-0.9, z)));
const wave = (options) => scalarWave({ data: { psi, exact: true }, background: moving, ...options });
const GAMMAS = [{}, { gamma1: -1 }, { gamma1: 0.5 }, { gamma2: -1 }, { gamma2: 0.7 }];

test.each(GAMMAS)("the equations are the covariant wave equation on a time-dependent background: %o", (gammas) => {
  const { system, exact, scope } = wave(gammas);
  const box = new Scope({ ψ: psi, g: inverse(moving.metric), d: determinant(moving.metric), N: scope.scalar("N") });
  const [source] = evaluateAt([box.scalar("N ∂_a (sqrt(−d) g^ab ∂_b ψ) / sqrt(−d)")], EVENT);
  const rates = valuesOn(system, exact, flatten(system.rates));
  const own = evaluateAt(flatten(timeDerivative(exact)), EVENT);
  expect(Math.abs(source)).toBeGreaterThan(0.1);
  expect(largestDifference(rates, own.with(1, own[1] - source))).toBeLessThan(1e-13);
});

test.each(GAMMAS)("the characteristics diagonalise the symbol, and the symmetrizer symmetrizes it: %o", (gammas) => {
  const { system, exact } = wave(gammas);
  const normal = unitNormal(system);
  const symbol = principalSymbol(system, normal);
  expect(projectorError(system, exact, normal, symbol)).toBeLessThan(1e-14);
  const S = (u) => system.projection.symmetrizer(u, constant(1.7));
  const product = (u, v) => sub(S(combineFields([1, u], [1, v])), S(combineFields([1, u], [-1, v])));
  const [u, v] = [3, 4].map((seed) => randomLike(system.fields, 1e5 * seed));
  const [uAv, vAu] = valuesOn(system, exact, [product(u, symbol(v)), product(v, symbol(u))]);
  expect(uAv).toBeCloseTo(vAu, 13);
});

test.each(GAMMAS)("the constraints evolve by eq. 29: %o", ({ gamma1 = 0, gamma2 = 0 }) => {
  const { system, exact, scope } = wave({ gamma1, gamma2 });
  const mismatch = scope.with({ dtψ: system.rates.psi, dtΦ: system.rates.Phi }).tensor(`
    _i = ∂_i dtψ − dtΦ_i − (1 + γ1) (β^k ∂_k C_i + C_k ∂_i β^k) − 2 γ1 β^j C_ji + γ2 N C_i
  `);
  expect(largest(valuesOn(system, disturbed(exact, 0.5), mismatch.components))).toBeLessThan(1e-13);
});

const shifted = metricFromComponents({ tx: add(0.3, mul(0.02, y)), ty: -0.2, xx: add(1, mul(0.05, z)) });

test.each(GAMMAS)("the constraint-preserving boundary keeps the incoming wave and C_i along the face: %o", (gammas) => {
  const { system, exact, scope, conditions } = wave({ ...gammas, background: shifted });
  const fields = withImposedDerivatives(system, disturbed(exact, 0.3), conditions.constraintPreserving());
  const face = scope.with({ n: unitNormal(system), dtΠ: system.rates.Pi, dtΦ: system.rates.Phi }).define(`
    n^i = h^ij n_j
    X_i = 2 β^j C_ji + γ2 N C_i
  `);
  const vanishing = [
    face.scalar("dtΠ − n^i dtΦ_i"),
    face.scalar("(1 + γ1) β^i C_i"),
    ...face.tensor("_i = X_i − n_i (n^j X_j)").components,
  ];
  expect(largest(valuesOn(system, fields, vanishing))).toBeLessThan(1e-14);
});

test("the freezing boundary keeps Π − n·Φ even where ψ does not enter", () => {
  const { system, exact, scope, conditions } = wave({ gamma2: -1, background: undefined });
  const fields = withImposedDerivatives(system, disturbed(exact, 0.3), conditions.freezing());
  const face = scope.with({ n: unitNormal(system), dtΠ: system.rates.Pi, dtΦ: system.rates.Phi });
  expect(largest(valuesOn(system, fields, [face.scalar("dtΠ − h^ij n_i dtΦ_j")]))).toBeLessThan(1e-14);
});

test("Π − n·Φ stays as it is while the background changes the normal", () => {
  const { system, exact, scope, conditions } = wave({
    background: metricFromComponents({ xy: mul(0.2, t), zz: add(1, t) }),
  });
  const fields = withImposedDerivatives(system, disturbed(exact, 0.3), conditions.constraintPreserving());
  const face = scope.with({ n: unitNormal(system), dtΠ: system.rates.Pi, dtΦ: system.rates.Phi });
  const rate = face.scalar("dtΠ − h^ij n_i dtΦ_j − Φ_j ∂_t (h^ij n_i)");
  expect(largest(valuesOn(system, fields, [rate]))).toBeLessThan(1e-14);
});

test("a pulse is a real spherical harmonic, for every l and m", () => {
  const [r, theta, phi] = [4.4, 1.1, 0.6];
  const event = [0, r * Math.sin(theta) * Math.cos(phi), r * Math.sin(theta) * Math.sin(phi), r * Math.cos(theta)];
  for (let l = 0; l <= 6; l++) {
    for (let m = -l; m <= l; m++) {
      const { Pi } = scalarPulse({ l, m, center: 5, width: 2, amplitude: 3 });
      const [re, im] = spinWeightedHarmonic(0, l, m, theta, phi);
      const expected = m < 0 ? -im : re;
      expect(evaluateAt([Pi], event)[0]).toBeCloseTo(3 * Math.exp(-0.09) * expected, 13);
      expect(evaluateAt([Pi], [0, 0, 0, 0])[0]).toBeCloseTo(l ? 0 : (3 * Math.exp(-6.25)) / Math.sqrt(4 * Math.PI), 13);
    }
  }
});

test("systems that are not symmetric hyperbolic, and impossible harmonics, are refused", () => {
  expect(() => wave({ gamma1: -1, gamma2: 1 })).toThrow(/gamma1.*symmetric hyperbolic/);
  expect(() => scalarPulse({ l: 1, m: 2 })).toThrow(/initialData\.m/);
});

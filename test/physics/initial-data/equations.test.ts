// The parts of the initial data that can be checked without a solve.
import { expect, test } from "vitest";
import { cubedSphere } from "../../../domains/cubed-sphere.ts";
import { shells } from "../../../domains/shells.ts";
import { Solution } from "../../../elliptic/solution.ts";
import { brillWave } from "../../../physics/initial-data/brill-wave.ts";
import { constraintNorms } from "../../../physics/initial-data/constraints.ts";
import { GridFields } from "../../../physics/initial-data/grid-fields.ts";
import { admQuantities, surfaceQuantities } from "../../../physics/initial-data/integrals.ts";
import { kerrSchildFreeData } from "../../../physics/initial-data/perturbed-black-hole.ts";
import { punctures } from "../../../physics/initial-data/punctures.ts";
import { fourMetric, geometryOf, NO_SHIFT, ricciScalar } from "../../../physics/initial-data/slice.ts";
import { xctsEquations, xctsScope } from "../../../physics/initial-data/xcts.ts";
import { fieldsOf } from "../../../physics/kst/equations.ts";
import { kerrSchild } from "../../../physics/spacetimes/kerr-schild.ts";
import { atTime } from "../../../physics/spacetimes/spacetime.ts";
import { split } from "../../../physics/spacetimes/split.ts";
import { Broyden } from "../../../src/spectral/broyden.ts";
import { partial, withValues } from "../../../src/tensor/differentiate.ts";
import { evaluate, evaluateAt } from "../../../src/tensor/evaluate.ts";
import { add, COORDINATES, div, mul, pow, RADIUS, sub, variable, ZERO } from "../../../src/tensor/expression.ts";
import { declareFields, flatten } from "../../../src/tensor/fields.ts";
import { largest, largestDifference } from "../../numbers.ts";

const [, X, Y, Z] = COORDINATES;

function sliceOf({ metric }) {
  const { g, K } = fieldsOf(metric);
  const { scope } = split(atTime(metric, 0));
  return { metric: atTime(g, 0), curvature: atTime(K, 0), lapse: scope.scalar("N"), shift: scope.tensor("β^i") };
}

const onGrid = (domain, value, excisions) =>
  new GridFields(domain, { u: domain.elements.map((element) => evaluate([value], element.geometry())[0]) }, excisions);

const moving = { mass: 1.3, spin: [0.2, -0.3, 0.4], velocity: [0.1, 0.2, -0.15], center: [0.3, 0, -0.2] };
const outside = (radius) => shells({ radii: [radius, Infinity], radialPoints: 16, lmax: 12 });

test("a spinning hole solves the thin-sandwich equations under any conformal rescaling of its metric", () => {
  const free = kerrSchildFreeData(1, [0.2, -0.3, 0.4]);
  const psi = add(1, div(add(0.4, mul(0.1, X), mul(0.05, Y, Z)), pow(RADIUS, 3)));
  const scope = xctsScope({ ...free, metric: free.metric.map((g) => div(g, pow(psi, 4))) });
  const solution = new Map([
    ["psi", sub(psi, 1)],
    ["lapsePsi", mul(free.lapse, sub(psi, 1))],
  ]);
  const residuals = flatten(xctsEquations(scope));
  expect(largest(evaluateAt(withValues(residuals, solution), [0, 1.1, -0.9, 1.3], () => 0))).toBeLessThan(1e-13);
  expect(largest(evaluateAt(residuals, [0, 1.1, -0.9, 1.3], () => 0))).toBeGreaterThan(1e-3);
});

test("Brill's equation is the vanishing of the metric's Ricci scalar, on the axis too", () => {
  const { slice, problem } = brillWave({ amplitude: 3, sigmaRho: 1.2, sigmaZ: 0.8 });
  const u = div(0.3, add(1, mul(X, X), mul(Y, Y), mul(2, Z, Z)));
  const roots = [ricciScalar(geometryOf(slice.metric)), problem.residuals.u.at(), u, slice.metric.at(3, 3)];
  for (const point of [
    [0.7, -0.4, 0.5],
    [0.1, 0.2, -0.3],
    [0, 0, 0.4],
  ]) {
    const [ricci, residual, psiLess1, gzz] = evaluateAt(withValues(roots, new Map([["u", u]])), [0, ...point]);
    expect(ricci).toBeCloseTo((-8 * residual) / (gzz * (1 + psiLess1)), 11);
  }
});

/** Fields that are zero everywhere, for slices that do not depend on them. */
const unsolved = (domain) => {
  const zeros = domain.elements.map(({ size }) => [new Float64Array(size)]);
  return new Solution(domain, declareFields({ u: "" }), zeros, {}, { history: [], iterations: 0 });
};

test("the ADM momenta of a moving, spinning hole are those of special relativity", () => {
  const { mass, spin, velocity: v, center: c } = moving;
  const gamma = 1 / Math.sqrt(1 - Math.hypot(...v) ** 2);
  const P = v.map((speed) => gamma * mass * speed);
  const along = spin.reduce((total, s, i) => total + s * v[i], 0);
  const orbital = (i) => c[(i + 1) % 3] * P[(i + 2) % 3] - c[(i + 2) % 3] * P[(i + 1) % 3];
  const J = spin.map((s, i) => mass ** 2 * (gamma * s - (gamma ** 2 / (1 + gamma)) * along * v[i]) + orbital(i));
  const energy = { flux: NO_SHIFT, divergence: ZERO };
  const adm = admQuantities(sliceOf(kerrSchild(moving)), { energy }, unsolved(outside(4)));
  expect(largestDifference(adm.admMomentum, P)).toBeLessThan(1e-11);
  expect(largestDifference(adm.admAngularMomentum, J)).toBeLessThan(1e-9);
});

test("Bowen and York's curvature carries its momentum and spin, and obeys the momentum constraint", () => {
  const hole = { bareMass: 1, position: [0.2, 0, 0], momentum: [0.1, 0.2, 0], spin: [0, -0.1, 0.3] };
  const { slice, adm: sources } = punctures({ holes: [hole] });
  const solution = unsolved(outside(2));
  const adm = admQuantities(slice, { energy: { flux: NO_SHIFT, divergence: ZERO } }, solution);
  expect(largestDifference(adm.admMomentum, sources.known.admMomentum)).toBeLessThan(1e-12);
  expect(largestDifference(adm.admAngularMomentum, sources.known.admAngularMomentum)).toBeLessThan(1e-12);
  expect(
    largestDifference(surfaceQuantities(slice, solution, hole.position, undefined).angularMomentum, hole.spin),
  ).toBeLessThan(1e-12);
  // With u = 0 the Hamiltonian constraint is not solved, and the check must say so.
  const { hamiltonian, momentum } = constraintNorms(slice, solution);
  expect(momentum.largest).toBeLessThan(1e-13);
  expect(hamiltonian.largest).toBeGreaterThan(1e-3);
});

test("a slice's four-metric has the slice's curvature, and a stationary hole's does not change", () => {
  const slice = sliceOf(kerrSchild(moving));
  const event = [2, 1.9, -1.2, 0.8];
  const recovered = evaluateAt(fieldsOf(fourMetric(slice, 2)).K.components, event);
  expect(largestDifference(recovered, evaluateAt(slice.curvature.components, event))).toBeLessThan(1e-13);
  const still = kerrSchild({ spin: moving.spin });
  const later = evaluateAt(fourMetric(sliceOf(still), -5).components, event);
  expect(largestDifference(later, evaluateAt(still.metric.components, event))).toBeLessThan(1e-13);
});

test.each([
  ["shells", shells({ radii: [1, 3], radialPoints: 16, lmax: 5 })],
  ["a cubed sphere", cubedSphere({ radii: [1, 3], points: 18 })],
])("fields on %s are continued a little way into an excision, and no further", (_, domain) => {
  const exact = div(add(1, mul(X, Y)), RADIUS);
  const fields = onGrid(domain, exact, [{ center: [0, 0, 0], radius: 1, continuedTo: 0.9 }]);
  const withDerivatives = (u) => [u, partial(u, 1), partial(partial(u, 2), 3)];
  const tables = fields.tabulate(withDerivatives(variable("u")));
  const error = (...point) =>
    largestDifference(evaluateAt(tables, [0, ...point]), evaluateAt(withDerivatives(exact), [0, ...point]));
  expect(error(1.2, -0.7, 0.9)).toBeLessThan(1e-7);
  expect(error(0.7, -0.5, 0.3)).toBeLessThan(1e-5);
  expect(error(0.6, -0.5, 0.3)).toBeNaN();
});

test("Broyden's method finds a root that the plain steps run away from", () => {
  const step = ([x, y]) => [2.5 * (1 - x) + 0.5 * (0.25 - y * y), 0.3 * (0.5 - y) + 0.2 * (1 - x)];
  const broyden = new Broyden(2);
  let place = [0.8, 0.3];
  for (let k = 0; k < 12; k++) place = broyden.next(place, step(place));
  expect(largestDifference(place, [1, 0.5])).toBeLessThan(1e-12);
});

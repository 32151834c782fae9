// The fluid's equations at single points: recovery, admissibility, speeds, and exact flows.
import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { idealGas, polytrope, STIFF_FLUID } from "../../../physics/fluids/equation-of-state.ts";
import { PRIMITIVE, stressEnergy, withState } from "../../../physics/fluids/equations.ts";
import { geometryScope, sliceGeometryOf } from "../../../physics/fluids/geometry.ts";
import { michelFlow } from "../../../physics/fluids/michel.ts";
import { stiffFlow } from "../../../physics/fluids/stiff-flow.ts";
import { fluid, fluidSystem } from "../../../physics/fluids/system.ts";
import { torus } from "../../../physics/fluids/torus.ts";
import { kerrSchild } from "../../../physics/spacetimes/kerr-schild.ts";
import { trumpet, trumpetArealRadius } from "../../../physics/spacetimes/trumpet.ts";
import { inConservedFields, valuesByName } from "../../../solvers/systems/conservation-law.ts";
import { partial, variation, withValues } from "../../../src/tensor/differentiate.ts";
import { evaluate, evaluateAt } from "../../../src/tensor/evaluate.ts";
import { ONE } from "../../../src/tensor/expression.ts";
import { flatten, unflatten } from "../../../src/tensor/fields.ts";
import { Tensor } from "../../../src/tensor/tensor.ts";
import { largestDifference, randomValues } from "../../numbers.ts";

const LIMITS = { atmosphere: 1e-20, maxLorentzFactor: 1e3, cleaningRate: 0.3, entropyBelowBeta: 0 };
const HOLE = { mass: 1.3, spin: [0, 0, 0], velocity: [0, 0, 0], center: [0, 0, 0] };
const COUNT = 4000;
const GAS = idealGas(4 / 3);
const lawOf = (options) =>
  fluidSystem({ ...LIMITS, ...options }, sliceGeometryOf(kerrSchild({ spin: [0.2, 0.1, 0.5] }))).law;
const positions = [2, -1, 1.5].map((x) => new Float64Array(COUNT).fill(x));
const valuesOf = (law, roots, variables, columns) => {
  const plain = withValues(roots, valuesByName(law.coefficients.fields, law.coefficients.values));
  return evaluate(plain, { positions, given: (node) => columns[variables.indexOf(node)] });
};
const between = (seed, least, most) => randomValues(COUNT, seed).map((x) => least * (most / least) ** Math.abs(x));

/** Lorentz factors up to about 10, p/ρ from 1e-4 to 10, and b²/ρ up to about 100. */
function randomStates({ eos, magnetised }) {
  const rho = between(1, 1e-6, 1);
  const heat = between(2, 1e-4, 10);
  const pressure = rho.map((ρ, n) =>
    eos.polytropicConstant === undefined ? ρ * heat[n] : eos.polytropicConstant * ρ ** eos.adiabaticIndex,
  );
  const vector = (seed, size) => [1, 2, 3].map((i) => randomValues(COUNT, seed + i).map((x, n) => x * size[n]));
  const field = vector(
    20,
    between(4, 1e-3, 10).map((size, n) => size * Math.sqrt(eos.restEnergy ? rho[n] : pressure[n])),
  );
  return [rho, pressure, ...vector(10, between(3, 1e-3, 8)), ...(magnetised ? [...field, randomValues(COUNT, 5)] : [])];
}

describe.each([
  ["a gas", { eos: GAS, magnetised: false }],
  ["a stiff gas", { eos: idealGas(2), magnetised: false }],
  ["a polytrope", { eos: polytrope(2, 3), magnetised: false }],
  ["the stiff fluid", { eos: STIFF_FLUID, magnetised: false }],
  ["a magnetised gas", { eos: idealGas(5 / 3), magnetised: true }],
  ["a magnetised polytrope", { eos: polytrope(4 / 3, 0.5), magnetised: true }],
  ["a magnetised stiff fluid", { eos: STIFF_FLUID, magnetised: true }],
  ["a gas with the entropy fallback", { eos: GAS, magnetised: true, entropyBelowBeta: 0.1 }],
])("for %s", (_, options) => {
  const law = lawOf(options);
  const fields = flatten(law.fields);
  const primitives = flatten(law.primitives.fields);
  const states = randomStates(options);
  const conserved = valuesOf(law, flatten(law.primitives.conserved, law.fields), primitives, states);
  const recover = (columns) => valuesOf(law, flatten(law.primitives.values, law.primitives.fields), fields, columns);
  const isValid = (columns) => {
    const margins = valuesOf(law, law.admissible, fields, columns);
    return Array.from(margins[0], (_, n) => margins.every((margin) => margin[n] > 0));
  };

  it("recovery undoes the conserved fields", () => {
    const found = recover(conserved);
    const errors = [0, 1].map((k) => Math.max(...found[k].map((value, n) => Math.abs(value / states[k][n] - 1))));
    expect(errors[0]).toBeLessThan(1e-9);
    expect(errors[1]).toBeLessThan(1e-6);
    for (const k of [2, 3, 4]) expect(largestDifference(found[k], states[k])).toBeLessThan(1e-8);
    expect(isValid(conserved).every(Boolean)).toBe(true);
  });

  it("any fields give a valid state, and those that pass the test give it back", () => {
    const spoilt = conserved.map((column, k) => {
      const factors = randomValues(COUNT, 50 + k);
      return column.map((value, n) =>
        n % 50 === 0 ? 0 : value * (1 + 3 * factors[n] ** 3 - 2 * Number(n % 37 === k)),
      );
    });
    // The precursor of a wave in cold matter: no energy, and a momentum whose square is all but zero.
    for (const [k, column] of spoilt.entries()) column[1] = [1, 1e-160][k] ?? 0;
    const found = recover(spoilt);
    expect(found.every((column) => column.every(Number.isFinite))).toBe(true);
    expect(found[0].every((rho) => rho > 0) && found[1].every((pressure) => pressure >= 0)).toBe(true);
    if (options.entropyBelowBeta) return;
    const again = valuesOf(law, flatten(law.primitives.conserved, law.fields), primitives, found);
    const isSlowed = (n) => Math.hypot(found[2][n], found[3][n], found[4][n]) > 100;
    const kept = isValid(spoilt).map((valid, n) => valid && spoilt[0][n] > 0 && !isSlowed(n));
    expect(kept.filter(Boolean).length).toBeGreaterThan(COUNT / 10);
    const scale = (n) => Math.max(...spoilt.slice(0, 5).map((column) => Math.abs(column[n])));
    const changes = again
      .slice(0, 5)
      .flatMap((column, k) => [...column].map((value, n) => (kept[n] ? Math.abs(value - spoilt[k][n]) / scale(n) : 0)));
    expect(Math.max(...changes)).toBeLessThan(1e-6);
  });
});

it("a gas's speeds are the extreme eigenvalues of its flux", () => {
  const { law } = fluidSystem(
    { ...LIMITS, eos: GAS, magnetised: false },
    sliceGeometryOf(kerrSchild({ spin: [0.2, 0.1, 0.5] })),
  );
  const normal = new Tensor("_i", (i) => [0.3, -1.1, 0.7][i - 1]);
  const fields = flatten(law.fields);
  const state = [1.5, 0.9, -0.4, 0.6, 2];
  const at = (roots) => evaluateAt(roots, [0, 2, -1, 1.5], (node) => state[fields.indexOf(node)]);
  const fluxes = inConservedFields(law, flatten(law.flux(normal), law.fields));
  const jacobian = fields.map((field) => at(variation(fluxes, (node) => (node === field ? ONE : undefined))));
  const eigenvalues = new EigenvalueDecomposition(jacobian).realEigenvalues;
  const [slowest, fastest] = at(inConservedFields(law, law.speeds(normal)));
  expect(Math.min(...eigenvalues)).toBeCloseTo(slowest, 12);
  expect(Math.max(...eigenvalues)).toBeCloseTo(fastest, 12);
});

it("the stress-energy has the trace of a perfect fluid's, since the field's has none", () => {
  const slice = geometryScope(sliceGeometryOf(kerrSchild()).values);
  const state = unflatten([2, 0.6, 0.3, -1.1, 0.7, 0.5, 0.9, -0.2, 0], PRIMITIVE);
  const { energyDensity, stress } = stressEnergy(withState(slice, GAS, state));
  const trace = slice.with({ E: energyDensity, S: stress }).scalar("γ^ij S_ij − E");
  expect(evaluateAt([trace], [0, 2, -1, 1.5])[0]).toBeCloseTo(3 * 0.6 - 2 - 0.6 / (1 / 3), 12);
});

const MICHEL = { sonicRadius: 10, accretionRate: 2, magneticField: 0.7 };
const MOVING = { ...HOLE, velocity: [0.3, -0.1, 0.2], center: [0.1, 0.2, 0] };
const SPINNING = { ...HOLE, spin: [0, 0, 0.9] };

it.each([
  ["magnetised Michel flow", HOLE, GAS, (hole, eos) => michelFlow(hole, eos, MICHEL)],
  ["the same, boosted", MOVING, GAS, (hole, eos) => michelFlow(hole, eos, MICHEL)],
  [
    "the same on the maximal trumpet",
    { ...HOLE, trumpet: "maximal" },
    GAS,
    (hole, eos) => michelFlow(hole, eos, MICHEL),
  ],
  [
    "the same on the analytic trumpet",
    { ...HOLE, trumpet: "analytic" },
    GAS,
    (hole, eos) => michelFlow(hole, eos, MICHEL),
  ],
  [
    "the stiff flow",
    { ...MOVING, spin: [0.3, 0.4, 0.6] },
    STIFF_FLUID,
    (hole, eos) => stiffFlow(hole, eos, { rho: 1, pressure: 2 }),
  ],
  [
    "a torus",
    SPINNING,
    GAS,
    (hole, eos) => torus(hole, eos, { K: 0.01, angularMomentum: 5, innerEdge: 8, magneticField: 0 }),
  ],
])("%s solves the equations", (_, hole, eos, make) => {
  const background = hole.trumpet ? trumpet(hole.mass, hole.trumpet) : kerrSchild(hole);
  const { system, exact } = fluid({ ...LIMITS, eos, magnetised: true }, background, make(hole, eos));
  const solution = flatten(exact, system.fields);
  const variables = flatten(system.fields);
  let checked = 0;
  // The second is at the sonic radius.
  for (const event of [
    [0.4, 11, 5, 2],
    [0, 6, -8, 0],
    [0, 1, 1.2, -1.4],
  ]) {
    const given = ({ name, derivative }) =>
      evaluateAt([derivative.reduce(partial, solution[variables.findIndex((each) => each.name === name)])], event)[0];
    if (given(variables[0]) < 1e-10) continue;
    const rates = evaluateAt(flatten(system.rates), event, given);
    const expected = evaluateAt(
      solution.map((value) => partial(value, 0)),
      event,
    );
    expect(largestDifference(rates, expected) / given(variables[0])).toBeLessThan(1e-11);
    checked++;
  }
  expect(checked).toBeGreaterThan(0);
});

it("the data have their published values", () => {
  const unit = { ...HOLE, mass: 1 };
  const densityAt = ({ states }, ...point) => evaluateAt([states[0].rho.at()], [0, ...point])[0];
  const michel = michelFlow(unit, GAS, { sonicRadius: 8, accretionRate: 4 * Math.PI, magneticField: 0 });
  expect(densityAt(michel, 2, 0, 0)).toBeCloseTo(0.3241328273, 9);
  expect(densityAt(michel, 0, 8, 0)).toBeCloseTo(1 / 16, 14);
  expect(densityAt(michel, 0, 0, 50)).toBeCloseTo(0.01733255559, 10);
  expect(
    densityAt(stiffFlow({ ...unit, spin: [0, 0, 0.9] }, STIFF_FLUID, { rho: 1, pressure: 1 }), 1, 1, 1),
  ).toBeCloseTo(2.508682356, 8);
  const zink = torus(unit, GAS, { K: 0.01, angularMomentum: 4.5, innerEdge: 9.411359311, magneticField: 0 });
  expect(densityAt(zink, 15.30272161, 0, 0)).toBeCloseTo(0.01975022891, 9);
  expect([2.5, 9.4, 38.38].map((x) => densityAt(zink, x, 0, 0))).toEqual([0, 0, 0]);
  expect(evaluateAt([trumpetArealRadius(1, "maximal")], [0, 0.7793271081, 0, 0])[0]).toBeCloseTo(2, 9);
});

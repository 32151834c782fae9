import { EigenvalueDecomposition } from "ml-matrix";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { elementFilter, intakeFilter } from "../../domains/filters.ts";
import { shells } from "../../domains/shells.ts";
import { generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { withNoise } from "../../physics/noise.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { RATE } from "../../solvers/storage/combinations.ts";
import { pointsOf } from "../../solvers/storage/element-data.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { applyChain } from "../../src/spectral/sparse.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import { COORDINATES, div, log, mul, sub } from "../../src/tensor/expression.ts";
import { flatten, mapFields } from "../../src/tensor/fields.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import { applyByDegree, applyFilter } from "../domains/support.ts";
import { largestDifference, randomValues } from "../numbers.ts";
import { planeWave, system } from "./wave.ts";

const engines = {};
beforeAll(async () => {
  for (const backend of ["native", "wasm"]) engines[backend] = await startEngine({ backend, threads: 1 });
  engines.threaded = await startEngine({ backend: "native", threads: 3 });
});
afterAll(() => Promise.all(Object.values(engines).map((engine) => engine.close())));

function sampleAt(evolution, time) {
  while (!evolution.advanceTowards(time));
  return evolution.sample(time);
}

function rates(evolution, state = evolution.current.state) {
  const target = evolution.operator.allocate();
  evolution.operator.evaluate(evolution.time, state, [{ target, terms: [[1, RATE]] }]);
  return target;
}

const columnsOf = ({ space }, state, local) => space.variables.map((field) => space.values(state, local, field));
const everything = (evolution, state) =>
  Float64Array.from(
    evolution.space.grid.local.flatMap((local) => columnsOf(evolution, state, local).flatMap((column) => [...column])),
  );

/** The rows of fields just outside a face. */
function plainExterior(space, state, local, face) {
  const { donors, transfer, truncatedAfter } = space.grid.domain.neighbours(local.index, face);
  const width = space.variables.length;
  const donated = Float64Array.from(
    donors.flatMap(({ element, points }) => {
      const columns = columnsOf({ space }, state, space.grid.find(element));
      return [...points].flatMap((p) => columns.map((column) => column[p]));
    }),
  );
  if (!truncatedAfter) return applyChain(transfer, donated, width);
  const tensors = Object.values(space.fields).map((tensor) => tensor.indices);
  const coefficients = applyChain(transfer.slice(0, truncatedAfter), donated, width);
  const takenIn = applyByDegree(intakeFilter(local.element, tensors), coefficients);
  return applyChain(transfer.slice(truncatedAfter), takenIn, width);
}

/** The time derivatives of one element, field by field and face by face, with no kernel. */
function plainRates({ space, problem, operator, current }, local) {
  const [now, start] = [space.data(local, current), space.data(local)];
  const at = (roots, on, others = new Map()) => {
    const [where, atStart] = [now.where(on), start.where(on)];
    return evaluate(roots, {
      ...where,
      given: (node) => others.get(node) ?? (node.op === "initial" ? atStart : where).given(node),
    });
  };
  const total = at(flatten(problem.system.rates));
  const { faces } = local.element;
  const rim = new Set(faces.flatMap(({ boundary, points }) => (boundary === "outer" ? [...points] : [])));
  for (const face of faces.toSorted((a, b) => Number(!b.boundary) - Number(!a.boundary))) {
    const others = new Map();
    flatten(operator.scheme.faces.point.rates).forEach((node, n) => {
      others.set(
        node,
        Float64Array.from(face.points, (p) => total[n][p]),
      );
    });
    if (!face.boundary) {
      const rows = plainExterior(space, current.state, local, face);
      flatten(operator.scheme.faces.outside).forEach((node, n, { length }) => {
        others.set(
          node,
          rows.filter((_, k) => k % length === n),
        );
      });
    }
    const terms = face.boundary
      ? operator.scheme.faces.boundary(problem.boundaries[face.boundary])
      : operator.scheme.faces.penalty();
    at(terms, { ...pointsOf(face), rim }, others).forEach((values, n) => {
      for (const [k, p] of face.points.entries()) total[n][p] += values[k];
    });
  }
  return total;
}

function plainFilter({ space, problem }, { element }, columns, options) {
  const pinned = element.faces.some(({ boundary }) => problem.boundaries[boundary]?.rates) ? [0] : [];
  const tensors = Object.values(space.fields).map((tensor) => tensor.indices);
  const count = columns.length;
  const rows = Float64Array.from({ length: element.size * count }, (_, n) => columns[n % count][Math.floor(n / count)]);
  const filtered = applyFilter(elementFilter(element, tensors, options, pinned), element, rows, count);
  return columns.map((column, n) => column.map((_, p) => filtered[p * count + n]));
}

describe.each([
  ["shells", () => shells({ radii: [1.8, 4, 9], radialPoints: [9, 6], lmax: [6, 5] })],
  ["the cubed sphere", () => cubedSphere({ radii: [1.8, 4, 9], points: [7, 5] })],
])("a noisy black hole on %s", (_, domain) => {
  const hole = generalizedHarmonic({ spacetime: kerrSchild({ spin: [0.1, 0.2, -0.15] }) });
  const boundaries = { inner: hole.conditions.excision(), outer: hole.conditions.constraintPreserving() };
  const problem = { ...hole, boundaries, initialData: withNoise(hole.initialData, { amplitude: 1e-3, seed: 1 }) };
  const evolved = async (engine) => {
    const evolution = await Evolution.create(engines[engine], domain(), problem, { step: 1 / 64 });
    sampleAt(evolution, 3 / 64);
    return evolution;
  };

  it.each(["native", "wasm"])("has the rates and filter of plain loops on %s", async (backend) => {
    const evolution = await evolved(backend);
    const found = rates(evolution);
    const checked = [evolution.space.grid.local[0], evolution.space.grid.local.at(-1)];
    const difference = (a, b) => Math.max(...a.map((column, n) => largestDifference(column, b[n])));
    const before = checked.map((local) => columnsOf(evolution, found, local));
    evolution.operator.filter.run(found);
    checked.forEach((local, n) => {
      expect(Math.max(...before[n][25].map(Math.abs))).toBeGreaterThan(1e-4);
      expect(difference(before[n], plainRates(evolution, local))).toBeLessThan(1e-12);
      expect(difference(columnsOf(evolution, found, local), plainFilter(evolution, local, before[n]))).toBeLessThan(
        1e-14,
      );
    });
  });

  it("is the same on both back ends to round-off, and on three threads bit for bit", async () => {
    const states = [];
    for (const engine of ["native", "wasm", "threaded"]) {
      const evolution = await evolved(engine);
      states.push(everything(evolution, evolution.current.state));
    }
    expect(largestDifference(states[0], states[1])).toBeLessThan(1e-13);
    expect(largestDifference(states[0], states[2])).toBe(0);
  });
});

it("filters a ball and a deep shell along their radii as plain loops do, on any number of threads", async () => {
  const filter = { exponential: { order: 8 } };
  const results = [];
  for (const engine of ["wasm", "native", "threaded"]) {
    const domain = shells({ radii: [0, 1, 2], radialPoints: [7, 27], lmax: 11 });
    const evolution = await Evolution.create(engines[engine], domain, planeWave([1, 0, 0]), { step: 1e-4, filter });
    const noise = evolution.operator.allocate();
    evolution.spectrum.perturbation(noise, evolution.current.state);
    const before = evolution.space.grid.local.map((local) => columnsOf(evolution, noise, local));
    evolution.operator.filter.run(noise);
    evolution.space.grid.local.forEach((local, n) => {
      const [found, expected] = [columnsOf(evolution, noise, local), plainFilter(evolution, local, before[n], filter)];
      expect(largestDifference(found[0], before[n][0])).toBeGreaterThan(1e-2);
      expect(Math.max(...found.map((column, k) => largestDifference(column, expected[k])))).toBeLessThan(1e-13);
    });
    results.push(everything(evolution, noise));
  }
  expect(largestDifference(results[1], results[2])).toBe(0);
});

describe("the penalty operator", () => {
  async function spectrum(basis, points) {
    const domain = box({
      lower: [-1, 0, 0],
      upper: [1, 1, 1],
      points: [points, 1, 1],
      elements: [2, 1, 1],
      periodic: true,
      basis,
    });
    const evolution = await Evolution.create(engines.wasm, domain, planeWave([Math.PI, 0, 0]));
    const { stride, grid } = evolution.space;
    const places = Array.from({ length: 2 * grid.rows }, (_, n) => (n >> 1) * stride + (n & 1));
    const columns = places.map((place) => {
      const unit = evolution.operator.allocate();
      unit.values[place] = 1;
      const { values } = rates(evolution, unit);
      return places.map((at) => values[at]);
    });
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(columns);
    return { step: evolution.step, eigenvalues: realEigenvalues.map((real, n) => [real, imaginaryEigenvalues[n]]) };
  }

  it.each([
    ["legendre", 1e-11],
    // Only the Legendre penalty has an energy estimate; Chebyshev elements have modes that grow, though very slowly.
    ["chebyshev", 1e-4],
  ])("on %s elements has the exact low modes, and none that grows faster than %d", async (basis, growth) => {
    const { eigenvalues, step } = await spectrum(basis, 13);
    expect(Math.max(...eigenvalues.map(([real]) => real))).toBeLessThan(growth);
    for (const k of [1, 2]) {
      expect(
        Math.min(...eigenvalues.map(([real, imaginary]) => Math.hypot(real, imaginary - k * Math.PI))),
      ).toBeLessThan(1e-8);
    }
    // RK4's region holds the half disc of radius 2.61, and the automatic step should use most of it.
    const reach = step * Math.max(...eigenvalues.map((value) => Math.hypot(...value)));
    expect(reach).toBeGreaterThan(1.5);
    expect(reach).toBeLessThan(2.62);
  });

  it("never lets the energy of noise grow, with no filter, on a box with edges and corners", async () => {
    const domain = box({ lower: [0, 0, 0], upper: [1, 2, 1], points: [4, 5, 3], elements: [2, 2, 1], periodic: false });
    const evolution = await Evolution.create(engines.wasm, domain, planeWave([0, 0, 0]), { filter: false });
    const { grid, stride } = evolution.space;
    const state = evolution.operator.allocate();
    state.values.set(randomValues(grid.rows * stride, 5));
    const rate = rates(evolution, state).values;
    const weights = grid.local.flatMap(({ element }) => [...element.geometry().weights]);
    // With v and p as the unknowns the symmetrizer is 1, and upwinding takes away half the squared jumps.
    expect(
      rate.reduce((total, value, n) => total + weights[Math.floor(n / stride)] * value * state.values[n], 0),
    ).toBeLessThan(-1);
  });
});

describe("a plane wave", () => {
  const wave = planeWave([0.5, -0.3, 0.4]);
  const bjorhus = { rates: () => mapFields(wave.exact, (value) => partial(value, 0)) };
  async function error(domain, problem, options) {
    const evolution = await Evolution.create(engines.native, domain, problem, { step: 0.005, ...options });
    const norms = await Norms.create(evolution);
    return norms.measure(sampleAt(evolution, options?.direction ?? 1))[norms.names.indexOf("error")];
  }

  it.each([
    [
      "shells of unequal resolution",
      (n) => shells({ radii: [1, 2, 3], radialPoints: [n, n + 1], lmax: [n + 3, n + 4] }),
      wave,
    ],
    ["a ball", (n) => shells({ radii: [0, 2], radialPoints: n, lmax: n + 3 }), wave],
    ["a cubed sphere with a centre", (n) => cubedSphere({ radii: [0, 1, 2], points: [2 * n - 4, 2 * n - 5] }), wave],
    [
      "shells with Bjørhus terms",
      (n) => shells({ radii: [1, 3], radialPoints: n, lmax: n + 4 }),
      { ...wave, boundaries: { inner: bjorhus, outer: bjorhus } },
    ],
    [
      "shells, backwards in time",
      (n) => shells({ radii: [1, 2, 3], radialPoints: n, lmax: n + 4 }),
      wave,
      { direction: -1 },
    ],
  ])("converges exponentially on %s", async (_, domain, problem, options) => {
    const errors = [];
    for (const n of [5, 7, 9]) errors.push(await error(domain(n), problem, options));
    expect(errors[1]).toBeLessThan(errors[0] / 10);
    expect(errors[2]).toBeLessThan(errors[1] / 10);
  });
});

it("a black hole on Legendre shells with a constraint-preserving boundary sheds noise down to round-off", async () => {
  const hole = generalizedHarmonic({ spacetime: kerrSchild({}) });
  const boundaries = { inner: hole.conditions.excision(), outer: hole.conditions.constraintPreserving() };
  const initialData = withNoise(hole.initialData, { amplitude: 1e-8 });
  const domain = shells({ radii: [1.8, 4.8, 11.8], radialPoints: 19, lmax: 4 });
  const evolution = await Evolution.create(engines.native, domain, { ...hole, boundaries, initialData });
  const norms = await Norms.create(evolution);
  expect(norms.measure(sampleAt(evolution, 120))[0]).toBeLessThan(1e-11);
});

it("a boundary along which fields stand still does not shrink the step", async () => {
  const domain = box({ lower: [0, 0, 0], upper: [1, 1, 1], points: 3, periodic: false });
  const flat = generalizedHarmonic({ spacetime: kerrSchild({ mass: 1e-30, center: [5, 5, 5] }) });
  const evolution = await Evolution.create(engines.wasm, domain, {
    ...flat,
    boundaries: { outer: flat.conditions.freezing() },
  });
  expect(evolution.step).toBeGreaterThan(0.1);
});

describe("faults", () => {
  const domain = shells({ radii: [1, 2], radialPoints: 5, lmax: 5 });
  const wave = planeWave([1, 0, 0]);

  it("refuses an excision surface with inflow", async () => {
    const problem = { ...wave, boundaries: { ...wave.boundaries, inner: {} } };
    await expect(Evolution.create(engines.wasm, domain, problem)).rejects.toThrow(
      /boundary.inner: excision.*speed -1 enters with speed 1.00 at \(.*\) in shell/,
    );
  });

  it("stops when an excision surface gains inflow", async () => {
    const characteristics = (n) =>
      system.characteristics(n).map((field) => ({ ...field, speed: sub(0.3, COORDINATES[0]) }));
    const problem = { ...wave, system: { ...system, characteristics }, boundaries: { inner: {}, outer: {} } };
    const evolution = await Evolution.create(engines.wasm, domain, problem, { step: 0.02 });
    expect(() => sampleAt(evolution, 1)).toThrow(/At t = 0.31 the excision boundary is no longer pure outflow/);
  });

  it("names the time, field, position and element of a non-finite value", async () => {
    const [t, x] = COORDINATES;
    const singular = { ...system.rates, p: scalar(mul(1e-9, log(sub(2, div(mul(t, x), 0.3))))) };
    const evolution = await Evolution.create(
      engines.wasm,
      domain,
      { ...wave, system: { ...system, rates: singular } },
      { step: 0.02 },
    );
    expect(() => sampleAt(evolution, 1)).toThrow(
      /At t = 0.31 the run broke down: p is not finite at \(1.94.*\) in shell/,
    );
  });
});

describe("a shell whose spheres are cut into blocks", () => {
  const start = (engine) =>
    Evolution.create(
      engines[engine],
      shells({ radii: [1, 2], radialPoints: 5, lmax: 13 }),
      planeWave([0.3, 0.4, 0.5]),
      {
        step: 1 / 256,
      },
    );

  it("has the rates of plain loops, on any number of threads", async () => {
    const [alone, shared] = [await start("native"), await start("threaded")];
    const found = everything(alone, rates(alone));
    const plain = plainRates(alone, alone.space.grid.local[0]).flatMap((column) => [...column]);
    expect(largestDifference(found, plain)).toBeLessThan(1e-12);
    expect(everything(shared, rates(shared))).toEqual(found);
  });

  it("adds its rates to an array without losing what that held", async () => {
    const evolution = await start("native");
    const target = rates(evolution);
    const doubled = everything(evolution, target).map((rate) => 2 * rate);
    const terms = [target, RATE].map((array) => [1, array]);
    evolution.operator.evaluate(evolution.time, evolution.current.state, [{ target, terms }]);
    expect(everything(evolution, target)).toEqual(doubled);
  });
});

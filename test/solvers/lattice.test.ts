// Finite differences, and second derivatives on Fourier boxes.
import { afterAll, expect, test } from "vitest";
import { box } from "../../domains/box.ts";
import { differenceBox } from "../../domains/difference-box.ts";
import { shells } from "../../domains/shells.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { radiationBoundary, secondOrderSystem } from "../../solvers/systems/second-order.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { differenceStencils } from "../../src/spectral/differences.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { add, COORDINATES, cos, div, exp, mul, ONE, RADIUS, sin, sqrt, sub } from "../../src/tensor/expression.ts";
import { declareFields, mapFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { scalar, Tensor } from "../../src/tensor/tensor.ts";
import { largestDifference } from "../numbers.ts";
import { planeWave } from "./wave.ts";

const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());

const [t, x, y, z] = COORDINATES;
const fields = declareFields({ u: "", v: "" });
const UNIT = { lower: [0, 0, 0], upper: [1, 1, 1] };
const differences = (order, more) => ({ kind: "finite-difference", order, ...more });

/** A wave equation with a shift, in which every second derivative appears. */
function shiftedWave(shift = [0.3, -0.2, 0.1], slant = 0.2) {
  const β = new Tensor("^i", (i) => shift[i - 1]);
  const scope = new Scope({ ...fields, β, h: new Tensor("^(ij)", (i, j) => (i === j ? 1 : slant)) });
  const rates = { u: scope.tensor("β^i ∂_i u + v"), v: scope.tensor("β^i ∂_i v + h^ij ∂_ij u") };
  const system = secondOrderSystem({
    fields,
    rates,
    constraints: {},
    advection: { velocity: β },
    fastestSpeed: () => ONE,
  });
  const along = (k) => {
    const scoped = scope.with({ k: new Tensor("_i", (i) => k[i - 1]) });
    const ω = scoped.scalar("sqrt(h^ij k_i k_j)");
    const phase = add(mul(k[0], x), mul(k[1], y), mul(k[2], z), mul(add(ω, scoped.scalar("β^i k_i")), t));
    return { u: scalar(sin(phase)), v: scalar(mul(ω, cos(phase))) };
  };
  return { system, along };
}

async function evolved(mesh, system, exact, { end = 0.2, step = 0.01, boundaries = {}, on = engine } = {}) {
  const problem = { system, initialData: exact, exact, boundaries };
  const evolution = await Evolution.create(on, mesh, problem, { step, stepper: "dormand-prince-8" });
  while (evolution.time < end - step / 2) evolution.takeStep();
  const norms = await Norms.create(evolution);
  const error = norms.measure(evolution.current)[norms.names.indexOf("error")];
  const { state } = evolution.current;
  const columns = evolution.space.variables.map((variable) =>
    evolution.space.grid.local.flatMap((local) => [...evolution.space.values(state, local, variable)]),
  );
  evolution.release();
  return { error, columns };
}

const TURN = 2 * Math.PI;

test("the stencils are the published ones", () => {
  const { first, second, lopsided, dissipation, upwinding } = differenceStencils(4);
  const times = (factor, { weights }) => weights.map((weight) => factor * weight);
  expect(largestDifference(times(12, first), [0, 8, -1])).toBeLessThan(1e-14);
  expect(largestDifference(times(12, second), [-30, 16, -1])).toBeLessThan(1e-14);
  expect(times(64, dissipation)).toEqual([-20, 15, -6, 1]);
  const shifted = [-3, -2, -1, 0, 1, 2, 3].map((j) => {
    const odd = (first.weights[Math.abs(j)] ?? 0) + lopsided.weights[Math.abs(j)];
    return 12 * (Math.sign(j) * odd + upwinding * dissipation.weights[Math.abs(j)]);
  });
  expect(largestDifference(shifted, [0, 0, -3, -10, 18, -6, 1])).toBeLessThan(1e-13);
});

test.each([2, 4, 6, 8])("a wave across three periodic directions converges at order %d", async (order) => {
  const { system, along } = shiftedWave();
  const errors = [];
  for (const points of [14, 21]) {
    const mesh = differenceBox({ ...UNIT, points, periodic: true, basis: differences(order, { dissipation: 0.05 }) });
    errors.push((await evolved(mesh, system, along([TURN, -TURN, TURN]), { step: 0.02, end: 0.1 })).error);
  }
  expect(Math.abs(Math.log(errors[0] / errors[1]) / Math.log(1.5) - order)).toBeLessThan(0.3);
});

test("a Fourier box takes second derivatives exactly", async () => {
  const { system, along } = shiftedWave();
  const mesh = box({ ...UNIT, points: [7, 5, 9], periodic: true });
  expect((await evolved(mesh, system, along([2 * TURN, -TURN, TURN]))).error).toBeLessThan(1e-10);
});

test("the fields do not depend on how a lattice is divided into elements", async () => {
  const { system, along } = shiftedWave();
  const exact = along([TURN, 2, 3]);
  const boundaries = { outer: radiationBoundary(fields, exact) };
  const options = {
    lower: [0, 1, 1],
    upper: [1, 2, 2],
    periodic: [true, false, false],
    fisheye: 2,
    basis: differences(4),
  };
  const sorted = async (points, elements) => {
    const { columns } = await evolved(differenceBox({ ...options, points, elements }), system, exact, {
      boundaries,
      end: 0.05,
    });
    return columns[0].sort((a, b) => a - b);
  };
  expect(largestDifference(await sorted([36, 18, 12], 1), await sorted([12, 6, 6], [3, 3, 2]))).toBeLessThan(1e-13);
});

test("on a fisheye grid a spherical pulse converges at fourth order, and leaves through the radiation boundary", async () => {
  const { system } = shiftedWave([0, 0, 0], 0);
  const bump = (s) => exp(mul(-1, s, s));
  const u = div(sub(bump(sub(RADIUS, t)), bump(add(RADIUS, t))), RADIUS);
  const exact = { u: scalar(u), v: scalar(partial(u, 0)) };
  const boundaries = {
    outer: radiationBoundary(
      fields,
      mapFields(fields, () => 0),
    ),
  };
  const errorAt = async (points, end, step) => {
    const mesh = differenceBox({
      lower: [-6, -6, -6],
      upper: [6, 6, 6],
      points,
      fisheye: 3,
      basis: differences(4, { dissipation: 0.05 }),
    });
    return (await evolved(mesh, system, exact, { boundaries, end, step })).error;
  };
  const order = Math.log((await errorAt(24, 1, 0.2)) / (await errorAt(36, 1, 0.2))) / Math.log(1.5);
  expect(Math.abs(order - 4)).toBeLessThan(0.4);
  // The pulse's own norm is 0.13. The condition is exact for it, but its one-sided stencils are of second order.
  const left = await errorAt(28, 12, 0.4);
  expect(left).toBeLessThan(0.02);
  expect(left).toBeLessThan((await errorAt(18, 12, 0.6)) / 1.5);
});

test("a first-order system converges at third order between open faces", async () => {
  const { system, exact } = planeWave([0.6, -0.8, 0]);
  const errors = [];
  for (const n of [16, 32]) {
    const mesh = differenceBox({ ...UNIT, points: [n, n, 1], basis: differences(4) });
    errors.push(
      (await evolved(mesh, system, exact, { boundaries: { outer: { exterior: () => exact } }, end: 2, step: 0.01 }))
        .error,
    );
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(2.7);
});

test("enforcing an algebraic constraint keeps the stepper's order", async () => {
  const scope = new Scope(fields);
  const length = sqrt(scope.scalar("u² + v²"));
  const system = secondOrderSystem({
    fields,
    // Off the unit circle these rates are wrong.
    rates: { u: scope.tensor("−v (u² + v²)"), v: scope.tensor("u (u² + v²)³") },
    enforced: mapFields(fields, (value) => div(value, length)),
    constraints: {},
    fastestSpeed: () => ONE,
  });
  const exact = { u: scalar(cos(t)), v: scalar(sin(t)) };
  const errors = [];
  for (const step of [0.2, 0.1]) {
    const mesh = box({ ...UNIT, points: [3, 1, 1], periodic: true });
    const evolution = await Evolution.create(engine, mesh, { system, initialData: exact, boundaries: {} }, { step });
    while (evolution.time < 1.99) evolution.takeStep();
    const [u, v] = evolution.current.state.values;
    expect(Math.abs(Math.hypot(u, v) - 1)).toBeLessThan(1e-15);
    errors.push(Math.abs(Math.atan2(v, u) - 2));
  }
  expect(Math.abs(Math.log2(errors[0] / errors[1]) - 4)).toBeLessThan(0.3);
});

test("a second-order system is refused on polynomial elements", async () => {
  const { system, along } = shiftedWave();
  const mesh = shells({ radii: [1, 2], radialPoints: 5, lmax: 5 });
  await expect(evolved(mesh, system, along([1, 0, 0]))).rejects.toThrow(/finite-difference/);
});

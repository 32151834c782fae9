import { afterAll, expect, it } from "vitest";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { shells } from "../../domains/shells.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Schedule } from "../../solvers/simulation/schedule.ts";
import { Simulation } from "../../solvers/simulation/simulation.ts";
import { characteristicsFromSpeeds } from "../../solvers/systems/characteristics.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { COORDINATES, initial, parameter } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { largestDifference } from "../numbers.ts";
import { planeWave } from "./wave.ts";

const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());

const wave = planeWave([0.4, -0.5, 0.3]);
const nested = (n) => shells({ radii: [1, 2, 3], radialPoints: n, lmax: n + 2 });

async function errorOf(simulation) {
  const norms = await Norms.create(simulation.evolution);
  return norms.measure(simulation.evolution.current)[norms.names.indexOf("error")];
}

it("carries a wave through edits and to other kinds of mesh, with an error that falls exponentially", async () => {
  const errors = [];
  for (const n of [7, 11]) {
    const simulation = await Simulation.create(engine, {
      problem: wave,
      mesh: nested(n),
      stepping: { stepper: "rk6" },
    });
    await simulation.advanceTo(0.1);
    await simulation.regrid(
      simulation.mesh.split((_, number) => (number ? [0] : [])).withPoints((_, k) => [n - k, n + 4]),
    );
    await simulation.advanceTo(0.2);
    await simulation.regrid(cubedSphere({ radii: [1.2, 2.7], points: n + 1, center: [0.1, 0, 0.1] }));
    await simulation.advanceTo(0.3);
    expect(simulation.time).toBe(0.3);
    errors.push(await errorOf(simulation));
    simulation.close();
  }
  expect(errors[1]).toBeLessThan(Math.min(2e-6, errors[0] / 300));
});

it("compiles no equations again for another mesh", async () => {
  const mesh = box({ lower: [0, 0, 0], upper: [1, 1, 1], points: 5, elements: [2, 1, 1] });
  const simulation = await Simulation.create(engine, { problem: wave, mesh });
  await simulation.planned(Norms.create);
  const visit = async () => {
    await simulation.regrid(mesh.withPoints((_, number) => [5 + number, 6, 5]));
    await simulation.regrid(mesh);
  };
  await visit();
  const kernels = engine.kernelCount;
  await visit();
  await simulation.regrid(mesh.split(() => [1]));
  expect(engine.kernelCount).toBe(kernels);
  simulation.close();
});

it("stays as it was if a mesh is not covered, or something cannot be planned on it", async () => {
  const [plain, tried] = await Promise.all(
    [0, 1].map(() => Simulation.create(engine, { problem: wave, mesh: nested(5) })),
  );
  const points = await tried.planned((evolution) => {
    if (evolution.points > 5000) throw new Error("too many points");
    return evolution.points;
  });
  await expect(tried.regrid(shells({ radii: [1, 3.1], radialPoints: 5, lmax: 5 }))).rejects.toThrow(
    /within the region/,
  );
  await expect(tried.regrid(nested(12))).rejects.toThrow("too many points");
  expect(points.current).toBe(nested(5).points);
  for (const each of [plain, tried]) await each.advanceTo(0.1);
  expect(tried.evolution.current.state.values).toEqual(plain.evolution.current.state.values);
});

/** ∂_t u = rate × initial(u) at every point of a line, from u = 2 + sin 2πx. */
function growth(rate) {
  const fields = declareFields({ u: "" });
  const scope = new Scope({ ...fields, rate, u0: initial(fields.u.at()), x: COORDINATES[1], π: Math.PI });
  const rates = { u: scope.tensor("rate u0") };
  const characteristics = (n) => characteristicsFromSpeeds({ fields, rates }, n, { u: scope.scalar("0") });
  return {
    problem: {
      system: { fields, rates, characteristics, constraints: {} },
      initialData: { u: scope.tensor("2 + sin(2 π x)") },
      boundaries: {},
    },
    mesh: box({ lower: [0, 0, 0], upper: [1, 1, 1], points: [5, 1, 1], periodic: true }),
    stepping: { step: 0.3 },
  };
}

function expectGrownBy(factor, { evolution: { space, current } }) {
  const [local] = space.grid.local;
  const expected = local.element.geometry().positions[0].map((x) => factor * (2 + Math.sin(2 * Math.PI * x)));
  expect(largestDifference(space.values(current.state, local, space.variables[0]), expected)).toBeLessThan(1e-13);
}

it("takes new parameters and reference fields with no new kernel, and keeps them in its state", async () => {
  const setup = growth(parameter("rate", 1));
  const simulation = await Simulation.create(engine, setup);
  const kernels = engine.kernelCount;
  await simulation.advanceTo(1);
  simulation.setParameters({ rate: 3 });
  await simulation.advanceTo(2);
  expectGrownBy(1 + 1 + 3, simulation);
  await simulation.resetReference();
  await simulation.advanceTo(3);
  expectGrownBy(5 + 15, simulation);
  expect(engine.kernelCount).toBe(kernels);

  const finer = setup.mesh.withPoints(() => [9, 1, 1]);
  const resumed = await Simulation.create(engine, { ...setup, mesh: finer, state: simulation.state() });
  await resumed.advanceTo(4);
  expectGrownBy(20 + 15, resumed);
});

it("calls observers at their times and controllers after each step, and restores what they remember", async () => {
  const setup = growth(1);
  const watch = (simulation) => {
    let times = [];
    const schedule = new Schedule({ start: 0, end: Infinity }, 0.4, "every", [0.5]);
    simulation.add({
      name: "times",
      schedule,
      observe: (_, time) => void times.push(time),
      save: () => times,
      restore: (saved) => (times = [...saved]),
    });
    return () => times;
  };
  const simulation = await Simulation.create(engine, setup);
  const steps = [];
  watch(simulation);
  simulation.add({ steer: () => void steps.push(simulation.time) });
  await simulation.advanceTo(0.8);
  expect(steps).toEqual([0.3, 0.6, 0.8]);
  const resumed = await Simulation.create(engine, { ...setup, state: simulation.state() });
  const times = watch(resumed);
  await resumed.advanceTo(1.2);
  expect(times()).toEqual([0, 0.4, 0.5, 0.8, 3 * 0.4]);
  resumed.add({ schedule: new Schedule({ start: 0, end: 2 }, 2, "every"), observe: () => resumed.regrid(setup.mesh) });
  await expect(resumed.advanceTo(2)).rejects.toThrow(/cannot be regridded by a callback that observes/);
});

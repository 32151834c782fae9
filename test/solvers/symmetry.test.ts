import { afterAll, expect, it } from "vitest";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { scatteredPoints } from "../../domains/scattered-points.ts";
import { shells } from "../../domains/shells.ts";
import { moved, TYPICAL_ISOMETRIES } from "../../domains/symmetry.ts";
import { positionsOf } from "../../domains/vectors.ts";
import { solveElliptic } from "../../elliptic/solver.ts";
import { sourceOf } from "../../solvers/sampling/field-source.ts";
import { volumeIntegrals } from "../../solvers/sampling/integrals.ts";
import { ValueSampler } from "../../solvers/sampling/values.ts";
import { Simulation } from "../../solvers/simulation/simulation.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluate, evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, div, exp, mul, ONE, sin, sqrt, sub } from "../../src/tensor/expression.ts";
import { declareFields, flatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { largestDifference } from "../numbers.ts";
import { system } from "./wave.ts";

const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());

const [T, X, Y, Z] = COORDINATES;
const CENTERS = { axial: [0, 0, 0.37], spherical: [0, 0, 0], equatorial: [0.31, -0.23, 0] };
const squaredDistance = (center) =>
  add(...center.map((c, i) => mul(sub(COORDINATES[i + 1], c), sub(COORDINATES[i + 1], c))));

/** A standing wave about a point that only this symmetry leaves in place. Axial symmetry also has a steady whirl. */
function standingWave(symmetry) {
  const r = sqrt(squaredDistance(CENTERS[symmetry]));
  const scope = new Scope({ f: mul(div(sin(mul(1.5, r)), r), sin(add(mul(1.5, T), 0.7))) });
  const whirl = symmetry === "axial" ? [mul(-0.2, Y, Z), mul(0.2, X, Z), 0] : [0, 0, 0];
  const gradient = scope.tensor("_i = ∂_i f");
  const exact = { p: scope.tensor("−∂_t f"), v: new Tensor("_i", (i) => add(gradient.at(i), whirl[i - 1])) };
  const condition = { exterior: () => exact };
  return { system, exact, initialData: exact, boundaries: { inner: condition, outer: condition } };
}

const MESHES = {
  shells: (symmetry, n) => shells({ radii: [0, 0.6, 1.2], radialPoints: n, lmax: [n + 2, n + 3], symmetry }),
  "cubed sphere": (symmetry, n) => cubedSphere({ radii: [0, 1.2], points: n + 2, symmetry }),
  box: (symmetry, n) => box({ lower: [-1, -1, -1], upper: [1, 1, 1], points: n + 2, symmetry }),
};
const CASES = Object.keys(CENTERS).flatMap((symmetry) => Object.keys(MESHES).map((kind) => [symmetry, kind]));

/** Of the fields and one derivative, at points that are not on the mesh but are images of some that are. */
async function errorOf(simulation, { exact }, symmetry) {
  const { space, current } = simulation.evolution;
  const positions = moved(TYPICAL_ISOMETRIES[symmetry], positionsOf(scatteredPoints(simulation.mesh, 20)));
  const withSlope = (fields) => [...fields, mul(0.1, partial(fields[1], 2))];
  const { values } = await new ValueSampler(withSlope(space.variables)).at(sourceOf(space, current), positions);
  const expected = evaluate(withSlope(flatten(exact)), { positions, time: current.time });
  return Math.max(...values.map((column, n) => largestDifference(column, expected[n])));
}

it.each(CASES)(
  "follows a wave with %s symmetry on %s, with an error that falls exponentially",
  async (symmetry, kind) => {
    const problem = standingWave(symmetry);
    const errors = [];
    for (const n of [5, 9]) {
      const simulation = await Simulation.create(engine, {
        problem,
        mesh: MESHES[kind](symmetry, n),
        stepping: { stepper: "rk6", step: symmetry === "spherical" ? 0.002 : undefined },
      });
      await simulation.advanceTo(0.3);
      errors.push(await errorOf(simulation, problem, symmetry));
      simulation.close();
    }
    expect(errors[1]).toBeLessThan(Math.min(2e-5, errors[0] / 100));
  },
);

it.each(CASES)("integrates over the whole space with %s symmetry on %s", async (symmetry, kind) => {
  const simulation = await Simulation.create(engine, {
    problem: standingWave(symmetry),
    mesh: MESHES[kind](symmetry, 9),
  });
  const source = sourceOf(simulation.evolution.space, simulation.evolution.current);
  const [volume, moment, odd] = volumeIntegrals(source, [ONE, mul(Y, Y), add(X, Z)]);
  const ball = (radius) => [(4 * Math.PI * radius ** 3) / 3, (4 * Math.PI * radius ** 5) / 15];
  const enclosed = { axial: [2 * Math.PI, Math.PI / 2], spherical: ball(1), equatorial: [8, 8 / 3] }[symmetry];
  expect(largestDifference([volume, moment, odd], [...(kind === "box" ? enclosed : ball(1.2)), 0])).toBeLessThan(1e-8);
  simulation.close();
});

it("carries an axisymmetric wave to split elements and then to a mesh with no symmetry, but not back", async () => {
  const problem = standingWave("axial");
  const mesh = MESHES["cubed sphere"]("axial", 9);
  const simulation = await Simulation.create(engine, { problem, mesh, stepping: { stepper: "rk6" } });
  await simulation.regrid(
    mesh
      .split((_, number) => (number < 2 ? [0, 1] : []))
      .withPoints(({ shape }, k) => [shape[0] + (k % 2), shape[1] + (k % 3), 1]),
  );
  await simulation.advanceTo(0.3);
  await simulation.regrid(MESHES.shells(undefined, 9));
  expect(await errorOf(simulation, problem, "axial")).toBeLessThan(2e-5);
  await expect(simulation.regrid(mesh)).rejects.toThrow(/assumes axial symmetry/);
  simulation.close();
});

/** ∇² w_i = ∇² of a vector with this symmetry. */
function vectorPoisson(symmetry, center = CENTERS[symmetry]) {
  const fields = declareFields({ w: "_i" });
  const bump = exp(mul(-0.5, squaredDistance(center)));
  const whirl = symmetry === "axial" ? [mul(-1, Y), X, 0] : [0, 0, 0];
  const exact = new Tensor("_i", (i) => add(partial(bump, i), mul(bump, whirl[i - 1])));
  const scope = new Scope({ ...fields, e: exact });
  const residuals = { w: scope.tensor("_i = δ^jk ∂_jk w_i − δ^jk ∂_jk e_i") };
  return {
    exact,
    problem: { fields, residuals, boundaries: { outer: () => ({ w: scope.tensor("_i = w_i − e_i") }) } },
  };
}

it.each(CASES)("solves for a vector with %s symmetry on %s", async (symmetry, kind) => {
  const { exact, problem } = vectorPoisson(symmetry);
  const solution = await solveElliptic(engine, MESHES[kind](symmetry, 9), problem);
  const point = [-0.4, 0.3, -0.5];
  const found = solution.valuesAt(point, problem.fields.w.components);
  expect(largestDifference(found, evaluateAt(exact.components, [0, ...point]))).toBeLessThan(2e-5);
  expect(solution.iterations).toBeLessThan(70);
});

it("refuses an elliptic problem that lacks the symmetry", async () => {
  const { problem } = vectorPoisson("axial", [0.01, 0, 0]);
  await expect(solveElliptic(engine, MESHES.shells("axial", 5), problem)).rejects.toThrow(
    /not axially symmetric.*off by \d.\de-\d/,
  );
});

import { afterAll, describe, expect, test } from "vitest";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { shells } from "../../domains/shells.ts";
import { createProjection, keepProjecting } from "../../elliptic/projection.ts";
import { generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { scalarWave } from "../../physics/scalar-wave/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { minkowski } from "../../physics/spacetimes/spacetime.ts";
import { Norms } from "../../solvers/sampling/norms.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { WEIGHT } from "../../solvers/storage/element-data.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, cos, exp, mul, sin } from "../../src/tensor/expression.ts";
import { combineFields, flatten } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { largestDifference } from "../numbers.ts";

const [t, x, y, z] = COORDINATES;
const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());

/** Analytic boundaries take the natural condition. */
function evolutionOf(model, domain, options = {}) {
  const held = { exterior: () => model.initialData };
  return Evolution.create(engine, domain, { ...model, boundaries: { inner: held, outer: held } }, options);
}

const rowsOf = ({ current, space }) => current.state.values.slice(0, space.grid.rows * space.stride);

/** ∫ S(fields − other) √h d³x */
function squaredDistance({ space, current }, { system, scope }, other) {
  const difference = combineFields([1, system.fields], [-1, other]);
  const integrand = mul(
    WEIGHT,
    scope.scalar("sqrt(deth)"),
    system.projection.symmetrizer(difference, system.projection.lambda),
  );
  const values = space.grid.local.flatMap((local) => [...evaluate([integrand], space.data(local, current).where())[0]]);
  return values.reduce((a, b) => a + b);
}

const hole = kerrSchild({ mass: 0.5, spin: [0, 0.1, 0.2] });
const periodic = (points) => box({ lower: [0, 0, 0], upper: [2 * Math.PI, 2 * Math.PI, 1], points, periodic: true });
const smooth = { psi: add(mul(0.1, x, y), mul(0.3, z)), Pi: mul(0.2, x) };

describe.each([
  ["shells", () => shells({ radii: [2, 3, 4], radialPoints: 11, lmax: 9 }), hole, 1e-6],
  ["a ball", () => shells({ radii: [0, 1, 2], radialPoints: 10, lmax: 5, radialMap: "linear" }), minkowski(), 1e-7],
  ["a cubed sphere", () => cubedSphere({ radii: [2, 3], points: 9 }), hole, 2e-3],
  ["a box", () => box({ lower: [2, 0, 0], upper: [4, 1, 1], points: 9, elements: [2, 1, 1] }), hole, 1e-4],
])("on %s", (_, domain, background, truncation) => {
  const waveOf = (data) => scalarWave({ data, background, gamma2: -0.7 });

  test("a projection leaves data that satisfy the constraints alone", async () => {
    const evolution = await evolutionOf(waveOf(smooth), domain());
    const before = rowsOf(evolution);
    evolution.modify(await createProjection(evolution));
    expect(largestDifference(before, rowsOf(evolution))).toBeLessThan(truncation);
    evolution.release();
  });

  test("a projection removes a violation, is idempotent, and finds the nearest fields", async () => {
    const wave = waveOf({ ...smooth, Phi: [mul(0.2, z), 0.5, mul(0.1, x, y)] });
    const evolution = await evolutionOf(wave, domain());
    const [project, norms] = [await createProjection(evolution, { tolerance: 1e-10 }), await Norms.create(evolution)];
    const oneIndex = () => norms.measure(evolution.current)[norms.names.indexOf("oneIndex")];
    expect(oneIndex()).toBeGreaterThan(0.1);
    evolution.modify(project);
    expect(oneIndex()).toBeLessThan(1e-13);
    const once = rowsOf(evolution);
    evolution.modify(project);
    // Penalties match ψ between bricks, so it keeps a jump and a kink of the size of the truncation error.
    const bricks = evolution.space.grid.domain.elements[0].topology === "brick";
    expect(largestDifference(once, rowsOf(evolution))).toBeLessThan(bricks ? truncation : 1e-8);

    // Other fields that satisfy the constraints are the projection plus a multiple of some that do.
    const least = squaredDistance(evolution, wave, wave.initialData);
    for (const data of [smooth, { psi: y, Pi: 0 }, { psi: 0, Pi: y }, { psi: mul(x, z), Pi: 1 }]) {
      const [plus, minus] = [0.01, -0.01].map((size) =>
        squaredDistance(evolution, wave, combineFields([1, wave.initialData], [size, waveOf(data).initialData])),
      );
      expect(Math.min(plus, minus)).toBeGreaterThan(least);
      const distanceToMinimum = (0.005 * Math.abs(plus - minus)) / (plus + minus - 2 * least);
      expect(distanceToMinimum).toBeLessThan(10 * truncation);
    }
    evolution.release();
  });
});

// A travelling wave, plus a mode that violates the constraints and grows as exp(−γ2 t).
const travelling = sin(add(x, mul(2, y), mul(-Math.sqrt(5), t)));
const clean = scalarWave({ data: { psi: travelling, exact: true }, gamma2: -1 });
function unstable(size) {
  const mode = scalarWave({ data: { psi: mul(exp(t), cos(add(mul(2, x), y))) } }).initialData;
  // With ∂_t = 1, ∂_t ψ = −Π and ∂_t Π = −∂·Φ give ∂·Φ = ψ, so Φ = −∂ψ / k².
  const growing = { ...mode, Phi: mode.Phi.map((value) => mul(-1 / 5, value)) };
  return { ...clean, initialData: combineFields([1, clean.initialData], [size, growing]) };
}

async function errorAfter(projection, end, onProjection) {
  const evolution = await evolutionOf(unstable(1e-3), periodic([7, 7, 1]), { stepper: "dormand-prince-8", step: 0.05 });
  const norms = await Norms.create(evolution);
  if (projection) await keepProjecting(evolution, projection, onProjection);
  while (!evolution.advanceTowards(end));
  const [constraints, , error] = norms.measure(evolution.sample(end));
  evolution.release();
  return { constraints, error };
}

test("in flat space Λ = √2 |γ2| removes the growing mode exactly, and other values only its constraints", async () => {
  const [start, free] = [await errorAfter(undefined, 0), await errorAfter(undefined, 3)];
  expect(free.constraints / start.constraints).toBeCloseTo(Math.exp(3), 6);
  expect((await errorAfter({ every: 0.73, tolerance: 1e-12 }, 3)).error).toBeLessThan(1e-11);
  for (const lambda of [2, Number.POSITIVE_INFINITY]) {
    const { constraints, error } = await errorAfter({ every: 0.73, lambda }, 3);
    expect(constraints).toBeLessThan(1e-13);
    expect(error).toBeGreaterThan(1e-4);
  }
});

test("a threshold brings a projection at the first chance after the constraints pass it", async () => {
  const threshold = Math.exp(1.02) * (await errorAfter(undefined, 0)).constraints;
  for (const [every, expected] of [
    [undefined, 1.05],
    [0.4, 1.2],
  ]) {
    const times = [];
    await errorAfter({ threshold, every }, 3, (time) => times.push(time));
    expect(times).toEqual([expect.closeTo(expected, 12)]);
  }
});

test("Λ² ≤ γ2² is refused, as is a system that declares no projection", async () => {
  const evolution = await evolutionOf(clean, periodic([3, 1, 1]));
  for (const lambda of [1, 0.5])
    await expect(createProjection(evolution, { lambda })).rejects.toThrow(/projection\.lambda/);
  const bare = await evolutionOf({ ...clean, system: { ...clean.system, projection: undefined } }, periodic([3, 1, 1]));
  await expect(createProjection(bare)).rejects.toThrow(/declares no constraints/);
});

test("the generalized harmonic projection moves g_ab by the closed form, for a violation in flat space", async () => {
  const gh = generalizedHarmonic({ spacetime: minkowski(), gamma2: 0.5 });
  const scope = new Scope({ ...gh.initialData, f: mul(1e-3, sin(mul(2, x))) });
  const initialData = { ...gh.initialData, Phi: scope.tensor("_i(ab) = ∂_i f δ_ab") };
  const evolution = await evolutionOf({ ...gh, initialData }, periodic([7, 1, 1]));
  evolution.modify(await createProjection(evolution, { lambda: 1.5, tolerance: 1e-11 }));
  // k² / (k² + Λ² − γ2²) = 2/3
  const moved = scope.define("Δ_(ab) = (2 / 3) f δ_ab");
  const expected = ["_(ab) = g_ab + Δ_ab", "_(ab) = ½ Δ_ab", "_i(ab) = ∂_i Δ_ab"].flatMap(
    (f) => moved.tensor(f).components,
  );
  const where = evolution.space.data(evolution.space.grid.local[0], evolution.current).where();
  const [found, wanted] = [flatten(gh.system.fields), expected].map((roots) =>
    evaluate(roots, where).flatMap((values) => [...values]),
  );
  expect(largestDifference(found, wanted)).toBeLessThan(1e-13);
});

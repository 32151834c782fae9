import { afterAll, expect, test } from "vitest";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { shells } from "../../domains/shells.ts";
import { generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { findHorizons } from "../../physics/horizons/search.ts";
import { evolvingSource, spacetimeSource } from "../../physics/horizons/sources.ts";
import { kst } from "../../physics/kst/system.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { minkowski } from "../../physics/spacetimes/spacetime.ts";
import { RaySampler } from "../../solvers/sampling/ray-sampler.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { evaluate } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, mul } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { scalar } from "../../src/tensor/tensor.ts";
import { brillLindquist } from "../../validation/solutions/brill-lindquist.ts";
import { onGrid } from "./on-grid.ts";

const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());
const ORIGIN = [0, 0, 0] as const;
const inSpacetime = (spacetime, guesses = [{ center: ORIGIN }]) => findHorizons(spacetimeSource(spacetime, 0), guesses);

function expectKerr({ horizon }, mass, spin, limit) {
  const area = 8 * Math.PI * mass ** 2 * (1 + Math.sqrt(1 - Math.hypot(...spin) ** 2));
  const errors = [horizon.area / area - 1, horizon.mass / mass - 1, ...spin.map((s, i) => horizon.spin[i] - s)];
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(limit);
}

test.each([
  { mass: 30, spin: [0.2, -0.3, 0.4] },
  { mass: 1, spin: [0, 0, -0.99] },
  // A boost changes the horizon's shape in the coordinates, and must change neither mass nor spin.
  { mass: 1, spin: [0, 0, 0.6], velocity: [0.5, 0, 0], center: [1, 0.5, 0] },
] as const)("Kerr's area, mass and spin are found without a guess: %j", (hole) => {
  expectKerr(inSpacetime(kerrSchild(hole))[0], hole.mass, hole.spin, 1e-9);
});

test("the centre is that of the hole", () => {
  const [{ horizon }] = inSpacetime(kerrSchild({ center: [0.3, -1.2, 0.5] }));
  for (const [i, x] of [0.3, -1.2, 0.5].entries()) expect(horizon.center[i]).toBeCloseTo(x, 9);
});

test("two holes have a common horizon up to the critical separation 1.5324, and none beyond", () => {
  const [close, apart] = [1.53, 1.54].map((d) => inSpacetime(brillLindquist(d), [{ center: ORIGIN, radius: 2 }])[0]);
  expect(close.horizon.area).toBeGreaterThan(196.40795);
  expect(close.horizon.area).toBeLessThan(196.5);
  expect(apart.reason).toMatch(/pinches off/);
});

test("each hole has its own horizon, and one that is found twice counts once", () => {
  const guesses = [5, -5, 5.1].map((z) => ({ center: [0, 0, z], radius: 0.6 }));
  const [a, b, c] = inSpacetime(brillLindquist(10), guesses);
  // Brill and Lindquist's mass of each sheet, m (1 + m / 2d), differs from the horizon's only by tidal terms.
  for (const { horizon } of [a, b]) expect(horizon.irreducibleMass).toBeCloseTo(1.05, 8);
  expect(c.reason).toBe("the search ends on horizon A");
});

test("flat space has no horizon, for a reason", () => {
  const [scanned, guessed] = inSpacetime(minkowski(), [{ center: ORIGIN }, { center: ORIGIN, radius: 1 }]);
  expect(scanned.reason).toMatch(/diverge from every sphere/);
  expect(guessed.reason).toMatch(/shrinks to a point/);
});

const spin = [0.1, 0.15, 0.25] as const;
test.each([
  ["GH on shells", generalizedHarmonic, shells({ radii: [1.9, 1.97, 3], radialPoints: 11, lmax: 11 }), 1e-7],
  [
    "KST on a shell off the centre",
    kst,
    shells({ radii: [1.5, 2.5], radialPoints: 11, lmax: 11, center: [0, 0.1, 0] }),
    1e-7,
  ],
  ["GH on a cubed sphere", generalizedHarmonic, cubedSphere({ radii: [1.8, 3], points: 11 }), 1e-6],
] as const)(
  "%s: the horizon is found in the fields, and again at once from its stored surface",
  async (_, system, domain, limit) => {
    const formulation = system({ spacetime: kerrSchild({ spin }) });
    const { space, snapshot } = onGrid(engine, domain, formulation.system.fields, formulation.initialData);
    const source = (await evolvingSource(space, formulation.slice))(snapshot);
    const [first] = findHorizons(source, [{ center: ORIGIN }]);
    expectKerr(first, 1, spin, limit);
    let samples = 0;
    const counted = { ...source, at: (positions) => ++samples && source.at(positions) };
    const [again] = findHorizons(counted, [{ center: ORIGIN }], { last: [JSON.parse(JSON.stringify(first.surface))] });
    expectKerr(again, 1, spin, limit);
    expect(samples).toBeLessThan(5);
  },
);

test("a spin is the same whether its Killing vectors are sought afresh or from those of another hole", () => {
  const sourceOf = (options) => spacetimeSource(kerrSchild(options), 0);
  const [other] = findHorizons(sourceOf({ spin: [0, 0.5, 0] }), [{ center: ORIGIN }]);
  expect(other.surface.potentials).toHaveLength(3);
  const [followed] = findHorizons(sourceOf({ spin }), [{ center: ORIGIN }], { last: [other.surface] });
  expectKerr(followed, 1, spin, 1e-8);
});

test("a horizon inside the excision surface is reported as not found", async () => {
  const formulation = generalizedHarmonic({ spacetime: kerrSchild() });
  const domain = shells({ radii: [2.2, 4], radialPoints: 7, lmax: 5 });
  const { space, snapshot } = onGrid(engine, domain, formulation.system.fields, formulation.initialData);
  const guesses = [{ center: ORIGIN }, { center: ORIGIN, radius: 3 }, { center: ORIGIN, radius: 5 }];
  const reasons = findHorizons((await evolvingSource(space, formulation.slice))(snapshot), guesses).map(
    ({ reason }) => reason,
  );
  for (const [k, reason] of [/from 2.2 to/, /leaves the region/, /not where the slice is known/].entries()) {
    expect(reasons[k]).toMatch(reason);
  }
});

test("sampling along rays is exact for a polynomial in a ball", async () => {
  const [, x, y, z] = COORDINATES;
  const f = add(mul(x, y, z), mul(2, x), mul(y, y), z);
  const domain = shells({ radii: [0, 2], radialPoints: 5, lmax: 4 });
  const { space, snapshot } = onGrid(engine, domain, declareFields({ f: "" }), { f: scalar(f) });
  const positions = [
    [0.3, 0.6, -1],
    [-0.7, -1.4, 0.2],
    [0.1, 0.2, -1.3],
  ].map((values) => Float64Array.from(values));
  const [found] = (await RaySampler.create(space)).sample(snapshot, positions);
  for (const [p, value] of evaluate([f], { positions })[0].entries()) expect(found[p]).toBeCloseTo(value, 12);
});

// A short form of `npm run validate -- faces`. A face that is unstable at the automatic step shows within these times.
import { afterAll, expect, test } from "vitest";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { scalarWave } from "../../physics/scalar-wave/system.ts";
import { Evolution } from "../../solvers/stepping/evolution.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { FACE_KINDS, randomLayout } from "../../validation/stability/layouts.ts";
import { noiseGrowth, PROBLEMS } from "../../validation/stability/noise.ts";
import { sum } from "../numbers.ts";

const engine = await startEngine({ threads: 1, notice() {} });
afterAll(() => engine.close());
const growth = (name, kind, duration) => noiseGrowth(engine, PROBLEMS[name](), randomLayout(kind, 5).domain, duration);

test.each(FACE_KINDS)("noise in a scalar wave does not grow across %s faces", async (kind) => {
  const { peak, lateRate } = await growth("Scalar wave", kind, 200);
  expect(peak).toBeLessThan(10);
  expect(lateRate).toBeLessThan(0);
});

test.each([
  ["GH", "shell-shell"],
  ["KST, flat", "shell-wedge"],
])("noise in %s stays bounded across %s faces", async (name, kind) => {
  expect((await growth(name, kind, 15)).peak).toBeLessThan(10);
});

test.each([1, -1])(
  "the scalar wave's default boundary is stable on wedges, in direction %d of time",
  async (direction) => {
    const wave = scalarWave({ data: { psi: 0 }, gamma2: 1, direction });
    const open = wave.conditions.constraintPreserving();
    const problem = { ...wave, boundaries: { inner: open, outer: open } };
    const evolution = await Evolution.create(engine, cubedSphere({ radii: [4, 9], points: 7 }), problem, { direction });
    const gains = evolution.trial.logGrowths(evolution.current, evolution.step, 1000);
    evolution.release();
    expect(Math.exp(sum(gains.slice(500)))).toBeLessThan(1.1);
  },
);

// A short form of `npm run validate -- faces`. A face that is unstable at the automatic step shows within these times.
import { afterAll, expect, test } from "vitest";
import { startEngine } from "../../src/parallel/engine.ts";
import { FACE_KINDS, randomLayout } from "../../validation/stability/layouts.ts";
import { noiseGrowth, PROBLEMS } from "../../validation/stability/noise.ts";

const engine = await startEngine({ threads: 1, notice() {} });
afterAll(() => engine.close());
const growth = (name, kind, duration) => noiseGrowth(engine, PROBLEMS[name](), randomLayout(kind, 5).domain, duration);

test.each(FACE_KINDS)("noise in a scalar wave does not grow across %s faces", async (kind) => {
  const { peak, lateRate } = await growth("Scalar wave", kind, 100);
  expect(peak).toBeLessThan(10);
  expect(lateRate).toBeLessThan(1e-3);
});

test.each([
  ["GH", "shell-shell"],
  ["KST, flat", "shell-wedge"],
])("noise in %s stays bounded across %s faces", async (name, kind) => {
  expect((await growth(name, kind, 15)).peak).toBeLessThan(10);
});

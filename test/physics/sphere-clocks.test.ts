import { expect, test } from "vitest";
import { backgroundEnergy, sphereClocks } from "../../physics/waves/sphere-clocks.ts";

/** On slices of t with Schwarzschild's T = rate × t − 2M log(r/2M − 1), which are Kerr–Schild's if the rate is 1. */
function sphere(radius, mass, rate = 1) {
  const timeSlope = (-2 * mass) / (radius - 2 * mass);
  const record = { arealRadius: radius, averageLapse: 1, mass, timeRate: rate, timeSlope };
  return { radius, times: [0, 10], records: [record, record] };
}

/** What a reader makes of the last sample. */
const retardedTime = ({ times, lapses }, R, E) =>
  times[0] + ((times[1] - times[0]) * lapses[1]) / Math.sqrt(1 - (2 * E) / R) - R - 2 * E * Math.log(R / (2 * E) - 1);

test("a reader that expects Schwarzschild's slices finds the true retarded times on Kerr–Schild's", () => {
  const radii = [32, 62, 40, 50];
  const clocks = sphereClocks(
    radii.map((radius) => sphere(radius, 2, 0.9)),
    2,
  );
  const logarithm = (r) => 4 * Math.log(r / 4 - 1);
  for (const [k, r] of radii.entries()) {
    expect(retardedTime(clocks[k], r, 2)).toBeCloseTo(9 + logarithm(62) - r - 2 * logarithm(r), 4);
  }
});

test.each([0, -1e-12])("in flat space, with a measured mass of %d, the retarded time is t − r", (mass) => {
  const spheres = [sphere(5, mass), sphere(7, mass)];
  const energy = backgroundEnergy(spheres, undefined);
  expect(retardedTime(sphereClocks(spheres, energy)[0], 5, energy)).toBeCloseTo(5, 10);
});

test("a sphere inside the horizon has no lapse, and leaves the others' times alone", () => {
  const outside = [sphere(10, 1), sphere(20, 1)];
  const [inside, ...others] = sphereClocks([sphere(1.9, 1), ...outside], 1);
  expect(inside).toEqual({ times: [0, 10], lapses: [NaN, NaN] });
  expect(others).toEqual(sphereClocks(outside, 1));
});

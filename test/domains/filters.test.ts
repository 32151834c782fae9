import { expect, it } from "vitest";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { elementFilter } from "../../domains/filters.ts";
import { pointWeights } from "../../domains/interpolation-weights.ts";
import { shells } from "../../domains/shells.ts";
import { powerSpectra } from "../../domains/spectra.ts";
import { parseIndices } from "../../src/tensor/indices.ts";
import { largest, largestDifference, random } from "../numbers.ts";
import { applyFilter, sample } from "./support.ts";

const scalar = [parseIndices("")];
const filtered = (element, values, options) => applyFilter(elementFilter(element, scalar, options), element, values);

it("damps each mode of a wedge by the exponential, with one filter for all wedges", () => {
  const { elements } = cubedSphere({ radii: [1, 2, 3], points: 11, radialPoints: 4 });
  expect(new Set(elements.map((element) => elementFilter(element, scalar))).size).toBe(1);
  const [wedge] = elements;
  const line = new Float64Array(11).map(random());
  const values = new Float64Array(wedge.size).map((_, p) => line[p % 11]);
  const expected = powerSpectra(wedge, values)[2].map((size, k) => size * Math.exp(-36 * (k / 10) ** 32));
  expect(largestDifference(powerSpectra(wedge, filtered(wedge, values))[2], expected)).toBeLessThan(1e-14);
  expect(elementFilter(wedge, scalar, { exponential: false })).toBeUndefined();
});

it("removes a wedge's highest radial mode without changing the values on a face with Bjørhus terms", () => {
  const [wedge] = cubedSphere({ radii: [1, 2], points: 4, radialPoints: 21 }).elements;
  const line = new Float64Array(21).map(random());
  const values = new Float64Array(wedge.size).map((_, p) => line[Math.floor(p / 16)]);
  const result = applyFilter(elementFilter(wedge, scalar, {}, [0]), wedge, values);
  expect(largestDifference(result.slice(-16), values.slice(-16))).toBeLessThan(1e-14);
  expect(powerSpectra(wedge, result)[0][20]).toBeLessThan(1e-14);
  expect(largestDifference(filtered(wedge, values).slice(-16), values.slice(-16))).toBeGreaterThan(1e-3);
});

it("leaves a box alone, but for the 2/3 rule if asked", () => {
  const [element] = box({
    lower: [0, 0, 0],
    upper: [1, 1, 1],
    points: [15, 4, 1],
    periodic: [true, false, true],
  }).elements;
  expect(elementFilter(element, scalar)).toBeUndefined();
  const mode = (k) => sample(element, (x, y) => Math.sin(2 * Math.PI * k * x + 1) * y ** 3);
  expect(largestDifference(filtered(element, mode(4), { dealias: true }), mode(4))).toBeLessThan(1e-14);
  expect(largest(filtered(element, mode(5), { dealias: true }))).toBeLessThan(1e-14);
});

it("filters a shell's radius only if asked", () => {
  const [shell] = shells({ radii: [1, 2], radialPoints: 8, lmax: 6 }).elements;
  const noise = new Float64Array(shell.size).map(random());
  const top = (options) => powerSpectra(shell, filtered(shell, noise, options))[0][7];
  expect(top({})).toBeGreaterThan(0.01);
  expect(top({ exponential: {} })).toBeLessThan(1e-14);
});

it("removes a shell's highest radial mode beside Bjørhus terms, and leaves its faces and smooth fields alone", () => {
  const [shell] = shells({ radii: [1, 2], radialPoints: 8, lmax: 6, radialMap: "linear" }).elements;
  const pinned = (values) => applyFilter(elementFilter(shell, scalar, {}, [0]), shell, values);
  const noise = filtered(shell, new Float64Array(shell.size).map(random()));
  const [result, sphere] = [pinned(noise), shell.size / 8];
  expect(powerSpectra(shell, result)[0][7]).toBeLessThan(1e-14);
  expect(largestDifference(result.slice(0, sphere), noise.slice(0, sphere))).toBeLessThan(1e-14);
  expect(largestDifference(result.slice(-sphere), noise.slice(-sphere))).toBeLessThan(1e-14);
  const smooth = sample(shell, (x, y, z) => x * y * (x * x + y * y + z * z) ** 2);
  expect(largestDifference(pinned(smooth), smooth)).toBeLessThan(1e-12);
});

it("projects a ball's fields onto those that are regular at the centre", () => {
  const [ball] = shells({ radii: [0, 1], radialPoints: 5, lmax: 8 }).elements;
  const regular = sample(ball, (x, y, z) => (1 + x * y * z + x ** 3 * y) * (x * x + y * y + z * z) ** 2 + z);
  expect(largestDifference(filtered(ball, regular), regular)).toBeLessThan(1e-13);
  const once = filtered(ball, new Float64Array(ball.size).map(random()));
  expect(largestDifference(filtered(ball, once), once)).toBeLessThan(1e-13);
  // A regular function has one value at the centre, from whichever side it is approached.
  const centre = [0.3, 1.2, 2.5].map((theta) =>
    pointWeights(ball, [0, theta, 2 * theta]).reduce((total, w, p) => total + w * once[p], 0),
  );
  expect(largestDifference(centre, centre.toReversed())).toBeLessThan(1e-13);
});

it("refuses a shell with nothing left after filtering", () => {
  const [shell] = shells({ radii: [1, 2], radialPoints: 4, lmax: 3 }).elements;
  expect(() => elementFilter(shell, scalar)).toThrow(/domain.lmax: must be at least 4/);
});

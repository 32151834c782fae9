import { describe, expect, test } from "vitest";
import { binary } from "../../domains/binary.ts";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { elementFilter } from "../../domains/filters.ts";
import { elementInterpolator, resampler } from "../../domains/interpolation.ts";
import { shells } from "../../domains/shells.ts";
import { middlePlanes, patchesIn } from "../../domains/slices.ts";
import { axisSpectrum, degreeNeeded, truncationOf } from "../../domains/truncation.ts";
import { applyLines } from "../../src/spectral/lines.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { independentIndices } from "../../src/tensor/indices.ts";
import { largestDifference } from "../numbers.ts";
import { sample } from "./support.ts";

const indices = (declaration) => declareFields({ T: declaration }).T.indices;
const scalar = (values) => ({ values, columns: 1, stride: 1 });
const judged = (element, axis, values, filter = {}) =>
  truncationOf(element, axis, axisSpectrum(element, axis, scalar(values), [indices("")]), filter, 1e-12);

describe("the angular spectrum", () => {
  const [shell] = shells({ radii: [1, 2], radialPoints: 3, lmax: 8 }).elements;
  const spectrumOf = (declaration, component) => {
    const tensor = indices(declaration);
    const columns = independentIndices(tensor).map((index) =>
      sample(shell, (...x) => component([0, ...x.map((part) => part / Math.hypot(...x))], ...index)),
    );
    const width = columns.length;
    const values = Float64Array.from(
      { length: shell.size * width },
      (_, n) => columns[n % width][Math.floor(n / width)],
    );
    return axisSpectrum(shell, 1, { values, columns: width, stride: width }, [tensor]);
  };
  const only = (j, amplitude) => Array.from({ length: 9 }, (_, k) => (k === j ? amplitude : 0));

  test("puts a spherical tensor in j = 0, though its components reach ℓ = 3", () => {
    const spectrum = spectrumOf("_i(jk)", (n, i, j, k) => n[i] * n[j] * n[k]);
    expect(largestDifference(spectrum, only(0, 1))).toBeLessThan(1e-13);
  });

  test("puts a harmonic times that tensor in the harmonic's degree, with its root mean square", () => {
    const spectrum = spectrumOf("_i(jk)", (n, i, j, k) => n[1] * n[2] * n[3] * n[i] * n[j] * n[k]);
    expect(largestDifference(spectrum, only(3, 1 / Math.sqrt(105)))).toBeLessThan(1e-13);
  });

  test("takes a lone multipole as resolved, unless the filter removes it", () => {
    const values = sample(shell, (x, y, z) => (x * y * z) / Math.hypot(x, y, z) ** 3);
    expect(judged(shell, 1, values, { topModes: 5 }).truncationError).toBeLessThan(1e-13);
    expect(judged(shell, 1, values, { topModes: 6 }).truncationError).toBeCloseTo(1 / Math.sqrt(105), 12);
  });
});

describe("the truncation error", () => {
  const line = (points) => box({ lower: [-1, 0, 0], upper: [1, 1, 1], points: [points, 1, 1] }).elements[0];
  const f = (x) => 1 / (1.3 - x);
  const trueError = (points) =>
    largestDifference(resampler(line(points), line(60))(sample(line(points), f)), sample(line(60), f));

  test.each([8, 16, 24])("is near the true error with %i points", (points) => {
    const ratio = judged(line(points), 0, sample(line(points), f)).truncationError / trueError(points);
    expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(3));
  });

  test("is not hidden by a background", () => {
    const [alone, raised] = [0, 1e6].map((level) =>
      judged(
        line(4),
        0,
        sample(line(4), (x) => level + f(x)),
      ),
    );
    expect(raised.truncationError).toBeGreaterThan(alone.truncationError / 2);
  });

  test("is not hidden by a filter", () => {
    const [element, filter] = [line(16), { exponential: { order: 16 } }];
    const [operator] = elementFilter(element, [indices("")], filter).operators;
    let values = sample(element, f);
    for (let step = 0; step < 10; step++) values = applyLines(operator, values);
    const lost = largestDifference(values, sample(element, f));
    expect(judged(element, 0, values).truncationError).toBeLessThan(lost / 1e6);
    expect(judged(element, 0, values, filter).truncationError).toBeGreaterThan(lost / 3);
  });

  test.each([12, 40])("tells from %i points how many are needed", (points) => {
    const needed = 1 + degreeNeeded(judged(line(points), 0, sample(line(points), f)), 1e-7);
    expect(trueError(needed)).toBeLessThan(3e-7);
    expect(trueError(needed - 4)).toBeGreaterThan(1e-7);
  });
});

describe("a slice", () => {
  const holes = [
    { position: [1, 2, 2], radius: 0.5 },
    { position: [-1, -2, -2], radius: 0.5, filled: true },
  ];
  test.each([
    ["shells", shells({ radii: [0, 2, 5, Infinity], radialPoints: 10, lmax: 6, center: [1, 2, 3] }), 25 * Math.PI],
    ["a cubed sphere", cubedSphere({ radii: [0, 2, 5], points: 10, refinement: [0, 1] }), 25 * Math.PI],
    ["a box", box({ lower: [0, 1, 2], upper: [2, 4, 5], points: 3, elements: [2, 3, 4] }), 6],
    ["two holes on a slant", binary({ holes, outerRadius: 12, points: 12 }), (144 - 0.25) * Math.PI],
  ])("covers the middle of %s once", (_, domain, expected) => {
    expect(middlePlanes(domain)).toHaveLength(2);
    for (const plane of middlePlanes(domain)) {
      let area = 0;
      for (const { element, shape, logical, coordinates } of patchesIn(domain, plane)) {
        const [[x, y], width] = [coordinates, shape[1]];
        for (let p = 0; p + width + 1 < x.length; p++) {
          const [q, r, s] = [p + 1, p + width, p + width + 1];
          if (q % width) area += Math.abs((x[s] - x[p]) * (y[r] - y[q]) - (y[s] - y[p]) * (x[r] - x[q])) / 2;
        }
        const along = sample(domain.elements[element], (...at) =>
          at.reduce((sum, v, i) => sum + v * plane.axes[0][i], 0),
        );
        expect(largestDifference(elementInterpolator(domain.elements[element], logical)(along), x)).toBeLessThan(1e-3);
      }
      expect(area / expected).toBeCloseTo(1, 2);
    }
  });
});

test("on a mirrored axis the spectrum is that of the whole line, however often it is taken", () => {
  const [half] = shells({ radii: [0, 1], radialPoints: 6, symmetry: "spherical" }).elements;
  const [x] = half.geometry().positions;
  const rows = { ...scalar(x.map((r) => 3 + r * r)), parities: Float64Array.of(1) };
  const [first, second] = [0, 1].map(() => axisSpectrum(half, 0, rows, [indices("")]));
  expect(second).toEqual(first);
  expect(first[2]).toBeGreaterThan(0.1);
  expect(Math.max(first[1], ...first.subarray(3))).toBeLessThan(1e-14);
});

test("a picture of a symmetric box shows both of its halves", () => {
  const domain = box({ lower: [-1, -1, -1], upper: [1, 1, 1], points: 4, symmetry: "equatorial" });
  const heights = middlePlanes(domain).flatMap((plane) =>
    plane.axes[1][2] ? patchesIn(domain, plane).flatMap(({ coordinates }) => [...coordinates[1]]) : [],
  );
  expect(Math.min(...heights)).toBeCloseTo(-1, 12);
  expect(Math.max(...heights)).toBeCloseTo(1, 12);
});

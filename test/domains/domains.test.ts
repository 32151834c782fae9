import { describe, expect, it } from "vitest";
import { binary } from "../../domains/binary.ts";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { faceGeometry } from "../../domains/faces.ts";
import { domainInterpolator, resampler } from "../../domains/interpolation.ts";
import { pointWeights } from "../../domains/interpolation-weights.ts";
import { shells } from "../../domains/shells.ts";
import { decay, powerSpectra } from "../../domains/spectra.ts";
import { InputError } from "../../src/errors.ts";
import { largestDifference, random, sum } from "../numbers.ts";
import { exterior, gradientError, integral, interfaces, jump, sample, wave } from "./support.ts";

const ballVolume = (r) => (4 / 3) * Math.PI * r ** 3;
const holes = [
  { position: [0.5, 0.4, -0.3], radius: 0.4 },
  { position: [-0.4, -0.3, 0.3], radius: 0.1, filled: true },
];
const layouts = {
  shells: [(n) => shells({ radii: [1, 2, 4], radialPoints: n, lmax: [n - 2, n] }), ballVolume(4) - ballVolume(1)],
  "Chebyshev shells with a ball": [
    (n) =>
      shells({
        radii: [0, 2, 4],
        radialPoints: n,
        lmax: n,
        basis: "chebyshev",
        radialMap: "linear",
        center: [1, 0, 2],
      }),
    ballVolume(4),
  ],
  "a refined cubed sphere": [
    (n) => cubedSphere({ radii: [1, 2, 3, 4], points: [n, n - 1, n + 1], radialPoints: n - 2, refinement: [0, 1, 0] }),
    ballVolume(4) - ballVolume(1),
  ],
  "a filled cubed sphere": [(n) => cubedSphere({ radii: [0, 3], points: n, center: [0, 1, 0] }), ballVolume(3)],
  "a box": [(n) => box({ lower: [-3, 0, 1], upper: [4, 9, 5], points: [n, n - 1, n + 1], elements: [2, 1, 3] }), 252],
  "a binary": [(n) => binary({ holes, outerRadius: 5, points: n }), ballVolume(5) - ballVolume(0.4)],
};

describe.each(Object.entries(layouts))("%s", (_, [make, volume]) => {
  const [coarse, fine] = [make(7), make(13)];

  it("converges exponentially in derivatives, volume and exterior values", () => {
    for (const error of [gradientError, jump, (domain) => Math.abs(integral(domain, () => 1) / volume - 1)]) {
      const found = error(fine);
      expect(found).toBeLessThan(2e-5);
      expect(found).toBeLessThan(Math.max(error(coarse) / 200, 1e-13));
    }
  });

  it("obeys the divergence theorem on its boundary", () => {
    const flux = fine.elements.flatMap((element) =>
      element.faces
        .filter((face) => face.boundary)
        .map((face) => {
          const { positions, normal, weights } = faceGeometry(element, face);
          return sum(weights.map((weight, p) => weight * sum([0, 1, 2].map((i) => positions[i][p] * normal[i][p]))));
        }),
    );
    expect(sum(flux) / (3 * volume)).toBeCloseTo(1, 8);
  });

  it("locates its own points, those on faces too", () => {
    for (const element of coarse.elements) {
      const { positions } = element.geometry();
      for (const p of [0, 5, 100, element.size - 1]) {
        const point = positions.map((values) => values[p]);
        expect(pointWeights(element, element.locate(point))[p]).toBeCloseTo(1, 10);
        const { element: found, logical } = coarse.locate(point);
        const back = coarse.elements[found].geometryAt(logical.map((xi) => Float64Array.of(xi))).positions;
        expect(
          largestDifference(
            back.map(([x]) => x),
            point,
          ),
        ).toBeLessThan(1e-13);
      }
    }
    expect(coarse.locate([0, 20, 0])).toBeUndefined();
    expect(coarse.locate([Number.NaN, 2, 2])).toBeUndefined();
  });

  it("interpolates to scattered points, on the axis and at the centre too", () => {
    const next = random();
    const points = [
      [0, 0, 1.5],
      [1, 0, 2],
      [0, 1, 0],
      ...Array.from({ length: 150 }, () => [next(), next(), next()].map((x) => 4 * x)),
    ];
    const fields = fine.elements.map((element) => sample(element, wave));
    const { outside, interpolate } = domainInterpolator(
      fine,
      [0, 1, 2].map((i) => Float64Array.from(points, (point) => point[i])),
    );
    const values = interpolate((element) => fields[element]);
    expect(outside.length).toBeLessThan(135);
    points.forEach((point, p) => {
      const owners = fine.elements.filter((element) => element.locate(point));
      if (p > 2) expect(owners.length).toBe(outside.includes(p) ? 0 : 1);
      expect(Number.isNaN(values[p])).toBe(outside.includes(p));
      if (outside.includes(p)) return;
      const field = fields[fine.elements.indexOf(owners[0])];
      const weights = pointWeights(owners[0], owners[0].locate(point));
      expect(values[p]).toBeCloseTo(sum(weights.map((weight, k) => weight * field[k])), 13);
      expect(values[p]).toBeCloseTo(wave(...point), 6);
    });
  });

  it("estimates the error of resampling from the decay of the coefficients", () => {
    const [from, to] = [coarse.elements[0], fine.elements[0]];
    const values = sample(from, wave);
    const error = largestDifference(resampler(from, to)(values), sample(to, wave));
    const estimate = Math.max(...powerSpectra(from, values).map((spectrum) => decay(spectrum).truncationError));
    expect(Math.abs(Math.log10(estimate / error))).toBeLessThan(1.5);
  });
});

describe("faces", () => {
  it("need no transfer where points coincide, whatever the wedges' orientation", () => {
    const domain = cubedSphere({ radii: [0, 1, 2], points: 4, radialPoints: [3, 5], refinement: 1 });
    expect(interfaces(domain).every(({ neighbours }) => neighbours.transfer.length === 0)).toBe(true);
    expect(jump(domain, (x, y, z) => x + Math.E * y + Math.PI * z)).toBeLessThan(1e-14);
  });

  it("conserve integrals between refinement levels", () => {
    const domain = cubedSphere({ radii: [1, 2, 3], points: [5, 6], refinement: [0, 2] });
    const next = random();
    const fields = domain.elements.map(({ size }) => new Float64Array(size).map(next));
    const mean = ({ bases: [, u, v] }, values) =>
      sum(values.map((value, p) => value * u.weights[Math.floor(p / v.size)] * v.weights[p % v.size]));
    const [element] = domain.elements;
    const neighbours = domain.neighbours(0, element.faces[1]);
    const given = neighbours.donors.map(({ element: donor, points }) =>
      mean(
        domain.elements[donor],
        Array.from(points, (p) => fields[donor][p]),
      ),
    );
    expect(given.length).toBe(16);
    expect(mean(element, exterior(neighbours, fields))).toBeCloseTo(sum(given) / 16, 14);
  });

  it("name boundaries and holes", () => {
    const named = ({ elements }) =>
      elements.flatMap(({ faces }) =>
        faces.filter((face) => face.boundary).map((face) => face.boundary + (face.hole ?? "")),
      );
    expect(named(shells({ radii: [1, 2, 3], radialPoints: 4, lmax: 2 }))).toEqual(["inner", "outer"]);
    expect(named(shells({ radii: [0, 2], radialPoints: 4, lmax: 2 }))).toEqual(["outer"]);
    const excised = holes.map((hole) => ({ ...hole, filled: false }));
    expect(named(binary({ holes: excised, outerRadius: Infinity, points: 4 }))).toEqual(["inner0", "inner1", "outer"]);
    const tight = binary({ holes, outerRadius: 2.6, points: 4, center: [0.3, 0.3, -0.1] });
    expect(named(tight)).toEqual(["inner0", ...new Array(10).fill("outer")]);
    expect(interfaces(tight).length).toBeGreaterThan(22 * 5);
  });
});

it("mixes Fourier, periodic polynomial and one-point directions in a box", () => {
  const domain = box({
    lower: [0, -1, 0],
    upper: [2, 1, 3],
    points: [5, 16, 1],
    elements: [1, 2, 1],
    periodic: [true, true, false],
  });
  const f = (x, y) => Math.sin(Math.PI * (2 * x + y));
  const slopes = [2, 1, 0].map((k) => (x, y) => k * Math.PI * Math.cos(Math.PI * (2 * x + y)));
  expect(domain.elements.flatMap(({ faces }) => faces.map(({ axis }) => axis))).toEqual([1, 1, 1, 1]);
  expect(gradientError(domain, f, slopes)).toBeLessThan(1e-11);
  expect(jump(domain, f)).toBeLessThan(1e-14);
  expect(integral(domain, () => 1)).toBeCloseTo(12, 12);
  const { interpolate } = domainInterpolator(
    domain,
    [2.3, 0.4, -70].map((x) => Float64Array.of(x)),
  );
  expect(interpolate((element) => sample(domain.elements[element], f))[0]).toBeCloseTo(f(2.3, 0.4), 12);
});

it.each([
  ["shells", shells({ radii: [1, 2, Infinity], radialPoints: 16, lmax: 3 }), 1e-12],
  ["a cubed sphere", cubedSphere({ radii: [1, 2, Infinity], points: 16 }), 1e-6],
])("reaches infinity on %s", (_, domain, tolerance) => {
  const f = (x, y, z) => z / Math.hypot(x, y, z) ** 3;
  const slopes = [0, 1, 2].map(
    (i) =>
      (...x) =>
        +(i === 2) / Math.hypot(...x) ** 3 - (3 * x[2] * x[i]) / Math.hypot(...x) ** 5,
  );
  expect(gradientError(domain, f, slopes)).toBeLessThan(tolerance);
  expect(integral(domain, (...x) => Math.hypot(...x) ** -4)).toBeCloseTo(4 * Math.PI, 11);
  expect(jump(domain, f)).toBeLessThan(1e-14);
  expect(domain.locate([3e9, 1e9, 0]).logical[0]).toBeCloseTo(1 - 4e-9 / Math.sqrt(10), 14);
});

it("gives spectra by degree, ℓ and |m|", () => {
  const [ball] = shells({ radii: [0, 1], radialPoints: 4, lmax: 5 }).elements;
  const spectra = powerSpectra(
    ball,
    sample(ball, (x, y, z) => x * y * z),
  );
  const present = spectra.map((spectrum) => [...spectrum.keys()].filter((k) => spectrum[k] > 1e-14));
  expect(present).toEqual([[1, 3], [3], [2]]);
  const { rate, truncationError } = decay(new Float64Array(12).map((_, k) => (k % 2 ? 0 : 0.5 ** k)));
  expect(rate).toBeCloseTo(0.5, 12);
  expect(truncationError / 0.5 ** 12).toBeCloseTo(1, 12);
});

const good = {
  radii: [1, 2, 3],
  radialPoints: 5,
  lmax: 4,
  points: 5,
  lower: [0, 0, 0],
  upper: [1, 1, 1],
  holes,
  outerRadius: 9,
};
it.each([
  [shells, { radii: [1, 3, 2] }, /domain.radii: must increase, but 2 follows 3/],
  [shells, { radii: [1] }, /domain.radii/],
  [shells, { radii: [-1, 2] }, /domain.radii/],
  [shells, { radii: [0, Infinity] }, /domain.radii/],
  [shells, { lmax: [4, 4, 4] }, /domain.lmax: .* list of 2/],
  [shells, { radialPoints: 100000 }, /domain.radialPoints/],
  [shells, { center: [0, 0] }, /domain.center/],
  [cubedSphere, { refinement: 0.5 }, /domain.refinement/],
  [cubedSphere, { radialMap: "cubic" }, /domain.radialMap/],
  [box, { points: 8, periodic: true }, /domain.points: must be odd/],
  [box, { upper: [1, 0, 1] }, /domain.upper: .* along y/],
  [box, { elements: 1000 }, /domain.elements/],
  [binary, { holes: holes.map((hole) => ({ ...hole, radius: 0.7 })) }, /domain.holes: holes 0 and 1 overlap/],
  [binary, { holes: [holes[0], { ...holes[1], lmax: 0 }] }, /domain.holes.1.lmax/],
  [binary, { outerRadius: 1.5 }, /domain.outerRadius: must be at least/],
  [binary, { center: [3, 0, 0] }, /domain.center/],
])("refuses bad input %#", (make, change, message) => {
  expect(() => make({ ...good, ...change })).toThrow(InputError);
  expect(() => make({ ...good, ...change })).toThrow(message);
});

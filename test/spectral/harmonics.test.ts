import { describe, expect, it } from "vitest";
import { azimuthalBasis, polarBasis } from "../../src/spectral/bases.ts";
import { HARMONIC_PARTS } from "../../src/spectral/harmonic-parts.ts";
import { harmonicCount, harmonicIndex, realHarmonics, spinWeightedHarmonic } from "../../src/spectral/harmonics.ts";
import { applyLines, basisOperator } from "../../src/spectral/lines.ts";
import { gaussLegendre } from "../../src/spectral/polynomials.ts";
import { scatteredRings, shellRings } from "../../src/spectral/rings.ts";
import { applyChain, forEachEntry, product } from "../../src/spectral/sparse.ts";
import { sphereGrid } from "../../src/spectral/sphere-grid.ts";
import {
  harmonicAnalysis,
  harmonicSynthesis,
  sphereAnalysis,
  sphereSynthesis,
} from "../../src/spectral/sphere-transform.ts";
import { tensorHarmonicStages } from "../../src/spectral/tensor-filter.ts";
import { canonical, independentIndices, indexValues, parseIndices } from "../../src/tensor/indices.ts";
import { applyByDegree } from "../domains/support.ts";
import { largest, largestDifference, random, randomValues, sum } from "../numbers.ts";

const grid = (lmax) =>
  [...polarBasis(lmax).nodes].flatMap((theta) => [...azimuthalBasis(lmax).nodes].map((phi) => [theta, phi]));

describe("harmonics", () => {
  const [theta, phi] = [0.7, 2.1];
  const [sin, cos] = [Math.sin(theta), Math.cos(theta)];

  it("have their closed forms", () => {
    const dipole = [sin * Math.sin(phi), cos, sin * Math.cos(phi)].map((n) => n * Math.sqrt(3 / (4 * Math.PI)));
    expect(largestDifference(realHarmonics(1, theta, phi).slice(1), dipole)).toBeLessThan(1e-15);
    const root = (n, d) => Math.sqrt(n / (d * Math.PI));
    for (const [s, l, m, size] of [
      [-2, 2, 2, root(5, 64) * (1 + cos) ** 2],
      [-2, 2, 1, root(5, 16) * sin * (1 + cos)],
      [-2, 2, 0, root(15, 32) * sin ** 2],
      [-2, 2, -1, root(5, 16) * sin * (1 - cos)],
      [-2, 3, 3, -root(21, 128) * sin * (1 + cos) ** 2],
      [1, 1, 0, root(3, 8) * sin],
      [1, 1, 1, -root(3, 16) * (1 - cos)],
      [0, 1, 1, -root(3, 8) * sin],
      [-2, 1, 0, 0],
    ]) {
      const expected = [size * Math.cos(m * phi), size * Math.sin(m * phi)];
      expect(largestDifference(spinWeightedHarmonic(s, l, m, theta, phi), expected)).toBeLessThan(1e-15);
    }
  });

  it("agree at spin weight 0, to high degree", () => {
    const real = realHarmonics(60, theta, phi);
    for (let m = 1; m <= 60; m++) {
      const expected = [m, -m].map((order) => ((-1) ** m * real[harmonicIndex(60, order)]) / Math.SQRT2);
      expect(largestDifference(spinWeightedHarmonic(0, 60, m, theta, phi), expected)).toBeLessThan(1e-13);
    }
  });

  it("are orthonormal at spin weight −2", () => {
    const { nodes, weights } = gaussLegendre(42);
    const at = (l, x) => spinWeightedHarmonic(-2, l, 3, Math.acos(x), 0)[0];
    for (const l of [3, 39, 40]) {
      expect(2 * Math.PI * sum(nodes.map((x, j) => weights[j] * at(l, x) * at(40, x)))).toBeCloseTo(+(l === 40), 12);
    }
  });
});

describe.each([
  [1, 1],
  [2, 0],
  [6, 6],
  [7, 7],
  [16, 13],
])("the grid with lmax %i, up to degree %i", (lmax, keep) => {
  const coefficients = new Float64Array(harmonicCount(keep)).map(random());
  const f = (theta, phi) => sum(realHarmonics(keep, theta, phi).map((y, k) => y * coefficients[k]));
  const values = Float64Array.from(grid(lmax), (point) => f(...point));

  it("transforms both ways", () => {
    expect(largestDifference(applyChain(sphereSynthesis(lmax, keep), coefficients), values)).toBeLessThan(1e-13);
    expect(largestDifference(applyChain(sphereAnalysis(lmax, keep), values), coefficients)).toBeLessThan(1e-13);
  });

  it("differentiates along both angles", () => {
    const shape = [1, lmax + 1, 2 * lmax + 2];
    [polarBasis(lmax), azimuthalBasis(lmax)].forEach((basis, k) => {
      const h = 1e-4;
      const expected = grid(lmax).map((point) => {
        const at = (steps) => f(...point.with(k, point[k] + steps * h));
        return (8 * (at(1) - at(-1)) - at(2) + at(-2)) / (12 * h);
      });
      const found = applyLines(basisOperator(basis, basis.derivative, shape, k + 1), values);
      expect(largestDifference(found, expected)).toBeLessThan(1e-9);
    });
  });
});

describe("the tensor-harmonic filter", () => {
  const [lmax, jmax] = [10, 5];

  /** The real part of ₛY_jm times a product of the triad r̂, m, m̄ whose spin weight is −s: a tensor harmonic. */
  function tensorHarmonic(copies, legs, j, m, theta, phi) {
    const [st, ct, sp, cp] = [Math.sin(theta), Math.cos(theta), Math.sin(phi), Math.cos(phi)];
    const leg = (weight, i) =>
      weight ? [[ct * cp, ct * sp, -st][i], weight * [-sp, cp, 0][i]] : [[st * cp, st * sp, ct][i], 0];
    const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
    const harmonic = spinWeightedHarmonic(-sum(legs.filter(Number.isFinite)), j, m, theta, phi);
    const component = (index) =>
      index.reduce(
        (value, a, slot) => times(value, legs[slot] === "t" ? [+(a === 0), 0] : a ? leg(legs[slot], a - 1) : [0, 0]),
        times(harmonic, [0.6, 0.8]),
      )[0];
    return copies.map((equal) => sum(equal.map(({ index, sign }) => sign * component(index))) / equal.length);
  }

  it.each([
    ["", []],
    ["^a", [1]],
    ["_(ab)", ["t", -1]],
    ["_(ij)", [1, 1]],
    ["_[ab]", [0, 1]],
    ["_ij", [1, -1]],
    ["_i(ab)", [1, 0, "t"]],
    ["_i(ab)", [-1, 1, 0]],
    ["_i(jk)", [1, 1, 1]],
    ["_[ij](kl)", [0, 1, 1, 1]],
  ])("keeps j ≤ jmax and removes the rest, for %s along %j", (declaration, legs) => {
    const tensor = parseIndices(declaration);
    const copies = independentIndices(tensor).map((own) =>
      indexValues(tensor.slots).flatMap((index) => {
        const found = canonical(tensor, index);
        return String(found.index) === String(own) ? [{ index, sign: found.sign }] : [];
      }),
    );
    const width = copies.length;
    const keep = jmax + tensor.slots.length;
    const stages = Array.from({ length: keep + 1 }, (_, l) => tensorHarmonicStages([tensor], jmax, l));
    for (const [j, m] of [
      [4, 0],
      [5, -3],
      [6, 2],
    ]) {
      const values = Float64Array.from(grid(lmax).flatMap((point) => tensorHarmonic(copies, legs, j, m, ...point)));
      const filtered = applyByDegree(stages, applyChain(sphereAnalysis(lmax, keep), values, width));
      const result = applyChain(sphereSynthesis(lmax, keep), filtered, width);
      expect(largest(values)).toBeGreaterThan(0.01);
      expect(j <= jmax ? largestDifference(result, values) : largest(result)).toBeLessThan(1e-13);
    }
  });

  it("is a projector whose rank counts the tensor harmonics", () => {
    let trace = 0;
    for (let l = 0; l <= 15; l++) {
      const stages = tensorHarmonicStages(["_(ab)", "_(ab)", "_i(ab)"].map(parseIndices), 12, l);
      const once = applyChain(stages, new Float64Array(50 * (2 * l + 1)).map(random()));
      expect(largestDifference(applyChain(stages, once), once)).toBeLessThan(1e-12);
      if (!stages.length) trace += once.length;
      else {
        const filter = stages.reduce((before, stage) => product(stage, before));
        forEachEntry(filter, (row, column, value) => {
          if (row === column) trace += value;
        });
      }
    }
    // How many of the 50 components have spin weight ±s. Each has the harmonics from j = s to 12.
    const bySpinWeight = [16, 22, 10, 2];
    expect(trace).toBeCloseTo(sum(bySpinWeight.map((count, s) => count * (13 ** 2 - s ** 2))), 8);
  });
});

describe("the derivatives of harmonics", () => {
  const lmax = 5;
  const coefficients = randomValues(harmonicCount(lmax), 3);
  const terms = (part) => [{ coefficients: 0, values: 0, part }];
  const at = (part, theta, phi) => {
    const point = { theta: Float64Array.of(theta), phi: Float64Array.of(phi), solidAngles: Float64Array.of(1) };
    return applyChain(harmonicSynthesis(scatteredRings(point, lmax), terms(part)), coefficients)[0];
  };

  it.each([0, 0.7, Math.PI])("equal differences along great circles through θ = %d", (theta) => {
    const phi = 2.1;
    const step = 1e-4;
    // The value at this distance, in the direction cos(angle) θ̂ + sin(angle) φ̂.
    const along = (angle, distance) => {
      const [r, u, v] = [
        Math.cos(distance),
        Math.sin(distance) * Math.cos(angle),
        Math.sin(distance) * Math.sin(angle),
      ];
      const fromAxis = r * Math.sin(theta) + u * Math.cos(theta);
      const height = r * Math.cos(theta) - u * Math.sin(theta);
      const harmonics = realHarmonics(lmax, Math.atan2(Math.hypot(fromAxis, v), height), phi + Math.atan2(v, fromAxis));
      return sum(harmonics.map((value, n) => value * coefficients[n]));
    };
    const first = (angle) => (along(angle, step) - along(angle, -step)) / (2 * step);
    const second = (angle) => (along(angle, step) - 2 * along(angle, 0) + along(angle, -step)) / step ** 2;
    const [uu, diagonal, vv] = [0, Math.PI / 4, Math.PI / 2].map(second);
    const expected = [along(0, 0), first(0), first(Math.PI / 2), (uu - vv) / 2, diagonal - (uu + vv) / 2, uu + vv];
    const found = HARMONIC_PARTS.map((part) => at(part, theta, phi));
    expect(largestDifference(found, expected)).toBeLessThan(1e-5);
  });

  it.each([6, 7])("are the same as matrices and as loops, on a shell of degree %d", (degree) => {
    const loops = sphereGrid(degree, lmax);
    const rings = shellRings(degree, lmax);
    const values = randomValues(loops.size, 4);
    for (const part of HARMONIC_PARTS) {
      const synthesized = applyChain(harmonicSynthesis(rings, terms(part)), coefficients);
      const projected = applyChain(harmonicAnalysis(rings, terms(part)), values);
      expect(largestDifference(synthesized, loops.synthesize(part, coefficients))).toBeLessThan(1e-12);
      expect(largestDifference(projected, loops.project([part, values]))).toBeLessThan(1e-12);
    }
  });
});

import { expect, test } from "vitest";
import { cubedSphere } from "../../../domains/cubed-sphere.ts";
import { shells } from "../../../domains/shells.ts";
import { physicalChange } from "../../../physics/boundaries/gravitational.ts";
import { outerSphere } from "../../../physics/boundaries/sphere.ts";
import { fieldsOf } from "../../../physics/generalized-harmonic/equations.ts";
import { generalizedHarmonic } from "../../../physics/generalized-harmonic/system.ts";
import { multipoleWave } from "../../../physics/initial-data/multipole-wave.ts";
import { kerrSchild } from "../../../physics/spacetimes/kerr-schild.ts";
import { metricFromComponents } from "../../../physics/spacetimes/spacetime.ts";
import { harmonicIndex } from "../../../src/spectral/harmonics.ts";
import { applyChain } from "../../../src/spectral/sparse.ts";
import { evaluate } from "../../../src/tensor/evaluate.ts";
import { COORDINATES, RADIUS } from "../../../src/tensor/expression.ts";
import { flatten } from "../../../src/tensor/fields.ts";
import { Scope } from "../../../src/tensor/notation.ts";
import { Tensor } from "../../../src/tensor/tensor.ts";
import { largest } from "../../numbers.ts";

const R = 12;
const SHELL = shells({ radii: [6, R], radialPoints: 3, lmax: 8 });

/** With the spacetime's own fields on the boundary at `time`: the master functions, and how far the condition is from holding. */
function boundaryOf(spacetime, domain, time, slopes = () => {}) {
  const { system, conditions } = generalizedHarmonic({ spacetime, gauge: "harmonic" });
  const { auxiliaries } = conditions.perturbativeMatching({ domain, points: 2, lmax: 4 });
  const sphere = outerSphere(domain, "");
  const { positions } = sphere;
  const at = (t, more = []) => {
    const values = evaluate(flatten(fieldsOf(spacetime.metric)), { positions, time: t });
    const known = new Map([...flatten(system.fields).map((field, n) => [field, values[n]]), ...more]);
    return { positions, time: t, given: (node) => known.get(node) ?? evaluate(node.args, start)[0] };
  };
  const start = at(0);
  const { analysis, synthesis, initial } = auxiliaries.equations(sphere);
  const sources = Float64Array.from(evaluate(auxiliaries.sources(), at(time)).flatMap((values) => [...values]));
  slopes(initial);
  const state = Float64Array.from([...applyChain(analysis, sources), ...initial]);
  const data = applyChain(synthesis, state);
  const supplied = auxiliaries.data.map((datum, n) => [datum, data.subarray((n * data.length) / 2)]);
  const change = evaluate(physicalChange(auxiliaries.background, auxiliaries.data).components, at(time, supplied));
  const [even, odd] = auxiliaries.waveform(state, auxiliaries.background.radius);
  return { even, odd, residual: largest(change.map(largest)), ...auxiliaries.background };
}

test.each([
  ["even", "shells", SHELL, 1e-6],
  ["odd", "shells", SHELL, 1e-6],
  ["odd", "a cubed sphere with points on the axis", cubedSphere({ radii: [6, R], points: 13 }), 1e-5],
])(
  "an outgoing %s quadrupole wave has its master function and obeys the condition, on %s",
  (parity, _, domain, limit) => {
    const [amplitude, center, width, time] = [1e-7, 4, 1.2, 7.3];
    const s = (R - time - center) / width;
    const hermite = [1, 2 * s];
    for (let k = 1; k < 4; k++) hermite.push(2 * s * hermite[k] - 2 * k * hermite[k - 1]);
    const top = parity === "even" ? 4 : 3;
    // Eqs. 53, 57 and 58, for the real harmonic, and the derivative in R/r at constant t − r.
    const F = (k) => Math.SQRT1_2 * amplitude * (-1 / width) ** (top - k) * hermite[top - k] * Math.exp(-s * s);
    const Φ = F(0) - (3 * F(1)) / R + (3 * F(2)) / R ** 2;
    const χ = (at) => (-3 * F(1)) / R + (6 * at * F(2)) / R ** 2;

    const wave = multipoleWave({ l: 2, m: 2, parity, direction: "outgoing", amplitude, center, width });
    const mode = harmonicIndex(2, 2);
    const place = 2 * (mode - 4 + (parity === "odd" ? 21 : 0));
    const nodes = [-1, 1].map((side) => 0.5 + side / Math.sqrt(12));
    const found = boundaryOf(wave, domain, time, (variables) => variables.set(nodes.map(χ), place));
    expect(Math.abs(found[parity][mode] / Φ - 1)).toBeLessThan(limit);
    found[parity][mode] = 0;
    expect(largest([...found.even, ...found.odd]) / Math.abs(Φ)).toBeLessThan(limit);
    expect(found.residual / Math.abs(Φ)).toBeLessThan(limit);
    // Without the auxiliary variables it does not hold.
    expect(boundaryOf(wave, domain, time).residual / Math.abs(Φ)).toBeGreaterThan(10 * limit);
  },
);

const [t, x, y, z] = COORDINATES;
const coordinates = new Scope({ t, x, y, z, r: RADIUS });
const conformal = coordinates.scalar("(1 + ½ / r)⁴");
const slowLapse = coordinates.scalar("−0.9 ((1 − ½ / r) / (1 + ½ / r))²");

test.each([
  ["Kerr–Schild", kerrSchild({ mass: 1 }), R, 1],
  [
    "isotropic",
    metricFromComponents({ tt: slowLapse, xx: conformal, yy: conformal, zz: conformal }),
    R * (1 + 0.5 / R) ** 2,
    0.9,
  ],
])("a change of gauge about a hole in %s coordinates gives no wave and no reflection", (_, { metric }, radius, gtt) => {
  const shift = ["x y / 9", "y z / r + x", "x z x / 99 − z", "x x / r"].map((shape) =>
    coordinates.scalar(`t³ (${shape})`),
  );
  const size = 1e-7;
  const scope = new Scope({ g: metric, ξ: new Tensor("^a", (a) => shift[a]), size });
  const moved = scope.tensor("_(ab) = g_ab + size (ξ^c ∂_c g_ab + g_cb ∂_a ξ^c + g_ac ∂_b ξ^c)");
  const found = boundaryOf({ metric: moved, exact: false }, SHELL, 1.1);
  expect(found.mass).toBeCloseTo(1, 12);
  expect(found.radius).toBeCloseTo(radius, 12);
  expect(found.clockRate).toBeCloseTo(Math.sqrt(gtt), 12);
  expect(largest([...found.even, ...found.odd]) / size).toBeLessThan(1e-6);
  expect(found.residual / size).toBeLessThan(1e-6);
});

const FLAT = generalizedHarmonic({ spacetime: metricFromComponents({}) }).conditions;

test.each([
  [undefined, 4],
  [6, 2],
  [3, 5],
  [0, 5],
])("with %s degrees filtered, a boundary on lmax 8 treats ℓ up to %d", (filteredDegrees, lmax) => {
  expect(FLAT.absorbing({ domain: SHELL, order: 1, filteredDegrees }).auxiliaries.lmax).toBe(lmax);
});

test("a boundary takes over the variables that were saved with another lmax", () => {
  const equations = (lmax) =>
    FLAT.absorbing({ domain: SHELL, order: 1, lmax }).auxiliaries.equations(outerSphere(SHELL, ""));
  const saved = equations(2).initial.map((_, n) => n + 1);
  const wider = equations(3).adopt(saved);
  const [even, odd] = [0, 1].map((n) => [...saved.subarray((n * saved.length) / 2, ((n + 1) * saved.length) / 2)]);
  const added = Array((wider.length - saved.length) / 2).fill(0);
  expect([...wider]).toEqual([...even, ...added, ...odd, ...added]);
  expect(equations(2).adopt(wider)).toEqual(saved);
});

import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { readSolvedData } from "../../app/data/saved.ts";
import { generalizedHarmonic } from "../../physics/generalized-harmonic/system.ts";
import { solvedSlice, spacetimeOf } from "../../physics/initial-data/solved-data.ts";
import { kst } from "../../physics/kst/system.ts";
import { namedQuantities, QUANTITY_DESCRIPTIONS } from "../../physics/quantities/named-quantities.ts";
import { sliceOf } from "../../physics/slice.ts";
import { kerrSchild } from "../../physics/spacetimes/kerr-schild.ts";
import { flatPlus } from "../../physics/spacetimes/spacetime.ts";
import { split } from "../../physics/spacetimes/split.ts";
import { sphereGrid } from "../../src/spectral/sphere-grid.ts";
import { evaluate, evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, COORDINATES, expression, mul, sin, sub } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { variablesIn } from "../../src/tensor/graph.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { largest, largestDifference, random } from "../numbers.ts";
import { EVENT, valuesOn } from "./support.ts";

const NAMES = Object.keys(QUANTITY_DESCRIPTIONS);
const expressions = (slice, names, options?) => {
  const quantities = namedQuantities(slice, options);
  return names.map((name) => quantities.get(name)());
};
const byName = (values) => Object.fromEntries(NAMES.map((name, k) => [name, values[k]]));
const allAt = (slice, event, options?) => byName(evaluateAt(expressions(slice, NAMES, options), event));
const pair = (values, name) => [values[`${name}_re`], values[`${name}_im`]];
const times = (...factors) => factors.reduce(([a, b], [c, d]) => [a * c - b * d, a * d + b * c]);
const plus = (...terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d]);
const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);
const expectClose = (found, expected, tolerance = 1e-12) =>
  expect(largestDifference(found, expected) / largest(expected)).toBeLessThan(tolerance);

const mass = 0.8;
const spin = [0.2, -0.3, 0.5] as const;
const center = [0.1, -0.3, 0.2] as const;
const kerr = kerrSchild({ mass, spin, center });
const hole = sliceOf(kerr);

describe("a Kerr hole with a tilted spin", () => {
  const values = allAt(hole, EVENT, { center });
  // The Boyer–Lindquist r and a cos θ of EVENT.
  const x = center.map((c, k) => EVENT[k + 1] - c);
  const a = spin.map((component) => mass * component);
  const w = (dot(x, x) - dot(a, a)) / 2;
  const r = Math.sqrt(w + Math.hypot(w, dot(a, x)));
  const c = dot(a, x) / r;
  const Σ = r * r + c * c;

  test("has the closed forms of its 3+1 quantities, and no constraint violation", () => {
    const f = (2 * mass * r) / Σ;
    expectClose([values.lapse, values.determinant, values.g_tt], [(1 + f) ** -0.5, 1 + f, f - 1]);
    const constraints = NAMES.filter((name) => name.includes("Constraint"));
    expect(constraints).toHaveLength(4);
    expect(largest(constraints.map((name) => values[name]))).toBeLessThan(1e-14);
  });

  test("has the invariants of Cherubini et al., gr-qc/0302095, and is of type D", () => {
    const kretschmann = (48 * mass ** 2 * (r * r - c * c) * (Σ ** 2 - 16 * r * r * c * c)) / Σ ** 6;
    const pontryagin = (96 * mass ** 2 * r * c * (3 * r * r - c * c) * (r * r - 3 * c * c)) / Σ ** 6;
    expectClose([values.kretschmann, values.chernPontryagin], [kretschmann, pontryagin]);
    // M / (r − i a cos θ)³
    const Ψ2 = times([mass / Σ ** 3, 0], [r, c], [r, c], [r, c]);
    expectClose(pair(values, "invariantI"), times([3, 0], Ψ2, Ψ2));
    expectClose(pair(values, "invariantJ"), times([-1, 0], Ψ2, Ψ2, Ψ2));
    expectClose(pair(values, "speciality"), [1, 0]);
  });

  test("has its mass and angular momentum within a sphere", () => {
    const integrals = (radius, names) => {
      const grid = sphereGrid(12, 0);
      const positions = grid.positions(center, () => radius);
      return evaluate(expressions(hole, names, { center }), { positions }).map(
        (integrand) => radius ** 2 * Math.sqrt(4 * Math.PI) * grid.project(["value", integrand])[0],
      );
    };
    const angular = [..."xyz"].map((axis) => `admAngularMomentumIntegrand_${axis}`);
    expectClose(integrals(4, ["komarMassIntegrand"]), [mass]);
    expectClose(
      integrals(1e5, ["admMassIntegrand", ...angular]),
      [mass, ...a.map((component) => mass * component)],
      1e-9,
    );
  });

  test("has Weyl scalars on the axis that are the limits along φ = 0", () => {
    const scalars = expressions(
      hole,
      NAMES.filter((name) => name.startsWith("psi")),
      { center },
    );
    for (const z of [2, -2]) {
      const near = (offset) => evaluateAt(scalars, [0, center[0] + offset, center[1], z]);
      expectClose(near(0), near(4e-9), 1e-8);
    }
  });

  test.each([
    ["GH", generalizedHarmonic],
    ["KST", kst],
  ])("has the same quantities in the fields of %s, from first spatial derivatives alone", (_, formulation) => {
    const { system, slice, exact } = formulation({ spacetime: kerr });
    const roots = expressions(slice, NAMES, { center });
    expect(variablesIn(roots).filter(({ derivative }) => derivative.length > 1 || derivative[0] === 0)).toEqual([]);
    expectClose(valuesOn(system, exact, roots), Object.values(values));
  });

  test("has the same quantities from its spatial metric, K, lapse and shift", () => {
    const { scope } = split(kerr.metric);
    const parts = { metric: scope.tensor("g_ij"), lapse: scope.scalar("N"), shift: scope.tensor("β^i") };
    const found = allAt({ ...parts, extrinsicCurvature: hole.extrinsicCurvature }, EVENT, { center });
    expectClose(Object.values(found), Object.values(values));
  });
});

test("a moving hole has the ADM energy and momentum of a particle", () => {
  const velocity = [0.3, 0.1, -0.2] as const;
  const grid = sphereGrid(16, 0);
  const names = ["admMassIntegrand", ...[..."xyz"].map((axis) => `admMomentumIntegrand_${axis}`)];
  const radius = 1e8;
  const positions = grid.positions([0, 0, 0], () => radius);
  const found = evaluate(expressions(sliceOf(kerrSchild({ velocity })), names), { positions, time: 0 }).map(
    (integrand) => radius ** 2 * Math.sqrt(4 * Math.PI) * grid.project(["value", integrand])[0],
  );
  const gamma = 1 / Math.sqrt(1 - dot(velocity, velocity));
  expectClose(found, [gamma, ...velocity.map((v) => gamma * v)], 1e-6);
});

test("a linear wave along z has Ψ4 = ∂_t² (h₊ − i h×) above the centre, and Ψ0 below it", () => {
  const wave = sin(mul(3, sub(COORDINATES[3], COORDINATES[0])));
  const amplitudes = { 11: 2e-8, 22: -2e-8, 12: 1e-8 };
  const slice = sliceOf(flatPlus((a, b) => mul(amplitudes[`${a}${b}`] ?? 0, wave)));
  const scalars = (z) => {
    const values = allAt(slice, [0.2, 0, 0, z]);
    return [0, 1, 2, 3, 4].flatMap((n) => pair(values, `psi${n}`)).map((value) => value / Math.sin(3 * (z - 0.2)));
  };
  const none = Array(8).fill(0);
  expectClose(scalars(1), [...none, -18e-8, 9e-8], 1e-6);
  expectClose(scalars(0), scalars(1), 1e-6);
  expectClose(scalars(-1), [-18e-8, 9e-8, ...none], 1e-6);
});

test("any metric, with its Einstein tensor as matter, has the curvature of the four-dimensional Riemann tensor", () => {
  const next = random(5);
  const { metric } = flatPlus(() => mul(0.1, sin(add(3 * next(), ...COORDINATES.map((x) => mul(next(), x))))));
  const derivatives = new Scope({ g: metric });
  const numbers = (tensor) => tensor.withComponents(evaluateAt(tensor.components, EVENT));
  const spacetime = split(numbers(metric))
    .scope.with({
      dg: numbers(derivatives.tensor("_c(ab) = ∂_c g_ab")),
      ddg: numbers(derivatives.tensor("_(cd)(ab) = ∂_cd g_ab")),
      π: Math.PI,
    })
    .define(`
      Γ_abc = dg_(bc)a − ½ dg_abc
      R_abcd = ½ (ddg_bcad + ddg_adbc − ddg_acbd − ddg_bdac) + g^ef (Γ_ebc Γ_fad − Γ_ebd Γ_fac)
      R_ab = g^cd R_cadb
      R = g^ab R_ab
      T_ab = (R_ab − ½ R g_ab) / (8 π)
      C_abcd = R_abcd − g_a[c R_d]b + g_b[c R_d]a + ⅓ R g_a[c g_d]b
      R^ab_cd = g^ae g^bf R_efcd
    `);
  const matter = {
    energyDensity: spacetime.scalar("T_ab t^a t^b"),
    momentumDensity: spacetime.tensor("_i = −T_ia t^a"),
    stress: spacetime.tensor("_(ij) = T_(ij)"),
  };
  const values = allAt({ ...sliceOf({ metric, exact: true }), matter }, EVENT);
  const value = (scope, source) => scope.scalar(source).value;
  expect(largest([values.hamiltonianConstraint, values.momentumConstraint_y])).toBeLessThan(1e-15);

  const sign = (...p) => Math.sign(p.reduce((total, a, k) => p.slice(k + 1).reduce((t, b) => t * (b - a), total), 1));
  const volume = value(spacetime, "N sqrt(deth)");
  const dual = spacetime.with({ e: new Tensor("_abcd", (...index) => -volume * sign(...index)) });
  expectClose(
    [values.kretschmann, values.chernPontryagin],
    ["R^ab_cd R^cd_ab", "½ (e_abef R^ef_cd) (g^cg g^dh R^ab_gh)"].map((source) => value(dual, source)),
  );

  // Gram–Schmidt gives a dyad that is turned about s, which changes only the phases of the scalars.
  const [, x, y, z] = EVENT;
  const vector = (indices, components) => new Tensor(indices, (a) => components[a]);
  const tetrad = spacetime
    .with({
      x: vector("_i", EVENT),
      u: vector("^a", [0, x * z, y * z, -x * x - y * y]),
      v: vector("^a", [0, -y, x, 0]),
    })
    .define(`
      s^a = h^ai x_i / sqrt(h^jk x_j x_k)
      l^a = (t^a + s^a) / sqrt(2)
      k^a = (t^a − s^a) / sqrt(2)
      p^a = u^a / sqrt(2 g_bc u^b u^c)
      w^a = v^a − (2 g_bc v^b p^c) p^a
      q^a = w^a / sqrt(2 g_bc w^b w^c)
    `);
  // m = p + i q, and n stands for its conjugate.
  const parts = { l: { l: [1, 0] }, k: { k: [1, 0] }, m: { p: [1, 0], q: [0, 1] }, n: { p: [1, 0], q: [0, -1] } };
  const contracted = ([first, ...rest], chosen = "") =>
    first
      ? plus(...Object.entries(parts[first]).map(([name, factor]) => times(factor, contracted(rest, chosen + name))))
      : [value(tetrad, `−C_abcd ${[...chosen].map((name, k) => `${name}^${"abcd"[k]}`).join(" ")}`), 0];
  const expected = ["lmlm", "lklm", "lmnk", "lknk", "knkn"].map((vectors) => contracted([...vectors]));
  const Ψ = [0, 1, 2, 3, 4].map((n) => pair(values, `psi${n}`));
  const turn = Math.atan2(Ψ[1][1], Ψ[1][0]) - Math.atan2(expected[1][1], expected[1][0]);
  expect(Math.abs(turn)).toBeLessThan(0.1);
  const phase = (n) => [Math.cos((2 - n) * turn), Math.sin((2 - n) * turn)];
  expectClose(
    Ψ.flat(),
    expected.flatMap((scalar, n) => times(scalar, phase(n))),
  );

  const I = plus(times(Ψ[0], Ψ[4]), times([-4, 0], Ψ[1], Ψ[3]), times([3, 0], Ψ[2], Ψ[2]));
  const negative = [times(Ψ[2], Ψ[2], Ψ[2]), times(Ψ[0], Ψ[3], Ψ[3]), times(Ψ[4], Ψ[1], Ψ[1])];
  const J = plus(times(Ψ[0], Ψ[2], Ψ[4]), times([2, 0], Ψ[1], Ψ[2], Ψ[3]), times([-1, 0], plus(...negative)));
  expectClose(pair(values, "invariantI"), I);
  expectClose(pair(values, "invariantJ"), J);
  expectClose(times(pair(values, "speciality"), I, I, I), times([27, 0], J, J));
});

test("a system with no lapse has no quantity that needs one", () => {
  const { g, K, N } = declareFields({ g: "_(ij)", K: "_(ij)", N: "" });
  const missing = (slice) => NAMES.filter((name) => !namedQuantities(slice).has(name)).join(" ");
  expect(missing({ metric: g, extrinsicCurvature: K })).toBe(
    "g_tt g_tx g_ty g_tz lapse shift_x shift_y shift_z komarMassIntegrand",
  );
  expect(missing({ metric: g, extrinsicCurvature: K, lapse: N.at() })).toBe("");
});

test("a solved Brill wave is curved, obeys the Hamiltonian constraint, and agrees with its spacetime", async () => {
  const file = fileURLToPath(new URL("../app/fixtures/brill-wave-1/initial-data.h5", import.meta.url));
  const { solved } = await readSolvedData(file);
  const names = ["kretschmann", "hamiltonianConstraint", "g_xy", "g_tt", "psi4_re"];
  const { fields, slice: inFields } = solvedSlice(solved);
  const tabulated = (tensor) => tensor.withComponents(fields.tabulate(tensor.components));
  const { metric, extrinsicCurvature, lapse, shift } = inFields;
  const ofPosition = {
    metric: tabulated(metric),
    extrinsicCurvature: tabulated(extrinsicCurvature),
    lapse: fields.tabulate([expression(lapse)])[0],
    shift: tabulated(shift),
  };
  const [direct, evolved] = [ofPosition, sliceOf(spacetimeOf(solved))].map((slice) =>
    evaluateAt(expressions(slice, names), [0, 0.5, -0.3, 0.4]),
  );
  expectClose(direct, evolved);
  expect(Math.abs(direct[1])).toBeLessThan(1e-4 * Math.sqrt(direct[0]));
});

import { afterAll, describe, expect, test } from "vitest";
import { binary } from "../../domains/binary.ts";
import { box } from "../../domains/box.ts";
import { cubedSphere } from "../../domains/cubed-sphere.ts";
import { shells } from "../../domains/shells.ts";
import { ConvergenceError } from "../../elliptic/newton.ts";
import { parameter } from "../../elliptic/problem.ts";
import { EllipticSolver, solveElliptic } from "../../elliptic/solver.ts";
import { Grid } from "../../solvers/storage/grid.ts";
import { InputError } from "../../src/errors.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { Workspace } from "../../src/parallel/workspace.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluate, evaluateAt } from "../../src/tensor/evaluate.ts";
import { add, cos, div, exp, mul, pow, RADIUS, sin, sqrt, sub, variable } from "../../src/tensor/expression.ts";
import { declareFields } from "../../src/tensor/fields.ts";
import { Scope } from "../../src/tensor/notation.ts";
import {
  along,
  bump,
  FIELDS,
  helmholtz,
  laplacian,
  largestError,
  manufactured,
  single,
  solved,
  U,
  wave,
  X,
  Y,
  Z,
} from "./support.ts";

// WebAssembly compiles these many small kernels at once; the last test compares it with native code.
const engine = await startEngine({ backend: "wasm", threads: 1 });
afterAll(() => engine.close());

const [smooth, falling] = [wave(0.5), bump(4, [0.3, 0.2, -0.1])];
const layers = (n) => shells({ radii: [1, 1.5, 2], radialPoints: n, lmax: n });
const cube = (points, more = {}) => box({ lower: [-1, -1, -1], upper: [1, 2, 1], points, ...more });
const fixed = (value) => () => single(sub(U, value));
const plain = (residual, boundary, more = {}) => ({
  fields: FIELDS,
  residuals: single(residual),
  boundaries: { inner: boundary, outer: boundary },
  ...more,
});

describe("manufactured solutions", () => {
  test.each([
    ["shells", layers, smooth, 1, 7, 14],
    [
      "shells of unlike lmax",
      (n) => shells({ radii: [1, 1.5, 2], radialPoints: n, lmax: [n, n + 2] }),
      smooth,
      0,
      7,
      14,
    ],
    ["a ball", (n) => shells({ radii: [0, 2], radialPoints: n, lmax: n }), smooth, 2, 7, 14],
    ["all space", (n) => shells({ radii: [0, 2, 6, Infinity], radialPoints: n, lmax: 11 }), falling, 0, 11, 22],
    ["a box", (n) => cube(n, { elements: [2, 1, 2] }), smooth, 1, 5, 12],
    ["a Chebyshev box", (n) => cube(n, { elements: [1, 2, 1], basis: "chebyshev" }), smooth, 0, 5, 12],
  ])("converge to 1e-11 on %s", async (_, domain, exact, mass, few, many) => {
    const coarse = await solved(engine, domain(few), helmholtz(exact, mass));
    const fine = await solved(engine, domain(many), helmholtz(exact, mass));
    expect(fine.error).toBeLessThan(1e-11);
    expect(coarse.error).toBeGreaterThan(1e3 * fine.error);
  });

  const holes = [
    { position: [2, 1, 0], radius: 0.8 },
    { position: [-1, -1, 1], radius: 0.5, filled: true },
  ];
  test.each([
    ["a filled cubed sphere", (points) => cubedSphere({ radii: [0, 2], points })],
    ["a compactified cubed sphere", (points) => cubedSphere({ radii: [6, Infinity], points })],
    ["unlike neighbours", (n) => cubedSphere({ radii: [1, 2, 3], points: [n + 1, n - 1], refinement: [0, 1] })],
    ["the binary domain", (points) => binary({ holes, outerRadius: Infinity, points })],
  ])("gain a digit in three points on %s", async (_, domain) => {
    const [coarse, fine] = [
      await solved(engine, domain(5), helmholtz(falling), { tolerance: 1e-8 }),
      await solved(engine, domain(8), helmholtz(falling), { tolerance: 1e-8 }),
    ];
    expect(fine.error).toBeLessThan(Math.min(coarse.error / 10, 3e-4));
    expect(fine.iterations).toBeLessThan(80);
  });

  test("are periodic in a box with Fourier axes and an axis of one point", async () => {
    const exact = mul(sin(mul(Math.PI, X)), exp(cos(mul((2 * Math.PI) / 3, Y))));
    const domain = cube([13, 29, 1], { periodic: true, elements: [4, 1, 1] });
    expect((await solved(engine, domain, helmholtz(exact, 1))).error).toBeLessThan(1e-11);
  });
});

describe("boundary conditions", () => {
  const conditions = {
    Neumann: ({ normal }) => [along(normal, U)],
    Robin: ({ normal }) => [add(mul(-3, along(normal, U)), mul(sub(X, 4), U))],
    "nonlinear Robin": ({ normal }) => [add(along(normal, U), U, pow(U, 3))],
    "nonlinear Dirichlet": () => [exp(U)],
  };
  test.each(Object.entries(conditions))("%s, on a sphere and at a box's corners", async (_, outer) => {
    for (const domain of [layers(14), cube(12, { elements: [2, 1, 1] })]) {
      expect((await solved(engine, domain, helmholtz(smooth, 1, { outer }))).error).toBeLessThan(1e-11);
    }
  });

  test("each hole has its own", async () => {
    const holes = [3, -3].map((x) => ({ position: [x, 0, 0], radius: 1 }));
    const boundaries = { inner: ({ hole }) => single(sub(U, hole ? -1 : 1)), outer: fixed(0) };
    const domain = binary({ holes, outerRadius: Infinity, points: 9, lmax: 7 });
    const solution = await solveElliptic(engine, domain, plain(laplacian(U), undefined, { boundaries }), {
      tolerance: 1e-8,
    });
    const charges = [0, 1].map(
      (hole) => solution.surfaceIntegrals("inner", (n) => [along(n, U)], hole)[0] / (4 * Math.PI),
    );
    // The sum of the image charges, with cosh β = separation / diameter.
    const β = Math.acosh(3);
    const images = Array.from({ length: 30 }, (_, n) => Math.sinh(β) / Math.sinh((n + 1) * β)).reduce((a, b) => a + b);
    expect(Math.abs(charges[0] - images)).toBeLessThan(1e-5);
    expect(Math.abs(charges[1] + images)).toBeLessThan(1e-5);
  });
});

describe("systems", () => {
  test("a vector coupled to a quasilinear scalar converges quadratically", async () => {
    const fields = declareFields({ u: "", v: "^i" });
    const scope = new Scope(fields).define(`
      scalar = (2 + sin(u)) δ^ij ∂_ij u − u³ + 0.3 ∂_k v^k
      vector^i = δ^jk ∂_jk v^i + ⅓ δ^ij ∂_jk v^k − u δ^ij ∂_j u
    `);
    const residuals = [scope.scalar("scalar"), ...scope.tensor("vector^i").components];
    const values = () => [U, ...fields.v.components];
    const exact = [smooth, mul(Y, smooth), cos(mul(0.3, Z)), mul(X, Y)];
    const problem = manufactured(fields, exact, residuals, { inner: values, outer: values });
    for (const domain of [layers(16), cube(12, { elements: [2, 1, 1] })]) {
      const { error, solution } = await solved(engine, domain, problem);
      expect(error).toBeLessThan(1e-11);
      expect(solution.history.length).toBeLessThan(10);
    }
  });

  test("the line search brings in a guess from which Newton's full step diverges", async () => {
    const problem = manufactured(FIELDS, [smooth], [sub(laplacian(U), mul(200, div(U, sqrt(add(1, mul(U, U))))))], {
      outer: ({ normal }) => [along(normal, U)],
    });
    const { error, solution } = await solved(engine, cube(12), { ...problem, guess: single(5) });
    expect(error).toBeLessThan(1e-11);
    expect(solution.history.some(({ damping }) => damping > 0 && damping < 1)).toBe(true);
  });
});

describe("the preconditioner", () => {
  test("is exact for a spherically symmetric operator on any stack of shells", async () => {
    const radial = (f) => div(add(...[X, Y, Z].map((x, i) => mul(x, partial(f, i + 1)))), RADIUS);
    const residual = add(laplacian(U), div(radial(radial(U)), mul(-2, RADIUS)), div(U, -3));
    const robin = ({ normal }) => [add(along(normal, U), U)];
    const problem = manufactured(FIELDS, [smooth], [residual], { inner: robin, outer: robin });
    const domain = shells({ radii: [1, 2, 3, 4, 5], radialPoints: [8, 9, 10, 11], lmax: [5, 7, 7, 6] });
    expect((await solved(engine, domain, problem, { tolerance: 1e-11 })).iterations).toBe(1);
  });

  test("needs no more iterations as the elements grow many", async () => {
    const count = async (elements) =>
      (await solved(engine, cube(5, { elements }), helmholtz(smooth), { tolerance: 1e-9 })).iterations;
    expect(await count(5)).toBeLessThanOrEqual((await count(3)) + 2);
  });

  test("faces conserve flux, so a charge is far more accurate than the field around it", async () => {
    const boundaries = { inner: ({ normal }) => single(sub(along(normal, U), 1)), outer: fixed(1 / 9) };
    const problem = plain(laplacian(U), undefined, { boundaries, exact: [div(1, RADIUS)] });
    const domain = shells({ radii: [1, 4, 9], radialPoints: [8, 16], lmax: 2 });
    const { solution, error } = await solved(engine, domain, problem);
    const charge = -solution.surfaceIntegrals("outer", (n) => [along(n, U)])[0] / (4 * Math.PI);
    expect(Math.abs(charge - 1)).toBeLessThan(error / 30);
  });
});

test.each([
  ["shells", shells({ radii: [1, 2], radialPoints: 14, lmax: 5 }), 1e-8],
  ["a cubed sphere", cubedSphere({ radii: [1, 2], points: 9 }), 1e-4],
])("a parameter that is a boundary's mean is solved for with the fields, on %s", async (_, domain, limit) => {
  const quadrupole = div(sub(mul(3, Z, Z), mul(RADIUS, RADIUS)), pow(RADIUS, 5));
  const exact = add(div(0.3, RADIUS), quadrupole);
  // The mean obeys m = 0.21 + m², whose lesser root is 0.3.
  const inner = () => single(sub(U, add(0.21, pow(parameter("m"), 2), quadrupole)));
  const solution = await solveElliptic(engine, domain, {
    fields: FIELDS,
    residuals: single(laplacian(U)),
    boundaries: { inner, outer: () => single(sub(U, exact)) },
    parameters: { m: 0 },
    boundaryMeans: { m: { field: U, boundary: "inner" } },
  });
  expect(Math.abs(solution.parameters.m - 0.3)).toBeLessThan(limit);
  // With the mean left out of the Jacobian, each step would gain only a factor of 0.6.
  expect(solution.history.length).toBeLessThan(10);
});

describe("repeated solves", () => {
  test("take new parameters, and go on from the last solution", async () => {
    const k = parameter("k");
    const exact = div(exp(mul(-1, k, RADIUS)), RADIUS);
    const problem = plain(sub(laplacian(sub(U, k)), mul(k, k, U)), fixed(exact), { parameters: { k: 1 } });
    const solver = await EllipticSolver.create(new Grid(new Workspace(engine), layers(12)), problem);
    for (const value of [1, 2, 0.5]) {
      const solution = solver.solve({ parameters: { k: value } });
      expect(evaluateAt([solution.fields.u.at()], [0, 0, 1.25, 0])[0]).toBeCloseTo(Math.exp(-1.25 * value) / 1.25, 10);
    }
    expect(solver.solve().iterations).toBe(0);
    expect(() => solver.solve({ parameters: { m: 1 } })).toThrow(/parameters\.m: is not a parameter/);
  });

  test("read given fields and their derivatives from rows", async () => {
    const given = declareFields({ f: "", F: "^i" });
    const divergence = new Scope(given).scalar("∂_i F^i");
    const residual = sub(sub(laplacian(U), divergence), sub(U, given.f.at()));
    const grid = new Grid(new Workspace(engine), layers(14));
    const solver = await EllipticSolver.create(grid, plain(residual, fixed(given.f.at()), { given }));
    const stride = grid.workspace.stride(4);
    const rows = grid.workspace.arena.allocate(grid.rows * stride);
    for (const exact of [smooth, mul(X, Y)]) {
      const columns = [exact, ...[1, 2, 3].map((i) => partial(exact, i))];
      for (const local of grid.local) grid.fill(rows, stride, local, evaluate(columns, local.element.geometry()));
      expect(largestError(solver.solve({ given: rows }), { fields: FIELDS, exact: [exact] })).toBeLessThan(1e-11);
    }
    expect(() => solver.solve()).toThrow(/given: this problem has given fields/);
  });

  test("start from a solution on a coarser domain, alike or not", async () => {
    const problem = helmholtz(smooth);
    const { solution: start } = await solved(engine, layers(9), problem);
    for (const domain of [layers(11), cubedSphere({ radii: [1, 2], points: 10 })]) {
      const { solution } = await solved(engine, domain, problem, { start, tolerance: 1e-4 });
      expect(solution.history[0].residual).toBeLessThan(1e-5);
    }
  });
});

describe("a solution", async () => {
  const domain = shells({ radii: [0, 2, 6, Infinity], radialPoints: 22, lmax: 11 });
  const { solution } = await solved(engine, domain, helmholtz(falling));

  test("interpolates with derivatives up to the third", () => {
    const jet = (f) => [f, partial(f, 1), partial(partial(f, 2), 3), partial(partial(partial(f, 1), 1), 3)];
    for (const point of [
      [0, 0, 0],
      [0.3, -1, 2.2],
      [40, 10, -7],
    ]) {
      const [found, wanted] = [solution.fields.u.at(), falling].map((f) => evaluateAt(jet(f), [0, ...point]));
      for (const [n, value] of found.entries()) expect(value).toBeCloseTo(wanted[n], 8);
    }
  });

  test("integrates out to infinity", () => {
    // For u = w/√(w² + r²), ∫ u⁴ = π² w³, and the flux at infinity is −4π w.
    expect(solution.volumeIntegrals([pow(U, 4)])[0] / (64 * Math.PI ** 2)).toBeCloseTo(1, 9);
    expect(solution.surfaceIntegrals("outer", (n) => [along(n, U)])[0]).toBeCloseTo(-16 * Math.PI, 7);
    expect(() => solution.surfaceIntegrals("inner", () => [U])).toThrow(/no inner boundary/);
  });

  test("refuses points outside its domain", async () => {
    const { solution } = await solved(engine, layers(7), helmholtz(smooth));
    expect(() => evaluateAt([solution.fields.u.at()], [0, 3, 0, 0])).toThrow(/\(3, 0, 0\) is outside the domain/);
  });
});

describe("failures", () => {
  const failure = (domain, problem) =>
    solveElliptic(engine, domain, problem).then(
      () => undefined,
      (error) => error,
    );
  const ball = shells({ radii: [0, 1], radialPoints: 12, lmax: 2 });
  const neumann = ({ normal }) => single(along(normal, U));

  test("Bratu's problem is solved below its turning point at 3.32, and reported above it", async () => {
    const bratu = (λ) => plain(add(laplacian(U), mul(λ, exp(U))), fixed(0));
    expect(await failure(ball, bratu(3.3))).toBeUndefined();
    const error = await failure(ball, bratu(3.4));
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.message).toMatch(
      /Likely .*(no solution|turning point).*\nResidual after each Newton step:\n {3}0 {2}1\.00e\+0\n {3}1 /,
    );
  });

  test.each([
    ["a ball", ball],
    ["a box", cube(6)],
    ["many elements", cubedSphere({ radii: [1, 2], points: 5 })],
  ])("a source with no way out of %s is not passed off as solved", async (_, domain) => {
    const error = await failure(domain, plain(sub(laplacian(U), 1), neumann));
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(error.message).toMatch(/singular/);
  });

  test("a term that is not finite is placed", async () => {
    const error = await failure(layers(5), plain(add(laplacian(U), sqrt(sub(1.7, RADIUS))), fixed(0)));
    expect(error.message).toMatch(/not finite for the guess, in shell 1/);
  });

  test.each([
    [plain(sub(laplacian(U), mul(2, partial(partial(U, 1), 1))), fixed(0)), /equation for u is not elliptic at \(/],
    [plain(laplacian(U), () => single(X)), /outer boundary's condition for u does not involve u/],
  ])("an ill-posed problem is named", async (problem, message) => {
    expect((await failure(cube(4), problem)).message).toMatch(message);
  });

  test.each([
    [plain(partial(laplacian(U), 1), fixed(0)), /residuals: cannot contain ∂_x ∂_/],
    [plain(add(laplacian(U), variable("w")), fixed(0)), /residuals: w is not among/],
    [plain(laplacian(U), () => single(laplacian(U))), /boundaries\.inner: cannot contain/],
    [plain(laplacian(U), undefined), /boundaries\.inner: this boundary has no condition/],
    [plain(laplacian(U), () => ({})), /boundaries\.inner: no value is given for the field u/],
    [plain(laplacian(U), neumann), /boundaries\.outer: at infinity/],
    [plain(laplacian(U), fixed(0), { guess: single(U) }), /guess: cannot contain u/],
  ])("bad input is refused by name", async (problem, message) => {
    const error = await failure(shells({ radii: [1, Infinity], radialPoints: 4, lmax: 2 }), problem);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

test("threads agree bit for bit, and back ends to round-off", async () => {
  const holes = [3, -3].map((x) => ({ position: [x, 0, 0], radius: 1 }));
  const domain = binary({ holes, outerRadius: 40, points: 5 });
  const values = async (own) => {
    const { solution } = await solved(own, domain, helmholtz(falling));
    if (own !== engine) await own.close();
    return domain.elements.flatMap((_, element) => [...solution.valuesOn(element, [U])[0]]);
  };
  const one = await values(await startEngine({ threads: 1 }));
  expect(await values(await startEngine({ threads: 2 }))).toEqual(one);
  expect((await values(engine)).every((value, p) => Math.abs(value - one[p]) < 1e-11)).toBe(true);
});

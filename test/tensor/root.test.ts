// Roots, in JavaScript and in kernels, against closed forms.
import { describe, expect, it } from "vitest";
import { startEngine } from "../../src/parallel/engine.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import { Workspace } from "../../src/parallel/workspace.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { atan, COORDINATES, exp, mul, pow, sub, variable } from "../../src/tensor/expression.ts";
import { root } from "../../src/tensor/root.ts";

const cubeRoot = (a) => root((x) => sub(pow(x, 3), a), { lower: -1e3, upper: 1e3, guess: 1 });
const [, X] = COORDINATES;
const at = (expression, x) => evaluateAt([expression], [0, x, 0, 0])[0];

describe("a root", () => {
  it("is one node for one equation", () => {
    expect(cubeRoot(X)).toBe(cubeRoot(X));
  });

  it("has exact derivatives", () => {
    const first = partial(cubeRoot(X), 1);
    expect(at(first, 8)).toBeCloseTo(1 / 12, 15);
    expect(at(partial(first, 1), 8)).toBeCloseTo(-1 / 144, 15);
  });

  it("is found where Newton's method alone diverges", () => {
    expect(
      at(
        root((x) => atan(sub(x, X)), { lower: -50, upper: 90, guess: 30 }),
        0.25,
      ),
    ).toBeCloseTo(0.25, 15);
  });

  it("is the nearer end of a bracket that holds none", () => {
    expect(
      at(
        root((x) => sub(x, X), { lower: 1, upper: 2 }),
        5,
      ),
    ).toBeCloseTo(2, 14);
  });

  it("may stand in the residual of another", () => {
    const cube = root((x) => sub(cubeRoot(x), X), { lower: 1, upper: 100 });
    expect(at(cube, 3)).toBeCloseTo(27, 12);
    expect(at(partial(cube, 1), 3)).toBeCloseTo(27, 12);
  });

  it("refuses a residual without its unknown", () => {
    expect(() => root(() => X, { lower: 0, upper: 1 })).toThrow(/does not depend/);
  });

  it.each(["native", "wasm"])("reaches round-off in a %s kernel, whatever shares its vector", async (backend) => {
    const workspace = new Workspace(await startEngine({ backend, threads: 1 }));
    const a = variable("a");
    const lambert = root((w) => sub(mul(w, exp(w)), mul(a, a)), { lower: 0, upper: 50 });
    const stride = workspace.stride(2);
    const kernel = new Pointwise(workspace, "roots", {
      inputs: [{ columns: [a], stride }],
      outputs: [{ columns: [cubeRoot(a), lambert], stride }],
    });
    const solve = async (values) => {
      const rows = workspace.arena.allocate(values.length * stride);
      for (const [n, value] of values.entries()) rows.values[n * stride] = value;
      const call = kernel.call({ statics: [], range: [0, values.length], inputs: [{ rows }], outputs: [{ rows }] });
      (await workspace.program([[call]])).run();
      return values.map((_, n) => [...rows.values.subarray(n * stride, n * stride + 2)]);
    };
    const values = Array.from({ length: 37 }, (_, n) => (-1.9) ** (n - 12));
    const results = await solve(values);
    results.forEach(([cube, w], n) => {
      expect(Math.abs(cube / Math.cbrt(values[n]) - 1)).toBeLessThan(1e-15);
      expect(Math.abs((w * Math.exp(w)) / values[n] ** 2 - 1)).toBeLessThan(1e-13);
    });
    expect((await solve(values.toReversed())).toReversed()).toEqual(results);
    await workspace.engine.close();
  });
});

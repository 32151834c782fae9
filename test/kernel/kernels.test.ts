// Each kernel, on each back end, against plain JavaScript on random data.

import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { shells } from "../../domains/shells.ts";
import { Combiner, RATE } from "../../solvers/storage/combinations.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { linesTask } from "../../src/parallel/line-calls.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import { sparseCall, transposeCall } from "../../src/parallel/row-calls.ts";
import { Workspace } from "../../src/parallel/workspace.ts";
import { applyLines } from "../../src/spectral/lines.ts";
import { applySparse, sparseMatrix } from "../../src/spectral/sparse.ts";
import * as e from "../../src/tensor/expression.ts";
import { largestDifference, random, randomValues } from "../numbers.ts";

describe.each(["native", "wasm"])("on the %s back end", (backend) => {
  let workspace: Workspace;
  beforeAll(async () => {
    workspace = new Workspace(await startEngine({ backend, threads: 1 }));
  });
  afterAll(() => workspace.engine.close());
  const filled = (length, seed) => workspace.arena.copy(randomValues(length, seed));
  const column = ({ values }, stride, n) => values.filter((_, at) => at % stride === n);
  const run = async (...calls) => (await workspace.program([calls])).run();

  it("applies line operators: radial, polar, azimuthal and across a ball", async () => {
    const stride = workspace.stride(11);
    for (const element of shells({ radii: [0, 1, 2, 3], radialPoints: [6, 23, 2], lmax: [4, 6, 11] }).elements) {
      for (const axis of [0, 1, 2]) {
        const [input, output] = [1, 2].map((seed) => filled(element.size * stride, seed));
        await run(...linesTask(workspace, element.derivative(axis), { input, output, stride }));
        for (const n of [0, 10]) {
          const expected = applyLines(element.derivative(axis), column(input, stride, n));
          expect(largestDifference(column(output, stride, n), expected)).toBeLessThan(1e-12);
        }
      }
    }
  });

  it("gives the same bits along lines however it writes them", async () => {
    const stride = workspace.stride(11);
    for (const element of shells({ radii: [0, 1, 2], radialPoints: [6, 23], lmax: 4 }).elements) {
      const input = filled(element.size * stride, 1);
      const result = async (shared, kernelOf) => {
        const output = filled(element.size * stride, 2);
        const [call] = linesTask(workspace, element.derivative(0), { input, output, stride, shared, readLater: true });
        await run({ ...call, kernel: kernelOf(call), rival: undefined });
        return output.values;
      };
      const plain = await result(false, (call) => call.kernel);
      expect(await result(true, (call) => call.kernel)).toEqual(plain);
      expect(await result(true, (call) => call.rival ?? call.kernel)).toEqual(plain);
    }
  });

  it("streams a vector to memory", async () => {
    const kernel = workspace.engine.kernel("copy", "", (k) => {
      const [from, to] = [k.pointer(), k.pointer()];
      k.stream(k.load(from), to);
    });
    const [from, to] = [1, 2].map((seed) => filled(workspace.lanes, seed));
    await run({ kernel, args: [from, to], cost: 1 });
    expect(to.values).toEqual(randomValues(workspace.lanes, 1));
  });

  it("tries a call's rival now and then, and makes every call once in each run", async () => {
    const [kernel, rival] = [0, 1].map((place) =>
      workspace.engine.kernel("count", `${place}`, (k) => {
        const counts = k.pointer();
        k.store(k.binary("add", k.load(counts, place * k.width), k.constant(1)), counts, place * k.width);
      }),
    );
    const [contested, alone] = [0, 1].map(() => workspace.arena.allocate(2 * workspace.lanes));
    const program = await workspace.program(
      [[{ kernel, rival, args: [contested], cost: 1 }]],
      [[{ kernel, args: [alone], cost: 1 }]],
    );
    for (let n = 0; n < 1000; n++) program.run();
    const [first, second] = column(contested, workspace.lanes, 0);
    expect(Math.min(first, second)).toBeGreaterThan(0);
    expect(first + second).toBe(1000);
    expect([...column(alone, workspace.lanes, 0)]).toEqual([1000, 0]);
  });

  it("applies a sparse matrix with empty rows", async () => {
    const next = random(3);
    const matrix = sparseMatrix(19, 31, (put) => {
      for (let n = 0; n < 40; n++) put(Math.floor(17 * Math.abs(next())), Math.floor(31 * Math.abs(next())), next());
    });
    const stride = workspace.stride(50);
    const [input, output] = [filled(31 * stride, 4), filled(19 * stride, 5)];
    await run(sparseCall(workspace, matrix, input, output, stride));
    expect(largestDifference(output.values, applySparse(matrix, input.values, stride))).toBeLessThan(1e-15);
  });

  it("transposes part of one matrix into part of another", async () => {
    const [input, output] = [filled(16 * 40, 6), filled(24 * 32, 7)];
    const expected = output.values.map((value, n) =>
      n % 32 < 16 ? input.values[(n % 32) * 40 + Math.floor(n / 32)] : value,
    );
    await run(transposeCall(workspace, { start: input, pitch: 40 }, { start: output, pitch: 32 }, 16, 24));
    expect(output.values).toEqual(expected);
  });

  it("combines arrays in order, and raises the alarm for a non-finite value alone", async () => {
    const stride = workspace.stride(5);
    const [a, b, c, rate] = [8, 9, 10, 11].map((seed) => filled(7 * stride, seed));
    const before = b.values.slice();
    const combiner = new Combiner(workspace, stride);
    combiner.set([
      {
        target: b,
        terms: [
          [2, a],
          [-0.5, RATE],
          [1, b],
        ],
      },
      { target: c, terms: [[3, b]] },
    ]);
    await run(combiner.call([2, 7], rate));
    const expected = before.map((value, n) =>
      n < 2 * stride ? value : 2 * a.values[n] - 0.5 * rate.values[n - 2 * stride] + value,
    );
    expect(largestDifference(b.values, expected)).toBeLessThan(1e-15);
    expect(c.values.at(-1)).toBe(3 * b.values.at(-1));
    expect(workspace.engine.pool.takeAlarm()).toBe(false);
    a.values[4 * stride + 1] = Number.POSITIVE_INFINITY;
    await run(combiner.call([2, 7], rate));
    expect(workspace.engine.pool.takeAlarm()).toBe(true);
  });

  it("computes the elementary functions to a few units in the last place", async () => {
    const u = e.variable("u");
    const names = ["exp", "log", "sin", "cos", "atan", "sqrt"];
    const next = random(12);
    const inputs = [0, 1, -1, 800, -800, 1e-300, ...Array.from({ length: 2000 }, () => next() * 10 ** (4 * next()))];
    const [inStride, stride] = [workspace.stride(1), workspace.stride(names.length)];
    const [input, output] = [inStride, stride].map((size) => workspace.arena.allocate(size * inputs.length));
    for (const [p, value] of inputs.entries()) input.values[p * inStride] = value;
    const columns = names.map((name) => e.call(name, u));
    const kernel = new Pointwise(workspace, "test", {
      inputs: [{ columns: [u], stride: inStride }],
      outputs: [{ columns, stride }],
    });
    await run(
      kernel.call({ statics: [], range: [0, inputs.length], inputs: [{ rows: input }], outputs: [{ rows: output }] }),
    );
    const wrong = names.flatMap((name, n) =>
      inputs.flatMap((value, p) => {
        const [found, expected] = [output.values[p * stride + n], Math[name](value)];
        const close =
          Object.is(found + 0, expected + 0) || Math.abs(found - expected) <= 1e-15 * Math.abs(expected) + 1e-300;
        return close ? [] : [{ name, value, found, expected }];
      }),
    );
    expect(wrong).toEqual([]);
  });

  it("gathers, adds to repeated rows, follows time, and leaves a short vector's padding out of sums", async () => {
    const [u, v] = ["u", "v"].map((name) => e.variable(name));
    const [t, x] = e.COORDINATES;
    const stride = workspace.stride(2);
    const table = Int32Array.of(4, 0, 4, 4, 2, 9, 1, 9, 3, 4, 7);
    const [input, output] = [filled(10 * stride, 13), filled(10 * stride, 14)];
    const positions = [15, 16, 17].map((seed) => randomValues(table.length, seed));
    const value = e.add(e.mul(u, e.cos(t), e.exp(x)), e.ifNegative(v, e.div(u, v), e.max(u, 0)));
    const kernel = new Pointwise(workspace, "test", {
      inputs: [{ columns: [u, v], stride, indexed: true }],
      outputs: [{ columns: [value], stride, indexed: true, add: true }],
      reductions: [
        { kind: "add", of: value },
        { kind: "add", of: x },
        { kind: "max", of: value },
      ],
    });
    const plain = Array.from(table, (row, p) => {
      const [a, b] = input.values.subarray(row * stride);
      return a * Math.cos(0.8) * Math.exp(positions[0][p]) + (b < 0 ? a / b : Math.max(a, 0));
    });
    const expected = output.values.slice();
    for (const [p, row] of table.entries()) expected[row * stride] += plain[p];
    const partials = filled(3 * workspace.lanes, 18);
    kernel.setTime(0.8);
    const [statics, range] = [kernel.staticsAt({ positions }), [0, table.length]];
    await run(
      kernel.call({ statics, range, inputs: [{ rows: input, table }], outputs: [{ rows: output, table }], partials }),
    );
    const lanes = (n) => partials.values.subarray(n * workspace.lanes, (n + 1) * workspace.lanes);
    const total = (values) => values.reduce((a, b) => a + b);
    expect(largestDifference(output.values, expected)).toBeLessThan(1e-13);
    expect(total(lanes(0))).toBeCloseTo(total(plain), 12);
    expect(total(lanes(1))).toBeCloseTo(total(positions[0]), 14);
    expect(Math.max(...lanes(2))).toBeCloseTo(Math.max(...plain), 13);
  });
});

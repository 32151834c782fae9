import { describe, expect, test } from "vitest";
import { planLadder } from "../../app/convergence/ladder.ts";
import { openInput } from "../../app/input/source.ts";
import { resolveInput } from "../../app/schema/schema.ts";
import { run } from "../../index.ts";
import { scratch } from "./support.ts";

const path = scratch();
const HEAD = "initialData: minkowski\ndomain: { kind: box, points: 5 }\n";
const read = (rest, ...settings) => resolveInput(openInput(path("input.yaml", HEAD + rest), settings).value);

test.each([
  ["time:\n  end:0.5\n", /"end:0.5" needs a space after the colon; write "end: 0.5"/],
  ["time:\n  end:0.5\n  step: 0.1\n", /line 4: "end:0.5" needs a space/],
  ["time:\n  step: 0.1\n  end:0.5\n", /line 5: "end:0.5" needs a space/],
  ["time:\n  end = 0.5\n", /needs a colon in place of =; write "end: 0.5"/],
  ["time:\n  end = 0.5\n  step = 0.1\n", /"end = 0.5" needs a colon in place of =/],
  ["time:\n  end 0.5\n", /needs a colon after the key/],
  ["time: { end=0.5 }\n", /line 3: "end=0.5" needs a colon/],
  ["time:{end: 0.5}\n", /line 3: .* needs a space after the colon/],
  ["time: { end: 1 }\nsystem: {gamma2:0.5}\n", /line 4: "gamma2:0.5" needs a space/],
  ["time: { end: 1 }\nsystem:\n  kind:kst\n", /write "kind: kst"/],
  ["time: { end: 1 }\noutput:\n  checkpoint:\n    every:5\n", /write "every: 5"/],
  ["time: { end: 1 }\nsystem: { kind: module, path: a, options: {k:3} }\n", /write "k: 3"/],
])("the missing space or colon is named in %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

describe("a constant formula", () => {
  test("stands for any number", () => {
    const rest =
      "time: { end: 2*pi }\nprojection: { every: 1/2, lambda: sqrt(2) }\noutput: { probes: [[1/4, 0, pi/8]] }\n";
    expect(read(rest, "time.step=1/16", "domain.points=[2^3, 2*3, 5]", "domain.upper=[pi, 1, 1]")).toMatchObject({
      time: { end: 2 * Math.PI, step: 0.0625 },
      domain: { points: [8, 6, 5], upper: [Math.PI, 1, 1] },
      projection: { every: 0.5, lambda: Math.SQRT2 },
      output: { probes: [[0.25, 0, Math.PI / 8]] },
    });
  });

  test("stands for a level of a ladder", async () => {
    const ladder = await planLadder(
      read("time: { end: 1 }"),
      { ladder: ["time.step=[1/8, 1/16, 2^-5]"] },
      async () => 1,
    );
    expect(ladder.sizes).toEqual([1 / 8, 1 / 16, 1 / 32]);
  });

  test.each([
    ["time.end=2*x", /time.end: .*may not depend on time or position/],
    ["time.end=2*pie", /unknown name "pie". The nearest is pi/],
    ["time.end=1/0", /equals Infinity/],
    ["time.step=1 - 2", /must be more than 0, not -1/],
    ["domain.points=9/2", /whole number, not 4.5/],
  ])("%s is refused", (setting, message) => {
    expect(() => read("time: { end: 1 }", setting)).toThrow(message);
  });
});

const attempt = (input, ...set) => run(input, { out: path("run"), backend: "wasm", threads: 1, set });

test.each([
  ["time.step=1e-300", /time.step: the run would take 1.0e\+300 steps/],
  ["time.end=1e30", /time.end: the run would take .* steps/],
  ["system.gamma2=1e30", /time.end: .* damping rate/],
  ["time={start: 1e15, end: 1e15 + 1000, step: 0.01}", /time.step: .*lost in the rounding/],
])("a run that could never end, with %s, is refused", async (setting, message) => {
  const input = {
    system: "scalar-wave",
    initialData: { kind: "scalar-field", psi: "sin(2*pi*x)" },
    domain: { kind: "box", points: [9, 1, 1], periodic: true },
    time: { end: 1 },
  };
  await expect(attempt(input, setting)).rejects.toThrow(message);
});

// Of a Kerr–Schild hole with spin 0.9, the spheres with 1.163 M < r < 1.422 M are pure outflow.
test.each([
  [{ spin: [0, 0, 0.9] }, 1.6, /at least 1.17 and at most 1.42\./],
  [{ spin: [0.54, 0, 0.72], mass: 1000 }, 1000, /at least 1170 and at most 1420\./],
  [{ spin: [0, 0, 0.95] }, 1.3, /No sphere about this centre is pure outflow/],
  [{ center: [0.5, 0, 0] }, 20, /at most 1.(49|5)\./],
])("an excision surface with inflow is told the radii that work, for %j", async (hole, radius, message) => {
  const input = {
    system: { kind: "scalar-wave", background: { kind: "kerr-schild", ...hole } },
    initialData: "scalar-pulse",
    domain: { kind: "shells", radii: [radius, 2 * radius], radialPoints: 5, lmax: 8 },
    time: { end: 1 },
  };
  await expect(attempt(input)).rejects.toThrow(message);
});

test.each(["generalized-harmonic", "kst"])("the %s system is told those radii too", async (system) => {
  const domain = { kind: "shells", radii: [2.5, 5], radialPoints: 5, lmax: 5 };
  const input = { system, initialData: "kerr-schild", domain, time: { end: 1 } };
  await expect(attempt(input)).rejects.toThrow(/pure outflow if its radius is at most (1\.99|2)\./);
});

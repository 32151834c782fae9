import fc from "fast-check";
import { expect, test } from "vitest";
import { checkParameterNames, FORMULA_FUNCTIONS, parseFormula } from "../../app/input/formula.ts";
import { InputError } from "../../src/errors.ts";
import { partial } from "../../src/tensor/differentiate.ts";
import { evaluateAt } from "../../src/tensor/evaluate.ts";
import { Scope } from "../../src/tensor/notation.ts";

const [t, x, y, z] = [0.3, 0.7, -0.4, 1.1];
const evaluated = (text) => evaluateAt([parseFormula(text, "key", { A: 2, a1d2: 5 })], [t, x, y, z])[0];

test.each([
  ["-x^2", -(x ** 2)],
  ["2**3**2", 512],
  ["2.*x/4./y", (2 * x) / 4 / y],
  ["1d-3 * A − 1.5D+1", 0.002 - 15],
  ["a1d2", 5],
  ["r^-1.5 + pi", Math.hypot(x, y, z) ** -1.5 + Math.PI],
  ["-x * r^3 / (2 * r) / r^4 - r", -x / 2 / Math.hypot(x, y, z) ** 2 - Math.hypot(x, y, z)],
  ["min(x, y) + max(t, z) + pow(x, y)", y + z + x ** y],
  ["x +\n y", x + y],
  ...["sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "abs"].map((name) => [
    `${name}(x)`,
    Math[name](x),
  ]),
])("%j", (text, value) => {
  expect(evaluated(text)).toBeCloseTo(value, 13);
});

test.each(["exp(-r^2 / 4)", "exp(-(r/2)^2)", "1 / (1 + r * r / 4)"])("%s is smooth at the origin", (text) => {
  const f = parseFormula(text, "key");
  const values = evaluateAt([f, partial(f, 1), partial(partial(f, 1), 1)], [0, 0, 0, 0]);
  expect(values).toEqual([1, expect.closeTo(0, 15), -0.5]);
});

test("tanh and its derivative stay finite far out", () => {
  const tanh = parseFormula("tanh(x)", "key");
  for (const far of [-1e4, 1e4]) {
    const [value, slope] = evaluateAt([tanh, partial(tanh, 1)], [0, far, 0, 0]);
    expect([value, Math.abs(slope)]).toEqual([Math.sign(far), 0]);
  }
});

test.each([
  [/unknown function "process.exit"/, "process.exit(0)"],
  [/unknown function "evaluate"/, "evaluate(1)"],
  [/unknown name "constructor"/, "constructor"],
  [/not allowed/, "x.constructor"],
  [/"=" has no meaning/, "x = 1"],
  [/"%" has no meaning/, "5%"],
  [/write \* between/, "1/2x"],
  [/A is not a function/, "A(1 + x)"],
  [/operator mod/, "x mod 2"],
  [/takes one argument/, "log(x, 2)"],
  [/decimal point/, "0,5*x"],
  [/equals Infinity/, "x + 1/0"],
  [/not on both/, "besselJ0(x - t)"],
  [/nested at most/, `${"(".repeat(5000)}0${")".repeat(5000)}`],
  [/signs and powers may be nested at most 500 deep/, `${"-".repeat(40000)}x`],
  [/signs and powers may be nested at most 500 deep/, `${"x^".repeat(501)}x`],
  [/at most 50000 characters/, "x+".repeat(30000)],
])("refuses: %s", (cause, text) => {
  expect(() => evaluated(text)).toThrow(cause);
});

test("a sum may have as many terms as fit in a formula", () => {
  const terms = Array.from({ length: 5001 }, (_, n) => `${n}*x`);
  const sum = parseFormula(terms.join(" - "), "key");
  expect(evaluateAt([sum, partial(sum, 1)], [0, 2, 0, 0])).toEqual([-5000 * 5001, -2500 * 5001]);
});

test("index notation has the same functions, unless a symbol has the name", () => {
  for (const name of FORMULA_FUNCTIONS) {
    const text = ["pow", "max", "min"].includes(name) ? `${name}(0.3, 1 - 0.8)` : `${name}(0.3)`;
    expect(evaluateAt([new Scope().scalar(text)], [0, 0, 0, 0])[0]).toBe(evaluated(text));
  }
  expect(new Scope({ max: 2 }).scalar("max (1 + 2)").value).toBe(6);
  expect(new Scope().define("min = 2   A = min (1 + 2)").scalar("A").value).toBe(6);
  expect(() => new Scope().scalar("max(1)")).toThrow(/takes two arguments/);
});

test("a parameter cannot hide a coordinate or a function", () => {
  for (const name of ["r", "sin"]) expect(() => checkParameterNames({ [name]: 1 }, "key")).toThrow(/already/);
});

test("random formulas have the value of the same arithmetic in JavaScript", () => {
  const operators = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b };
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(["t", t], ["x", x], ["y", y], ["A", 2], ["0.5", 0.5], ["1d-1", 0.1]),
      fc.tuple(fc.constantFrom("sin", "atan", "tanh"), tie("tree")).map(([f, a]) => [`${f}(${a[0]})`, Math[f](a[1])]),
      fc
        .tuple(tie("tree"), tie("tree"))
        .map(([a, b]) => [`${a[0]}/(1 + ${b[0]}**2)`, a[1] / (1 + b[1] ** 2)])
        .map(([s, v]) => [`(${s})`, v]),
      fc
        .tuple(tie("tree"), fc.constantFrom("+", "-", "*"), tie("tree"))
        .map(([a, op, b]) => [`(${a[0]} ${op} ${b[0]})`, operators[op](a[1], b[1])]),
    ),
  }));
  const property = fc.property(
    tree,
    ([text, value]) => Math.abs(evaluated(text) - value) < 1e-12 * (1 + Math.abs(value)),
  );
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("any text is a formula or an InputError that names the key", () => {
  const token = fc.constantFrom(..."x 1 . e d ( ) , + - * / ^ sin max null true to not _ 0x NaN".split(" "), " ");
  const property = fc.property(fc.oneof(fc.string(), fc.string({ unit: token })), (text) => {
    try {
      return typeof evaluated(text) === "number";
    } catch (error) {
      return error instanceof InputError && error.path === "key";
    }
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});

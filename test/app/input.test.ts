import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseText } from "../../app/input/document.ts";
import { inputText } from "../../app/input/print.ts";
import { openInput } from "../../app/input/source.ts";
import { exampleNames } from "../../app/package.ts";
import { isForSolveOnly, resolveInput } from "../../app/schema/schema.ts";
import { run } from "../../index.ts";
import { jsonSchemaText, quantitiesText, referenceText } from "../../scripts/reference.ts";
import { InputError } from "../../src/errors.ts";
import { scratch } from "./support.ts";

const file = scratch();
const CLEAN = `system: generalized-harmonic
initialData:
  kind: kerr-schild
  mass: 2
  spin: [0, -0.25, 0.001]
domain: { kind: shells, radii: [3.6, 10], radialPoints: 9, lmax: 6 }
time:
  end: 10
`;

function read(contents, ...settings) {
  const source = openInput(file("input.yaml", contents), settings);
  try {
    return resolveInput(source.value);
  } catch (error) {
    throw source.locate(error);
  }
}

test("defaults are filled in, and follow the mass", () => {
  expect(read(CLEAN)).toMatchObject({
    system: { gamma0: 0.5, gamma2: 0.5, gauge: { kind: "frozen" } },
    initialData: { mass: 2, spin: [0, -0.25, 0.001], velocity: [0, 0, 0] },
    boundary: { inner: { kind: "excision" }, outer: { kind: "constraint-preserving" } },
    time: { start: 0, end: 10, stepper: "rk4" },
    output: { every: 0.1, probes: [] },
  });
  expect(read(CLEAN, "initialData=gowdy").time.start).toBe(1);
});

test.each([
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
  ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le")],
  ["a comment in Latin-1", Buffer.from(`# Poincaré\n${CLEAN}`, "latin1")],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["CR", CLEAN.replaceAll("\n", "\r")],
  ["1e-3", CLEAN.replace("0.001", "1e-3")],
  ["1d-3", CLEAN.replace("0.001", "1.0D-3")],
  ["2.", CLEAN.replace("mass: 2", "mass: 2.")],
  ["quoted numbers", CLEAN.replace("mass: 2", 'mass: "2"').replace("3.6", "'3.6'").replace("lmax: 6", 'lmax: "6"')],
  ["a Unicode minus", CLEAN.replace("-0.25", "−0.25")],
  ["another letter case", CLEAN.replace("kerr-schild", "Kerr-Schild").replace("generalized", "GENERALIZED")],
  ["an empty heading", `${CLEAN}output:\n`],
  ["JSON with tabs", JSON.stringify(parseText(CLEAN, "").value, null, "\t")],
  ["minified JSON", JSON.stringify(parseText(CLEAN, "").value)],
])("%s reads as the clean file does", (_, contents) => {
  expect(read(contents)).toEqual(read(CLEAN));
});

test.each(
  [
    [
      CLEAN.replace("radialPoints", "radialPonts"),
      /line 6: domain.radialPonts: unknown key. The nearest is radialPoints/,
    ],
    [CLEAN.replace("kerr-schild", "ker-schild"), /line 3: initialData.kind: unknown kind .* nearest is kerr-schild/],
    [CLEAN.replace("  mass", "\tmass"), /line 4: a tab/],
    [`${CLEAN}  end: 20\n`, /line 9: duplicate key: end/],
    [CLEAN.replace("mass: 2", "mass: 2,5"), /line 4: initialData.mass: .* decimal point/],
    [CLEAN.replace("3.6", "3,6"), /line 6: 3,6 looks like a decimal comma/],
    [CLEAN.replace("lmax: 6", "lmax: 6,5"), /line 6: 6,5 looks like a decimal comma/],
    [CLEAN.replace("mass: 2", "mass:"), /line 4: initialData.mass: must be a finite number, not nothing/],
    [CLEAN.replace("mass: 2", "mass: .nan"), /mass: must be a finite number/],
    [CLEAN.replace("mass: 2", "mass: -2"), /mass: must be more than 0, not -2/],
    [CLEAN.replace("[0, ", "["), /line 5: initialData.spin: must be a list of 3, not of 2/],
    [CLEAN.replace("lmax: 6", "lmax: 4000"), /domain.lmax: must be at most/],
    [CLEAN.replace("lmax: 6", "lmax: [6.5]"), /domain.lmax\[0\]: must be a whole number/],
    [CLEAN.replace("3.6", "n/a"), /radii\[0\]: must be a finite number or .inf, not "n\/a"/],
    ["# nothing\n", /line 1: the input is empty/],
    [`${CLEAN}output: ${"[".repeat(1e5)}`, /line 9: nested more than/],
    [`${CLEAN}output: &a { probes: *a }`, /output.probes: must be a list/],
    [`${CLEAN}#${"x".repeat(5e6)}`, /larger than 4 MB/],
  ].map(([contents, cause]) => [cause, contents]),
)("refuses: %s", (cause, contents) => {
  expect(() => read(contents)).toThrow(cause);
});

describe("--set", () => {
  test("reaches into shorthand, lists and absent sections", () => {
    const settings = ["system.gauge=Harmonic", "domain.radii[1]=.inf", "initialData.spin.0=1d-1", "output.every=2"];
    expect(read(CLEAN, ...settings)).toMatchObject({
      system: { gauge: { kind: "harmonic" } },
      domain: { radii: [3.6, Infinity] },
      initialData: { spin: [0.1, -0.25, 0.001] },
      output: { every: 2 },
    });
  });

  test.each([
    ["time.ed=3", /^--set: time.ed: unknown key. The nearest is end/],
    ["time.end", /needs path.to.key=VALUE/],
    ["time.end.x=1", /10 has no key x/],
    ["domain.radii.7=1", /no place 7/],
    ["__proto__.polluted=1", /unknown key/],
  ])("refuses %s", (setting, cause) => {
    expect(() => read(CLEAN, setting)).toThrow(cause);
    expect({}).not.toHaveProperty("polluted");
  });
});

describe("properties", () => {
  const finite = fc.double({ noNaN: true, min: -1e100, max: 1e100 }).map((x) => x + 0);

  test("a printed input reads back unchanged", () => {
    const property = fc.property(finite, fc.tuple(finite, finite, finite), finite, (end, probe, gamma) => {
      const changes = [`time.end=${end}`, `output={every: 1, probes: [[${probe.join(", ")}]]}`, "domain.radii.1=.inf"];
      const input = read(CLEAN, ...changes, `system.gamma0={amplitude: ${gamma}, width: 1}`, "system.gamma2=1/r");
      expect(resolveInput(parseText(inputText(input), "").value)).toEqual(input);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("any value at any key is accepted or refused in the user's terms", () => {
    const whole = read(CLEAN);
    const paths = (node) =>
      typeof node === "object"
        ? Object.keys(node).flatMap((key) => [key, ...paths(node[key]).map((rest) => `${key}.${rest}`)])
        : [];
    const property = fc.property(fc.constantFrom(...paths(whole)), fc.json({ maxDepth: 2 }), (path, value) => {
      try {
        const input = resolveInput(openInput(whole, [`${path}=${value}`]).value);
        expect(resolveInput(input)).toEqual(input);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain(path.split(".")[0]);
        expect(error.message).not.toMatch(/Invalid input/);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

test("the JSON Schema and the reference are current (`npm run reference` writes them)", () => {
  expect(readFileSync("input.schema.json", "utf8")).toBe(jsonSchemaText());
  const page = readFileSync("docs/reference/input.md", "utf8");
  expect(page).toBe(referenceText(page));
  const quantities = readFileSync("docs/reference/quantities.md", "utf8");
  expect(quantities).toBe(quantitiesText(quantities));
});

test("the JSON Schema and `check` tell the examples that are only solved from those that need a domain and a time", () => {
  const schema = JSON.parse(jsonSchemaText());
  expect([schema.required, schema.else.required]).toEqual([["initialData"], ["domain", "time"]]);
  for (const name of exampleNames()) {
    const { solve: _, ...input } = openInput(name).value;
    expect(isForSolveOnly(input), name).toBe(!input.time);
    if (!input.time) expect(schema.if.properties.initialData.properties.kind.enum).toContain(input.initialData.kind);
  }
});

test("a resolution is required unless a tolerance sets it", async () => {
  const input = file("input.yaml", CLEAN.replace(", lmax: 6", ""));
  await expect(run(input, { out: file("unresolved"), backend: "wasm" })).rejects.toThrow(
    /line 6: domain.lmax: is required/,
  );
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { examplePath } from "../../app/package.ts";
import { run } from "../../index.ts";
import { lobatto, scratch } from "./support.ts";

const path = scratch();
const SOURCE = readFileSync(examplePath("maxwell").replace(/yaml$/, "mjs"), "utf8");
const maxwell = (...set) =>
  run("maxwell", { out: path("run"), backend: "wasm", threads: 1, set: ["output={every: 1}", ...set] });

test("the example is short, and imports only the package", () => {
  expect(SOURCE.split("\n").length).toBeLessThanOrEqual(120);
  expect(SOURCE.match(/from "[^"]*"/g)).toEqual(['from "lobatto"']);
});

test.each([
  ["a conducting box", "{kind: module, name: conductor}", (n) => `{kind: box, points: ${n}}`],
  ["a ball and a shell", "analytic", (n) => `{kind: shells, radii: [0, 0.3, 0.6], radialPoints: ${n}, lmax: ${n + 2}}`],
  ["a cubed sphere", "analytic", (n) => `{kind: cubed-sphere, radii: [0.2, 0.4], points: ${n}}`],
])("it converges on %s", async (_, boundary, domain) => {
  const norms = [];
  for (const n of [6, 9]) {
    const set = [
      `domain=${domain(n)}`,
      `boundary={inner: analytic, outer: ${boundary}}`,
      "time={end: 0.3, step: 0.002}",
    ];
    norms.push((await maxwell(...set)).summary.norms);
  }
  for (const name of ["error", "constraints"]) expect(norms[1][name]).toBeLessThan(norms[0][name] / 15);
});

test.each([
  ["in: -1,", "in: -2,", /does not move at its speed/],
  ["ε_i^jk ∂_j B_k", "ε_i^jk ∂_j B_l", /free indices[\s\S]*\^/],
  ["ε_i^jk ∂_j B_k", "δ^jk ∂_j ∂_k B_i", /only first derivatives/],
  ["exact: standingWave(wavenumber), ", "", /initialData or exact/],
  ["exact: standingWave(wavenumber)", "exact: fields", /coordinates alone/],
  ["divE:", "time:", /norms.csv would have two columns named "time"/],
  ["divE:", "error:", /two columns named "error"/],
  [
    "  constraints: {",
    "  dimensions: { fields: { H: -1 } }, constraints: {",
    /names H, which is not one of the fields/,
  ],
  ['B: "pseudo _i" }', 'B: "pseudo _i", E_x: "" }', /two of its fields have a component named E_x/],
  ["export default", "export", /default export must be a function/],
  ["{ conductor }", "{ conducter: conductor }", /boundary.outer.name: .*conducter/],
])("a module with %s changed to %s is refused", async (from, to, message) => {
  const module = path("changed.mjs", SOURCE.replace(from, to));
  await expect(maxwell(`system.path=${module}`)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a module runs from a folder where the package is not installed, and again from the run's own input", () => {
  const module = path("far.mjs", SOURCE).split("/").at(-1);
  const input = path(
    "far.yaml",
    readFileSync(examplePath("maxwell"), "utf8").replace("path: maxwell.mjs", `path: ${module}`),
  );
  const [out, flags] = [path("far"), ["--backend", "wasm", "--set", "time.end=0.01", "--set", "domain.points=4"]];
  expect(lobatto("run", input, "--out", out, ...flags)).toMatchObject({ status: 0 });
  expect(lobatto("check", join(out, "input.yaml"), ...flags)).toMatchObject({ status: 0 });
});

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { solveElliptic } from "lobatto";
import { expect, test } from "vitest";
import { lacksMpi, MPI_ENV } from "../app/support.ts";
import { helmholtz, X } from "./support.ts";

const example = /```js\n(.*?)```/s.exec(readFileSync("docs/guides/elliptic.md", "utf8"))[1];

test("the manual's example finds the Schwarzschild throat", () => {
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", example], { encoding: "utf8" });
  expect(stderr).toBe("");
  const [psi, mass] = stdout.split(" ").map(Number);
  expect(psi).toBeCloseTo(1.25, 10);
  expect(mass).toBeCloseTo(2, 9);
});

test("a bad domain or tolerance is refused by name", async () => {
  const domain = { kind: "box", lower: [0, 0, 0], upper: [1, 1, 1], points: 4 };
  await expect(solveElliptic(helmholtz(X), { ...domain, points: 2.5 })).rejects.toThrow(/domain\.points/);
  await expect(solveElliptic(helmholtz(X), domain, { tolerance: 0, backend: "wasm" })).rejects.toThrow(/^tolerance: /);
});

test.skipIf(lacksMpi())("ranks agree bit for bit, and fail together", () => {
  const [script, options] = ["test/elliptic/ranks.mjs", { encoding: "utf8", timeout: 100_000, env: MPI_ENV }];
  const alone = spawnSync(process.execPath, [script, "1"], options).stdout;
  expect(alone).toMatch(/^[0-9a-f]{64} \d+ the equation for u is not elliptic at .* in outer shell/);
  expect(spawnSync("mpiexec", ["-n", "2", process.execPath, script, "2"], options).stdout).toBe(alone);
});

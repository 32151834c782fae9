import { expect, test } from "vitest";
import { bypassFaults, importFaults } from "../../scripts/check-imports.ts";

test.each([
  ["solvers/a.ts", 'import { x } from "../domains/domain.ts";', 0],
  ["src/tensor/a.ts", 'import { InputError } from "../errors.ts";', 0],
  ["src/kernel/native.ts", 'import fs from "node:fs";', 0],
  ["domains/a.ts", 'import type {\n  A,\n} from "../solvers/system.ts";', 1],
  ["physics/a.ts", 'const a = await import("../app/run.ts");', 1],
  ["physics/a.ts", 'export * from "../test/helper.ts";', 1],
  ["solvers/a.ts", 'import fs from "fs";', 1],
])("%s: %j has %i faults", (path, source, count) => {
  expect(importFaults(path, source)).toHaveLength(count);
});

test("a validation may take from the source only what is not public", () => {
  const index = 'export { type Mesh, shells } from "./domains/shells.ts";';
  const faults = (names) => bypassFaults("bench/a.ts", `import { ${names} } from "../domains/shells.ts";`, index);
  expect([faults("shellBlocks").length, faults("type Mesh, shellBlocks, shells").length]).toEqual([0, 2]);
});

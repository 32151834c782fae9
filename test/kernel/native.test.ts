import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Arena, advance } from "../../src/kernel/memory.ts";
import { loadKoffi } from "../../src/kernel/native.ts";
import { KernelCache } from "../../src/kernel/native-cache.ts";
import { parseCommand } from "../../src/kernel/native-command.ts";
import { WasmBackend } from "../../src/kernel/wasm.ts";
import { startEngine } from "../../src/parallel/engine.ts";
import { Pointwise } from "../../src/parallel/pointwise.ts";
import { selection, sparseCall } from "../../src/parallel/row-calls.ts";
import { Workspace } from "../../src/parallel/workspace.ts";
import { add, COORDINATES, exp, mul, variable } from "../../src/tensor/expression.ts";

let folder = "";
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "lobatto-test-"));
  vi.stubEnv("LOBATTO_CACHE", join(folder, "cache"));
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

async function compile(parameter, name = "u", notice = undefined) {
  const workspace = new Workspace(await startEngine({ backend: "native", threads: 1, notice }));
  const [u, stride] = [variable(name), workspace.lanes];
  const columns = [add(mul(parameter, u), mul(exp(mul(parameter, COORDINATES[1])), u, u))];
  const kernel = new Pointwise(workspace, "test", {
    inputs: [{ columns: [u], stride }],
    outputs: [{ columns, stride }],
  });
  await workspace.program([[kernel.call({ statics: [], range: [0, 0], inputs: [] })]]);
}

it("keeps whole kernels in a private folder, and reuses one when only a parameter changes", async () => {
  const cache = join(folder, "cache");
  const listing = () =>
    readdirSync(cache, { recursive: true })
      .filter((name) => name.includes("."))
      .map((name) => [name, statSync(join(cache, name)).mtimeMs]);
  await compile(0.3);
  const first = listing();
  expect(statSync(cache).mode & 0o777).toBe(0o700);
  expect(first.map(([name]) => name.split(".").slice(1))).toEqual([["so"], ["so"]]);
  await compile(0.7);
  expect(listing()).toEqual(first);
});

it("keeps a user's names out of the C source", async () => {
  await expect(compile(0.3, '*/\n#error "')).resolves.toBeUndefined();
});

it("does not load kernels from a folder that others can write to", async () => {
  chmodSync(folder, 0o777);
  vi.stubEnv("LOBATTO_CACHE", folder);
  const notice = vi.fn();
  await compile(0.3, "u", notice);
  expect(notice).toHaveBeenCalledWith(expect.stringContaining("not a private"));
  expect(readdirSync(folder)).toEqual([]);
});

it("falls back to WebAssembly in one line when there is no compiler, unless native was demanded", async () => {
  vi.stubEnv("CC", join(folder, "missing"));
  const notice = vi.fn();
  expect((await startEngine({ notice })).backend).toBe("wasm");
  expect(notice.mock.calls).toEqual([[expect.stringMatching(/^Running on WebAssembly.*no C compiler was found\.$/)]]);
  await expect(startEngine({ backend: "native" })).rejects.toThrow("no C compiler was found");
});

it.each([
  ["cut short", (bytes) => bytes.subarray(0, bytes.length / 5)],
  ["emptied", () => ""],
  ["changed in one bit", (bytes) => bytes.map((byte, n) => (n === 1000 ? byte ^ 1 : byte))],
])("rebuilds a library that was %s, and does not replace the damaged file", async (_, damage) => {
  const { compiler } = (await startEngine({ backend: "native", threads: 1 })).device;
  const source = "int answer(void) { return 42; }";
  const damaged = await compiler.library(source);
  writeFileSync(damaged, damage(readFileSync(damaged)));
  const { ino } = statSync(damaged);
  const rebuilt = await compiler.library(source);
  expect(loadKoffi().load(rebuilt).func("int answer()")()).toBe(42);
  expect([await compiler.library(source), statSync(damaged).ino]).toEqual([rebuilt, ino]);
});

it("keeps one copy of what two processes publish, and goes on when the cache is deleted or cannot be written to", () => {
  const notice = vi.fn();
  const cache = new KernelCache(notice);
  const library = Buffer.from("a library");
  const path = cache.keep("key", library);
  const { ino } = statSync(path);
  expect([new KernelCache(notice).keep("key", library), statSync(path).ino]).toEqual([path, ino]);
  rmSync(join(folder, "cache"), { recursive: true });
  expect([cache.find("key"), cache.keep("key", library)]).toEqual([undefined, path]);
  expect(notice).not.toHaveBeenCalled();

  writeFileSync(join(folder, "cache", "blocked"), "");
  expect(readFileSync(cache.keep("blocked", library))).toEqual(library);
  expect(notice.mock.calls).toEqual([[expect.stringContaining("cannot be written to")]]);
});

const COMPILER = process.env.CC || "cc";

it("takes a compiler behind a wrapper and with flags, but not its fast math", async () => {
  expect(parseCommand(` ccache "/my tools/gcc"  -DA='b c' $HOME;`).words).toEqual([
    "ccache",
    "/my tools/gcc",
    "-DA=b c",
    "$HOME;",
  ]);
  vi.stubEnv("CC", `env ${COMPILER} -ffast-math -DANSWER=7`);
  const { compiler } = (await startEngine({ backend: "native", threads: 1 })).device;
  const library = await compiler.library("int check(double x) { return x != x ? ANSWER : 0; }");
  expect(loadKoffi().load(library).func("int check(double)")(Number.NaN)).toBe(7);
});

it("passes over a compiler that runs but cannot build a kernel", async () => {
  const real = `PATH='${process.env.PATH}' exec ${COMPILER}`;
  const bin = join(folder, "bin");
  mkdirSync(bin);
  writeFileSync(join(bin, "cc"), `#!/bin/sh\n${real} -Dvector_size=aligned "$@"`, { mode: 0o700 });
  vi.stubEnv("PATH", bin);
  vi.stubEnv("CC", "");
  const notice = vi.fn();
  expect((await startEngine({ notice })).backend).toBe("wasm");
  expect(notice.mock.calls).toEqual([[expect.stringMatching(/WebAssembly.*cc could not compile a kernel: .*error/)]]);

  writeFileSync(join(bin, "clang"), `#!/bin/sh\n${real} "$@"`, { mode: 0o700 });
  expect((await startEngine()).backend).toBe("native");
});

// Only the pages that are touched take any memory.
it("reads and writes rows that lie more than 4 GiB into an array", async () => {
  const workspace = new Workspace(await startEngine({ backend: "native", threads: 1 }));
  const stride = 56;
  const rows = 10_000_000;
  const array = workspace.arena.allocate(rows * stride);
  expect(array.values.byteLength).toBeGreaterThan(2 ** 32);
  const row = Float64Array.from({ length: stride }, (_, n) => n + 1);
  array.values.set(row, (rows - 2) * stride);
  const copy = sparseCall(
    workspace,
    selection(Int32Array.of(rows - 2), rows),
    array,
    advance(array, (rows - 1) * stride),
    stride,
  );
  (await workspace.program([[copy]])).run();
  expect(array.values.subarray((rows - 1) * stride)).toEqual(row);
  workspace.release();
});

it("says how much memory the system refused", async () => {
  const { device } = await startEngine({ backend: "native", threads: 1 });
  expect(() => device.allocate(1e15)).toThrow(/^the system refused another 1000000 GB of memory; lower the resolution/);
});

it("reuses and clears the WebAssembly memory that is freed", () => {
  const arena = new Arena(new WasmBackend());
  const blocks = [arena.allocate(200_000), arena.allocate(200_000)];
  for (const { values } of blocks) values.fill(1);
  arena.release();
  const merged = arena.allocate(390_000);
  expect(merged.offset).toBe(blocks[0].offset);
  expect(merged.values.includes(1)).toBe(false);
});

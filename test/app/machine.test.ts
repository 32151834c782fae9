import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { isOutOfMemory } from "../../src/kernel/bytes.ts";
import { MAIN, scratch, WAVE } from "./support.ts";

const path = scratch();
const wave = path("wave.json", JSON.stringify({ ...WAVE, time: { end: 0.1 } }));

describe.skipIf(process.platform !== "linux")("under a limit of 3 GB on address space", () => {
  const limited = (...args) =>
    spawnSync("sh", ["-c", 'ulimit -v 3000000; exec "$@"', "sh", process.execPath, ...args], { encoding: "utf8" });

  test("the command writes its checkpoint", () => {
    const out = path("run");
    const { status, stdout } = limited(MAIN, "run", wave, "--out", out, "--threads", "2");
    expect([status, existsSync(join(out, "checkpoint.h5"))]).toEqual([0, true]);
    expect(stdout).toContain("native, 2 threads");
  });

  test("a grid that would not fit is refused", () => {
    const { status, stderr } = limited(
      MAIN,
      "check",
      "spinning-black-hole",
      "--set",
      "domain={kind: box, points: 20, elements: [8, 8, 8]}",
    );
    expect(stderr).toMatch(/needs at least .* GB of memory, and the limit on address space \(ulimit -v\) leaves/);
    expect(status).toBe(2);
  });

  test("the library names the flag that it needs before it starts a run", () => {
    const out = path("run");
    const library = pathToFileURL(join(MAIN, "../../index.js"));
    const script = path(
      "run.mjs",
      `import { run } from "${library}"; await run(process.argv[2], { out: process.argv[3] });`,
    );
    expect(limited(script, wave, out).stderr).toMatch(/InputError: .*NODE_OPTIONS=--disable-wasm-trap-handler/);
    expect(existsSync(out)).toBe(false);
  });
});

test("a failed allocation is told from other errors", () => {
  const errorOf = (work) => {
    try {
      work();
    } catch (error) {
      return error;
    }
  };
  expect(isOutOfMemory(errorOf(() => new ArrayBuffer(1e15)))).toBe(true);
  expect(isOutOfMemory(errorOf(() => new Float64Array(-1)))).toBe(false);
});

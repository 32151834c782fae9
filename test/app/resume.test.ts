import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { writeArchive } from "../../app/formats/archive.ts";
import { loadHdf5 } from "../../app/formats/hdf5.ts";
import { readSeries, resume, run } from "../../index.ts";
import { CAN_FILL_DISK, fillDisk, MAIN, results, scratch, WAVE } from "./support.ts";

const path = scratch();
const start = (input, set = [], more = {}) =>
  run(input, { set, out: path("run"), threads: 1, backend: "wasm", ...more });
const physical = ({ seconds, threads, ...summary }) => summary;

async function resumed(directory, ...set) {
  const notices = [];
  const { summary } = await resume(directory, {
    set,
    threads: 1,
    backend: "wasm",
    onNotice: (line) => notices.push(line),
  });
  return { summary, notices: notices.join("\n") };
}

test.each([
  // The first end is a time of output but for rounding, and the second is none.
  ["an automatic step and projections", ["projection.every=0.25"], 0.3, 1],
  [
    "error control and compensation",
    ["time.tolerance=1e-7", "time.compensated=true", "output.volume.every=0.3"],
    0.77,
    2,
  ],
])("a run with %s that is extended is the run that never stopped", async (_, set, end, threads) => {
  const whole = await start(WAVE, set);
  const { directory } = await start(WAVE, [...set, `time.end=${end}`]);
  const { summary } = await resume(directory, { set: ["time.end=1"], threads });
  expect(results(directory)).toEqual(results(whole.directory));
  expect(physical(summary)).toEqual(physical(whole.summary));
});

test("a run that is carried on and fails keeps no extrapolated waves of its shorter self", async () => {
  const { directory } = await start({
    initialData: { kind: "minkowski" },
    domain: { kind: "shells", radii: [0, 4], radialPoints: 4, lmax: 6 },
    time: { end: 1 },
    output: { every: 0.05, modes: { quantities: ["psi4"], radii: [3, 3.1], lmax: 2 } },
  });
  const limit = join(directory, "modes", "r-psi4-infinity.csv");
  expect(existsSync(limit)).toBe(true);
  const rows = () => readSeries(join(directory, "modes", "psi4-R3.csv")).time;
  const onProgress = () => {
    if (rows().at(-1) > 1) throw new Error("stopped");
  };
  await expect(resume(directory, { set: ["time.end=1e4"], threads: 1, onProgress })).rejects.toThrow("stopped");
  expect(existsSync(limit)).toBe(false);
});

describe("a periodic wave, backwards in time", () => {
  const PLANE = {
    system: "scalar-wave",
    initialData: { kind: "scalar-field", psi: "exp(sin(2*pi*(x - t)))", exact: true },
    domain: { kind: "box", points: [33, 1, 1], periodic: true },
    time: { end: -1, step: 0.002 },
    output: { every: 0.01, probes: [[0.1, 0, 0]], checkpoint: { every: 0.4 } },
  };
  let [whole, half] = [];
  const copyOfHalf = () => {
    const copy = path("copy");
    cpSync(half, copy, { recursive: true });
    return copy;
  };
  const damage = (file) => {
    const bytes = readFileSync(file);
    bytes[bytes.length - 100] ^= 1;
    writeFileSync(file, bytes);
  };
  beforeAll(async () => {
    whole = results((await start(PLANE)).directory);
    half = (await start(PLANE, ["time.end=-0.5"])).directory;
  });

  test("goes on after SIGKILL, with no doubled or torn row", async () => {
    const [out, set] = [path("run"), ["time.step=2e-5"]];
    const flags = ["--out", out, "--threads", "1", "--backend", "wasm", "--set", ...set];
    const input = path(
      "input.json",
      JSON.stringify({ ...PLANE, output: { every: 0.001, checkpoint: { minutes: 1e-3 } } }),
    );
    const child = spawn(process.execPath, [MAIN, "run", input, ...flags, "--set", "time.end=-1e3"], {
      stdio: "ignore",
    });
    const exit = once(child, "exit");
    try {
      await vi.waitUntil(() => existsSync(join(out, "checkpoint-previous.h5")), { timeout: 100_000 });
    } finally {
      child.kill("SIGKILL");
    }
    await exit;
    const end = `time.end=${readSeries(join(out, "norms.csv")).time.at(-1) - 0.01}`;
    appendFileSync(join(out, "norms.csv"), "-0.7,1.2");
    expect((await resumed(out, end)).notices).toMatch(/Resuming from t = -/);
    const again = await start(input, [...set, end, "output.checkpoint=false"]);
    expect(results(out)).toEqual(results(again.directory));
    await expect(resumed(again.directory)).rejects.toThrow(/output.checkpoint: is false/);
  });

  test("goes on from where it was interrupted", async () => {
    const controller = new AbortController();
    const { directory, description } = await start(PLANE, [], {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    expect(description).toMatch(/^Interrupted.*lobatto resume/s);
    expect((await resumed(directory)).summary.status).toBe("finished");
    expect(results(directory)).toEqual(whole);
  });

  test.each([
    [/checkpoint.h5 is damaged/, (copy) => damage(join(copy, "checkpoint.h5"))],
    [/checkpoint.h5 is damaged/, (copy) => truncateSync(join(copy, "checkpoint.h5"), 10)],
    [/checkpoint.h5 is missing/, (copy) => rmSync(join(copy, "checkpoint.h5"))],
    [
      /norms.csv no longer has the rows/,
      (copy) => truncateSync(join(copy, "norms.csv"), readFileSync(join(copy, "norms.csv")).indexOf("\n-0.45")),
    ],
  ])("uses the earlier checkpoint, and says that %s", async (message, spoil) => {
    const copy = copyOfHalf();
    spoil(copy);
    const { notices } = await resumed(copy, "time.end=-1");
    expect(notices).toMatch(message);
    expect(notices).toMatch(/using checkpoint-previous.h5.*from t = -0.4/s);
    expect(results(copy)).toEqual(whole);
  });

  test.skipIf(!CAN_FILL_DISK)("keeps its last checkpoint whole when the disk is full", async () => {
    const copy = copyOfHalf();
    fillDisk(copy, "checkpoint.h5");
    await expect(resumed(copy, "time.end=-1")).rejects.toThrow(/cannot write .*checkpoint.h5: the disk is full/);
    expect((await resumed(copy)).notices).toBe("Resuming from t = -0.5.");
    expect(results(copy)).toEqual(whole);
  });

  test.skipIf(!CAN_FILL_DISK)("starts again if it stopped before its first checkpoint", async () => {
    const out = path("run");
    fillDisk(out, "checkpoint.h5");
    await expect(start(PLANE, [], { out })).rejects.toThrow(/disk is full/);
    expect((await resumed(out)).notices).toMatch(/starts again/);
    expect(results(out)).toEqual(whole);
  });

  const checkpoints = (copy) => ["checkpoint.h5", "checkpoint-previous.h5"].map((name) => join(copy, name));
  const fromTheFuture = async (copy) =>
    writeArchive(await loadHdf5(), checkpoints(copy)[0], {
      format: { name: "lobatto-checkpoint", version: 3 },
      data: 0,
    });

  test.each([
    [/output.probes: cannot change in the middle/, ["output.probes=[]"]],
    [/assumes that the fields repeat after 1.5 along x/, ["domain.upper=[1, 1, 1]"]],
    [/time.end: the run has already reached t = -0.5/, ["time.end=-0.2"]],
    [/time.step: .* unstable/, ["time.end=-1", "time.step=0.1"]],
    [/no checkpoint can be used: .*damaged.*damaged/, [], (copy) => checkpoints(copy).map(damage)],
    [/no checkpoint can be used: .*missing/, [], (copy) => checkpoints(copy).map((file) => rmSync(file))],
    [/version 3, which needs a newer Lobatto/, [], fromTheFuture],
  ])("is left as it was when %s", async (message, set, spoil = () => {}) => {
    const copy = copyOfHalf();
    await spoil(copy);
    const before = results(copy, /^$/);
    await expect(resumed(copy, ...set)).rejects.toThrow(message);
    expect(results(copy, /^$/)).toEqual(before);
  });
});

test("at a new resolution a run goes on from the same fields", async () => {
  // The grid holds this solution exactly, and so must any other, if the resampling and the clock are right.
  const cubic = {
    system: "scalar-wave",
    initialData: { kind: "scalar-field", psi: "(x - t)^3 + y*z*t", exact: true },
    domain: { kind: "shells", radii: [0, 1, 2], radialPoints: 5, lmax: 6, radialMap: "linear" },
    boundary: { outer: "analytic" },
    time: { end: 0.25, tolerance: 1e-11 },
    filter: { topModes: 0 },
  };
  const { directory } = await start(cubic, ["output.every=0.1"]);
  const { summary } = await resumed(directory, "time.end=0.5", "domain.radialPoints=[6, 10]", "domain.lmax=7");
  expect(summary.points).toBe(16 * 8 * 16);
  expect(summary.changes).toEqual([
    { time: expect.any(Number), before: { "domain.radialPoints": 5, "domain.lmax": 6 } },
  ]);
  const { time, error } = readSeries(join(directory, "norms.csv"));
  expect(time).toEqual([0, 1, 2, 3, 4, 5].map((n) => n * 0.1));
  expect(Math.max(...error)).toBeLessThan(1e-8);
});

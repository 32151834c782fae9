import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants, cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { parse } from "yaml";
import { RunFolder } from "../../app/folder/folder.ts";
import { readEveryNthRow } from "../../app/formats/csv.ts";
import { inputText } from "../../app/input/print.ts";
import { Files } from "../../app/report/content.ts";
import { writeReport } from "../../app/report/write.ts";
import { InputError, readSeries, resume, run, solve } from "../../index.ts";
import { recreate, someOf, statesOf, watching, withDiskFullFrom } from "./cuts.ts";
import { MAIN, results, scratch, summaryOf } from "./support.ts";

const path = scratch();
const ENGINE = { threads: 1, backend: "wasm" };
const LINE = {
  system: "scalar-wave",
  initialData: { kind: "scalar-field", psi: "sin(2*pi*(x - t))", exact: true },
  domain: { kind: "box", points: [5, 1, 1], periodic: true },
  time: { end: 0.3, step: 0.05 },
  output: { every: 0.1, times: [0.13], probes: [[0.1, 0, 0]], volume: true, fields: {}, checkpoint: { every: 0.2 } },
};

/** HDF5 files hold the time at which they were written, so only their sizes are compared. */
function outcome(directory) {
  const digests = results(directory);
  for (const name of Object.keys(digests).filter((each) => each.endsWith(".h5"))) {
    digests[name] = readFileSync(join(directory, name)).length;
  }
  return { ...digests, warnings: summaryOf(directory).warnings };
}

/** What a batch script does: it resumes a folder that has an input.yaml, and else begins again. */
async function recover(command, input, out) {
  const resumes = existsSync(join(out, "input.yaml"));
  const { summary } = await (resumes ? resume(out, ENGINE) : command(input, { ...ENGINE, out }));
  expect(summary.status).toBe("finished");
}

async function noticesOf(work) {
  const notices = [];
  await work({ ...ENGINE, onNotice: (line) => notices.push(line) });
  return notices.join("\n");
}

describe("a run", () => {
  const whole = path("whole");
  let states = { killed: [], powerCut: [] };
  const copy = () => {
    const directory = path("copy");
    cpSync(whole, directory, { recursive: true });
    return directory;
  };
  beforeAll(async () => {
    states = await statesOf(whole, () => run(LINE, { ...ENGINE, out: whole }));
  });

  test.each(["killed", "powerCut"])("that is %s at any moment ends as one that never stopped", async (kind) => {
    const early = states[kind].filter((files) => !files.some(([name]) => name === "summary.json"));
    expect(states[kind].length).toBeGreaterThan(20);
    for (const files of new Set([...(kind === "killed" ? early : []), ...someOf(states[kind], 5, 11)])) {
      const out = recreate(path("cut"), files);
      await recover(run, LINE, out);
      expect(outcome(out), files.map(([name]) => name).join()).toEqual(outcome(whole));
    }
  });

  test("that meets a full disk at any moment does too", async () => {
    const attempt = (n, out) => withDiskFullFrom(n, out, () => run(LINE, { ...ENGINE, out }).catch(expectFullDisk));
    const expectFullDisk = ({ message }) => expect(message).toMatch(/^cannot write .*: the disk is full/);
    const operations = await attempt(Infinity, path("count"));
    for (const n of someOf([...Array(operations).keys()], 4, 5)) {
      const out = path("full");
      await attempt(n, out);
      await recover(run, LINE, out);
      expect(outcome(out), `operation ${n}`).toEqual(outcome(whole));
    }
  });

  test("writes again the files that were emptied since its previous checkpoint", async () => {
    const out = copy();
    for (const name of ["volume/000003.vtu", "fields/000003.h5"]) truncateSync(join(out, name));
    expect(await noticesOf((options) => resume(out, options))).toMatch(
      /000003.* no longer .*using checkpoint-previous/,
    );
    expect(outcome(out)).toEqual(outcome(whole));
  });

  test("goes on without output that no checkpoint can bring back, and says so", async () => {
    const out = copy();
    rmSync(join(out, "resolution.csv"));
    truncateSync(join(out, "volume/000001.vtu"));
    truncateSync(join(out, "norms.csv"), 20);
    const { summary } = await resume(out, ENGINE);
    expect(summary.warnings.join()).toMatch(/missing from norms.csv, resolution.csv, volume\/000001.vtu/);
    expect(results(out)["probes.csv"]).toBe(results(whole)["probes.csv"]);
    expect(readSeries(join(out, "norms.csv")).error).toEqual(readSeries(join(whole, "norms.csv")).error.slice(-1));
    expect(readFileSync(join(out, "norms.csv.damaged"))).toHaveLength(20);
    expect(readFileSync(join(out, "volume.pvd"), "utf8").match(/\d(?=\.vtu)/g)).toEqual(["0", "2", "3", "4"]);
    expect(await noticesOf((options) => resume(out, options))).toBe("Resuming from t = 0.3.");
  });

  test.each(["{}", "null", "", '{"status": "finished"}'])("names a summary.json that holds %j", async (text) => {
    const out = copy();
    writeFileSync(join(out, "summary.json"), text);
    await expect(writeReport(out)).rejects.toThrow(/summary.json is damaged: it (has no \w+|is not valid JSON)\. `lob/);
  });

  test("writes a checkpoint on SIGHUP, even if that comes twice", async () => {
    const out = path("hung-up");
    const input = path("input.json", JSON.stringify({ ...LINE, time: { end: 1e7, step: 0.05 }, output: {} }));
    const flags = ["--out", out, "--threads", "1", "--backend", "wasm"];
    const child = spawn(process.execPath, [MAIN, "run", input, ...flags], { stdio: "ignore" });
    const exit = once(child, "exit");
    try {
      await vi.waitUntil(() => existsSync(join(out, "norms.csv")), { timeout: 60_000 });
      child.kill("SIGHUP");
      await vi.waitUntil(() => existsSync(join(out, "checkpoint.h5")), { timeout: 60_000, interval: 2 });
    } finally {
      child.kill("SIGHUP");
    }
    await exit;
    expect(summaryOf(out).status).toBe("interrupted");
  });

  test("cuts back no file that is open for appending, and flushes none that is read-only, as Windows demands", async () => {
    const out = copy();
    const modes = new Map();
    const opened = [];
    const check = (name, [target, mode]) => {
      if (name === "openSync") opened.push([target, mode]);
      if (name === "ftruncateSync" || name === "fsyncSync") modes.set(...opened.at(-1));
    };
    await watching(out, check, () => resume(out, { ...ENGINE, set: ["time.end=0.4"] }));
    const forWriting = [...modes].filter(([name]) => /\.(csv|vtu)$/.test(name)).map(([, mode]) => mode);
    expect(forWriting.length).toBeGreaterThan(4);
    for (const mode of forWriting) expect(["r+", constants.O_WRONLY | constants.O_CREAT]).toContain(mode);
  });
});

describe("a solve", () => {
  const DATA = { initialData: { kind: "brill-wave", amplitude: 0.1 }, solve: { tolerance: 1e-3 } };
  const EVOLVED = {
    ...DATA,
    domain: { kind: "box", points: 3, lower: [1, 1, 1], upper: [1.2, 1.2, 1.2] },
    boundary: { outer: "freezing" },
    time: { end: 0 },
  };
  const whole = path("whole");
  let states = { killed: [], powerCut: [] };
  beforeAll(async () => {
    states = await statesOf(whole, () => solve(DATA, { ...ENGINE, out: whole }));
  });

  test("that is killed at any moment ends as one that never stopped", async () => {
    const unfinished = [...states.killed, ...states.powerCut].filter(
      (files) => !files.some(([name]) => name === "summary.json"),
    );
    for (const files of someOf(unfinished, 2, 3)) {
      const out = recreate(path("cut"), files);
      await recover(solve, DATA, out);
      expect(results(out)).toEqual(results(whole));
      expect(summaryOf(out).admMass).toBe(summaryOf(whole).admMass);
    }
  });

  test("outlasts a signal and a refusal of the evolution, and none of it is done twice", async () => {
    const out = path("run");
    const controller = new AbortController();
    const onNotice = (line) => line.startsWith("Grid 0") && controller.abort();
    await expect(run(EVOLVED, { ...ENGINE, out, onNotice, signal: controller.signal })).rejects.toThrow(/aborted/);
    const solves = () => readdirSync(join(out, "kept-solve")).filter((name) => /^\w{32}\.h5$/.test(name));
    expect(solves()).toHaveLength(1);

    let written = 0;
    const count = (name, [, to]) => (written += name === "renameSync" && /\w{32}\.h5$/.test(to));
    const refused = () => resume(out, { ...ENGINE, set: ["output.probes=[[9, 9, 9]]"] });
    await expect(watching(out, count, refused)).rejects.toThrow(/outside the domain/);
    const { levels } = summaryOf(whole).solve;
    expect([written, solves().length]).toEqual([levels - 1, levels]);
    expect(existsSync(join(out, "kept-solve/initial-data.h5"))).toBe(true);

    const { summary } = await watching(out, count, () => run(EVOLVED, { ...ENGINE, out }));
    expect([written, summary.admMass]).toEqual([levels - 1, summaryOf(whole).admMass]);
    expect(results(out)).toMatchObject(results(whole));
    expect(existsSync(join(out, "kept-solve"))).toBe(false);

    // With no checkpoint the input may change, and the saved data must not stand in for others.
    for (const name of ["checkpoint.h5", ".files"]) rmSync(join(out, name));
    const stronger = await resume(out, { ...ENGINE, set: ["initialData.amplitude=0.2"] });
    expect(stronger.summary.admMass / summary.admMass).toBeCloseTo(4, 0);
  });
});

describe("a system from a module", () => {
  // Node loads a module once, so the texts that the tests edit are in a file that it reads each time.
  const SOURCE = `
    import { readFileSync } from "node:fs";
    import { COORDINATES, characteristicsFromSpeeds, declareFields, Scope } from "lobatto";
    export default function ({ file }) {
      const texts = JSON.parse(readFileSync(file, "utf8"));
      const fields = declareFields({ u: "" });
      const scope = new Scope({ ...fields, X: COORDINATES[1] });
      const rates = { u: scope.tensor(texts.rate) };
      const characteristics = (normal) => characteristicsFromSpeeds({ fields, rates }, normal, { still: 0 });
      const system = { fields, rates, characteristics, constraints: {}, probes: { p: scope.scalar(texts.probe) } };
      return { system, initialData: { u: scope.tensor(texts.start) } };
    }`;
  const TEXTS = { rate: "−u (1 + u)", probe: "u", start: "1 + X²" };
  const file = path("texts.json");
  const write = (edits) => writeFileSync(file, JSON.stringify({ ...TEXTS, ...edits }));
  const input = {
    ...LINE,
    system: { kind: "module", path: path("decay.mjs", SOURCE), options: { file } },
    initialData: "module",
    output: { probes: [[0.1, 0, 0]] },
  };

  test("is resumed only with the same equations, however they are written", async () => {
    write({});
    const { directory } = await run(input, { ...ENGINE, out: path("run") });
    const edited = (edits) => {
      write(edits);
      return noticesOf((options) => resume(directory, options));
    };
    await expect(edited({ rate: "−u (1.000001 + u)" })).rejects.toThrow(/system.path: .* in its equations\. Undo/);
    await expect(edited({ probe: "2 u" })).rejects.toThrow(/in its probes\./);
    expect(await edited({ rate: "−u − u²" })).toBe("Resuming from t = 0.3.");
    expect(await edited({ start: "2 + X²" })).toMatch(/WARNING .* no longer gives the initial data/);
  });

  test("whose probe names no quantity is refused with nothing written", async () => {
    write({ probe: "δ^ij ∂_i u ∂_j u" });
    const out = path("refused");
    const set = ["output.probeQuantities=[lapse]"];
    await expect(run(input, { ...ENGINE, out, set })).rejects.toThrow(/output.probeQuantities: unknown name "lapse"/);
    expect(existsSync(out)).toBe(false);
  });
});

test("a folder that cannot be made is refused by name, before any work", () => {
  const file = path("file", "");
  const check = () => new RunFolder(join(file, "runs", "hole")).checkAvailable();
  expect(check).toThrow(InputError);
  expect(check).toThrow(`${file} is a file, not a folder`);
});

test("a series is read in pieces, and a report reads a long one in part", () => {
  const rows = Array.from({ length: 60_000 }, (_, n) => [n, Math.sqrt(n)]);
  const file = path("long.csv", `time,"ψ,1"\r\n${rows.join("\r\n")}`);
  expect(readSeries(file)["ψ,1"].every((value, n) => value === Math.sqrt(n))).toBe(true);
  expect(readSeries(file).time).toHaveLength(60_000);
  expect(readEveryNthRow(file, 25_000).time).toEqual([0, 25_000, 50_000, 59_999]);
  const files = new Files(join(file, ".."), 1e6);
  expect(files.series(file.split(/[/\\]/).at(-1)).time).toHaveLength(30_001);
});

test("input.yaml means the same in YAML 1.1, which PyYAML reads", () => {
  const input = { tolerance: 1e-8, list: [-3e-7, 1.5e-9, 1e21, 2, 0.25, Infinity], words: ["on", "1_0", "1e-8"] };
  const text = inputText(input);
  expect(text).toContain("tolerance: 1.0e-8\nlist: [-3.0e-7, 1.5e-9, 1.0e+21, 2, 0.25, .inf]");
  for (const version of ["1.1", "1.2"]) expect(parse(text, { version })).toEqual(input);
});

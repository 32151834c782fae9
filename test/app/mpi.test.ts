import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { resume, run } from "../../index.ts";
import { CAN_FILL_DISK, fillDisk, lacksMpi, MAIN, MPI_ENV, results, scratch, summaryOf, WAVE } from "./support.ts";

const path = scratch();
const command = (ranks, args) => ["-n", `${ranks}`, process.execPath, MAIN, ...args, "--mpi", "--threads", "1"];
const OPTIONS = { encoding: "utf8", timeout: 100_000, env: MPI_ENV };
const onRanks = (ranks, ...args) => spawnSync("mpiexec", command(ranks, args), OPTIONS);
const count = (text, pattern) => text.split(pattern).length - 1;
const wave = path("wave.json", JSON.stringify({ ...WAVE, output: { ...WAVE.output, volume: { every: 0.5 } } }));

test("without MPI, --mpi says what to install", () => {
  const env = { ...process.env, MPICC: path("mpicc") };
  const { status, stderr } = spawnSync(process.execPath, [MAIN, "run", wave, "--mpi"], { env, encoding: "utf8" });
  expect(status).toBe(2);
  expect(stderr).toMatch(/--mpi needs .*(apt-get install mpich|the native back end)/);
});

describe.skipIf(lacksMpi())("under MPI", () => {
  test("a run that passes between one, two and three ranks, and meets a full disk, has the bytes of one alone", async () => {
    const alone = await run(wave, { out: path("alone"), threads: 1 });
    const { directory: out } = await run(wave, { out: path("run"), threads: 1, set: ["time.end=0.25"] });

    if (CAN_FILL_DISK) {
      fillDisk(out, "checkpoint.h5");
      const { status, stderr } = onRanks(2, "resume", out, "--set", "time.end=0.75");
      expect([status, count(stderr, "the disk is full"), summaryOf(out).status]).toEqual([1, 1, "failed"]);
    }

    const { status, stdout } = onRanks(3, "resume", out, "--set", "time.end=0.75");
    expect([status, count(stdout, "3 ranks of 1 thread"), summaryOf(out).status]).toEqual([0, 1, "finished"]);
    await resume(out, { threads: 1, set: ["time.end=1"] });
    expect(results(out)).toEqual(results(alone.directory));
  });

  test.skipIf(process.arch !== "x64")("ranks of unlike vector width give the bytes of the narrowest alone", () => {
    const compiler = process.env.CC || "cc";
    const narrow = ["env", `CC=${compiler} -march=x86-64`];
    const lobattoIn = (out, ...flags) => [
      process.execPath,
      MAIN,
      "run",
      wave,
      "--out",
      out,
      "--threads",
      "1",
      "--set",
      "time.end=0.2",
      ...flags,
    ];
    const alone = path("alone");
    const mixed = path("mixed");
    spawnSync(narrow[0], [narrow[1], ...lobattoIn(alone)], OPTIONS);
    const rank = lobattoIn(mixed, "--mpi");
    expect(spawnSync("mpiexec", ["-n", "1", ...rank, ":", "-n", "1", ...narrow, ...rank], OPTIONS).status).toBe(0);
    expect(results(mixed)).toEqual(results(alone));
  });

  test("without --mpi, a process that is refused its folder names the flag", () => {
    const args = ["-n", "2", process.execPath, MAIN, "resume", path("nowhere"), "--quiet"];
    expect(spawnSync("mpiexec", args, OPTIONS).stderr).toMatch(/mpiexec started 2 processes.*add --mpi/);
  });

  test("tasks of srun that MPI finds alone are refused", () => {
    const env = { ...MPI_ENV, SLURM_STEP_NUM_TASKS: "4" };
    const out = path("run");
    const { status, stderr } = spawnSync(process.execPath, [MAIN, "run", wave, "--out", out, "--mpi"], {
      ...OPTIONS,
      env,
    });
    expect(stderr).toMatch(/srun started 4 tasks.*--mpi=pmix/);
    expect([status, existsSync(out)]).toEqual([2, false]);
  });

  test("SIGUSR1 to the launcher stops the ranks at a checkpoint", async () => {
    const out = path("run");
    // After a signal MPICH's mpiexec sometimes exits with 0, whatever its ranks did, so each records its own status.
    const statuses = path("statuses.txt", "");
    const recorder = path(
      "recorder.cjs",
      `process.on("exit", (status) => require("node:fs").appendFileSync(${JSON.stringify(statuses)}, status + " "));`,
    );
    const launcher = spawn("mpiexec", command(2, ["run", wave, "--out", out, "--set", "time.end=1e4"]), {
      ...OPTIONS,
      env: { ...MPI_ENV, NODE_OPTIONS: `--require ${JSON.stringify(recorder)}` },
      stdio: "ignore",
    });
    const ended = once(launcher, "exit");
    await vi.waitUntil(() => existsSync(join(out, "norms.csv")), { timeout: 90_000 });
    launcher.kill("SIGUSR1");
    await ended;
    expect(readFileSync(statuses, "utf8")).toBe(`${128 + constants.signals.SIGUSR1} `.repeat(2));
    expect([summaryOf(out).status, existsSync(join(out, "checkpoint.h5"))]).toEqual(["interrupted", true]);
  });

  /** A run of a user's system, whose module first runs `code` on rank 1 alone. */
  function troubled(code, out) {
    const maxwell = pathToFileURL(join(MAIN, "../../../examples/maxwell.mjs"));
    const rank = "(process.env.PMI_RANK ?? process.env.OMPI_COMM_WORLD_RANK)";
    const module = path(
      "system.mjs",
      `import { existsSync } from "node:fs"; export { default } from "${maxwell}"; if (${rank} === "1") { ${code} }`,
    );
    const set = [`system.path=${module}`, "domain={kind: box, points: 4, elements: [2, 1, 1]}", "time={end: 1e4}"];
    return ["run", "maxwell", "--out", out, ...set.flatMap((setting) => ["--set", setting])];
  }

  test("a failure on one rank ends the others, with its message", () => {
    const { status, stderr } = onRanks(2, ...troubled(`throw new Error("trouble on one rank");`, path("run")));
    expect([status, count(stderr, "trouble on one rank")]).toEqual([2, 1]);
  });

  test("a signal to one rank stops them all at a checkpoint", async () => {
    const out = path("run");
    const begun = `existsSync(${JSON.stringify(join(out, "norms.csv"))})`;
    const code = `const timer = setInterval(() => { if (${begun}) { clearInterval(timer); process.kill(process.pid); } }, 20).unref();`;
    expect(onRanks(2, ...troubled(code, out)).status).toBe(143);
    expect(summaryOf(out).status).toBe("interrupted");
    expect(existsSync(join(out, "checkpoint.h5"))).toBe(true);
  });
});

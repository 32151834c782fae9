import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const MAIN = fileURLToPath(new URL("../../dist/app/main.js", import.meta.url));

/** Paths in a folder that is removed after the file's tests. With `contents`, the file is written. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "lobatto-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  return (name, contents?) => {
    const path = join(folder, `${count++}-${name}`);
    if (contents !== undefined) writeFileSync(path, contents);
    return path;
  };
}

export const lobatto = (...args) => spawnSync(process.execPath, [MAIN, ...args], { encoding: "utf8" });

export const summaryOf = (directory) => JSON.parse(readFileSync(join(directory, "summary.json"), "utf8"));

/** A digest of each of a run's files, by name, but for those that tell how it was carried out. */
export function results(directory, leftOut = /^(checkpoint|initial-data|summary|report|input|\.)/) {
  const names = readdirSync(directory, { recursive: true }).filter(
    (name) => !leftOut.test(name) && statSync(join(directory, name)).isFile(),
  );
  const digest = (name) =>
    createHash("sha256")
      .update(readFileSync(join(directory, name)))
      .digest("hex");
  return Object.fromEntries(names.map((name) => [name, digest(name)]));
}

/** Whether to skip tests that need a command. Under CI they are never skipped. */
export const lacks = (command, ...args) => process.env.CI !== "true" && spawnSync(command, args).status !== 0;

/** Without these, Open MPI starts no more ranks than there are cores, and none as root. */
export const MPI_ENV = {
  ...process.env,
  PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  // All the ranks are on this machine.
  OMPI_MCA_btl: "^tcp",
};

export const lacksMpi = () => lacks("mpiexec", "--version") || lacks("mpicc", "-show");

/** macOS and Windows have no device that is always full, and skip what needs `fillDisk`. */
export const CAN_FILL_DISK = existsSync("/dev/full");

/** Makes the folder's next write of `name` meet a full disk. */
export function fillDisk(directory, name) {
  mkdirSync(directory, { recursive: true });
  symlinkSync("/dev/full", join(directory, `.${name}.partial`));
}

/** A scalar wave on a ball and two shells, with every kind of state that a checkpoint must hold. */
export const WAVE = {
  system: { kind: "scalar-wave", gamma2: 1 },
  initialData: { kind: "scalar-pulse", center: 4, width: 1.5 },
  domain: { kind: "shells", radii: [0, 2, 4, 6], radialPoints: 6, lmax: 5 },
  boundary: { outer: { kind: "absorbing", order: 2 } },
  time: { end: 1 },
  output: {
    every: 0.1,
    probes: [
      [0, 3, 4],
      [1, 0, 1],
    ],
    modes: { quantities: ["psi"], radii: [3, 5], lmax: 1 },
  },
};

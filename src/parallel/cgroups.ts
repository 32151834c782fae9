// The limits that Linux's control groups put on this process. A batch system sets them on the job's group, which is an
// ancestor of the process's own, so every group up to the root is read. Both versions of the interface are in use.
import { readFileSync } from "node:fs";
import { posix } from "node:path";

/** The text of a file under /proc or /sys, which is empty where there is no such file. */
export type SystemFiles = (path: string) => string;

export const systemFiles: SystemFiles = (path) => {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
};

/** The process's group in the hierarchy of `controller`. Version 2 has one hierarchy, whose controller is "". */
function ownGroup(read: SystemFiles, controller: string): string | undefined {
  for (const line of read("/proc/self/cgroup").split("\n")) {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (controllers?.split(",").includes(controller)) return path;
  }
  return undefined;
}

/** Where the hierarchy of `controller` is mounted, and which of its groups is at the top there; see proc(5). */
function mountsOf(read: SystemFiles, controller: string): { top: string; folder: string }[] {
  return read("/proc/self/mountinfo")
    .split("\n")
    .flatMap((line) => {
      const [place, fileSystem = ""] = line.split(" - ");
      const [, , , top, folder] = place.split(" ");
      const [type, , options = ""] = fileSystem.split(" ");
      const matches = controller ? type === "cgroup" && options.split(",").includes(controller) : type === "cgroup2";
      return matches ? [{ top, folder }] : [];
    });
}

/** The folders of the process's group and of its ancestors. */
function groupFolders(read: SystemFiles, controller: string): string[] {
  const group = ownGroup(read, controller);
  if (group === undefined) return [];
  return mountsOf(read, controller).flatMap(({ top, folder }) => {
    const names = posix.relative(top, group).split("/").filter(Boolean);
    if (names[0] === "..") return [];
    return [folder, ...names.map((_, depth) => posix.join(folder, ...names.slice(0, depth + 1)))];
  });
}

/** A group with no limit has "max", −1 or no file. */
const tightest = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** Bytes, or Infinity. */
export function cgroupMemory(read: SystemFiles): number {
  const version1 = groupFolders(read, "memory").map((folder) => read(`${folder}/memory.limit_in_bytes`));
  const version2 = groupFolders(read, "").map((folder) => read(`${folder}/memory.max`));
  return tightest([...version1, ...version2].map(Number));
}

/** The cores' worth of processor time that the quota allows, or Infinity. */
export function cgroupCores(read: SystemFiles): number {
  const version1 = groupFolders(read, "cpu").map((folder) => [
    read(`${folder}/cpu.cfs_quota_us`),
    read(`${folder}/cpu.cfs_period_us`),
  ]);
  const version2 = groupFolders(read, "").map((folder) => read(`${folder}/cpu.max`).split(" "));
  return tightest([...version1, ...version2].map(([quota, period]) => Number(quota) / Number(period)));
}

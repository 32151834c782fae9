// Stand-ins for a kill, a power cut and a full disk, at any of the file operations by which a run changes its folder.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join } from "node:path";

const OPERATIONS = [
  "openSync",
  "writeSync",
  "writeFileSync",
  "ftruncateSync",
  "fsyncSync",
  "renameSync",
  "rmSync",
  "mkdirSync",
];

/** Calls `before(name, args)` ahead of each operation within `directory`, while `work` goes on. */
export async function watching(directory, before, work) {
  const originals = Object.fromEntries(OPERATIONS.map((name) => [name, fs[name]]));
  const inside = new Set();
  let busy = false;
  for (const name of OPERATIONS) {
    fs[name] = (...args) => {
      const [target] = args;
      const watched = typeof target === "number" ? inside.has(target) : String(target).startsWith(directory);
      if (watched && !busy) {
        busy = true;
        try {
          before(name, args);
        } finally {
          busy = false;
        }
      }
      const result = originals[name](...args);
      if (name === "openSync") inside[watched ? "add" : "delete"](result);
      return result;
    };
  }
  syncBuiltinESMExports();
  try {
    return await work();
  } finally {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
  }
}

/**
 * Each state that the folder goes through during `work`, as its files' contents by name: as a kill would leave it, and
 * as a power cut might, with all that was not flushed gone.
 */
export async function statesOf(directory, work) {
  const flushed = new Map();
  const identity = ({ ino, birthtimeNs }) => `${ino} ${birthtimeNs}`;
  const states = { killed: new Map(), powerCut: new Map() };
  const note = (kind, files) => {
    // The steps by which a file is made under another name are all alike.
    const key = files.map(([name, bytes]) => (name.endsWith(".partial") ? "" : `${name} ${bytes.length} `)).join("");
    states[kind].set(key, files);
  };
  const look = (operation, [target]) => {
    const names = fs.existsSync(directory) ? fs.readdirSync(directory, { recursive: true }).sort() : [];
    const files = names.flatMap((name) => {
      const stats = fs.statSync(join(directory, name), { bigint: true });
      return stats.isFile() ? [[name, fs.readFileSync(join(directory, name)), flushed.get(identity(stats)) ?? 0]] : [];
    });
    note("killed", files);
    note(
      "powerCut",
      files.map(([name, bytes, safe]) => [name, bytes.subarray(0, safe)]),
    );
    if (operation !== "fsyncSync") return;
    const stats = fs.fstatSync(target, { bigint: true });
    flushed.set(identity(stats), Number(stats.size));
  };
  await watching(directory, look, work);
  return { killed: [...states.killed.values()], powerCut: [...states.powerCut.values()] };
}

export function recreate(directory, files) {
  for (const [name, bytes] of files) {
    fs.mkdirSync(dirname(join(directory, name)), { recursive: true });
    fs.writeFileSync(join(directory, name), bytes);
  }
  return directory;
}

/** From the n-th operation that needs room, all such operations fail. Returns how many there were. */
export async function withDiskFullFrom(n, directory, work) {
  let count = 0;
  const refuse = (name) => {
    if (!/write|rename|mkdir/.test(name) || count++ < n) return;
    throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  };
  await watching(directory, refuse, work);
  return count;
}

/** `count` of `items`, chosen by `seed`; or all of them if EVERY_CUT is set, which takes minutes. */
export function someOf(items, count, seed) {
  if (process.env.EVERY_CUT) return items;
  let state = seed;
  return Array.from({ length: count }, (_, n) => {
    state = (48271 * state) % 2147483647;
    return items[Math.floor(((n + state / 2147483647) * items.length) / count)];
  });
}

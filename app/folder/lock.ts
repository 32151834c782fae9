// Keeps two processes from writing to one folder. Each leaves a mark and then looks for another's, so both cannot
// miss the other; and the mark of a process that was killed needs no waiting period.
import { readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../../src/errors.ts";

const HOST = encodeURIComponent(hostname());
const OWN_MARK = `.lock-${process.pid}@${HOST}`;
const held = new Set<string>();

/** A killed process keeps its number until it is reaped, which in a container may be never. */
function isZombie(pid: number): boolean {
  try {
    return /^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Returns the marks of processes that have ended. */
export function checkUnlocked(directory: string): string[] {
  if (held.has(realpathSync(directory))) throw new InputError(`${directory} is in use by another run in this process`);
  return readdirSync(directory).filter((name) => {
    const [, pid, host] = /^\.lock-(\d+)@(.*)$/.exec(name) ?? [];
    if (!pid || name === OWN_MARK) return false;
    if (host === HOST && !isAlive(Number(pid))) return true;
    const remedy = `If that run has ended, delete ${join(directory, name)}`;
    throw new InputError(`${directory} is in use by process ${pid} on ${host}. ${remedy}`);
  });
}

/** Returns the function that unlocks. */
export function lock(directory: string): () => void {
  checkUnlocked(directory);
  const real = realpathSync(directory);
  const unlock = (): void => {
    held.delete(real);
    rmSync(join(real, OWN_MARK), { force: true });
  };
  writeFileSync(join(real, OWN_MARK), "");
  try {
    for (const stale of checkUnlocked(directory)) rmSync(join(real, stale), { force: true });
  } catch (error) {
    unlock();
    throw error;
  }
  held.add(real);
  return unlock;
}

// Amounts of memory, and the lack of it, in messages.

export function bytesText(bytes: number): string {
  const [unit, size] = bytes < 1e9 ? ["MB", 1e6] : ["GB", 1e9];
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}

export const OUT_OF_MEMORY_REMEDY =
  "lower the resolution, or ask for more memory (a batch job's allowance, ulimit -v or ulimit -d may be the limit)";

/** Whether `error` is how Node or the system says that an allocation failed. */
export function isOutOfMemory(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code } = error as { code?: unknown };
  if (code === "ENOMEM" || code === "ERR_MEMORY_ALLOCATION_FAILED") return true;
  return error instanceof RangeError && /allocation failed|could not allocate|out of memory/i.test(error.message);
}

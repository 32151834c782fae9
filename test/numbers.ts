/** Repeatable numbers in (−1, 1). */
export function random(seed = 1): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}

export const randomValues = (length: number, seed?: number) => Float64Array.from({ length }, random(seed));

export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** The largest magnitude, or NaN if any value is NaN. */
export const largest = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** NaN if the lengths differ or any value is NaN, so that no bound holds. */
export const largestDifference = (a: number[], b: number[]) =>
  a.length === b.length ? a.reduce((most, value, n) => Math.max(most, Math.abs(value - b[n])), 0) : Number.NaN;

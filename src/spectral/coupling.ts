// The addition of two angular momenta, in real harmonics. The Clebsch–Gordan coefficients come from the lowering
// operator and orthogonality, level by level in M (Edmonds, Angular Momentum in Quantum Mechanics, chapter 3).
import { orthonormalized, vector } from "./dense.ts";
import { memoized } from "./memo.ts";
import type { SparseMatrix } from "./operators.ts";
import { sparseMatrix } from "./sparse.ts";

const lowering = (j: number, m: number): number => (Math.abs(m) > j ? 0 : Math.sqrt((j + m) * (j - m + 1)));

/** Clebsch–Gordan coefficients for each M from ℓ + s down to 0, and each j from ℓ + s down, by s + μ. */
function clebschGordan(l: number, spin: number): Float64Array[][] {
  const size = 2 * spin + 1;
  const levels: Float64Array[][] = [];
  for (let M = l + spin; M >= 0; M--) {
    const lowered = (levels.at(-1) ?? []).map((above) =>
      vector(
        size,
        (k) => lowering(l, M + 1 + spin - k) * above[k] + lowering(spin, k + 1 - spin) * (above[k + 1] ?? 0),
      ),
    );
    // The state with j = M is what these leave over, and its coefficients alternate in sign.
    const alternating = vector(size, (k) => (Math.abs(M + spin - k) > l ? 0 : (-1) ** k));
    const candidates = M < Math.abs(l - spin) ? lowered : [...lowered, alternating];
    levels.push(orthonormalized(candidates, new Float64Array(size).fill(1)));
  }
  return levels;
}

/** The real harmonics in the complex one of order m: their orders, factors, and powers of i. */
function realParts(m: number): [order: number, factor: number, power: number][] {
  const factor = Math.SQRT1_2 * (m > 0 && m % 2 ? -1 : 1);
  if (!m) return [[0, 1, 0]];
  return [
    [Math.abs(m), factor, 0],
    [-Math.abs(m), Math.sign(m) * factor, 1],
  ];
}

/**
 * The orthogonal matrix from the product of degree ℓ and spin s, numbered (ℓ + m)(2s + 1) + s + μ, to parts of definite
 * total angular momentum; and the j of each row.
 */
export const coupling = memoized((l: number, spin: number): { matrix: SparseMatrix; degrees: number[] } => {
  const size = 2 * spin + 1;
  const degrees: number[] = [];
  const matrix = sparseMatrix((2 * l + 1) * size, (2 * l + 1) * size, (put) =>
    clebschGordan(l, spin).forEach((states, level) => {
      const M = l + spin - level;
      states.forEach((state, n) => {
        // A state gives its real and imaginary parts. With M = 0 it has only one of them.
        const first = degrees.length;
        degrees.push(...(M ? [l + spin - n, l + spin - n] : [l + spin - n]));
        for (let μ = Math.max(-spin, M - l); μ <= Math.min(spin, M + l); μ++) {
          for (const [m, a, p] of realParts(M - μ)) {
            for (const [ν, b, q] of realParts(μ)) {
              const value = state[spin + μ] * a * b * (p + q === 2 ? -1 : 1);
              const part = (p + q) % 2;
              if (M) put(first + part, (l + m) * size + spin + ν, Math.SQRT2 * value);
              else if (part === n % 2) put(first, (l + m) * size + spin + ν, value);
            }
          }
        }
      });
    }),
  );
  return { matrix, degrees };
});

// The explicit Runge–Kutta methods on offer, and what follows from their coefficients alone.

import { DORMAND_PRINCE_5, DORMAND_PRINCE_8 } from "./dormand-prince.ts";
import type { Tableau, Weights } from "./tableau.ts";

export const STEPPERS = {
  // Two iterations, the fewest that are stable (Teukolsky, gr-qc/9909026).
  "iterated-crank-nicolson": { order: 2, a: [[], [1 / 2], [0, 1 / 2]], b: [0, 0, 1] },
  "ssp-rk3": { order: 3, a: [[], [1], [1 / 4, 1 / 4]], b: [1 / 6, 1 / 6, 2 / 3] },
  rk4: { order: 4, a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]], b: [1 / 6, 1 / 3, 1 / 3, 1 / 6] },
  // The sixth-order member of Verner's 1978 pair. Unlike Butcher's method, it does not amplify well-resolved waves.
  rk6: {
    order: 6,
    a: [
      [],
      [1 / 6],
      [4 / 75, 16 / 75],
      [5 / 6, -8 / 3, 5 / 2],
      [-165 / 64, 55 / 6, -425 / 64, 85 / 96],
      [-8263 / 15000, 124 / 75, -643 / 680, -81 / 250, 2484 / 10625],
      [3501 / 1720, -300 / 43, 297275 / 52632, -319 / 2322, 24068 / 84065, 3850 / 26703],
    ],
    b: [3 / 40, 0, 875 / 2244, 23 / 72, 264 / 1955, 125 / 11592, 43 / 616],
  },
  "dormand-prince-5": DORMAND_PRINCE_5,
  "dormand-prince-8": DORMAND_PRINCE_8,
} satisfies Record<string, Tableau>;

export type StepperName = keyof typeof STEPPERS;

const dot = (weights: Weights, values: Weights): number => weights.reduce((sum, w, j) => sum + w * values[j], 0);

/** The weight of each stage in the solution at a fraction θ of the step. */
export function denseWeights({ b, dense }: Tableau, θ: number): number[] {
  const corrections = dense?.corrections ?? [];
  return Array.from({ length: b.length + 1 + (dense?.a.length ?? 0) }, (_, stage) => {
    const [change, first, last] = [b[stage] ?? 0, Number(stage === 0), Number(stage === b.length)];
    // θ (c₀ + (1 − θ) (c₁ + θ (c₂ + …)))
    return [change, first - change, 2 * change - first - last, ...corrections.map((row) => row[stage])].reduceRight(
      (inner, coefficient, n) => (n % 2 ? 1 - θ : θ) * (coefficient + inner),
      0,
    );
  });
}

/** How far the region of stability reaches along each ray from the imaginary axis to the negative real one. */
export function stableReach({ a, b }: Tableau): number[] {
  // R(z) = 1 + Σ_k z^k bᵀ A^(k−1) 1
  let power = b.map(() => 1);
  const coefficients = b.map(() => {
    const coefficient = dot(b, power);
    power = a.map((row) => dot(row, power));
    return coefficient;
  });
  const growth = (x: number, y: number): number => {
    let [re, im] = [0, 0];
    for (let k = coefficients.length - 1; k >= 0; k--) {
      const shifted = re + coefficients[k];
      re = shifted * x - im * y;
      im = shifted * y + im * x;
    }
    return Math.hypot(1 + re, im);
  };
  return Array.from({ length: 19 }, (_, n) => {
    const [x, y] = [-Math.sin((Math.PI * n) / 36), Math.cos((Math.PI * n) / 36)];
    let radius = 0;
    // A periodic grid damps nothing, so even the slightest growth would show in a long run.
    while (growth((radius + 0.01) * x, (radius + 0.01) * y) <= 1 + 1e-12) radius += 0.01;
    return radius;
  });
}

// Quasinormal frequencies of Kerr by continued fractions (Leaver, Proc. R. Soc. A 402, 285), in whose units 2M = 1.
import { abs, add, type Complex, compile, complex, divide, multiply, subtract } from "mathjs";

export interface ModeNumbers {
  /** The spin weight: 0 for a scalar, −2 for gravity. */
  readonly s: number;
  readonly l: number;
  readonly m: number;
  /** J / M². */
  readonly spin: number;
}

/** The terms α_n, β_n and γ_n of the angular recurrence, eq. 20, with c = aω. */
const ANGULAR = compile(
  `[
  -2 * (n + 1) * (n + 2 * k1 + 1),
  n * (n - 1) + 2 * n * (k1 + k2 + 1 - 2 * c) - 2 * c * (2 * k1 + s + 1) + (k1 + k2) * (k1 + k2 + 1) - c * c - s * (s + 1) - A,
  2 * c * (n + k1 + k2 + s)
]`.replaceAll("\n", ""),
);

/** c_0 to c_4 of the radial recurrence, eq. 26, with q = (ω/2 − am) / b. */
const RADIAL = compile(
  `[
  1 - s - i * w - 2i * q,
  -4 + 2i * w * (2 + b) + 4i * q,
  s + 3 - 3i * w - 2i * q,
  w * w * (4 + 2 * b - a * a) - 2 * a * m * w - s - 1 + (2 + b) * i * w - A + (4 * w + 2i) * q,
  s + 1 - 2 * w * w - (2 * s + 3) * i * w - (4 * w + 2i) * q
]`.replaceAll("\n", ""),
);

const ANGULAR_TERMS = 20;
const RADIAL_TERMS = 3000;

type Value = Complex | number;
const plus = (a: Value, b: Value): Complex => add(a, b) as Complex;
const minus = (a: Value, b: Value): Complex => subtract(a, b) as Complex;
const times = (a: Value, b: Value): Complex => multiply(a, b) as Complex;
const over = (a: Value, b: Value): Complex => divide(a, b) as Complex;

/** By the secant method. */
function root(f: (z: Complex) => Complex, guess: Complex): Complex {
  let before = plus(guess, 1e-4);
  let valueBefore = f(before);
  let z = guess;
  for (let n = 0; n < 40 && Number(abs(minus(z, before))) > 1e-13; n++) {
    const value = f(z);
    const step = over(times(value, minus(z, before)), minus(value, valueBefore));
    before = z;
    valueBefore = value;
    z = minus(z, step);
  }
  return z;
}

/** The spheroidal eigenvalue A, at which the determinant of the angular recurrence vanishes. */
function separationConstant({ s, l, m }: ModeNumbers, c: Complex): Complex {
  const scope = { s, c, k1: Math.abs(m - s) / 2, k2: Math.abs(m + s) / 2 };
  const determinant = (A: Complex): Complex => {
    let minors = [complex(0, 0), complex(1, 0)];
    let lastAlpha = 0;
    for (let n = 0; n < ANGULAR_TERMS; n++) {
      const [alpha, beta, gamma] = ANGULAR.evaluate({ ...scope, A, n }).toArray();
      minors = [minors[1], minus(times(beta, minors[1]), times(times(lastAlpha, gamma), minors[0]))];
      lastAlpha = alpha;
    }
    return minors[1];
  };
  return root(determinant, complex(l * (l + 1) - s * (s + 1), 0));
}

/** Eq. 27, with the terms of eq. 25. */
function radialFraction(numbers: ModeNumbers, w: Complex): Complex {
  const { s, m, spin } = numbers;
  const a = spin / 2;
  const b = Math.sqrt(1 - spin ** 2);
  const q = over(minus(over(w, 2), a * m), b);
  const A = separationConstant(numbers, times(a, w));
  const [c0, c1, c2, c3, c4]: Complex[] = RADIAL.evaluate({ s, m, a, b, q, w, A }).toArray();
  let fraction = complex(1, 0);
  for (let n = RADIAL_TERMS; n >= 0; n--) {
    const alpha = times(n + 1, plus(n, c0));
    const beta = plus(times(n, plus(c1, 2 - 2 * n)), c3);
    const nextGamma = plus(times(n, plus(c2, n - 1)), c4);
    fraction = minus(beta, over(times(alpha, nextGamma), fraction));
  }
  return fraction;
}

/** Mω of the mode that the search reaches from `guess`. */
export function quasinormalFrequency(numbers: ModeNumbers, guess: readonly number[]): [number, number] {
  const { re, im } = root((w) => radialFraction(numbers, w), complex(2 * guess[0], 2 * guess[1]));
  return [re / 2, im / 2];
}

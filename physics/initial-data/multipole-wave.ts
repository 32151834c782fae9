// Linear transverse traceless waves of one multipole (Teukolsky 1982; Rinne, 0809.1761), normalised as in Rinne,
// Buchman, Scheel and Pfeiffer, 0811.3593, eqs. 53–60. They are written with polynomials in x, y and z and even
// functions of r, so that they are regular on the axis and at the centre.
import { InputError } from "../../src/errors.ts";
import {
  add,
  COORDINATES,
  constant,
  div,
  type Expr,
  exp,
  ifNegative,
  mul,
  neg,
  ONE,
  pow,
  RADIUS,
  SQUARED_RADIUS,
  sub,
  ZERO,
} from "../../src/tensor/expression.ts";
import { Scope } from "../../src/tensor/notation.ts";
import { Tensor } from "../../src/tensor/tensor.ts";
import { flatPlus, type Spacetime } from "../spacetimes/spacetime.ts";

export interface MultipoleWaveOptions {
  readonly l: number;
  readonly m: number;
  readonly parity: "even" | "odd";
  readonly direction: "outgoing" | "ingoing" | "time-symmetric";
  /** The mode function is amplitude × exp(−(x − center)² / width²), at x = r ∓ t. */
  readonly amplitude: number;
  readonly center: number;
  readonly width: number;
}

/** Beyond this the closed form and the series no longer overlap to near round-off. */
export const HIGHEST_MULTIPOLE = 12;

const [T, X, Y, Z] = COORDINATES;

const productOf = (first: number, last: number, step = 1): number =>
  first > last ? 1 : first * productOf(first + step, last, step);

/** r^ℓ (c Y_ℓm + its conjugate), with c = ½ for m ≥ 0 and i/2 for m < 0. */
export function solidHarmonic(l: number, m: number): Expr {
  const order = Math.abs(m);
  let cosine = ONE;
  let sine = ZERO;
  for (let k = 0; k < order; k++)
    [cosine, sine] = [sub(mul(X, cosine), mul(Y, sine)), add(mul(X, sine), mul(Y, cosine))];
  let before = ZERO;
  let legendre = constant(productOf(1, 2 * order - 1, 2));
  for (let n = order + 1; n <= l; n++) {
    const next = sub(mul(2 * n - 1, Z, legendre), mul(n + order - 1, SQUARED_RADIUS, before));
    [before, legendre] = [legendre, div(next, n - order)];
  }
  const norm = Math.sqrt((2 * l + 1) / (4 * Math.PI * productOf(l - order + 1, l + order)));
  return m < 0 ? mul(norm, legendre, sine) : mul((-1) ** m * norm, legendre, cosine);
}

/** exp(−s²) and its derivatives up to `highest`, by the recurrence of the Hermite polynomials. */
function gaussianDerivatives(s: Expr, highest: number): Expr[] {
  const values = [exp(neg(mul(s, s)))];
  for (let k = 0; k < highest; k++) values.push(mul(-2, add(mul(s, values[k]), k ? mul(k, values[k - 1]) : 0)));
  return values;
}

/**
 * f_n = (r⁻¹ ∂_r)^n [(F(r − t) − F(−r − t)) / r] for n = ℓ, ℓ + 1, ℓ + 2. The second term is the pulse before it passed
 * the centre, which makes the whole regular. The terms of the closed form cancel there, so a series in r² takes over.
 */
function radialFunctions({ l, direction, amplitude, center, width }: MultipoleWaveOptions): Expr[] {
  const times = { outgoing: [T], ingoing: [neg(T)], "time-symmetric": [T, neg(T)] }[direction];
  const r = div(RADIUS, width);
  const r2 = div(SQUARED_RADIUS, width ** 2);
  const seam = 0.44 * l;
  const terms = Math.ceil(17 + 4 * seam);
  const derivativesAt = (x: Expr, highest: number): Expr[] => {
    const pulses = times.map((t) => gaussianDerivatives(sub(x, div(add(t, center), width)), highest));
    return pulses[0].map((_, k) => add(...pulses.map((pulse) => pulse[k])));
  };
  const near = derivativesAt(r, l + 2);
  const mirrored = derivativesAt(neg(r), l + 2);
  const atCentre = derivativesAt(ZERO, 2 * (l + 2 + terms) - 1);

  return [l, l + 1, l + 2].map((n) => {
    const closed = near.slice(0, n + 1).map((value, j) => {
      const factor = ((-2) ** (j - n) * productOf(n - j + 1, 2 * n - j)) / productOf(1, j);
      return mul(factor, pow(r, j - 2 * n - 1), j % 2 ? add(value, mirrored[j]) : sub(value, mirrored[j]));
    });
    let series = ZERO;
    for (let k = n + terms - 1; k >= n; k--) {
      const factor = (2 ** (n + 1) * productOf(k - n + 1, k)) / productOf(1, 2 * k + 1);
      series = add(mul(series, r2), mul(factor, atCentre[2 * k + 1]));
    }
    return mul(amplitude / (times.length * width ** (2 * n + 1)), ifNegative(sub(r2, seam), series, add(...closed)));
  });
}

function check({ l, m, direction, amplitude, center, width }: MultipoleWaveOptions, path: string): void {
  const refuse = (key: string, problem: string): never => {
    throw new InputError(problem, `${path}.${key}`);
  };
  if (!(Number.isInteger(l) && l >= 2 && l <= HIGHEST_MULTIPOLE)) {
    refuse("l", `must be a whole number from 2 to ${HIGHEST_MULTIPOLE}, not ${l}`);
  }
  if (!(Number.isInteger(m) && Math.abs(m) <= l)) refuse("m", `must be a whole number from −${l} to ${l}, not ${m}`);
  if (!Number.isFinite(amplitude)) refuse("amplitude", `must be finite, not ${amplitude}`);
  if (!(width > 0 && Number.isFinite(width))) refuse("width", `must be positive, not ${width}`);
  if (!(center >= 0 && Number.isFinite(center))) refuse("center", `must not be negative, but is ${center}`);
  if (center === 0 && direction === "time-symmetric") {
    refuse("center", "must be positive: a time-symmetric wave centred on r = 0 cancels everywhere");
  }
}

/** h_(ij)(t, x). `path` is where the options stand in the input. */
export function multipolePerturbation(options: MultipoleWaveOptions, path = "initialData"): Tensor {
  check(options, path);
  const [f0, f1, f2] = radialFunctions(options);
  const position = ["_i", "^i"].map((index) => new Tensor(index, (i) => COORDINATES[i]));
  const scope = new Scope({ l: options.l, H: solidHarmonic(options.l, options.m), x: position })
    .with({ r2: SQUARED_RADIUS, f0, f1, f2 })
    .define("dH_i = ∂_i H");
  if (options.parity === "odd") {
    return scope.define("V_i = ε_ijk x^j δ^kl dH_l").tensor(`
      _(ij) = (2 (l − 1) f1) x_(i V_j) − (2 ((l + 2) f0 + r2 f1)) ∂_(i V_j)
    `);
  }
  return scope.tensor(`
    _(ij) = (2 (l − 1) (3 (l + 2) f1 + 2 r2 f2)) x_(i dH_j)
          − ((l + 1) (l + 2) f0 + r2 (4 (l + 2) f1 + 2 r2 f2)) ∂_(i dH_j)
          − (l (l − 1) H) ((2 (l + 2) f1 + r2 f2) δ_ij + f2 x_i x_j)
  `);
}

/** Flat space plus the wave, which solves Einstein's equations to first order in the amplitude. */
export function multipoleWave(options: MultipoleWaveOptions): Spacetime {
  const h = multipolePerturbation(options);
  return flatPlus((a, b) => (a && b ? h.at(a, b) : 0));
}
